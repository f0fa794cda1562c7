"""A converted block as what a worker sends back: output bytes, rejects and totals."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from marcgreek.finding_codes import RawFinding
from marcgreek.findings import Finding, in_file
from marcgreek.reader.common.formats import InputFormat
from marcgreek.reports.converted import Converted
from marcgreek.reports.tally import Tally
from marcgreek.summary import Provenance, Summary, count_provenances
from marcgreek.writers.formats import FORMATS


@dataclass
class Totals:
    """A block's part of the summary. Its findings count records from the block's first."""

    count: int
    codes: Counter[str]
    examples: list[Finding]  # the first finding of each code, in order
    provenances: Counter[Provenance]
    remarks: Counter[str]
    tally: Tally

    @classmethod
    def of(cls, converted: Converted) -> "Totals":
        codes = Counter([found.code for own in converted.text.findings.values() for found in own])
        examples = [
            converted.publish(number, [found])[0] for number, found in first_findings(converted, codes)
        ]
        tally = Tally.of(converted, codes)
        return cls(converted.count, codes, examples, converted.provenances(), converted.text.remarks, tally)

    def add_to(self, summary: Summary, file: str, records_before: int) -> None:
        summary.records += self.count
        summary.codes.update(self.codes)
        for found in in_file(self.examples, file, records_before):
            summary.levels[found.level] += self.codes[found.code]
            summary.examples.setdefault(found.code, found)
        count_provenances(summary, self.provenances)


def first_findings(converted: Converted, codes: Iterable[str]) -> Iterator[tuple[int, RawFinding]]:
    """Yield the first finding of each of these codes, with its record's number."""
    unseen = set(codes)
    for number, own in sorted(converted.text.findings.items()):
        if not unseen:
            return
        for found in own:
            if found.code in unseen:
                unseen.remove(found.code)
                yield number, found


def remarks_as_notes(remarks: Counter[str]) -> list[str]:
    return [remark.replace("{count}", f"{count:,}") for remark, count in remarks.items()]


class RejectedBytes(NamedTuple):
    data: bytes
    format: InputFormat
    is_continuation: bool = False  # more of the reject before it


@dataclass
class Rendered:
    totals: Totals
    data: bytes  # each record has its separator before it
    ends: list[int]
    rejects: list[RejectedBytes]
    for_report: object = None


def render(format_name: str, prepare: Callable[[Converted], object] | None, converted: Converted) -> Rendered:
    output_format, sources = FORMATS[format_name], converted.text.sources
    written, records = output_format.write(converted.output)
    if output_format.separator:
        records = [output_format.separator + record for record in records]
    rendered = Rendered(Totals.of(converted), b"".join(records), list(accumulate(map(len, records))), [])
    if len(written) < converted.count:
        rejected = sorted(set(range(converted.count)).difference(written.numbers.tolist()))
        rendered.rejects = [RejectedBytes(sources[number].raw, converted.block.format) for number in rejected]
    if converted.block.more_of_reject:
        rendered.rejects.append(RejectedBytes(converted.block.more_of_reject, converted.block.format, True))
    if prepare:
        rendered.for_report = prepare(converted)
    return rendered
