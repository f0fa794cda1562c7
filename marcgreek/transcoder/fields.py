"""The reference: one field from bytes to text, with every finding. It defines what is right."""

import re
import unicodedata
from typing import NamedTuple

from marcgreek.charsets import utf8
from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.encodings import right_half
from marcgreek.charsets.iso5428 import ISO_5428
from marcgreek.charsets.marc8 import ASCII
from marcgreek.detection.habits import Habits
from marcgreek.detection.verdicts import SecondWords
from marcgreek.finding_codes import Notes
from marcgreek.labels.reading import Labels
from marcgreek.options import UTF8
from marcgreek.records.coded_data import content_of
from marcgreek.records.record import DELIMITER, UNIMARC, is_control
from marcgreek.transcoder.sloppy.unnamed_set import notes_on_greek_in_g2, shifts_to_g2
from marcgreek.transcoder.standard.iso2022 import FROM_SECOND, TO_SECOND
from marcgreek.transcoder.subfield import SubfieldDecoder

_NOT_PLAIN = re.compile(rb"[^\x1f -~]|&#x")
_NOT_PLAIN_UTF8 = re.compile(rb"[\0-\x1e\x7f]|\x1f[^ -~]|\xef\xbf[\xbe\xbf]")
_HIGH_BYTES = re.compile(rb"[\x80-\xff]+")
# The Latin letter on the same key, for a code typed with the keyboard left in Greek.
_SAME_KEY = dict(zip("αβψδεφγηιξκλμνοπρστθωςχυζ", "abcdefghijklmnoprstuvwxyz", strict=True))


class Noticed(NamedTuple):
    """What was noticed in one subfield, or at place 0 in a field of plain data."""

    notes: Notes
    place: int
    source: bytes


def decode_field(
    tag: str,
    data: bytes,
    sets: Labels,
    habits: Habits,
    noticed: list[Noticed],
    second: SecondWords | None = None,
) -> str:
    """Decode, without normalising."""
    plain_data = is_control(tag, data)
    if sets.g0 is ASCII and not (plain_data and 0x1F in data):
        if not _NOT_PLAIN.search(data):
            return data.decode("ascii")
        if sets.g1.codec == UTF8 and not _NOT_PLAIN_UTF8.search(data) and utf8.is_valid(data):
            return data.decode()
    in_g2 = None
    if (
        sets.flavour == UNIMARC
        and sets.g2 is None
        and shifts_to_g2(data)
        and (in_g2 := notes_on_greek_in_g2(data))
    ):
        sets = sets._replace(g2=ISO_5428)
    decoder = SubfieldDecoder(
        (sets.g0, sets.g1, sets.g2, sets.g3),
        habits,
        references=sets.has_references,
        second=second and right_half(second.encoding),
    )
    notes: Notes = {}
    if plain_data:
        text = decoder.decode(data, notes, content_of(sets.flavour, tag, None))
        if notes:
            noticed.append(Noticed(notes, 0, data))
        return text
    indicators, *subfields = data.split(b"\x1f")
    pieces = [indicators.decode("ascii")]
    marked = _with_second_words_marked(data, second).split(b"\x1f") if second else []
    for place, subfield in enumerate(subfields, 1):
        notes = dict(in_g2) if in_g2 and shifts_to_g2(subfield) else {}
        code, value = _split_code(subfield, sets, notes)
        text = decoder.decode(
            marked[place][1:] if second else value, notes, content_of(sets.flavour, tag, code)
        )
        if notes:
            noticed.append(Noticed(notes, place, subfield if "bad-subfield-code" in notes else value))
        pieces.append(code + text)
    return DELIMITER.join(pieces)


def _with_second_words_marked(data: bytes, second: SecondWords) -> bytes:
    pieces, position = list[bytes](), 0
    for start, end in second.spans:
        pieces += data[position:start], _HIGH_BYTES.sub(TO_SECOND + rb"\g<0>" + FROM_SECOND, data[start:end])
        position = end
    return b"".join([*pieces, data[position:]])


def _split_code(subfield: bytes, sets: Labels, notes: Notes) -> tuple[str, bytes]:
    """Take the code off a subfield. One that is not ASCII becomes the nearest letter, or else a."""
    if 0x20 <= subfield[0] < 0x7F:
        return chr(subfield[0]), subfield[1:]
    # Even a legacy field may have had its code typed in UTF-8.
    size = next((n for n in (2, 3, 4) if subfield[0] >= 0xC2 and utf8.is_valid(subfield[:n])), 1)
    is_utf8 = size > 1 and (sets.g1.codec == UTF8 or utf8.is_valid(subfield))
    typed = subfield[:size].decode() if is_utf8 else decode_halves(subfield[:1], ASCII, sets.g1)
    base = unicodedata.normalize("NFD", typed)[:1].lower()
    code = _SAME_KEY.get(base) or (base if base.isascii() and base.isalnum() else "a")
    notes["bad-subfield-code"] = code
    return code, subfield if subfield[0] == 0x1B else subfield[size if is_utf8 else 1 :]
