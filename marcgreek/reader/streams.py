"""A stream handed to the reader of its format."""

from collections.abc import Iterator

from marcgreek.files import Stream
from marcgreek.reader import sniff
from marcgreek.reader.common.blocks import FIRST_BLOCK_SIZE, Block
from marcgreek.reader.common.cutter import cut_blocks
from marcgreek.reader.common.formats import InputFormat
from marcgreek.reader.iso2709.boundaries import Iso2709Boundary


def read_blocks(stream: Stream) -> Iterator[Block]:
    """Tell the format by the content, and cut the stream with that format's reader."""
    input_format = sniff.format_of(stream.peek(FIRST_BLOCK_SIZE), stream.name)
    for block in _blocks(stream, input_format):
        block.format = input_format
        yield block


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
