"""The ISO 2022 state after every control byte of a block, all at once."""

import numpy as np

from marcgreek.charsets.designations import BY_FINAL
from marcgreek.fast import symbols
from marcgreek.fast.arrays import Array, carry_forward, windows
from marcgreek.fast.geometry import DELIMITER, ESCAPE, FIELD_END, RECORD_END
from marcgreek.fast.labels import BlockLabels
from marcgreek.fast.layout import Layout
from marcgreek.transcoder.iso2022 import FUNCTIONS, G0, G1, G2, G3, Action, function_of

# The state is six registers: the sets G0-G3, then the slot that each half shows.
_LEFT, _RIGHT, _NO_REGISTER, _UNKNOWN = 4, 5, 6, 7
# G1 before any designation; it is known only once the record's encoding is.
_DEFAULT_G1 = len(symbols.SETS)


def _function_tables() -> Array:
    """Return register, value and length, indexed by the two bytes after ESC."""
    tables = np.zeros((3, 0x100, 0x100), dtype=np.uint8)
    tables[0], tables[2] = _UNKNOWN, 1
    designations = (
        b"\x1b" + bytes([intermediate]) + final for intermediate in b"(,)-*+" for final in BY_FINAL
    )
    for sequence in (*FUNCTIONS, *designations):
        function = function_of(sequence)
        if (
            function is None
            or sequence[0] != ESCAPE
            or function.action in (Action.SINGLE_SHIFT, Action.CONTROL)
        ):
            continue
        if function.action is Action.DESIGNATE:
            register, value = function.slot, symbols.set_number(function.charset)
            if value == symbols.NOTHING:
                continue
        else:
            register, value = (_LEFT if function.action is Action.SHOW_LEFT else _RIGHT), function.slot
        second = sequence[2] if len(sequence) > 2 else slice(None)
        for table, entry in zip(tables, (register, value, len(sequence)), strict=True):
            table[second, sequence[1]] = entry
    return tables.reshape(3, -1)


_REGISTERS, _VALUES, _LENGTHS = _function_tables()


class States:
    """One entry for each control byte: the state from there to the next."""

    def __init__(self, layout: Layout, labels: BlockLabels) -> None:
        self._layout = layout
        controls, kinds = layout.controls, layout.control_kinds
        self.lengths = np.diff(controls, append=len(layout.source))
        per_record = np.diff(np.searchsorted(controls, layout.geometry.ends), prepend=0)
        self.records = np.repeat(np.arange(len(per_record)), per_record)
        self._registers = np.full(len(controls), _NO_REGISTER, dtype=np.uint8)
        self._values = np.zeros(len(controls), dtype=np.uint8)
        self._read_functions()

        self._new_field = (kinds == FIELD_END) | (kinds == RECORD_END)
        self._new_field[0] = True
        new_subfield = self._new_field | (kinds == DELIMITER)
        self._left_slot = self._track(_LEFT, G0, new_subfield)
        self._right_slot = self._track(_RIGHT, G1, self._new_field)
        self._g0 = self._track(G0, symbols.ASCII, new_subfield)
        self._g1 = self._track(G1, _DEFAULT_G1, self._new_field)
        self.left, self.right = self._g0, self._g1
        if self._left_slot.any() or (self._right_slot != G1).any():
            g2 = labels.each([symbols.set_number(each.g2) for each in labels.distinct])[self.records]
            g3 = labels.each([symbols.set_number(each.g3) for each in labels.distinct])[self.records]
            slots = (
                self._g0,
                self._g1,
                self._track(G2, g2, self._new_field),
                self._track(G3, g3, self._new_field),
            )
            self.left, self.right = np.choose(self._left_slot, slots), np.choose(self._right_slot, slots)
            layout.refused[self.records[(self.left == symbols.NOTHING) | (self.right == symbols.NOTHING)]] = (
                True
            )

    def _read_functions(self) -> None:
        layout, kinds = self._layout, self._layout.control_kinds
        escapes = np.flatnonzero(kinds == ESCAPE)
        self.escape_starts = layout.controls[escapes]
        keys = windows(layout.data, 2)[self.escape_starts + 1].astype(np.intp)
        self._registers[escapes], self._values[escapes] = _REGISTERS[keys], _VALUES[keys]
        self.escape_lengths = _LENGTHS[keys]
        # Only "! E" has a final of two bytes.
        is_unknown = (self.escape_lengths == 4) & (layout.data[self.escape_starts + 3] != ord("E"))
        self._registers[escapes[is_unknown]], self.escape_lengths[is_unknown] = _UNKNOWN, 1
        others = np.flatnonzero((kinds < RECORD_END) & (kinds != ESCAPE))
        is_shift = (kinds[others] == 0x0E) | (kinds[others] == 0x0F)
        self._registers[others] = np.where(is_shift, _LEFT, _UNKNOWN)
        self._values[others] = np.where(kinds[others] == 0x0E, G1, G0)
        self.shift_starts = layout.controls[others]
        layout.refused[self.records[self._registers == _UNKNOWN]] = True
        self.has_escapes = np.zeros_like(layout.refused)
        self.has_escapes[self.records[escapes]] = True
        self.has_functions = self.has_escapes.copy()
        self.has_functions[self.records[others]] = True

    def _track(self, register: int, default: int | Array, resets: Array) -> Array:
        is_set = self._registers == register
        if not is_set.any():
            return np.broadcast_to(np.asarray(default, dtype=np.uint8), is_set.shape)
        return carry_forward(np.where(is_set, self._values, default).astype(np.uint8), is_set | resets)

    def refuse_high_bytes_outside_ascii(self) -> None:
        """Detection passes over those bytes, and their marks need the careful path's rules."""
        is_shifted = (self._left_slot != G0) | (self._g0 != symbols.ASCII)
        if is_shifted.any():
            highest = np.maximum.reduceat(self._layout.data, self._layout.controls)
            self._layout.refused[self.records[is_shifted & (highest >= 0x80)]] = True

    def fields_changing_right_half(self) -> Array:
        changes = ((self._registers >= G1) & (self._registers <= G3)) | (self._registers == _RIGHT)
        return (
            np.searchsorted(self._layout.geometry.field_starts, self._layout.controls[changes], "right") - 1
        )

    def settle_defaults(self, default_g1: Array) -> None:
        """Fill in each record's default G1, now that detection has chosen it."""
        defaults = default_g1.astype(np.uint8)[self.records]
        self.left = np.where(self.left == _DEFAULT_G1, defaults, self.left)
        self.right = np.where(self.right == _DEFAULT_G1, defaults, self.right)
        geometry = self._layout.geometry
        openers = geometry.field_starts[self._layout.is_control_field] - 1
        self.right[np.searchsorted(self._layout.controls, openers)] = symbols.NOTHING
