"""The vector test that finds the few fields a fix could change."""

from functools import cache

import numpy as np

from marcgreek.records.arrays import Array, char_class, code_points, where
from marcgreek.records.batch import SUBFIELD, TERMINATOR, Fields

# Up to three characters in a row, each given as the inside of a class in a regular expression.
Trigger = tuple[str, ...]
_LONGEST, _MOST_TRIGGERS = 3, 10


def fields_with(fields: Fields, triggers: tuple[Trigger, ...]) -> list[int]:
    """Return the UTF-8 fields whose text has one of these."""
    if not triggers or fields.data.isascii():
        return []
    points = code_points(fields.data + b" ")
    flags = _flags(triggers).take(points)
    places = where(flags[:-2] & flags[1:-1] >> _MOST_TRIGGERS & flags[2:] >> 2 * _MOST_TRIGGERS != 0)
    places = places.compress(points.take(places - 1) != SUBFIELD)  # a code is no part of the text
    return sorted(set(where(points == TERMINATOR).searchsorted(places).tolist()))


@cache
def _flags(triggers: tuple[Trigger, ...]) -> Array:
    """Give each code point a bit for each place of each trigger that it can fill."""
    assert len(triggers) <= _MOST_TRIGGERS
    flags = np.zeros(0x10000, dtype=np.uint32)
    for number, trigger in enumerate(triggers):
        for place in range(_LONGEST):
            members = char_class(trigger[place]) if place < len(trigger) else slice(None)
            flags[members] |= 1 << place * _MOST_TRIGGERS + number
    return flags
