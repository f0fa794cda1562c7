"""The other reading of a doubtful field: what it would be had the guess gone the other way."""

from marcgreek.charsets.charset import LOST
from marcgreek.charsets.decoding import decode_halves
from marcgreek.detection.habits import Habits
from marcgreek.detection.verdicts import Verdicts, in_encoding
from marcgreek.finding_codes import RawFinding
from marcgreek.labels.reading import Labels
from marcgreek.records.record import DELIMITER
from marcgreek.transcoder.fields import decode_field
from marcgreek.transcoder.stage import Transcoder
from marcgreek.transcoder.standard.iota import AFTER, IOTA_SIDE, place_iotas
from marcgreek.transcoder.standard.iso2022 import BadEscape, Machine
from marcgreek.transcoder.standard.marks import place_marks

# Doubts that come of overruling the standard, so that following it is the other reading.
_OVERRULINGS = (
    *("unescaped-latin", "unescaped-greek", "uncertain-character"),
    *("greek-run-on", "marks-after-letters"),
)
_GARBLED = ("double-encoded", "unexpanded-reference")


def mended_text(found: RawFinding) -> str:
    """Return what the message of a garbled text quotes, unless that is only its start."""
    quoted = found.detail.partition("“")[2].rpartition("”")[0] if found.code in _GARBLED else ""
    return "" if quoted.endswith("…") else quoted


def other_reading(found: RawFinding, field: int, transcoder: Transcoder, verdicts: Verdicts) -> str:
    """Return the whole field, not normalised, or nothing if there is no other reading."""
    fields, record = transcoder.source.fields, transcoder.source.field_records.item(field)
    code, sets = found.code, verdicts.sets(record, field)
    if code in _OVERRULINGS:
        return _by_the_standard(fields[field], sets)
    if code == "uncertain-iota":
        return decode_field(fields.tag(field), fields[field], sets, Habits({IOTA_SIDE: AFTER}), [])
    if code == "mixed-encodings":
        return transcoder.decode(field, verdicts.records[record].sets)
    if code in ("uncertain-encoding", "unknown-encoding") and (rivals := verdicts.rivals.get(record)):
        named = (rival for rival in rivals if rival in found.detail)
        return transcoder.decode(field, in_encoding(sets, next(named, rivals[0])))
    return ""


def _by_the_standard(data: bytes, sets: Labels) -> str:
    machine, pieces = Machine((sets.g0, sets.g1, sets.g2, sets.g3)), []
    for place, piece in enumerate(data.split(b"\x1f")):
        machine.start_subfield(sets.g0)
        code, value = (piece[:1], piece[1:]) if place else (b"", piece)
        text = "".join(
            LOST if isinstance(run, BadEscape) else decode_halves(run.data, run.left, run.right)
            for run in machine.read(value)
        )
        pieces.append(code.decode("ascii", "replace") + place_marks(place_iotas(text, Habits(), {}), {}))
    return DELIMITER.join(pieces).replace(LOST, "\ufffd")
