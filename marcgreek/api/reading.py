"""read and convert_record: records as pymarc objects."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Unpack

import pymarc

from marcgreek.api.keywords import OptionKeywords, checked_options
from marcgreek.api.pymarc_records import to_pymarc, undecoded
from marcgreek.detection.evidence import NO_EVIDENCE
from marcgreek.errors import InputError, OptionError
from marcgreek.files import PathOrFile, Sources, as_list
from marcgreek.findings import Finding, in_file
from marcgreek.options import Options, positive
from marcgreek.pipeline.file_run import run_files
from marcgreek.pipeline.stages import convert_block
from marcgreek.reader.common.blocks import Block
from marcgreek.reader.iso2709.framing import split_records
from marcgreek.records.record import TextRecord
from marcgreek.reports.converted import Converted, stop_if_strict
from marcgreek.summary import Provenance

_DEFAULTS = Options()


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
    return _items(as_list(source), checked_options(options), positive("jobs", jobs))


def _items(sources: list[PathOrFile], options: Options, jobs: int) -> Iterator[Item]:
    for rows, file, before in run_files(sources, options, _rows, jobs):
        for number, row in enumerate(rows, 1):
            yield _item(row, file, before, number, options)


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
    (row,) = _rows(convert_block(Block(records=sources), checked, NO_EVIDENCE))
    return _item(row, None, 0, 1, checked)


# An Item that is cheap to send from a worker: its record, findings, bytes and provenance.
_Row = tuple[TextRecord | None, list[Finding], bytes, Provenance | None]


def _rows(converted: Converted) -> list[_Row]:
    output, verdicts, rows = converted.output, converted.verdicts.records, []
    records = dict(zip(output.numbers.tolist(), output.text_records(), strict=True))
    for number in range(converted.count):
        record, own = converted.records.get(number), output.findings.get(number)
        findings = converted.publish(number, own) if own else []
        provenance = None if record is None else verdicts[record].provenance
        rows.append((records.get(number), findings, output.sources[number].raw, provenance))
    return rows


def _item(row: _Row, file: str | None, before: int, number: int, options: Options) -> Item:
    record, findings, raw, provenance = row
    if findings:
        findings = in_file(findings, file, before)
        stop_if_strict(findings, options)
    flavour, _, encoding = provenance or (None, None, None)
    return Item(to_pymarc(record) if record else None, findings, raw, before + number, flavour, encoding)
