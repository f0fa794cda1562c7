"""The encoding of XML, whose declaration is often stale or was never true."""

import codecs
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from marcgreek.charsets.encodings import canonical_name, right_half
from marcgreek.charsets.utf8 import is_valid
from marcgreek.detection.utf8_records import is_beyond_chance
from marcgreek.detection.weighing import (
    DECISIVE_LEAD,
    LEAD_AGAINST_DELIBERATE_LABEL,
    LOW_BYTES,
    TWINS,
    vote_of,
    weigh,
)
from marcgreek.errors import OptionError
from marcgreek.options import AUTO, UTF8
from marcgreek.reader.xml.markup import resolve_references
from marcgreek.records.arrays import Array
from marcgreek.spelling.costs import CANDIDATES, GREEK_ENCODINGS
from marcgreek.spelling.sums import LEAST, PAIRS, sum_costs

_DECLARED = re.compile(rb"<\?xml\s[^>]{0,100}?encoding\s*=\s*[\"']([\w.:-]{1,40})")
_SHIFTING = re.compile(r"(?i)(?:cs)?iso.?2022.?(?:jp|kr)(?:.?[123])?|hz(?:-gb-2312)?")
_ONLY_LETTERS = bytes(byte if byte > 0x7F or chr(byte).isalpha() else 0x20 for byte in range(0x100))
_BESIDE_LATIN = re.compile(rb"[A-Za-z][\x80-\xff]|[\x80-\xff][A-Za-z]")
_HIGH_BYTES = bytes(range(0x80, 0x100))
_LATIN_1, _WESTERN = "iso8859-1", "cp1252"
# Controls in Latin-1 but punctuation in Windows, less the four that MARC has for non-sorting marks.
_WINDOWS_ONLY = re.compile(rb"[\x80-\x87\x8a-\x97\x99-\x9b\x9d-\x9f]")
# Verbs that drop their first vowel (θα ’ναι) would speak for Windows-1253, whose Ά is this apostrophe.
_ELIDED_VERB = re.compile(" ’(?:[νμσ]αι|ταν|(?:χ|ρθ)[αεοω]|θελ|λεγ|καν)[^ ]*".encode("iso8859-7"))
# Real Greek costs under 4 bits a pair, so only that can overrule a code page that has no model.
_UNMODELLED_BITS_A_PAIR = 4
# Measured in Windows-1253 and ISO 8859-7: no word of hunspell-el over two capitals is valid UTF-8. Allow two.
_MOST_CAPITALS_BY_CHANCE = 4


def shifting_encoding(head: bytes) -> str | None:
    """Name a declared codec such as ISO-2022-JP, whose bytes look like markup until they are decoded."""
    name = declared_encoding(head.lstrip())
    try:
        return codecs.lookup(name).name if _SHIFTING.fullmatch(name) and head.isascii() else None
    except LookupError:
        return None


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
    if not (is_mostly_utf8 and (declared == UTF8 or any(_is_utf8(each, declared) for each in wide))):
        legacy = [record for record in wide if not _is_utf8(record, declared)]
    found = dict(zip(legacy, _code_pages(legacy, declared, told), strict=True)) if legacy else {}
    if wrong := sum((found.get(record, UTF8) if found else UTF8) != declared for record in wide):
        remarks[f"Records that are not in {declared}, which their XML declares or implies: {{count}}."] += (
            wrong
        )
    return [found.get(record, UTF8) if found else UTF8 for record in records]


def _is_utf8(record: bytes, declared: str) -> bool:
    """Evidence: it is so beyond chance, and is more than a short word or numeral in the declared capitals."""
    if not is_beyond_chance(record):
        return False
    high_bytes = record.translate(None, LOW_BYTES)
    is_short = len(high_bytes) <= _MOST_CAPITALS_BY_CHANCE and not _BESIDE_LATIN.search(record)
    if declared == UTF8 or not (is_short and _decodes(high_bytes, declared)):
        return True
    return not all(char.isupper() or char in "΄’" for char in high_bytes.decode(declared))


def _code_pages(records: list[bytes], declared: str, told: str) -> Iterator[str | None]:
    trusted = _credible(declared, records) if told == AUTO else [told == declared] * len(records)
    for record, is_trusted in zip(records, trusted, strict=True):
        codec = None
        if is_trusted:
            is_windows = declared == _LATIN_1 and told == AUTO and _WINDOWS_ONLY.search(record)
            codec = _WESTERN if is_windows else declared
        elif b"&" in record and not resolve_references(record.translate(None, _HIGH_BYTES), {}).isascii():
            # Its references can only be joined to text that is decoded already.
            codec = _proved(record) if told == AUTO else told
        yield codec if codec and (codec == UTF8 or _decodes(record, codec)) else None


def _credible(declared: str, records: list[bytes]) -> list[bool]:
    """The declaration must suit the records together, and then each that another encoding spells better."""
    if declared == UTF8 or not _decodes(b"", declared):
        return [False] * len(records)
    label = _WESTERN if declared == _LATIN_1 else declared
    table = _costs(records)
    if not _suits(label, table.sum(axis=1), b"".join(records)):
        return [False] * len(records)
    own = table[CANDIDATES.index(label)] if label in CANDIDATES else _UNMODELLED_BITS_A_PAIR * table[PAIRS]
    # Programs declare Latin-1 by default. Any other was someone's choice.
    needed = DECISIVE_LEAD if label == _WESTERN else LEAD_AGAINST_DELIBERATE_LABEL
    return [
        lead < needed or _suits(label, column, record)
        for lead, column, record in zip((own - table[LEAST]).tolist(), table.T, records, strict=True)
    ]


def _suits(label: str, column: Array, data: bytes) -> bool:
    """Evidence: no other encoding spells the words decisively better, unless it gives the same text."""
    costs = dict(zip(CANDIDATES, column.tolist(), strict=False))
    if label not in costs:
        costs = {name: costs[name] for name in GREEK_ENCODINGS}
        costs[label] = _UNMODELLED_BITS_A_PAIR * column.item(PAIRS)
    high_bytes = data.translate(None, LOW_BYTES)
    if label in TWINS:  # they are often declared for each other, and one Ά may be all the evidence
        vote = vote_of(weigh({name: costs[name] for name in TWINS}, label, high_bytes))
        if vote and label not in vote:
            return False
    outcome = weigh(costs, label, high_bytes)
    readings = [outcome] if isinstance(outcome, frozenset) else [each for each, _ in outcome.readings]
    return any(label in reading for reading in readings)


def _proved(record: bytes) -> str | None:
    """Evidence: one reading spells the record's words decisively better than any other."""
    costs = dict(zip(CANDIDATES, _costs([record])[:, 0].tolist(), strict=False))
    outcome = weigh(costs, UTF8, record.translate(None, LOW_BYTES))
    return min(outcome) if isinstance(outcome, frozenset) else None


def _costs(records: list[bytes]) -> Array:
    """Return a table of costs with a column for each record."""
    words = b" ".join([b"", *records, b""]).translate(_ONLY_LETTERS)
    words = _ELIDED_VERB.sub(lambda verb: b" " * len(verb[0]), words)
    bounds = np.cumsum([0, *(len(record) + 1 for record in records)])
    costed, costs, _ = sum_costs(np.frombuffer(words, np.uint8), bounds, np.arange(len(records)))
    table = np.zeros((len(costs), len(records)), np.int64)
    table[:, costed] = costs
    return table


def _decodes(data: bytes, encoding: str) -> bool:
    """Tell whether this is a code page in which the bytes are valid. The MARC sets need the transcoder."""
    try:
        return bool(right_half(canonical_name(encoding)).codec) and data.decode(encoding) is not None
    except (OptionError, UnicodeError):
        return False
