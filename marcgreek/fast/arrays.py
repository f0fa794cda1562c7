"""Array helpers."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def byte_class(members: bytes | range) -> Array:
    """Return a table that says whether a byte is one of these."""
    table = np.zeros(0x100, dtype=bool)
    table[list(members)] = True
    return table


PRINTABLE = byte_class(range(0x20, 0x7F))
DIGIT = byte_class(b"0123456789")
LETTER = byte_class(range(ord("A"), ord("Z") + 1)) | byte_class(range(ord("a"), ord("z") + 1))


def windows(data: Array, size: int) -> Array:
    """View the `size` bytes at every position as one little-endian number."""
    return np.ndarray((len(data) - size + 1,), f"<u{size}", data, strides=(1,))


def ranges(starts: Array, lengths: Array) -> Array:
    """Return every position of the ranges, in order."""
    before = np.cumsum(lengths) - lengths
    return np.repeat(starts - before, lengths) + np.arange(lengths.sum())


def carry_forward(values: Array, is_set: Array) -> Array:
    """Give each place the value of the last place that set one. The first must."""
    places = np.flatnonzero(is_set)
    return np.repeat(values[places], np.diff(places, append=len(values)))
