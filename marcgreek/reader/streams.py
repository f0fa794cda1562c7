"""A stream handed to the reader of its format."""

import sys
from collections.abc import Iterator

from marcgreek.files import Stream
from marcgreek.finding_codes import finding
from marcgreek.reader import sniff
from marcgreek.reader.common.blocks import FIRST_BLOCK_SIZE, RECORD_LIMIT, Block
from marcgreek.reader.common.cutter import count_lines, cut_blocks
from marcgreek.reader.common.formats import Content, InputFormat, NotMarcError
from marcgreek.reader.iso2709.boundaries import Iso2709Boundary
from marcgreek.records.record import RawRecord

# A manual may quote a few records. Text that has this many close together is records.
_MORE_THAN_QUOTED = 20
_WINDOW = FIRST_BLOCK_SIZE


def read_blocks(stream: Stream, *, is_member: bool = False) -> Iterator[Block]:
    """Tell the format by the content, and cut the stream with that format's reader."""
    lines_before = 0
    try:
        input_format = sniff.format_of(stream.peek(FIRST_BLOCK_SIZE), stream.name)
    except NotMarcError as error:
        # A file of its own may be a pipe that never ends, and its refusal costs nothing else.
        skipped = _skip_to_records(stream, error.content, sys.maxsize if is_member else RECORD_LIMIT)
        if not skipped:
            raise
        input_format, lines_before = sniff.format_of(stream.peek(FIRST_BLOCK_SIZE), stream.name), skipped[1]
        damage = finding("unreadable-record", f"the first {stream.position:,} bytes of the file are damaged")
        yield Block(records=[RawRecord(skipped[0], 0, findings=[damage])], format=input_format)
    for block in _blocks(stream, input_format):
        block.format = input_format
        block.line += lines_before
        yield block


def _skip_to_records(stream: Stream, content: Content, limit: int) -> tuple[bytes, int] | None:
    """Pass over a damaged start. Return it, or as much as a record may hold, and its count of lines."""
    skipped, lines = bytearray(), 0
    while content in (Content.UNCLEAR, Content.TEXT) and stream.position < limit and stream.peek(1):
        starts = sniff.record_starts(stream.peek(2 * _WINDOW))
        is_found = (
            len(starts) >= (_MORE_THAN_QUOTED if content is Content.TEXT else 1) and starts[0] < _WINDOW
        )
        passed = stream.read(starts[0] if is_found else _WINDOW)
        skipped += passed[: RECORD_LIMIT - len(skipped)]
        lines += count_lines(passed)
        if is_found:
            return bytes(skipped), lines
    return None


def _blocks(stream: Stream, input_format: InputFormat) -> Iterator[Block]:
    match input_format:
        case InputFormat.ISO2709:
            return cut_blocks(stream, Iso2709Boundary())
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
