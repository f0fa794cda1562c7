"""The ISO 2022 state after every control byte of a block, all at once."""

import numpy as np

from marcgreek.charsets.designations import BY_FINAL
from marcgreek.fast import symbols
from marcgreek.fast.arrays import Array, between, carry_forward, gaps, pairs_at
from marcgreek.fast.geometry import DELIMITER, ESCAPE, FIELD_END, RECORD_END
from marcgreek.fast.labels import BlockLabels
from marcgreek.fast.layout import Layout
from marcgreek.transcoder.iso2022 import FUNCTIONS, G0, G1, G2, G3, SHIFT_IN, SHIFT_OUT, Action, function_of

# The state is six registers: the sets G0-G3, then the slot that each half shows.
_LEFT, _RIGHT, _NO_REGISTER, _UNKNOWN = 4, 5, 6, 7
# G1 before any designation; it is known only once the record's encoding is.
_DEFAULT_G1 = len(symbols.SETS)


def _step(register: int, value: int = 0, length: int = 1) -> int:
    """Pack what a control or escape does, so that one look-up finds it all."""
    return register | value << 4 | length << 12


def _step_of(sequence: bytes) -> int:
    function = function_of(sequence)
    if function and function.action is Action.DESIGNATE and function.charset in symbols.SETS:
        return _step(function.slot, symbols.set_number(function.charset), len(sequence))
    if function and function.action in (Action.SHOW_LEFT, Action.SHOW_RIGHT):
        return _step(_LEFT if function.action is Action.SHOW_LEFT else _RIGHT, function.slot, len(sequence))
    return _step(_UNKNOWN)


def _escape_steps() -> Array:
    """Index by the two bytes after ESC."""
    steps = np.full((0x100, 0x100), _step(_UNKNOWN), dtype=np.uint16)
    designations = (bytes([ESCAPE, intermediate]) + final for intermediate in b"(,)-*+" for final in BY_FINAL)
    for sequence in (*FUNCTIONS, *designations):
        if sequence[0] == ESCAPE:
            steps[sequence[2] if len(sequence) > 2 else slice(None), sequence[1]] = _step_of(sequence)
    return steps.ravel()


_ESCAPE_STEPS = _escape_steps()
_SHIFT_STEPS = np.full(0x20, _step(_UNKNOWN), dtype=np.uint16)
_SHIFT_STEPS[[SHIFT_IN[0], SHIFT_OUT[0]]] = _step_of(SHIFT_IN), _step_of(SHIFT_OUT)


class States:
    """One entry for each control byte: the state from there to the next."""

    def __init__(self, layout: Layout, labels: BlockLabels) -> None:
        self._layout = layout
        kinds = layout.control_kinds
        self.lengths = gaps(layout.controls, len(layout.source))
        self._firsts = np.searchsorted(layout.controls, layout.geometry.starts)
        self._read_functions()
        self._new_field = between(kinds, RECORD_END, FIELD_END)
        self._new_field[0] = True
        new_subfield = self._new_field | (kinds == DELIMITER)
        self._left_slot = self._track(_LEFT, G0, new_subfield)
        self._g0 = self._track(G0, symbols.ASCII, new_subfield)
        self.left, self.right = self._g0, self._track(G1, _DEFAULT_G1, self._new_field)
        if between(self._registers, _LEFT, _RIGHT).any():
            self._follow_shifts(labels)

    def _read_functions(self) -> None:
        layout, kinds = self._layout, self._layout.control_kinds
        escapes = np.flatnonzero(kinds == ESCAPE)
        starts = layout.controls.take(escapes)
        escape_steps = _ESCAPE_STEPS.take(pairs_at(layout.data[1:], starts))
        # Only "! E" has a final of two bytes.
        long = np.flatnonzero(escape_steps >> 12 == 4)
        escape_steps[long[layout.data[starts[long] + 3] != ord("E")]] = _step(_UNKNOWN)
        shifts = np.flatnonzero((kinds < RECORD_END) & (kinds != ESCAPE))
        steps = np.full(len(kinds), _step(_NO_REGISTER), dtype=np.uint16)
        steps[escapes], steps[shifts] = escape_steps, _SHIFT_STEPS[kinds[shifts]]
        self._registers, self._values = (steps & 0xF).astype(np.uint8), (steps >> 4).astype(np.uint8)
        self.sizes = (steps >> 12).astype(np.uint8)  # of the control or escape itself
        self._refuse(self._registers == _UNKNOWN)
        self.escape_starts, self.escape_sizes = starts, escape_steps >> 12
        self.shift_starts = layout.controls[shifts]
        self.has_escapes = gaps(np.searchsorted(escapes, self._firsts), len(escapes)) > 0
        self.has_functions = self.has_escapes.copy()
        self.has_functions[layout.records_at(self.shift_starts)] = True

    def _follow_shifts(self, labels: BlockLabels) -> None:
        g2 = self._spread(labels.each([symbols.set_number(each.g2) for each in labels.distinct]))
        g3 = self._spread(labels.each([symbols.set_number(each.g3) for each in labels.distinct]))
        slots = (
            self.left,
            self.right,
            self._track(G2, g2, self._new_field),
            self._track(G3, g3, self._new_field),
        )
        right_slot = self._track(_RIGHT, G1, self._new_field)
        self.left, self.right = np.choose(self._left_slot, slots), np.choose(right_slot, slots)
        self._refuse((self.left == symbols.NOTHING) | (self.right == symbols.NOTHING))

    def _track(self, register: int, default: int | Array, resets: Array) -> Array:
        is_set = self._registers == register
        values: Array = is_set * self._values + ~is_set * np.asarray(default, dtype=np.uint8)
        return carry_forward(values, is_set | resets) if is_set.any() else values

    def _spread(self, by_record: Array) -> Array:
        return np.repeat(by_record.astype(np.uint8), gaps(self._firsts, len(self.lengths)))

    def _refuse(self, is_odd: Array) -> None:
        self._layout.refuse_at(self._layout.controls[is_odd])

    def refuse_high_bytes_outside_ascii(self) -> None:
        """Detection has its own rules for a high byte in or just before such a run."""
        is_shifted = (self._left_slot != G0) | (self._g0 != symbols.ASCII)
        starts = self._layout.controls[is_shifted]
        if len(starts):
            bounds = np.stack((starts - 1, starts + self.lengths[is_shifted]), axis=1).ravel()
            self._layout.refuse_at(starts[np.maximum.reduceat(self._layout.data, bounds)[::2] >= 0x80])

    def fields_changing_right_half(self) -> Array:
        changes = between(self._registers, G1, G3) | (self._registers == _RIGHT)
        places: Array = self._layout.controls[changes]
        return np.searchsorted(self._layout.geometry.field_ends, places)

    def settle_defaults(self, default_g1: Array) -> None:
        """Fill in each record's default G1, now that detection has chosen it."""
        defaults = self._spread(default_g1)
        for half in (self.left, self.right):
            np.copyto(half, defaults, where=half == _DEFAULT_G1)
        # A shift into a Latin set may be a stray control.
        self._refuse((self.left == symbols.ANSEL) | (self.left == symbols.LATIN_5426))
        self.right[self._layout.plain_openers] = symbols.NOTHING
