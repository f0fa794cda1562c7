"""What is counted over a run for its notes: decisions left and used, and records in odd encodings."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from marcgreek.decisions import Key
from marcgreek.display import counted
from marcgreek.finding_codes import OPEN_CODES
from marcgreek.options import Options
from marcgreek.reports.converted import Converted
from marcgreek.reports.encoding_notes import EncodingTally
from marcgreek.summary import Summary


@dataclass
class Tally:
    left: bytearray = field(default_factory=bytearray)  # 8 bytes for each subject, so a million are small
    matched: set[Key] = field(default_factory=set)
    encodings: EncodingTally = field(default_factory=EncodingTally)

    @classmethod
    def of(cls, converted: Converted, codes: Collection[str]) -> "Tally":
        tally = cls(matched=converted.matched, encodings=EncodingTally.of(converted.text, converted.verdicts))
        if not OPEN_CODES.isdisjoint(codes):
            from marcgreek.review.subjects import open_subjects

            tally.left = open_subjects(converted.keyed)
        return tally

    def add(self, other: "Tally") -> None:
        self.left += other.left
        self.matched |= other.matched
        self.encodings.add(other.encodings)

    def finish(self, summary: Summary, options: Options) -> None:
        summary.notes += self.encodings.notes(summary)
        if self.left:
            digests = np.sort(np.frombuffer(self.left, np.uint64))
            summary.decisions_left = 1 + int((digests[1:] != digests[:-1]).sum())
        if decisions := options.decisions:
            summary.decisions_unmatched = decisions.count - len(self.matched)
            summary.notes.append(
                f"{decisions.name} has {counted(decisions.count, 'decision')}: "
                f"{len(self.matched):,} applied, {summary.decisions_unmatched:,} matched nothing."
            )
            if lost := sum(
                "\ufffd" in each for each in (*decisions.corrections.values(), *decisions.by_text.values())
            ):
                summary.notes.append(
                    f"U+FFFD is still in {counted(lost, 'correction')}, and is written as it stands."
                )
            if decisions.idle_texts:
                summary.notes.append(
                    f"{counted(decisions.idle_texts, 'row')} with a text in was had no correction."
                )
            if decisions.idle_marks:
                summary.notes.append(
                    f"{counted(decisions.idle_marks, 'mark')} in accept had no effect: "
                    "a reject cannot be accepted, and a repair need not be."
                )
