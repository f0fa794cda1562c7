"""Where the records and fields of a block lie, and the numbers that should say so."""

import numpy as np

from marcgreek.fast.arrays import Array, ranges, windows
from marcgreek.record import ENTRY_SIZE, LEADER_SIZE
from marcgreek.writers.iso2709 import LONGEST_FIELD, LONGEST_RECORD

RECORD_END, FIELD_END, DELIMITER, ESCAPE = 0x1D, 0x1E, 0x1F, 0x1B

_NUMBERS = np.arange(10_000, dtype=np.uint32)
_FOUR_DIGITS = sum((_NUMBERS // 10 ** (3 - place) % 10 + ord("0")) << 8 * place for place in range(4))


class Geometry:
    """Positions taken from the terminators alone."""

    def __init__(self, record_ends: Array, terminators: Array) -> None:
        self.ends = record_ends + 1
        self.starts = np.concatenate(([0], self.ends[:-1]))
        self.first_terminators = np.searchsorted(terminators, self.starts)
        self.field_counts = np.diff(self.first_terminators, append=len(terminators)) - 1
        self.terminators = terminators

    def find_fields(self) -> None:
        """Go on to the fields. Every record must have one."""
        # A field lies between two terminators; the first of a record ends its directory.
        self.openers = ranges(self.first_terminators, self.field_counts)
        self.field_starts = self.terminators[self.openers] + 1
        self.field_ends = self.terminators[self.openers + 1]
        self.first_fields = np.cumsum(self.field_counts) - self.field_counts
        self.field_records = np.repeat(np.arange(len(self.starts)), self.field_counts)
        self.bases = self.terminators[self.first_terminators] + 1
        ordinals = np.arange(len(self.openers)) - self.first_fields[self.field_records]
        self.entries = self.starts[self.field_records] + LEADER_SIZE + ENTRY_SIZE * ordinals

    def too_long(self) -> Array:
        result: Array = self.ends - self.starts > LONGEST_RECORD
        result[self.field_records[self.field_ends - self.field_starts >= LONGEST_FIELD]] = True
        return result

    def _numbers(self) -> list[tuple[Array, Array, bool]]:
        """List each kind of number: its positions, its values, and whether it has a fifth digit."""
        return [
            (self.starts, self.ends - self.starts, True),
            (self.starts + 12, self.bases - self.starts, True),
            (self.entries + 3, self.field_ends + 1 - self.field_starts, False),
            (self.entries + 7, self.field_starts - self.bases[self.field_records], True),
        ]

    def numbers_match(self, data: Array) -> bool:
        words = windows(data, 4)
        for positions, values, has_five in self._numbers():
            high, low = np.divmod(values, 10_000)
            if (words[positions + has_five] != np.take(_FOUR_DIGITS, low)).any():
                return False
            if has_five and (data[positions] != high + ord("0")).any():
                return False
        return True

    def write_numbers(self, data: Array) -> None:
        words = windows(data, 4)
        for positions, values, has_five in self._numbers():
            high, low = np.divmod(values, 10_000)
            words[positions + has_five] = np.take(_FOUR_DIGITS, low)
            if has_five:
                data[positions] = high + ord("0")


def geometry_of(data: Array, controls: Array) -> Geometry:
    kinds = data[controls]
    return Geometry(controls[kinds == RECORD_END], controls[kinds == FIELD_END])
