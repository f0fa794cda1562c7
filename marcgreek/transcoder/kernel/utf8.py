"""Fields that are UTF-8 already, and mostly need nothing done."""

import unicodedata
from functools import cache

import numpy as np

from marcgreek.charsets.normalization import normalize
from marcgreek.records.arrays import Array, code_points, where
from marcgreek.records.batch import SUBFIELD, TERMINATOR, Fields

_FINISHED, _TO_NORMALIZE, _NOT_TEXT, _NOT_YET_SEEN = range(4)
_HANGUL_JAMO = range(0x1100, 0x1200)  # they compose, though they are letters


@cache
def _states(form: str) -> Array:
    states = np.full(0x10000, _NOT_YET_SEEN, dtype=np.uint8)
    states[[TERMINATOR, SUBFIELD]] = _FINISHED
    return states


def _state_of(point: int, form: str) -> int:
    """A character is finished if normalisation leaves it alone whatever stands beside it."""
    char = chr(point)
    if point < 0x20 or point in (0x7F, 0xFFFE, 0xFFFF) or unicodedata.category(char) == "Cs":
        return _NOT_TEXT
    may_join = unicodedata.category(char).startswith("M") or point in _HANGUL_JAMO
    return _FINISHED if form == "none" or (normalize(char, form) == char and not may_join) else _TO_NORMALIZE


def is_finished(point: int, form: str) -> bool:
    return _state_of(point, form) == _FINISHED


def finish_utf8(fields: Fields, form: str, refused: Array) -> Fields:
    """Normalise, and mark in `refused` the fields that may have a bad byte or a control."""
    points, states = code_points(fields.data), _states(form)
    places = where(states.take(points) != _FINISHED)
    if not len(places):
        return fields
    found = points.take(places)
    for point in where(np.bincount(found.compress(states.take(found) == _NOT_YET_SEEN))).tolist():
        states[point] = _state_of(point, form)
    owners, kinds = where(points == TERMINATOR).searchsorted(places), states.take(found)
    # A mark that opens a subfield must not compose with its code.
    opens_subfield = points.take(places - 2, mode="clip") == SUBFIELD
    refused[owners.compress((kinds == _NOT_TEXT) | (kinds == _TO_NORMALIZE) & opens_subfield)] = True
    indexes = np.unique(owners.compress((kinds == _TO_NORMALIZE) & ~refused.take(owners)))
    normal = (normalize(data.decode(), form).encode() for data in fields.values(indexes))
    return fields.replace(dict(zip(indexes.tolist(), normal, strict=True)))
