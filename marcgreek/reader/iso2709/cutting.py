"""A stream of ISO 2709 cut into blocks of whole records."""

from collections.abc import Iterator

from marcgreek.files import Stream
from marcgreek.finding_codes import finding
from marcgreek.reader.common.blocks import BLOCK_SIZE, FIRST_BLOCK_SIZE, RECORD_LIMIT, Block
from marcgreek.reader.iso2709.boundaries import PADDING, RECORD_START
from marcgreek.records.record import LEADER_SIZE, RECORD_END, RawRecord

# More than a leader and two directory entries, so that a record start is not missed at a seam.
_OVERLAP = 64


def iso2709_blocks(stream: Stream) -> Iterator[Block]:
    pending, offset = bytearray(), 0
    while more := stream.read(size := min(max(FIRST_BLOCK_SIZE, stream.position), BLOCK_SIZE)):
        searched = max(LEADER_SIZE, len(pending) - _OVERLAP)
        pending += more
        if len(more) < size:
            break
        cut = _last_start(pending, searched)
        if not cut and len(pending) > RECORD_LIMIT:
            cut = pending.rfind(RECORD_END) + 1
            if not cut:
                yield from _skip_oversize(stream, pending, offset)
                offset = stream.position - len(pending)
        if cut:
            yield Block(bytes(memoryview(pending)[:cut]), offset)
            del pending[:cut]
            offset += cut
    if pending:
        yield Block(bytes(pending), offset)


def _last_start(data: bytearray, searched: int) -> int:
    """Find the start of the last record in the newly read part, or return 0."""
    end = len(data)
    for _ in range(8):
        end = data.rfind(RECORD_END, searched, end)
        if end < 0:
            break
        start = match.end() if (match := PADDING.match(data, end + 1)) else end + 1
        if RECORD_START.match(data, start):
            return start
    return max((match.start() for match in RECORD_START.finditer(data, searched)), default=0)


def _skip_oversize(stream: Stream, pending: bytearray, offset: int) -> Iterator[Block]:
    """Pass an endless record on to the rejects, piece by piece. What follows it stays in `pending`."""
    too_long = finding("record-over-limit", f"{RECORD_LIMIT >> 20} MB")
    yield Block(records=[RawRecord(bytes(pending[:-_OVERLAP]), offset, findings=[too_long])])
    del pending[:-_OVERLAP]
    while True:
        more = stream.read(BLOCK_SIZE)
        pending += more
        ends = [pending.find(RECORD_END) + 1, match.start() if (match := RECORD_START.search(pending)) else 0]
        end = min(filter(None, ends), default=0) or (0 if more else len(pending))
        yield Block(more_of_reject=bytes(pending[: end or -_OVERLAP]))
        del pending[: end or -_OVERLAP]
        if end:
            return
