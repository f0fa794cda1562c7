"""MARC-8's references, for the characters that normalisation leaves alone."""

import unicodedata
from functools import lru_cache

import numpy as np

from marcgreek.charsets.charset import FIRST_PREFIX
from marcgreek.records.arrays import Array, rows_at
from marcgreek.records.batch import SUBFIELD, Fields
from marcgreek.transcoder.kernel import symbols
from marcgreek.transcoder.kernel.utf8 import is_finished
from marcgreek.transcoder.standard.references import REFERENCE_START

_SIZE = len("&#x03B1;")
_NO_DIGIT = 1 << 16
_DIGITS = np.array(
    [int(chr(byte), 16) if chr(byte) in "0123456789ABCDEFabcdef" else _NO_DIGIT for byte in range(256)]
)
_PLACE_VALUES = 16 ** np.arange(4)[::-1]


def expand_references(fields: Fields, points: Array, can_have: Array, form: str) -> Array:
    """Expand in place, in the fields that can have any. Return the places of those left for the reference."""
    places = fields.find(REFERENCE_START)
    if not len(places):
        return places
    rows = rows_at(fields.array, places, _SIZE)
    named = np.minimum(_DIGITS.take(rows[:, len(REFERENCE_START) : -1]) @ _PLACE_VALUES, FIRST_PREFIX)
    distinct, which = np.unique(named, return_inverse=True)
    is_plain = np.array([_is_plain(point, form) for point in distinct.tolist()]).take(which)
    # In Greek the same bytes are marks and letters.
    is_plain &= (
        (rows[:, -1] == ord(";")) & (points.take(places) == ord("&")) & (points.take(places + 2) == ord("x"))
    )
    is_plain &= can_have.take(fields.at(places)) & (fields.array.take(places - 1) != SUBFIELD)
    plain = places.compress(is_plain)
    points[plain] = named.compress(is_plain)
    for step in range(1, _SIZE):
        points[step:][plain] = symbols.DROP
    return places.compress(~is_plain)


@lru_cache(maxsize=4096)
def _is_plain(point: int, form: str) -> bool:
    return (
        0x7F < point < FIRST_PREFIX
        and unicodedata.category(chr(point))[0] in "LNPS"
        and is_finished(point, form)
    )
