"""The totals of a run."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from marcgreek.display import counted, printable
from marcgreek.findings import WORST_FIRST, Finding, Level

PLAIN_ASCII = "ascii"


class Provenance(NamedTuple):
    """What a record turned out to be. One with nothing but ASCII has the encoding "ascii"."""

    flavour: str
    labelled: str
    encoding: str


@dataclass
class Summary:
    """What a conversion did. Always, records == written + rejected. str() gives it for a person."""

    records: int = 0
    written: int = 0
    rejected: int = 0
    levels: Counter[Level] = field(default_factory=Counter)
    codes: Counter[str] = field(default_factory=Counter)
    examples: dict[str, Finding] = field(default_factory=dict)  # the first finding of each code
    flavours: Counter[str] = field(default_factory=Counter)
    encodings: Counter[str] = field(default_factory=Counter)
    mislabelled: Counter[tuple[str, str]] = field(default_factory=Counter)  # by (labelled, found)
    outputs: list[str] = field(default_factory=list)
    rejects: str | None = None
    notes: list[str] = field(default_factory=list)
    decisions_left: int = 0  # the doubts and losses, with equal ones counted once
    decisions_unmatched: int = 0  # those in the corrections file whose bytes are nowhere in the input

    @property
    def needs_review(self) -> bool:
        """Whether there was a doubt, loss or reject; the command then exits with 3."""
        return any(count and level is not Level.REPAIR for level, count in self.levels.items())

    def __str__(self) -> str:
        lines = [
            f"{counted(self.records, 'record')} read, {self.written:,} written, {self.rejected:,} rejected."
        ]
        if self.encodings:
            lines.append(f"Encodings: {listed(self.encodings)}.")
        lines += [*label_notes(self), *self.notes]
        repairs = {}
        for code in codes_worst_first(self):
            example = self.examples[code]
            if example.level is Level.REPAIR:
                repairs[code] = self.codes[code]
            else:
                lines += [f"{counted(self.codes[code], example.level)}, {code}:", f"  {example}"]
        if repairs:
            lines.append(f"Repairs: {listed(repairs)}.")
        if self.decisions_left or "corrected" in repairs or "accepted" in repairs:
            lines.append(f"{decisions_note(self)}.")
        return "\n".join(map(printable, lines))


def count_provenances(summary: Summary, provenances: Mapping[Provenance, int]) -> None:
    for (flavour, labelled, encoding), count in provenances.items():
        summary.flavours[flavour] += count
        summary.encodings[encoding] += count
        if encoding not in (labelled, PLAIN_ASCII):
            summary.mislabelled[labelled, encoding] += count


def codes_worst_first(summary: Summary) -> list[str]:
    return sorted(
        summary.codes,
        key=lambda code: (WORST_FIRST.index(summary.examples[code].level), -summary.codes[code], code),
    )


def decisions_note(summary: Summary) -> str:
    findings = summary.levels[Level.DOUBT] + summary.levels[Level.LOSS]
    left = f"{counted(summary.decisions_left, 'decision')} left"
    return f"{left}, for {counted(findings, 'finding')}" if findings else left


def listed(counts: Mapping[str, int]) -> str:
    return ", ".join(
        f"{name} {count:,}" for name, count in sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    )


def label_notes(summary: Summary) -> list[str]:
    return [
        f"{counted(count, 'record')} read as {found}, though the labels imply {labelled}."
        for (labelled, found), count in sorted(summary.mislabelled.items())
    ]
