"""The one cutter: a stream into blocks of whole records, and a block into pieces.

Every byte goes into exactly one block. Where the cuts fall depends on the bytes alone.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np

from marcgreek.files import Stream
from marcgreek.finding_codes import finding
from marcgreek.reader.common.blocks import BLOCK_SIZE, FIRST_BLOCK_SIZE, RECORD_LIMIT, Block, Parse
from marcgreek.records.record import RawRecord

# More than any boundary needs to see of a record, so that none is missed at a seam.
_OVERLAP = 4096


class Boundary(Protocol):
    """Where one format's records meet. Each answer is a position, or 0 for none."""

    def last_cut(self, data: bytes, searched: int, *, is_overdue: bool) -> int:
        """Find a late place to cut. There was none before `searched`; once overdue, a poor one will do."""

    def first_end(self, data: bytes) -> int:
        """Find where the record ends that the data is in the middle of."""


def cut_blocks(stream: Stream, boundary: Boundary, parse: Parse | None = None) -> Iterator[Block]:
    """Without `parse` the blocks are ISO 2709, which has no lines to count."""
    pending, offset, line = b"", stream.position, 1
    is_oversize = is_last = False  # oversize: `pending` goes on with a record that was rejected for its size

    def take(size: int) -> bytes:
        nonlocal pending, offset, line
        data, pending, offset = pending[:size], pending[size:], offset + size
        if parse:
            line += count_lines(data) - (data.endswith(b"\r") and pending.startswith(b"\n"))
        return data

    while not is_last:
        size = min(max(FIRST_BLOCK_SIZE, stream.position), BLOCK_SIZE)
        searched, more = max(0, len(pending) - _OVERLAP), stream.read(size)
        pending, is_last = pending + more, len(more) < size
        if is_oversize:
            end = boundary.first_end(pending) or (len(pending) if is_last else 0)
            yield Block(more_of_reject=take(end or max(0, len(pending) - _OVERLAP)))
            is_oversize, searched = not end, 0
        if is_oversize or not pending:
            continue
        block = Block(offset=offset, parse=parse, line=line, is_last=is_last)
        is_overdue = len(pending) > RECORD_LIMIT
        if cut := len(pending) if is_last else boundary.last_cut(pending, searched, is_overdue=is_overdue):
            yield replace(block, data=take(cut))
        elif is_overdue:
            too_long = finding("record-over-limit", f"{RECORD_LIMIT >> 20} MB", line=line if parse else None)
            is_oversize = True
            yield Block(records=[RawRecord(take(len(pending) - _OVERLAP), block.offset, findings=[too_long])])


# Given data and a position, it yields where records start from there on.
Finder = Callable[[bytes, int], Iterable[int]]


def finder(pattern: bytes) -> Finder:
    """Make one of a pattern whose group "start" is where a record begins."""
    compiled = re.compile(pattern)
    return lambda data, position: (match.start("start") for match in compiled.finditer(data, position))


class AtStarts(NamedTuple):
    """The boundary of a text format. Each finder is tried only if those before it find nothing."""

    finders: list[Finder]

    def last_cut(self, data: bytes, searched: int, *, is_overdue: bool) -> int:
        for find in self.finders:
            for position in (len(data) - 4 * _OVERLAP, searched):
                if last := max(find(data, max(0, position)), default=0):
                    return last
        # Blank lines are no record, however many there are.
        return len(data) - 2 if is_overdue and data[searched:].isspace() else 0

    def first_end(self, data: bytes) -> int:
        return min(filter(None, (next(iter(find(data, 1)), 0) for find in self.finders)), default=0)


def pieces(block: Block, starts: Iterable[int]) -> Iterator[tuple[bytes, int, int]]:
    """Split a block at these positions. Yield each piece, its offset and its line."""
    data, line = block.data, block.line
    for first, last in pairwise(sorted({0, len(data), *starts})):
        yield data[first:last], block.offset + first, line
        line += count_lines(data, first, last)


def count_lines(data: bytes, start: int = 0, end: int | None = None) -> int:
    """Count the line ends: LF, CR LF, and CR alone."""
    if end is None and len(data) > _OVERLAP:  # a whole block, on which NumPy takes a fifth of the time
        feeds = int(np.count_nonzero(np.frombuffer(data, np.uint8)[start:] == ord("\n")))
    else:
        feeds = data.count(b"\n", start, end)
    if data.find(b"\r", start, end) < 0:
        return feeds
    return feeds + data.count(b"\r", start, end) - data.count(b"\r\n", start, end)
