"""Array helpers. Methods are used over NumPy's functions and indexing: they take half the time."""

import io
import re
from collections.abc import Callable, Hashable, Iterable
from functools import cache
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
T = TypeVar("T", bound=Hashable)
NOWHERE = np.zeros(0, dtype=np.intp)


class Column(Generic[T]):
    """A value for each record or field, stored as the distinct values and an index into them."""

    def __init__(self, values: list[T], indexes: Array) -> None:
        self.values, self.indexes = values, indexes

    @classmethod
    def of(cls, items: Iterable[T]) -> "Column[T]":
        rows = list(items)
        if rows and rows.count(rows[0]) == len(rows):
            return cls(rows[:1], np.zeros(len(rows), dtype=np.intp))
        known: dict[T, int] = {}
        indexes = [known.setdefault(item, len(known)) for item in rows]
        return cls(list(known), np.array(indexes, dtype=np.intp))

    def __getitem__(self, row: int) -> T:
        return self.values[int(self.indexes.item(row))]

    def each(self, function: Callable[[T], object], dtype: type = bool) -> Array:
        return np.array([function(value) for value in self.values], dtype=dtype).take(self.indexes)


def where(mask: Array) -> Array:
    return mask.nonzero()[0]


def byte_class(members: bytes | range) -> Array:
    """Return a table that says whether a byte is one of these."""
    table = np.zeros(0x100, dtype=bool)
    table[list(members)] = True
    return table


@cache
def char_class(members: str) -> Array:
    """Return a table that says whether a code point is in this class of a regular expression."""
    every = str(np.arange(0x10000, dtype="<u4").data, "utf-32-le", "replace")
    table = np.zeros(0x10000, dtype=bool)
    for match in re.finditer(f"[{members}]+", every):
        table[match.start() : match.end()] = True
    return table


def between(values: Array, first: int, last: int) -> Array:
    """Test unsigned values for a range, which is far cheaper than a look-up in a table."""
    result: Array = values - first <= last - first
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


def sizes(bounds: Array) -> Array:
    result: Array = bounds[1:] - bounds[:-1]
    return result


def bounds_of(lengths: Array | list[int]) -> Array:
    """Return where pieces of these lengths start, and then where the last ends."""
    bounds = np.zeros(len(lengths) + 1, dtype=np.intp)
    np.add.accumulate(lengths, dtype=np.intp, out=bounds[1:])
    return bounds


def ranges(starts: Array, lengths: Array) -> Array:
    """Return every position of the ranges, in order."""
    bounds = bounds_of(lengths)
    positions: Array = (starts - bounds[:-1]).repeat(lengths) + np.arange(bounds[-1])
    return positions


def slices(data: bytes, starts: Array, ends: Array | None = None) -> list[bytes]:
    """Cut out pieces. With no ends, `starts` are bounds."""
    if ends is None:
        # Reading on needs no loop in Python.
        file = io.BytesIO(data)
        file.seek(starts.item(0))
        return [*map(file.read, sizes(starts).tolist())]
    return [data[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]


def any_within(positions: Array, bounds: Array) -> Array:
    """Tell for each piece whether one of the sorted positions lies in it."""
    result: Array = sizes(positions.searchsorted(bounds)) > 0
    return result


def code_points(data: bytes) -> Array:
    """Decode UTF-8 to 16 bits a character. A bad byte, or a character beyond U+FFFF, gives surrogates."""
    return np.frombuffer(data.decode(errors="surrogateescape").encode("utf-16-le", "surrogatepass"), "<u2")


# glibc hands freed memory back to the system, only to fault it in again for the next block,
# unless it has seen an allocation this large. The pages are never touched, so it costs nothing.
np.empty(30 << 20, dtype=np.uint8)
