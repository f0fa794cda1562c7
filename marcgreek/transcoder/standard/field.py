"""A field read just as the standards say, with no guess at what a careless typist meant."""

from marcgreek.charsets.charset import LOST
from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.marks import place_marks
from marcgreek.detection.habits import Habits
from marcgreek.labels.reading import Labels
from marcgreek.records.record import DELIMITER
from marcgreek.transcoder.standard.iota import place_iotas
from marcgreek.transcoder.standard.iso2022 import BadEscape, Machine


def decode_by_standard(data: bytes, sets: Labels) -> str:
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
