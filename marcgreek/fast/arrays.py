"""Array helpers. On hot paths, take() and compress() stand for indexing: they are twice as fast."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def byte_class(members: bytes | range) -> Array:
    """Return a table that says whether a byte is one of these."""
    table = np.zeros(0x100, dtype=bool)
    table[list(members)] = True
    return table


def between(values: Array, first: int, last: int) -> Array:
    """Test unsigned values for a range, which is far cheaper than a look-up in a table."""
    result: Array = values - values.dtype.type(first) <= last - first
    return result


def is_printable(data: Array) -> Array:
    return between(data, 0x20, 0x7E)


def is_digit(data: Array) -> Array:
    return between(data, ord("0"), ord("9"))


def is_letter(data: Array) -> Array:
    return between(data | 0x20, ord("a"), ord("z"))


def windows(data: Array, size: int) -> Array:
    """View the `size` bytes at every position as one item."""
    return np.ndarray((len(data) - size + 1,), f"V{size}", data, strides=(1,))


def rows_at(data: Array, positions: Array, size: int) -> Array:
    """Return the `size` bytes from each position, a row each."""
    rows: Array = windows(data, size)[positions].view(np.uint8).reshape(-1, size)
    return rows


def pairs_at(data: Array, positions: Array) -> Array:
    """Return the byte at each position, plus 256 times the next."""
    pairs: Array = data[1:].take(positions).astype(np.uint16) << 8 | data.take(positions)
    return pairs


def gaps(positions: Array, end: int) -> Array:
    """Return the distance from each position to the next, or to the end."""
    result = np.empty_like(positions)
    np.subtract(positions[1:], positions[:-1], out=result[:-1])
    result[-1:] = end - positions[-1:]
    return result


def ranges(starts: Array, lengths: Array) -> Array:
    """Return every position of the ranges, in order."""
    before = np.cumsum(lengths) - lengths
    positions: Array = np.repeat(starts - before, lengths) + np.arange(lengths.sum())
    return positions


def carry_forward(values: Array, is_set: Array) -> Array:
    """Give each place the value of the last place that set one. The first must."""
    if is_set.all():
        return values
    places = np.flatnonzero(is_set)
    return np.repeat(values.take(places), gaps(places, len(values)))


# glibc hands freed memory back to the system, only to fault it in again for the next block,
# unless it has seen an allocation this large. The pages are never touched, so it costs nothing.
np.empty(30 << 20, dtype=np.uint8)
