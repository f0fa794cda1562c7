"""The vector test that finds the few fields a fix could change."""

from functools import cache

import numpy as np

from marcgreek.arrays import Array, char_class, code_points, where
from marcgreek.batch import SUBFIELD, TERMINATOR, Fields

# Up to three characters in a row, each given as the inside of a class in a regular expression.
Hint = tuple[str, ...]
_LONGEST, _MOST_HINTS = 3, 10


def fields_with(fields: Fields, hints: tuple[Hint, ...]) -> list[int]:
    """Return the UTF-8 fields whose text has one of these."""
    if not hints or fields.data.isascii():
        return []
    points = code_points(fields.data + b" ")
    flags = _flags(hints).take(points)
    places = where(flags[:-2] & flags[1:-1] >> _MOST_HINTS & flags[2:] >> 2 * _MOST_HINTS != 0)
    places = places.compress(points.take(places - 1) != SUBFIELD)  # a code is no part of the text
    return sorted(set(where(points == TERMINATOR).searchsorted(places).tolist()))


@cache
def _flags(hints: tuple[Hint, ...]) -> Array:
    """Give each code point a bit for each place of each hint that it can fill."""
    assert len(hints) <= _MOST_HINTS
    flags = np.zeros(0x10000, dtype=np.uint32)
    for number, hint in enumerate(hints):
        for place in range(_LONGEST):
            members = char_class(hint[place]) if place < len(hint) else slice(None)
            flags[members] |= 1 << place * _MOST_HINTS + number
    return flags
