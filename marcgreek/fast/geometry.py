"""Where the records and fields of a block lie, and the numbers that should say so."""

import numpy as np

from marcgreek.fast.arrays import Array, gaps, ranges, rows_at, windows
from marcgreek.record import ENTRY_SIZE, LEADER_SIZE, LONGEST_FIELD, LONGEST_RECORD

RECORD_END, FIELD_END, DELIMITER, ESCAPE = 0x1D, 0x1E, 0x1F, 0x1B

ENTRY = np.dtype([("tag", "V3"), ("length", "<u4"), ("ten_thousands", "u1"), ("address", "<u4")])
_NUMBERS = np.arange(10_000, dtype=np.uint32)
_FOUR_DIGITS: Array = np.sum(
    [(_NUMBERS // 10 ** (3 - place) % 10 + ord("0")) << 8 * place for place in range(4)], axis=0, dtype="<u4"
)
_PLACE_VALUES = 10 ** np.arange(4, -1, -1)


class Geometry:
    """Positions taken from the terminators alone."""

    def __init__(self, controls: Array, kinds: Array) -> None:
        self.ends = controls.compress(kinds == RECORD_END) + 1
        self.starts = np.concatenate(([0], self.ends[:-1]))
        self.terminator_indexes = np.flatnonzero(kinds == FIELD_END)  # among the controls
        self.terminators = controls.take(self.terminator_indexes)
        self.first_terminators = np.searchsorted(self.terminators, self.starts)
        self.field_counts = gaps(self.first_terminators, len(self.terminators)) - 1

    def find_fields(self) -> None:
        """Go on to the fields. Every record must have one."""
        # A field lies between two terminators; the first of a record ends its directory.
        counts = self.field_counts
        self.openers = ranges(self.first_terminators, counts)
        self.field_starts = self.terminators.take(self.openers) + 1
        self.field_ends = self.terminators[1:].take(self.openers)
        self.first_fields = np.cumsum(counts) - counts
        self.field_records = np.repeat(np.arange(len(counts)), counts)
        self.bases = self.terminators.take(self.first_terminators) + 1
        origins = self.starts + LEADER_SIZE - ENTRY_SIZE * self.first_terminators
        self.entries = origins.take(self.field_records) + ENTRY_SIZE * self.openers

    def too_long(self) -> Array:
        result: Array = self.ends - self.starts > LONGEST_RECORD
        result[self.field_records[self.field_ends - self.field_starts >= LONGEST_FIELD]] = True
        return result

    def right_entries(self, entries: Array) -> Array:
        """Return the directory entries, a row of bytes each, with their numbers put right."""
        addresses = self.field_starts - self.bases.take(self.field_records)
        ten_thousands = addresses // 10_000
        result = entries.copy()
        parts = result.view(ENTRY)[:, 0]
        parts["length"] = _FOUR_DIGITS.take(self.field_ends + 1 - self.field_starts)
        parts["ten_thousands"] = ten_thousands + ord("0")
        parts["address"] = _FOUR_DIGITS.take(addresses - 10_000 * ten_thousands)
        return result

    def right_leaders(self, leaders: Array) -> Array:
        result = leaders.copy()
        for start, positions in ((0, self.ends), (12, self.bases)):
            result[:, start : start + 5] = (positions - self.starts)[:, None] // _PLACE_VALUES % 10 + ord("0")
        return result

    def write_numbers(self, data: Array) -> None:
        parts = (self.starts, LEADER_SIZE, self.right_leaders), (self.entries, ENTRY_SIZE, self.right_entries)
        for positions, size, put_right in parts:
            windows(data, size)[positions] = put_right(rows_at(data, positions, size)).view(f"V{size}")[:, 0]
