"""The encoding of XML, whose declaration is often stale or was never true."""

import codecs
import re
from collections import Counter
from collections.abc import Iterator

from marcgreek.charsets.encodings import UTF8, canonical_name, right_half
from marcgreek.detection.utf8 import is_surely_utf8, is_valid
from marcgreek.detection.weighing import LOW_BYTES, TWINS, vote_of, weigh
from marcgreek.errors import OptionError
from marcgreek.options import AUTO
from marcgreek.reader.xml.markup import resolve_references
from marcgreek.spelling.costs import GREEK_ENCODINGS, packed_costs, unpack

_DECLARED = re.compile(rb"<\?xml\s[^>]{0,100}?encoding\s*=\s*[\"']([\w.:-]{1,40})")
_WIDE_WORD = re.compile(rb"[A-Za-z]?[\x80-\xff][A-Za-z\x80-\xff]*+")
_HIGH_BYTES = bytes(range(0x80, 0x100))
_LATIN_1, _WESTERN = "iso8859-1", "cp1252"
# Controls in Latin-1 but punctuation in Windows, less the four that MARC has for non-sorting marks.
_WINDOWS_ONLY = re.compile(rb"[\x80-\x87\x8a-\x97\x99-\x9b\x9d-\x9f]")
# Verbs that drop their first vowel (θα ’ναι) would speak for Windows-1253, whose Ά is this apostrophe.
_ELIDED_VERB = re.compile("’(?:[νμσ]αι|ταν|(?:χ|ρθ)[αεοω]|θελ|λεγ|καν)".encode("iso8859-7"))
# Real Greek costs under 4 bits a pair, so only that can overrule a code page that has no model.
_UNMODELLED_BITS_A_PAIR = 4

# U+FFFF is no character, so the transcoder reports it as a loss. U+FFFD would pass in silence.
_MARK_AS_LOST = "marcgreek.mark-as-lost"
codecs.register_error(_MARK_AS_LOST, lambda error: ("\uffff", error.end))


def wide_as_utf8(chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    """Recode UTF-16 or UTF-32, whatever the file declares."""
    decoder = codecs.getincrementaldecoder(encoding)(_MARK_AS_LOST)
    return (decoder.decode(chunk).encode() for chunk in chunks)


def declared_encoding(declaration: bytes) -> str:
    """Name what a declaration claims. One that can be read as ASCII is not truly in UTF-16."""
    match = _DECLARED.match(declaration)
    name = match[1].decode() if match else UTF8
    try:
        return UTF8 if name.lower().startswith(("utf", "ucs")) else canonical_name(name)
    except OptionError:
        return name


def record_encodings(
    records: list[bytes], declared: str, told: str, remarks: Counter[str]
) -> list[str | None]:
    """Name the codec of each record of a block. None leaves its bytes to detection and --from."""
    wide = [record for record in records if not record.isascii()]
    legacy = [record for record in wide if not is_valid(record)]
    # Evidence: legacy bytes are seldom valid UTF-8, so most being valid speaks for the short ones too.
    is_mostly_utf8 = len(wide) >= 2 * len(legacy)
    if not (is_mostly_utf8 and (declared == UTF8 or any(map(is_surely_utf8, wide)))):
        legacy = [record for record in wide if not is_surely_utf8(record)]
    found = dict(zip(legacy, _code_pages(legacy, declared, told), strict=True)) if legacy else {}
    if wrong := sum((found.get(record, UTF8) if found else UTF8) != declared for record in wide):
        remarks[f"Records that are not in {declared}, which their XML declares or implies: {{count}}."] += (
            wrong
        )
    return [found.get(record, UTF8) if found else UTF8 for record in records]


def _code_pages(records: list[bytes], declared: str, told: str) -> Iterator[str | None]:
    is_trusted = told == declared or (told == AUTO and _is_credible(declared, b" ".join(records)))
    for record in records:
        codec = None
        if is_trusted:
            is_windows = declared == _LATIN_1 and told == AUTO and _WINDOWS_ONLY.search(record)
            codec = _WESTERN if is_windows else declared
        elif b"&" in record and not resolve_references(record.translate(None, _HIGH_BYTES), {}).isascii():
            # Its references can only be joined to text that is decoded already.
            codec = _proved(record) if told == AUTO else told
        yield codec if codec and (codec == UTF8 or _decodes(record, codec)) else None


def _is_credible(declared: str, data: bytes) -> bool:
    """Evidence: no other encoding spells the words decisively better, unless it gives the same text."""
    if declared == UTF8 or not _decodes(b"", declared):
        return False
    label = _WESTERN if declared == _LATIN_1 else declared
    words = b" ".join(word for word in set(_WIDE_WORD.findall(data)) if not _ELIDED_VERB.match(word))
    costs, pairs = unpack(packed_costs(words))
    if label not in costs:
        costs = {name: costs[name] for name in GREEK_ENCODINGS} | {label: _UNMODELLED_BITS_A_PAIR * pairs}
    high_bytes = words.translate(None, LOW_BYTES)
    if label in TWINS:  # they are often declared for each other, and one Ά may be all the evidence
        vote = vote_of(weigh({name: costs[name] for name in TWINS}, label, high_bytes))
        if vote and label not in vote:
            return False
    outcome = weigh(costs, label, high_bytes)
    readings = [outcome] if isinstance(outcome, frozenset) else [each for each, _ in outcome.readings]
    return any(label in reading for reading in readings)


def _proved(record: bytes) -> str | None:
    """Evidence: one reading spells the record's words decisively better than any other."""
    words = b" ".join(_WIDE_WORD.findall(record))
    outcome = weigh(unpack(packed_costs(words))[0], UTF8, words.translate(None, LOW_BYTES))
    return min(outcome) if isinstance(outcome, frozenset) else None


def _decodes(data: bytes, encoding: str) -> bool:
    """Tell whether this is a code page in which the bytes are valid. The MARC sets need the transcoder."""
    try:
        return bool(right_half(canonical_name(encoding)).codec) and data.decode(encoding) is not None
    except (OptionError, UnicodeError):
        return False
