"""How many decisions are left, and how many of the earlier ones were of use."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from hashlib import blake2b

import numpy as np

from marcgreek.display import counted
from marcgreek.options import Options
from marcgreek.pipeline.converted import Converted
from marcgreek.review.cases import OPEN_CODES
from marcgreek.review.subjects import Subjects
from marcgreek.summary import Summary


@dataclass
class Tally:
    left: bytearray = field(default_factory=bytearray)  # 8 bytes for each subject, so a million are small
    matched: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, converted: Converted, codes: Iterable[str]) -> "Tally":
        source, text, left = converted.transcoder.source, converted.text, set()
        for number, own in () if OPEN_CODES.isdisjoint(codes) else text.findings.items():
            if undecided := [found for found in own if found.code in OPEN_CODES]:
                subjects = Subjects(source, text, number)
                left.update([subjects.of(found)[:3] for found in undecided])
        digests = [
            blake2b(f"{scope}{tag}".encode() + data, digest_size=8).digest() for scope, tag, data in left
        ]
        return cls(bytearray().join(digests), converted.matched)

    def add(self, other: "Tally") -> None:
        self.left += other.left
        self.matched |= other.matched

    def finish(self, summary: Summary, options: Options) -> None:
        digests = np.sort(np.frombuffer(self.left, np.uint64))
        summary.decisions_left = len(digests) - int((digests[1:] == digests[:-1]).sum())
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
