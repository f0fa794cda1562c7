"""A converted block as what a worker sends back: output bytes, rejects and totals."""

from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import accumulate

from marcgreek.findings import Finding
from marcgreek.pipeline.converted import Converted
from marcgreek.record import Provenance
from marcgreek.summary import Summary, count_provenances
from marcgreek.writers.formats import FORMATS


@dataclass
class Totals:
    """A block's part of the summary. Its findings count records from the block's first."""

    count: int
    codes: Counter[str]
    examples: list[Finding]  # the first finding of each code, in order
    provenances: Counter[Provenance]
    remarks: Counter[str]

    @classmethod
    def of(cls, converted: Converted) -> "Totals":
        by_number = sorted(converted.text.findings.items())
        codes = Counter([found.code for _, own in by_number for found in own])
        examples: dict[str, Finding] = {}
        for number, own in by_number:
            if len(examples) == len(codes):
                break
            for found in own:
                if found.code not in examples:
                    (examples[found.code],) = converted.publish(number, [found])
        return cls(
            converted.count, codes, list(examples.values()), converted.provenances(), converted.text.remarks
        )

    def add_to(self, summary: Summary, file: str, records_before: int) -> None:
        summary.records += self.count
        summary.codes.update(self.codes)
        for found in in_file(self.examples, file, records_before):
            summary.levels[found.level] += self.codes[found.code]
            summary.examples.setdefault(found.code, found)
        count_provenances(summary, self.provenances)


def in_file(findings: list[Finding], file: str | None, records_before: int) -> list[Finding]:
    return [replace(found, file=file, record=records_before + (found.record or 0)) for found in findings]


def remarks_as_notes(remarks: Counter[str]) -> list[str]:
    return [remark.replace("{count}", f"{count:,}") for remark, count in remarks.items()]


@dataclass
class Rendered:
    totals: Totals
    data: bytes  # each record has its separator before it
    ends: list[int]
    rejects: list[tuple[bytes, bool]]  # the bytes, and whether they are XML
    findings: list[Finding] = field(default_factory=list)  # all of them, if there is a report


def render(format_name: str, has_report: bool, converted: Converted) -> Rendered:
    output_format, sources = FORMATS[format_name], converted.text.sources
    written, records = output_format.write(converted.output)
    if output_format.separator:
        records = [output_format.separator + record for record in records]
    rendered = Rendered(Totals.of(converted), b"".join(records), list(accumulate(map(len, records))), [])
    if len(written) < converted.count:
        rejected = sorted(set(range(converted.count)).difference(written.numbers.tolist()))
        rendered.rejects = [(sources[number].raw, sources[number].is_unicode) for number in rejected]
    if converted.block.more_of_reject:
        rendered.rejects.append((converted.block.more_of_reject, False))
    if has_report:
        for number, own in sorted(written.findings.items()):
            rendered.findings += converted.publish(number, own)
    return rendered
