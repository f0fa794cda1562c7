"""The ISO 2022 state at every byte of a batch, all at once."""

import numpy as np

from marcgreek.charsets.designations import BY_FINAL
from marcgreek.labels.reading import Labels
from marcgreek.records.arrays import Array, Column, between, is_letter, pairs_at, sizes, where
from marcgreek.records.batch import ESCAPE, SUBFIELD, TERMINATOR, Fields
from marcgreek.transcoder.kernel import symbols
from marcgreek.transcoder.standard.iso2022 import (
    FUNCTIONS,
    G0,
    G1,
    G2,
    G3,
    SHIFT_IN,
    SHIFT_OUT,
    Action,
    function_of,
)

# The state is six registers: the sets G0-G3, then the slot that each half shows.
_LEFT, _RIGHT, _NO_REGISTER, _UNKNOWN = 4, 5, 6, 7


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
_CONTROL_STEPS = np.full(0x20, _step(_UNKNOWN), dtype=np.uint16)
_CONTROL_STEPS[[SHIFT_IN[0], SHIFT_OUT[0]]] = _step_of(SHIFT_IN), _step_of(SHIFT_OUT)
_CONTROL_STEPS[[TERMINATOR, SUBFIELD]] = _step(_NO_REGISTER)


class States:
    """The sets shown in each run. A run follows one control byte, and ends with the next."""

    def __init__(self, fields: Fields, sets: Column[Labels]) -> None:
        # The first run follows the terminator of no field.
        bounds = np.append(-1, fields.controls)
        self.openers, self.lengths = bounds[:-1], sizes(bounds)
        self.kinds = np.append(np.uint8(TERMINATOR), fields.control_bytes)[:-1]
        self._sets, self._new_field = sets, self.kinds == TERMINATOR
        self._field_bounds = np.append(where(self._new_field), len(self.kinds))
        self._read_functions(fields.array)
        new_subfield = self.kinds >= TERMINATOR
        self.left = self._track(G0, symbols.ASCII, new_subfield)
        self.right = self._track(G1, self._default("g1"), self._new_field)
        is_odd = self._registers == _UNKNOWN
        if between(self._registers, _LEFT, _RIGHT).any():
            g2, g3 = (self._track(slot, self._default(f"g{slot}"), self._new_field) for slot in (G2, G3))
            slots = self.left, self.right, g2, g3
            self.left = np.choose(self._track(_LEFT, G0, new_subfield), slots)
            self.right = np.choose(self._track(_RIGHT, G1, self._new_field), slots)
            is_odd |= (self.left == symbols.NOTHING) | (self.right == symbols.NOTHING)
        # A shift into a Latin set may be a stray control. In a code page any shift is.
        is_odd |= (self.left == symbols.ANSEL) | (self.left == symbols.LATIN_5426)
        self.has_functions = np.logical_or.reduceat(~new_subfield, self._field_bounds[:-1])
        is_code_page = sets.each(lambda each: each.g1 not in symbols.ISO_2022_SETS)
        self.unknown = np.append(self.openers[is_odd] + 1, fields.starts[is_code_page & self.has_functions])

    def _read_functions(self, data: Array) -> None:
        steps = _CONTROL_STEPS.take(self.kinds)
        escapes = where(self.kinds == ESCAPE)
        starts = self.openers.take(escapes)
        escape_steps = _ESCAPE_STEPS.take(pairs_at(data[1:], starts))
        # Only "! E" has a final of two bytes.
        long = where(escape_steps >> 12 == 4)
        escape_steps[long[data[starts[long] + 3] != ord("E")]] = _step(_UNKNOWN)
        # Subscripts and superscripts have no letters, so before one their escape is stray.
        scripts = where(between(escape_steps >> 4 & 0xFF, symbols.SUBSCRIPTS, symbols.SUPERSCRIPTS))
        escape_steps[scripts[is_letter(data[starts[scripts] + (escape_steps[scripts] >> 12)])]] = _step(
            _UNKNOWN
        )
        steps[escapes] = escape_steps
        self.escapes, self.escape_sizes = starts, escape_steps >> 12
        self._registers, self._values = (steps & 0xF).astype(np.uint8), (steps >> 4).astype(np.uint8)
        self.sizes = (steps >> 12).astype(np.uint8)  # of the control or escape itself

    def _default(self, slot: str) -> Array | int:
        numbers = [symbols.set_number(getattr(each, slot)) for each in self._sets.values]
        if len(set(numbers)) == 1:
            return numbers[0]
        return np.array(numbers, dtype=np.uint8).take(self._sets.indexes).repeat(sizes(self._field_bounds))

    def _track(self, register: int, default: int | Array, resets: Array) -> Array:
        """Return the register's value in each run: what was last put there, or its default after a reset."""
        is_set = self._registers == register
        values: Array = is_set * self._values + ~is_set * np.asarray(default, dtype=np.uint8)
        changes = is_set | resets
        if changes.all() or not is_set.any():
            return values
        places = where(changes)
        return values.take(places).repeat(sizes(np.append(places, len(values))))
