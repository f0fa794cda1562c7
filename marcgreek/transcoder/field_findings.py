"""What was noticed in a field, as findings that know their subfield and their other reading."""

import re
from collections.abc import Iterator

from marcgreek.charsets.normalization import normalize_field
from marcgreek.detection.habits import Habits
from marcgreek.detection.verdicts import Note
from marcgreek.display import differing_words
from marcgreek.finding_codes import OPEN_CODES, RawFinding
from marcgreek.labels.reading import Labels
from marcgreek.records.batch import Fields
from marcgreek.records.record import DELIMITER, RawField, parts_of
from marcgreek.transcoder.fields import Noticed, decode_field
from marcgreek.transcoder.standard.field import decode_by_standard
from marcgreek.transcoder.standard.iota import AFTER, IOTA_SIDE

# Doubts that come of overruling the standard, so that following it is the other reading.
_OVERRULINGS = {
    "unescaped-latin",
    "unescaped-greek",
    "uncertain-character",
    "greek-run-on",
    "marks-after-letters",
}
# A lost character, a mark on its own or on a letter that cannot take it, or a reference that was left.
_ODD = re.compile("[\ufffd`´¨΄ͺ\u1fbd-\u1fc0\u1fef\u1ffe^~¯˘˙˚˝ˇ¸˛]|[Α-ω][\u0300-\u036f]+|&#x\\w{1,8};")


def field_findings(
    field: RawField, index: int, sets: Labels, text: str, noticed: list[Noticed], form: str
) -> Iterator[RawFinding]:
    """`text` is the field as it was read, normalised."""
    tag, texts = field[0], text.split(DELIMITER)
    others: dict[str, list[str]] = {}
    for notes, place, source in noticed:
        subfield, own = (texts[place][0], texts[place][1:]) if place else (None, text)
        for code, detail in notes.items():
            other, concerns = "", tuple[str, ...]()
            if code in OPEN_CODES:
                if code not in others:
                    others[code] = normalize_field(tag, _other_reading(code, field, sets), form).split(
                        DELIMITER
                    )
                other = "".join(others[code][place : place + 1])[1 if place else 0 :]
                concerns = differing_words(own, other) if other else tuple(dict.fromkeys(_ODD.findall(own)))
            yield RawFinding(code, detail, tag, subfield, source, own, None, index, place, concerns, other)


def _other_reading(code: str, field: RawField, sets: Labels) -> str:
    if code == "uncertain-iota":
        return decode_field(*field, sets, Habits({IOTA_SIDE: AFTER}), [])
    return decode_by_standard(field[1], sets) if code in _OVERRULINGS else ""


def encoding_findings(note: Note, source: Fields, text: str, other_text: str | None) -> Iterator[RawFinding]:
    """Give what detection noted to the subfields that it concerns. Both texts are of the whole field."""
    tag, data = source.tag(note.field), source[note.field]
    if note.place is None and note.code not in OPEN_CODES:
        yield RawFinding(
            note.code, note.detail, tag, None, data, text.replace(DELIMITER, "$"), None, note.field
        )
        return
    texts, others = text.split(DELIMITER), (other_text or text).split(DELIMITER)
    for place, part in parts_of(tag, data):
        own, other = (texts[place][1:], others[place][1:]) if place else (text, other_text or text)
        could_change = own != other or (note.code == "unknown-encoding" and not part.isascii())
        if place == note.place or (note.place is None and could_change):
            code, other = texts[place][0] if place else None, "" if other == own else other
            concerns = differing_words(own, other) if other else ()
            quoted = part.removeprefix((code or "").encode())
            yield RawFinding(
                note.code, note.detail, tag, code, quoted, own, None, note.field, place, concerns, other
            )
