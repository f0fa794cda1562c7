"""Fields that are UTF-8 already, and mostly need nothing done."""

import unicodedata
from functools import cache

import numpy as np

from marcgreek.arrays import NOWHERE, Array, code_points, where
from marcgreek.batch import SUBFIELD, TERMINATOR, Fields
from marcgreek.transcoder.normalization import normalize

_FINISHED, _UNFINISHED, _NOT_YET_SEEN = range(3)
_HANGUL_JAMO = range(0x1100, 0x1200)  # they compose, though they are letters


@cache
def _states(form: str) -> Array:
    states = np.full(0x10000, _NOT_YET_SEEN, dtype=np.uint8)
    states[[TERMINATOR, SUBFIELD]] = _FINISHED
    return states


def _is_finished(point: int, form: str) -> bool:
    """Tell a character that is text, and that normalisation leaves alone whatever stands beside it."""
    char = chr(point)
    if point < 0x20 or point in (0x7F, 0xFFFE, 0xFFFF) or unicodedata.category(char) == "Cs":
        return False
    may_join = unicodedata.category(char).startswith("M") or point in _HANGUL_JAMO
    return form == "none" or (normalize(char, form) == char and not may_join)


def unfinished_utf8(fields: Fields, form: str) -> Array:
    """Return the fields that may have a bad byte or a control, or need normalising."""
    points, states = code_points(fields.data), _states(form)
    places = where(states.take(points) != _FINISHED)
    if not len(places):
        return NOWHERE
    found = points.take(places)
    for point in where(np.bincount(found.compress(states.take(found) == _NOT_YET_SEEN))).tolist():
        states[point] = _FINISHED if _is_finished(point, form) else _UNFINISHED
    return where(points == TERMINATOR).searchsorted(places.compress(states.take(found) != _FINISHED))
