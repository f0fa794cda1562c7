"""Cutting a text format into blocks, and a block into pieces, with their offsets and lines."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from marcgreek.files import Stream
from marcgreek.finding_codes import finding
from marcgreek.reader.common.blocks import BLOCK_SIZE, FIRST_BLOCK_SIZE, RECORD_LIMIT, Block
from marcgreek.records.record import RawRecord

Parse = Callable[[Block], list[RawRecord]]
# A pattern whose group "start" is where a record begins.
Start = re.Pattern[bytes]

# More than any of those patterns needs to see of a record, so that none is missed at a seam.
_OVERLAP = 4096


def count_lines(data: bytes, start: int = 0, end: int | None = None) -> int:
    returns = data.count(b"\r", start, end)
    return data.count(b"\n", start, end) + (returns and returns - data.count(b"\r\n", start, end))


def text_blocks(
    stream: Stream, starts: Sequence[Start], parse: Parse, parse_last: Parse | None = None
) -> Iterator[Block]:
    """Cut where a record starts. Each pattern is tried only if those before it find nothing."""
    pending, offset, line = b"", stream.position, 1
    is_oversize = False  # `pending` goes on with a record that has been rejected for its size
    while more := stream.read(min(max(FIRST_BLOCK_SIZE, stream.position), BLOCK_SIZE)):
        pending += more
        while cut := _cut(pending, starts, is_oversize, is_last=not stream.peek(1)):
            size, is_whole = cut
            data, pending = pending[:size], pending[size:]
            if is_oversize:
                yield Block(more_of_reject=data)
            elif is_whole:
                is_last = not pending and parse_last
                yield Block(data, offset, parse=parse_last if is_last else parse, line=line)
            else:
                too_long = finding("record-over-limit", f"{RECORD_LIMIT >> 20} MB")
                yield Block(records=[RawRecord(data, offset, findings=[too_long], line=line)])
            offset += size
            line += count_lines(data) - (data.endswith(b"\r") and pending.startswith(b"\n"))
            was_oversize, is_oversize = is_oversize, not is_whole
            if not (was_oversize and is_whole):
                break


def _cut(
    data: bytes, starts: Sequence[Start], is_oversize: bool, *, is_last: bool
) -> tuple[int, bool] | None:
    """Return how much to pass on, if any, and whether a record ends there."""
    if is_oversize:
        found = [match.start("start") for start in starts if (match := start.search(data, 1))]
        if found or is_last:
            return min(found, default=len(data)), True
    elif is_last:
        return (len(data), True) if data else None
    elif last := next(filter(None, (_last_start(data, start) for start in starts)), 0):
        return last, True
    return (len(data) - _OVERLAP, False) if len(data) > (_OVERLAP if is_oversize else RECORD_LIMIT) else None


def _last_start(data: bytes, start: Start) -> int:
    for reach in (4 * _OVERLAP, BLOCK_SIZE + _OVERLAP):
        if last := max(
            (match.start("start") for match in start.finditer(data, max(0, len(data) - reach))), default=0
        ):
            return last
    return 0


def pieces(block: Block, start: Start) -> Iterator[tuple[bytes, int, int]]:
    """Split a block wherever the pattern starts a record. Yield each piece, its offset and its line."""
    data, line = block.data, block.line
    cuts = {0, len(data), *(match.start("start") for match in start.finditer(data))}
    for first, last in pairwise(sorted(cuts)):
        yield data[first:last], block.offset + first, line
        line += count_lines(data, first, last)
