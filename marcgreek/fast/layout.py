"""The proof that a block's records are well formed."""

import numpy as np

from marcgreek.fast.arrays import Array, is_digit, is_letter, is_printable, rows_at
from marcgreek.fast.geometry import DELIMITER, FIELD_END, RECORD_END, Geometry
from marcgreek.record import ENTRY_SIZE, LEADER_SIZE

# Lets any check look a few bytes ahead without leaving the array.
_MARGIN = b" " * 32
STRUCTURE_PLACES, STRUCTURE = np.array([10, 11, 20, 21, 22]), np.frombuffer(b"22450", np.uint8)


def tag_number(tag: str) -> int:
    return int.from_bytes(tag.encode(), "little")


def tag_numbers(entries: Array) -> Array:
    numbers: Array = entries.view("<u4")[:, 0] & 0xFFFFFF
    return numbers


def control_fields(tags: Array, third_bytes: Array) -> Array:
    """Tell fields of plain data, taking any 00X for one."""
    # Of letters and digits, only letters have bit 6.
    has_letter = tags & 0x404040 != 0
    result: Array = (tags & 0xFFFF == tag_number("00")) | (has_letter & (third_bytes != DELIMITER))
    return result


class Layout:
    """A block's records, and which of them have been refused so far."""

    def __init__(self, source: bytes) -> None:
        self.source = source
        self.data = np.frombuffer(source + _MARGIN, np.uint8)
        self.controls = np.flatnonzero(self.data < 0x20)
        self.control_kinds = self.data.take(self.controls)
        self.geometry = Geometry(self.controls, self.control_kinds)
        self.refused = np.zeros(len(self.geometry.starts), dtype=bool)

    def records_at(self, positions: Array) -> Array:
        return np.searchsorted(self.geometry.ends, positions, side="right")

    def refuse_at(self, positions: Array) -> None:
        self.refused[self.records_at(positions)] = True

    def refuse_fields(self, fields: Array) -> None:
        self.refused[self.geometry.field_records[fields]] = True

    def prove_regular(self) -> bool:
        """Check every length, address and terminator, as the reader would."""
        geometry = self.geometry
        if (geometry.field_counts < 1).any():
            return False
        geometry.find_fields()
        directory_sizes = geometry.bases - geometry.starts - LEADER_SIZE - 1
        last_terminators = geometry.terminators[geometry.first_terminators + geometry.field_counts]
        is_misplaced = (directory_sizes != ENTRY_SIZE * geometry.field_counts) | (
            last_terminators + 2 != geometry.ends
        )
        if is_misplaced.any() or geometry.too_long().any():
            return False
        self.leaders = rows_at(self.data, geometry.starts, LEADER_SIZE)
        entries = rows_at(self.data, geometry.entries, ENTRY_SIZE)
        self.tags = tag_numbers(entries)
        return (
            np.array_equal(self.leaders, geometry.right_leaders(self.leaders))
            and np.array_equal(entries, geometry.right_entries(entries))
            and bool((is_digit(entries) | is_letter(entries)).all())
        )

    def refuse_misshapen(self) -> None:
        data, geometry = self.data, self.geometry
        self.refused |= ~is_printable(self.leaders).all(axis=1)
        # Some systems get these wrong in every record, so they are mended here rather than refused.
        self.has_odd_leader = (self.leaders[:, STRUCTURE_PLACES] != STRUCTURE).any(axis=1)
        self.leaders[:, STRUCTURE_PLACES] = STRUCTURE
        first, second, third = (data[place:].take(geometry.field_starts) for place in range(3))
        is_control = control_fields(self.tags, third)
        self.refuse_fields(
            ~(is_control | (is_printable(first) & is_printable(second) & (third == DELIMITER)))
        )
        plain = np.flatnonzero(is_control)
        # Among the controls, the terminators that open fields of plain data.
        self.plain_openers = geometry.terminator_indexes.take(geometry.openers.take(plain))
        self.refuse_fields(plain[self.control_kinds[1:].take(self.plain_openers) != FIELD_END])
        self.codes = self.controls.compress(self.control_kinds == DELIMITER) + 1
        self.code_bytes = data.take(self.codes)
        self.refuse_at(self.codes[~is_printable(self.code_bytes)])


def regular_layout(source: bytes) -> Layout | None:
    """Return the layout, if the bytes are nothing but regular records."""
    if not source.endswith(bytes([RECORD_END])):
        return None
    layout = Layout(source)
    if not layout.prove_regular():
        return None
    layout.refuse_misshapen()
    return layout
