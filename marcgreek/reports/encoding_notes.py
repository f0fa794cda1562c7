"""What the summary says about a run's encodings, and the value of --from that would suit all of it."""

from collections import Counter
from dataclasses import dataclass, field

from marcgreek.detection.evidence import FOREIGN_PAGES
from marcgreek.detection.verdicts import Verdicts
from marcgreek.display import counted
from marcgreek.options import UTF8
from marcgreek.records.batch import Batch
from marcgreek.summary import PLAIN_ASCII, Summary


@dataclass
class EncodingTally:
    pairs: Counter[tuple[str, ...]] = field(default_factory=Counter)  # the records that mix two
    unknown: int = 0  # the records that fit no Greek or MARC encoding

    @classmethod
    def of(cls, batch: Batch, verdicts: Verdicts) -> "EncodingTally":
        unknown = (any(found.code == "unknown-encoding" for found in own) for own in batch.findings.values())
        return cls(verdicts.pairs, sum(unknown) if verdicts.notes else 0)

    def add(self, other: "EncodingTally") -> None:
        self.pairs += other.pairs
        self.unknown += other.unknown

    def advice(self, summary: Summary) -> str | None:
        """Name every encoding that was read, if a foreign one is in doubt. Fewer would spoil the rest."""
        read = sorted(
            summary.encodings.keys() - {PLAIN_ASCII, UTF8} | {name for pair in self.pairs for name in pair}
        )
        return (
            ",".join(read) if self.unknown and len(read) <= 2 and FOREIGN_PAGES.intersection(read) else None
        )

    def notes(self, summary: Summary) -> list[str]:
        notes = [
            f"{first} and {second} are mixed in {counted(count, 'record')}; each word was read in its own."
            for (first, second), count in sorted(self.pairs.items())
        ]
        legacy = summary.encodings.total() - summary.encodings[PLAIN_ASCII] - summary.encodings[UTF8]
        if advice := self.advice(summary):
            notes.append(f"If all the text was read rightly, confirm it with --from {advice}.")
        elif 2 * self.unknown > legacy:
            notes.append(
                "Most of the text fits no known encoding. If it is all in one, name that with --from."
            )
        return notes
