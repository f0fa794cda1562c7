"""A batch from bytes to normalised UTF-8: by the kernel, and by the reference where the kernel hands over."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from marcgreek.arrays import Column
from marcgreek.batch import Batch
from marcgreek.detection.evidence import HabitQuestion
from marcgreek.detection.labels import Labels
from marcgreek.detection.verdicts import Verdicts, in_encoding
from marcgreek.detection.votes import BlockVotes
from marcgreek.finding_codes import RawFinding
from marcgreek.options import AUTO, Options
from marcgreek.record import DELIMITER
from marcgreek.transcoder.fields import Noticed, decode_field
from marcgreek.transcoder.habits import Habits
from marcgreek.transcoder.iota import IOTA_SIDE
from marcgreek.transcoder.normalization import normalize, normalize_field

# Measured: the reference reads this much in the time that the kernel takes to build its tables.
KERNEL_FROM = 16 * 1024
# Past this many, a record's findings of one kind are not repeated.
_MOST_FINDINGS = 500


class Transcoder:
    def __init__(self, source: Batch, verdicts: Verdicts, options: Options, votes: BlockVotes) -> None:
        self.source, self._notes, self.options, self._votes = source, verdicts.notes, options, votes
        records = verdicts.records
        self.sets = Column(
            [verdict.sets for verdict in records.values], records.indexes.take(source.field_records)
        )
        odd = Column.of(in_encoding(self.sets[index], name) for index, name in verdicts.exceptions.items())
        self.sets.indexes[list(verdicts.exceptions)] = odd.indexes + len(self.sets.values)
        self.sets.values += odd.values
        self._answers: dict[str, str | None] = {}

    def transcode(self) -> Batch:
        """Return the batch in UTF-8. It has the same fields as the source, and shares its findings."""
        source, form = self.source, self.options.normalize
        fields, handed_over = source.fields, np.arange(len(source.fields))
        if len(fields.data) >= KERNEL_FROM:
            from marcgreek.transcoder.kernel import run_kernel

            fields, handed_over = run_kernel(
                fields, self.sets, list(self._notes), form, self._votes.own.habits
            )
        habits, asking = Habits(votes=self._votes.own.habits), {}
        tags, texts, noticed = source.fields.tag_names(handed_over), {}, {}
        columns = (
            handed_over.tolist(),
            tags,
            source.fields.values(handed_over),
            self.sets.indexes[handed_over].tolist(),
        )
        for index, tag, data, sets in zip(*columns, strict=True):
            noticed[index] = found = list[Noticed]()
            texts[index] = decode_field(tag, data, self.sets.values[sets], habits, found)
            if habits.asked:
                asking[index], habits.asked = habits.asked, set()
        self._answers = {habit: self._answer(habit) for habit in sorted(set().union(*asking.values()))}
        for index, asked in asking.items():
            if any(self._answers[habit] for habit in asked):
                noticed[index].clear()
                texts[index] = self.decode(index, noticed=noticed[index])
        for index, notes in self._notes.items():
            noticed[index].append((notes, None, source.fields[index], texts[index].replace(DELIMITER, "$")))
        self._report(tags, noticed)
        normal = {
            index: normalize_field(tag, text, form).encode()
            for tag, (index, text) in zip(tags, texts.items(), strict=True)
        }
        return replace(source, fields=fields.replace(normal))

    def decode(self, index: int, sets: Labels | None = None, noticed: list[Noticed] | None = None) -> str:
        """Read one field again by the reference, without normalising it."""
        fields, habits = self.source.fields, Habits(self._answers)
        return decode_field(
            fields.tag(index),
            fields[index],
            sets or self.sets[index],
            habits,
            [] if noticed is None else noticed,
        )

    def _answer(self, habit: str) -> str | None:
        told = self.options.iota if habit == IOTA_SIDE and self.options.iota != AUTO else None
        return self._votes.habit(HabitQuestion(habit)) or told

    def _report(self, tags: list[str], noticed: dict[int, list[Noticed]]) -> None:
        by_record, form = defaultdict[int, list[RawFinding]](list), self.options.normalize
        for tag, (index, subfields) in zip(tags, noticed.items(), strict=True):
            for notes, code, data, text in subfields:
                findings, text = by_record[self.source.field_records.item(index)], normalize(text, form)
                for name, detail in notes.items():
                    findings.append(RawFinding(name, detail, tag, code, data, text, None, index))
        for record, findings in by_record.items():
            self.source.report(record, _capped(findings))


def _capped(findings: list[RawFinding]) -> list[RawFinding]:
    if len(findings) <= _MOST_FINDINGS:
        return findings
    kept = findings[:_MOST_FINDINGS]
    seen = {found.code for found in kept}
    for found in findings[_MOST_FINDINGS:]:
        if found.code not in seen:
            seen.add(found.code)
            kept.append(found)
    return kept
