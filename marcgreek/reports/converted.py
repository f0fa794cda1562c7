"""What a block came to, and its findings told where they are."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from marcgreek.decisions import Key
from marcgreek.detection.verdicts import Verdicts
from marcgreek.detection.votes import BlockVotes
from marcgreek.errors import RecordError
from marcgreek.finding_codes import RawFinding
from marcgreek.findings import Finding, Level
from marcgreek.options import Options
from marcgreek.reader.common.blocks import Block
from marcgreek.records.batch import Batch
from marcgreek.summary import Provenance
from marcgreek.transcoder.stage import Transcoder


@dataclass
class Converted:
    block: Block
    votes: BlockVotes
    verdicts: Verdicts
    transcoder: Transcoder  # it has the source, and can read a field again
    keyed: Batch  # the source, as keys are made from it
    uncorrected: Batch  # in UTF-8 and fixed, with the same records and fields as the source
    text: Batch  # the same, corrected and relabelled
    output: Batch  # the same, less the fields and records that are not to be written
    matched: set[Key]  # the keys of the decisions that applied

    @property
    def count(self) -> int:
        return len(self.text.sources)

    @cached_property
    def records(self) -> dict[int, int]:
        """The index in `text` of each record that could be read, by its number."""
        return {number: record for record, number in enumerate(self.text.numbers.tolist())}

    def provenances(self) -> Counter[Provenance]:
        column, counts = self.verdicts.records, Counter[Provenance]()
        for verdict, count in zip(column.values, np.bincount(column.indexes).tolist(), strict=True):
            counts[verdict.provenance] += count
        return counts

    def publish(self, number: int, findings: Iterable[RawFinding]) -> list[Finding]:
        """Make a record's findings public. They count records from the block's first, and name no file."""
        source, record = self.text.sources[number], self.records.get(number)
        identifier = source.id if record is None else self.text.id_of(record)
        first_field = 0 if record is None else self.text.bounds.item(record)

        def line(found: RawFinding) -> int | None:
            has_own = found.field is not None and source.field_lines
            return source.field_lines[(found.field or 0) - first_field] if has_own else source.line

        return [found.published(number + 1, source.offset, identifier, line(found)) for found in findings]


def stop_if_strict(findings: Iterable[Finding], options: Options) -> None:
    if options.errors == "strict":
        for found in findings:
            if found.level in (Level.LOSS, Level.REJECT):
                raise RecordError(found)
