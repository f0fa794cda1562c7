"""The ISO 2022 state machine: four designated sets, and one of them shown in each half."""

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from marcgreek.charsets.advance import ADVANCE
from marcgreek.charsets.charset import TO_SEVEN_BITS, Charset
from marcgreek.charsets.designations import BY_SHORT_ESCAPE, designated
from marcgreek.charsets.encodings import right_half
from marcgreek.charsets.iso5426 import ISO_5426
from marcgreek.charsets.iso5428 import ISO_5428
from marcgreek.charsets.marc8 import ANSEL, ASCII, GREEK_SYMBOLS, SUBSCRIPTS, SUPERSCRIPTS
from marcgreek.options import UTF8

G0, G1, G2, G3 = range(4)
SHIFT_IN, SHIFT_OUT = b"\x0f", b"\x0e"
# Private escapes, put around the words that are in a record's second encoding.
TO_SECOND, FROM_SECOND = b"\x1b1", b"\x1b0"
# It lasts until ESC % @. The readers pass on a character reference so, among bytes of any encoding.
_TO_UTF8 = b"\x1b%G"


class Action(Enum):
    DESIGNATE = auto()
    SHOW_LEFT = auto()
    SHOW_RIGHT = auto()
    SINGLE_SHIFT = auto()
    CONTROL = auto()


class Function(NamedTuple):
    action: Action
    slot: int = G0
    charset: Charset | None = None


FUNCTIONS = {
    SHIFT_IN: Function(Action.SHOW_LEFT, G0),
    SHIFT_OUT: Function(Action.SHOW_LEFT, G1),
    b"\x1bn": Function(Action.SHOW_LEFT, G2),
    b"\x1bo": Function(Action.SHOW_LEFT, G3),
    b"\x1b~": Function(Action.SHOW_RIGHT, G1),
    b"\x1b}": Function(Action.SHOW_RIGHT, G2),
    b"\x1b|": Function(Action.SHOW_RIGHT, G3),
    b"\x1bN": Function(Action.SINGLE_SHIFT, G2),
    b"\x1bO": Function(Action.SINGLE_SHIFT, G3),
    b"\x8e": Function(Action.SINGLE_SHIFT, G2),
    b"\x8f": Function(Action.SINGLE_SHIFT, G3),
    b"\x1bH": Function(Action.CONTROL),  # the 7-bit forms of 88 and 89
    b"\x1bI": Function(Action.CONTROL),
    b"\x1bK": Function(Action.CONTROL),  # and of 8B and 8C
    b"\x1bL": Function(Action.CONTROL),
    **{
        b"\x1b" + final: Function(Action.DESIGNATE, G0, charset) for final, charset in BY_SHORT_ESCAPE.items()
    },
}
_SLOT_BY_INTERMEDIATE = dict(zip(b"(,)-*.+/", (G0, G0, G1, G1, G2, G2, G3, G3), strict=True))
_DESIGNATION = re.compile(rb"\x1b(?=[$(-/])(\$?)([(-/]?)(!?[0-~])")
# A cut-off designation is one bad sequence. Any other unknown escape costs only its ESC.
_SEQUENCE = re.compile(
    rb"\x1b(?:%G[^\x1b]*\x1b%@|(?:\$[(-/]?|[(-/])(?:!?[0-~])?|[gbpsno~}|NOHIKL01])?|\x0e|\x0f|\x8e|\x8f"
)


@lru_cache(maxsize=256)
def function_of(sequence: bytes) -> Function | None:
    designation = _DESIGNATION.fullmatch(sequence)
    if not designation:
        return FUNCTIONS.get(sequence)
    dollar, intermediate, final = designation.groups()
    slot = _SLOT_BY_INTERMEDIATE[intermediate[0]] if intermediate else G0
    return Function(Action.DESIGNATE, slot, designated(final, multibyte=bool(dollar)))


# Nearly every escape is one of these, which designate G0 whatever surrounds them.
_COMMONEST = {b"\x1b(S": ISO_5428, b"\x1b(B": ASCII, b"\x1bg": GREEK_SYMBOLS}


class Run(NamedTuple):
    """Bytes that are all read in one state."""

    start: int
    data: bytes
    left: Charset
    right: Charset
    is_closed: bool  # an escape or shift ends it, not the end of the subfield


class BadEscape(NamedTuple):
    start: int
    end: int


class Machine:
    """The state within one field."""

    def __init__(self, sets: Sequence[Charset | None], second: Charset | None = None) -> None:
        self.sets, self._second = list(sets), second
        self._is_in_second = False
        self.left_slot, self.right_slot = G0, G1

    @property
    def left(self) -> Charset:
        return self.sets[self.left_slot] or ASCII

    @property
    def right(self) -> Charset:
        return (self._second if self._is_in_second else self.sets[self.right_slot]) or ASCII

    def start_subfield(self, g0: Charset) -> None:
        """Reset the left half. G1-G3 and the right half last to the end of the field."""
        self.sets[G0], self.left_slot = g0, G0

    def read(self, data: bytes) -> Iterable[Run | BadEscape]:
        # Most subfields are one run, after at most one escape.
        new_g0 = _COMMONEST.get(data[:3])
        start = 3 if new_g0 and len(data) > 3 else 0
        if not data or _SEQUENCE.search(data, start):
            return self._runs(data)
        self.sets[G0] = new_g0 or self.sets[G0]
        return (Run(start, data[start:], self.left, self.right, False),)

    def _runs(self, data: bytes) -> Iterator[Run | BadEscape]:
        position = 0
        last_shift_in = data.rfind(SHIFT_IN)
        for match in _SEQUENCE.finditer(data):
            sequence, (start, end) = match[0], match.span()
            new_g0 = _COMMONEST.get(sequence)
            never_shifts_in = start > last_shift_in and len(data) - end > 2
            if start < position or (not new_g0 and self._is_data(sequence, never_shifts_in)):
                continue
            if start > position:
                yield Run(position, data[position:start], self.left, self.right, True)
            position = end
            if new_g0:
                self.sets[G0] = new_g0
                continue
            if sequence.startswith(_TO_UTF8):
                text = sequence[len(_TO_UTF8) : -len(_TO_UTF8)]
                yield Run(start + len(_TO_UTF8), text, ASCII, right_half(UTF8), True)
                continue
            if sequence in (TO_SECOND, FROM_SECOND):
                self._is_in_second = sequence == TO_SECOND and self._second is not None
                if self._second is None:
                    position = start + 1
                    yield BadEscape(start, position)
                continue
            function = function_of(sequence)
            if function is None or not self._can_apply(function, sequence, data[end : end + 1]):
                position = start + 1 if function else end
                yield BadEscape(start, position)
            elif function.action is Action.CONTROL:
                yield Run(start, bytes([sequence[1] + 0x40]), ASCII, ASCII, True)
            elif function.action is Action.SINGLE_SHIFT:
                charset = self.sets[function.slot] or ASCII
                position += charset.width
                # Read on the right, where no rule for sloppy typing applies.
                yield Run(end, bytes(byte | 0x80 for byte in data[end:position]), ASCII, charset, True)
            else:
                self._apply(function)
        if position < len(data):
            yield Run(position, data[position:], self.left, self.right, False)

    def _is_data(self, sequence: bytes, never_shifts_in: bool) -> bool:
        """Tell whether a byte that could be a shift is here a character or a stray control."""
        if sequence[0] == 0x1B:
            return False
        g1 = self.sets[G1] or ASCII
        if g1.codec or g1 is ADVANCE:
            return True
        if sequence == SHIFT_OUT:
            # Nobody writes the rest of a subfield in nothing but Latin accents.
            return never_shifts_in and g1 in (ANSEL, ISO_5426)
        return self.sets[FUNCTIONS[sequence].slot] is None

    def _can_apply(self, function: Function, sequence: bytes, following: bytes) -> bool:
        if function.action is Action.DESIGNATE:
            # These sets have no letters: a stray ESC has landed before a "b" or "p".
            return not (function.charset in (SUBSCRIPTS, SUPERSCRIPTS) and following.isalpha())
        if function.action is Action.CONTROL:
            return sequence in (b"\x1bH", b"\x1bI") or self.sets[G1] is not ANSEL  # MARC-8 has no 8B or 8C
        if function.action is Action.SINGLE_SHIFT and following.translate(TO_SEVEN_BITS) <= b" ":
            return False
        return self.sets[function.slot] is not None

    def _apply(self, function: Function) -> None:
        if function.action is Action.DESIGNATE:
            self.sets[function.slot] = function.charset
        elif function.action is Action.SHOW_LEFT:
            self.left_slot = function.slot
        else:
            self.right_slot = function.slot
