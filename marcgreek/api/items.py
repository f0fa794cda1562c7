"""The records of a converted block, as scripts see them."""

from dataclasses import dataclass, replace

import pymarc

from marcgreek.api.pymarc_records import to_pymarc
from marcgreek.findings import Finding, in_file
from marcgreek.options import Options
from marcgreek.records.iso2709_numbers import sized_leaders
from marcgreek.records.record import TextRecord
from marcgreek.reports.converted import Converted, stop_if_strict
from marcgreek.summary import Provenance


@dataclass(frozen=True, slots=True)
class Item:
    """One input record, and what became of it."""

    record: pymarc.Record | None  # None when rejected
    findings: list[Finding]
    raw: bytes
    number: int  # from 1, in its file
    flavour: str | None
    encoding: str | None  # the one it was read in
    file: str | None = None  # the input that it came from, named as in a finding


# An Item that is cheap to send from a worker: its record, findings, bytes and provenance.
Row = tuple[TextRecord | None, list[Finding], bytes, Provenance | None]


def rows_of(converted: Converted) -> list[Row]:
    output, verdicts, rows = converted.output, converted.verdicts.records, []
    sized = replace(output, leaders=sized_leaders(output))
    records = dict(zip(output.numbers.tolist(), sized.text_records(), strict=True))
    for number in range(converted.count):
        record, own = converted.records.get(number), output.findings.get(number)
        findings = converted.publish(number, own) if own else []
        provenance = None if record is None else verdicts[record].provenance
        rows.append((records.get(number), findings, output.sources[number].raw, provenance))
    return rows


def item_of(row: Row, file: str | None, before: int, number: int, options: Options) -> Item:
    record, findings, raw, provenance = row
    if findings:
        findings = in_file(findings, file, before)
        stop_if_strict(findings, options)
    flavour, _, encoding = provenance or (None, None, None)
    return Item(
        to_pymarc(record) if record else None, findings, raw, before + number, flavour, encoding, file
    )
