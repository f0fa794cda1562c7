"""read and convert_record: records as pymarc objects."""

from collections.abc import Iterator
from typing import Unpack

import pymarc

from marcgreek.api.items import Item, item_of, rows_of
from marcgreek.api.keywords import OptionKeywords, checked_options
from marcgreek.api.pymarc_records import undecoded
from marcgreek.detection.evidence import NO_EVIDENCE
from marcgreek.errors import InputError, OptionError
from marcgreek.files import PathOrFile, Sources, as_list
from marcgreek.options import Options, positive
from marcgreek.pipeline.file_run import run_files
from marcgreek.pipeline.stages import convert_block
from marcgreek.reader.common.blocks import Block
from marcgreek.reader.iso2709.framing import split_records

_DEFAULTS = Options()


def read(source: Sources, *, jobs: int = 1, **options: Unpack[OptionKeywords]) -> Iterator[Item]:
    """Yield an Item for every record of one input, or a list of them, reading as needed."""
    return _items(as_list(source), checked_options(options), positive("jobs", jobs))


def _items(sources: list[PathOrFile], options: Options, jobs: int) -> Iterator[Item]:
    for rows, file, before in run_files(sources, options, rows_of, jobs):
        for number, row in enumerate(rows, 1):
            yield item_of(row, file, before, number, options)


def convert_record(record: bytes | pymarc.Record, **options: Unpack[OptionKeywords]) -> Item:
    """Convert one record: its ISO 2709 bytes, or what pymarc read with to_unicode=False.

    There is no file around it to settle a record with little text, so name its encoding if you can.
    """
    checked = checked_options(options) if options else _DEFAULTS
    if isinstance(record, pymarc.Record):
        sources = [undecoded(record)]
    elif isinstance(record, bytes | bytearray | memoryview):
        sources = split_records(bytes(record), 0)
    else:
        raise OptionError(f"Expected bytes or a pymarc.Record, not {type(record).__name__}.")
    if len(sources) != 1:
        raise InputError(f"Expected one record, but found {len(sources)}. Use read() for any other number.")
    (row,) = rows_of(convert_block(Block(records=sources), checked, NO_EVIDENCE))
    return item_of(row, None, 0, 1, checked)
