"""The vector test that finds the few fields a fix could change."""

from functools import cache

import numpy as np

from marcgreek.arrays import Array, char_class, code_points, where
from marcgreek.batch import SUBFIELD, TERMINATOR, Fields

# Two characters in a row, each given as the inside of a class in a regular expression.
Hint = tuple[str, str]
ANY = r"\s\S"
_MOST_HINTS = 16


def fields_with(fields: Fields, hints: tuple[Hint, ...]) -> list[int]:
    """Return the UTF-8 fields whose text has one of these pairs."""
    if not hints or fields.data.isascii():
        return []
    points = code_points(fields.data)
    flags = _flags(hints).take(points)
    places = where(flags[:-1] & flags[1:] >> _MOST_HINTS != 0)
    places = places.compress(points.take(places - 1) != SUBFIELD)  # a code is no part of the text
    return sorted(set(where(points == TERMINATOR).searchsorted(places).tolist()))


@cache
def _flags(hints: tuple[Hint, ...]) -> Array:
    """Give each code point a low bit for each hint that it can start, and a high bit for each it can end."""
    flags = np.zeros(0x10000, dtype=np.uint32)
    for bit, (first, second) in enumerate(hints):
        flags[char_class(first)] |= 1 << bit
        flags[char_class(second)] |= 1 << bit + _MOST_HINTS
    return flags
