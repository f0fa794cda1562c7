"""read and convert_record: records as pymarc objects."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Unpack

import pymarc

from marcgreek.detection.evidence import Evidence
from marcgreek.errors import InputError, OptionError
from marcgreek.findings import Finding
from marcgreek.options import OptionKeywords, Options, positive
from marcgreek.pipeline.block import convert_block
from marcgreek.pipeline.careful import Outcome, stop_if_strict
from marcgreek.pipeline.converted import Converted
from marcgreek.pipeline.file_run import run_files
from marcgreek.pymarc_records import to_pymarc, undecoded
from marcgreek.reader.blocks import Block
from marcgreek.reader.framing import split_records
from marcgreek.reader.source import PathOrFile, Sources, as_list


@dataclass(frozen=True, slots=True)
class Item:
    """One input record, and what became of it."""

    record: pymarc.Record | None  # None when rejected
    findings: list[Finding]
    raw: bytes
    number: int  # from 1, in its file
    flavour: str | None
    encoding: str | None  # the one it was read in


def read(source: Sources, *, jobs: int = 1, **options: Unpack[OptionKeywords]) -> Iterator[Item]:
    """Yield an Item for every record of one input, or a list of them, reading as needed."""
    return _items(as_list(source), Options.from_keywords(options), positive("jobs", jobs))


def _items(sources: list[PathOrFile], options: Options, jobs: int) -> Iterator[Item]:
    for converted, file, before in run_files(sources, options, _unchanged, jobs):
        for number, outcome in enumerate(converted.each_outcome(), before + 1):
            yield _item(outcome, file, number, options)


def _unchanged(converted: Converted) -> Converted:
    return converted


def convert_record(record: bytes | pymarc.Record, **options: Unpack[OptionKeywords]) -> Item:
    """Convert one record: its ISO 2709 bytes, or what pymarc read with to_unicode=False.

    There is no file around it to settle a record with little text, so name its encoding if you can.
    """
    checked = Options.from_keywords(options)
    if isinstance(record, pymarc.Record):
        sources = [undecoded(record)]
    elif isinstance(record, bytes | bytearray | memoryview):
        sources = split_records(bytes(record), 0)
    else:
        raise OptionError(f"Expected bytes or a pymarc.Record, not {type(record).__name__}.")
    if len(sources) != 1:
        raise InputError(f"Expected one record, but found {len(sources)}. Use read() for any other number.")
    converted, _ = convert_block(Block(records=sources), checked, Evidence())
    return _item(converted.outcomes[0], None, 1, checked)


def _item(outcome: Outcome, file: str | None, number: int, options: Options) -> Item:
    findings = outcome.located_findings(file, number) if outcome.findings else []
    stop_if_strict(findings, options)
    flavour, _, encoding = outcome.provenance or (None, None, None)
    record = to_pymarc(outcome.record) if outcome.record else None
    return Item(record, findings, outcome.source.raw, number, flavour, encoding)
