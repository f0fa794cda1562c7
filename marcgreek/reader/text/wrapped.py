"""ISO 2709 that was cut into lines of a fixed width, record by record or as a whole."""

import re
from bisect import bisect
from codecs import BOM_UTF8
from collections.abc import Iterator
from functools import partial
from itertools import accumulate

from marcgreek.files import Stream
from marcgreek.reader.common.blocks import FIRST_BLOCK_SIZE, Block
from marcgreek.reader.common.cutter import AtStarts, cut_blocks, finder, pieces
from marcgreek.reader.iso2709.framing import split_records
from marcgreek.reader.iso2709.wrapping import wrap_width
from marcgreek.records.record import RawRecord

_after_records = finder(rb"\x1d(?:[\r\n\x1a]|\xef\xbb\xbf)*+(?P<start>)(?=\d)")
_UNWRAPPED = "The records were wrapped in lines of {width} columns; the line ends were removed."


def wrapped_blocks(stream: Stream) -> Iterator[Block]:
    width = wrap_width(stream.peek(FIRST_BLOCK_SIZE).removeprefix(BOM_UTF8))
    assert width
    return cut_blocks(stream, AtStarts([_after_records]), partial(_parse, width))


def unwrapped(data: bytes, width: int) -> bytes:
    """Take the line ends out of one record. Its stated length tells whether that is all there is to do."""
    data = data.removeprefix(BOM_UTF8).removesuffix(BOM_UTF8).rstrip(b"\r\n\x1a")
    joined = data.translate(None, b"\r\n")
    length = int(joined[:5]) if joined[:5].isdigit() else 0
    if len(joined) >= length:
        return joined
    if len(data) == length:
        return data
    *full, last = data.splitlines()
    with_own_line_ends = (
        re.sub(rb"(?s)(.{%d})(?:\r\n?|\n)" % width, rb"\1", data) if len(data) < 2 * length else b""
    )
    if len(with_own_line_ends) == length:
        return with_own_line_ends
    # An editor may have trimmed the blanks at the ends of lines.
    is_trimmed = sum(max(len(line), width) for line in full) + len(last) == length
    return b"".join(line.ljust(width) for line in full) + last if is_trimmed else joined


def _parse(width: int, block: Block) -> list[RawRecord]:
    block.remarks[_UNWRAPPED.format(width=width)] += 1
    sources = list(pieces(block, _after_records(block.data, 0)))
    contents = [unwrapped(data, width) for data, _, _ in sources]
    starts = list(accumulate(map(len, contents), initial=0))
    records = split_records(b"".join(contents), 0)
    for record in records:
        index = bisect(starts, record.offset or 0) - 1
        raw, record.offset, record.line = sources[index]
        # Only a record that damage has joined to another has no lines of its own to give.
        if record.raw == contents[index]:
            record.raw, record.is_regular = raw, False
    return records
