"""What the converter says about a record."""

from dataclasses import dataclass, replace
from enum import StrEnum

from marcgreek.display import printable


class Level(StrEnum):
    """How much a finding matters, from least to most."""

    REPAIR = "repair"
    DOUBT = "doubt"
    LOSS = "loss"
    REJECT = "reject"


@dataclass(frozen=True, slots=True)
class Finding:
    """One repair, doubt, loss or reject. An attribute that does not apply is None."""

    level: Level
    code: str
    message: str
    file: str | None = None
    record: int | None = None
    offset: int | None = None
    id: str | None = None
    tag: str | None = None
    subfield: str | None = None
    source: str | None = None
    text: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        place = _place(self)
        return printable(f"{place}: {self.message}" if place else self.message)


def in_file(findings: list[Finding], file: str | None, records_before: int) -> list[Finding]:
    return [replace(found, file=file, record=records_before + (found.record or 0)) for found in findings]


def _place(finding: Finding) -> str:
    parts = (
        finding.file,
        finding.record and f"record {finding.record}",
        finding.line and f"line {finding.line}",
        finding.id and f"001 {finding.id}",
        finding.tag and f"field {finding.tag}" + (f" ${finding.subfield}" if finding.subfield else ""),
    )
    return ", ".join(part for part in parts if part)


WORST_FIRST = tuple(reversed(Level))
