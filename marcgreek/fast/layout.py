"""The proof that a block's records are well formed."""

import numpy as np

from marcgreek.fast.arrays import DIGIT, LETTER, PRINTABLE, Array, windows
from marcgreek.fast.geometry import DELIMITER, RECORD_END, Geometry, geometry_of
from marcgreek.record import ENTRY_SIZE, LEADER_SIZE

# Lets any check look a few bytes ahead without leaving the array.
_MARGIN = b" " * 32
_IN_TAG = DIGIT | LETTER


def tag_number(tag: str) -> int:
    return int.from_bytes(tag.encode(), "little")


class Layout:
    """A block of regular records, and which of them have been refused so far."""

    def __init__(self, source: bytes, data: Array, controls: Array, geometry: Geometry) -> None:
        self.source, self.data, self.geometry = source, data, geometry
        self.controls, self.control_kinds = controls, data[controls]
        self.codes = controls[self.control_kinds == DELIMITER] + 1
        self.tags = windows(data, 4)[geometry.entries] & 0xFFFFFF
        self.leaders = data[geometry.starts[:, None] + np.arange(LEADER_SIZE)]
        self.is_control_field = control_fields(data, geometry)
        self.refused = np.zeros(len(geometry.starts), dtype=bool)
        self._refuse_misshapen()

    def records_at(self, positions: Array) -> Array:
        return np.searchsorted(self.geometry.ends, positions, side="right")

    def refuse_at(self, positions: Array) -> None:
        self.refused[self.records_at(positions)] = True

    def refuse_fields(self, fields: Array) -> None:
        self.refused[self.geometry.field_records[fields]] = True

    def _refuse_misshapen(self) -> None:
        data, starts = self.data, self.geometry.field_starts
        structure = self.leaders[:, [10, 11, 20, 21, 22]] == np.frombuffer(b"22450", np.uint8)
        self.refused |= ~(PRINTABLE[self.leaders].all(axis=1) & structure.all(axis=1))
        has_indicators = (
            PRINTABLE[data[starts]] & PRINTABLE[data[starts + 1]] & (data[starts + 2] == DELIMITER)
        )
        self.refuse_fields(~(has_indicators | self.is_control_field))
        plain = np.flatnonzero(self.is_control_field)
        next_controls = self.controls[np.searchsorted(self.controls, starts[plain])]
        self.refuse_fields(plain[next_controls != self.geometry.field_ends[plain]])
        self.refuse_at(self.codes[~PRINTABLE[data[self.codes]]])


def control_fields(data: Array, geometry: Geometry) -> Array:
    first, second, third = (data[geometry.entries + place] for place in range(3))
    is_numeric = DIGIT[first] & DIGIT[second] & DIGIT[third]
    has_subfields = np.take(data, geometry.field_starts + 2, mode="clip") == DELIMITER
    result: Array = ((first == ord("0")) & (second == ord("0"))) | ~(is_numeric | has_subfields)
    return result


def regular_layout(source: bytes) -> Layout | None:
    """Return the layout if every record is regular, as the reader would find it."""
    if not source.endswith(bytes([RECORD_END])):
        return None
    data = np.frombuffer(source + _MARGIN, np.uint8)
    controls = np.flatnonzero(data < 0x20)
    geometry = geometry_of(data, controls)
    if (geometry.field_counts < 1).any():
        return None
    geometry.find_fields()
    last_terminators = geometry.terminators[geometry.first_terminators + geometry.field_counts]
    is_regular = (
        (geometry.bases - geometry.starts == LEADER_SIZE + ENTRY_SIZE * geometry.field_counts + 1).all()
        and (last_terminators + 2 == geometry.ends).all()
        and not geometry.too_long().any()
        and geometry.numbers_match(data)
        and all(_IN_TAG[data[geometry.entries + place]].all() for place in range(3))
    )
    return Layout(source, data, controls, geometry) if is_regular else None
