"""A file cut into blocks of whole records, the unit of all later work."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from marcgreek.finding_codes import finding
from marcgreek.reader import sniff
from marcgreek.reader.boundaries import PADDING, RECORD_START
from marcgreek.reader.sniff import InputFormat
from marcgreek.reader.source import Stream
from marcgreek.record import LEADER_SIZE, RECORD_END, RawRecord

# Large blocks suit NumPy. The first ones are smaller, so that the first records come at once.
FIRST_BLOCK_SIZE = 128 * 1024
BLOCK_SIZE = 1024 * 1024
RECORD_LIMIT = 16 * 1024 * 1024
# More than a leader and two directory entries, so that a record start is not missed at a seam.
_OVERLAP = 64


@dataclass
class Block:
    """Bytes still to be parsed, or else records that are parsed already."""

    data: bytes = b""
    offset: int = 0
    records: list[RawRecord] = field(default_factory=list)
    progress: int = 0  # stored bytes read so far
    more_of_reject: bytes = b""  # the rest of a record past RECORD_LIMIT
    parse: "Callable[[Block], list[RawRecord]] | None" = None  # None for ISO 2709; must pickle
    encoding: str = "auto"  # what --from says; set just before `parse` is called
    line: int = 1  # of the first byte, in a text format
    # What the summary says once for the run: a sentence, which may hold {count}, and that count.
    remarks: Counter[str] = field(default_factory=Counter)
    format: InputFormat = InputFormat.ISO2709
    code_page: str | None = None  # where the format itself shows it; --from overrules it


def read_blocks(stream: Stream) -> Iterator[Block]:
    """Tell the format by the content, and cut the stream with that format's reader."""
    input_format = sniff.format_of(stream.peek(FIRST_BLOCK_SIZE), stream.name)
    for block in _blocks(stream, input_format):
        block.format = input_format
        yield block


def _blocks(stream: Stream, input_format: InputFormat) -> Iterator[Block]:
    match input_format:
        case InputFormat.ISO2709:
            return _iso2709_blocks(stream)
        case InputFormat.XML:
            from marcgreek.reader.xml.stream import xml_blocks

            return xml_blocks(stream)
        case InputFormat.WRAPPED:
            from marcgreek.reader.text.wrapped import wrapped_blocks

            return wrapped_blocks(stream)
        case InputFormat.ISIS:
            from marcgreek.reader.text.isis import isis_blocks

            return isis_blocks(stream)
        case InputFormat.MNEMONIC:
            from marcgreek.reader.text.mnemonic import mnemonic_blocks

            return mnemonic_blocks(stream)
        case InputFormat.ALEPH:
            from marcgreek.reader.text.aleph import aleph_blocks

            return aleph_blocks(stream)
        case InputFormat.JSON:
            from marcgreek.reader.text.marc_in_json import json_blocks

            return json_blocks(stream)


def _iso2709_blocks(stream: Stream) -> Iterator[Block]:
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
