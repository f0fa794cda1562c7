"""How many decisions are left, and how many of the earlier ones were of use."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from marcgreek.display import counted
from marcgreek.finding_codes import OPEN_CODES
from marcgreek.options import Options
from marcgreek.reports.converted import Converted
from marcgreek.summary import Summary


@dataclass
class Tally:
    left: bytearray = field(default_factory=bytearray)  # 8 bytes for each subject, so a million are small
    matched: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, converted: Converted, codes: Collection[str]) -> "Tally":
        if OPEN_CODES.isdisjoint(codes):
            return cls(matched=converted.matched)
        from marcgreek.review.subjects import open_subjects

        return cls(open_subjects(converted.transcoder.source), converted.matched)

    def add(self, other: "Tally") -> None:
        self.left += other.left
        self.matched |= other.matched

    def finish(self, summary: Summary, options: Options) -> None:
        if self.left:
            digests = np.sort(np.frombuffer(self.left, np.uint64))
            summary.decisions_left = 1 + int((digests[1:] != digests[:-1]).sum())
        if decisions := options.decisions:
            summary.decisions_unmatched = len(decisions.corrections) - len(self.matched)
            summary.notes.append(
                f"{decisions.name} has {counted(len(decisions.corrections), 'decision')}: "
                f"{len(self.matched):,} applied, {summary.decisions_unmatched:,} matched nothing."
            )
            if decisions.idle_marks:
                summary.notes.append(
                    f"{counted(decisions.idle_marks, 'mark')} in accept had no effect: "
                    "a reject cannot be accepted, and a repair need not be."
                )
