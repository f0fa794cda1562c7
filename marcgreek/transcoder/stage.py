"""A batch from bytes to normalised UTF-8: by the kernel, and by the reference where the kernel hands over."""

import numpy as np

from marcgreek.charsets.normalization import normalize_field
from marcgreek.detection.evidence import HabitQuestion
from marcgreek.detection.habits import Habits
from marcgreek.detection.verdicts import FieldEncoding, Verdicts
from marcgreek.detection.votes import BlockVotes
from marcgreek.options import AUTO, Options
from marcgreek.records.arrays import Array
from marcgreek.records.batch import Batch
from marcgreek.transcoder.field_findings import encoding_findings, field_findings
from marcgreek.transcoder.fields import Noticed, decode_field
from marcgreek.transcoder.sloppy.marc4j import writer_votes
from marcgreek.transcoder.standard.iota import IOTA_SIDE

# The reference reads this much in the time that the kernel takes to build its tables.
# Measured: going straight to it saves three quarters of a call to marcgreek.decode.
KERNEL_FROM = 16 * 1024


class Transcoder:
    def __init__(self, source: Batch, verdicts: Verdicts, options: Options, votes: BlockVotes) -> None:
        self.source, self.options, self._verdicts, self._votes = source, options, verdicts, votes
        self._answers: dict[str, str | None] = {}

    def transcode(self) -> Batch:
        """Return the batch in UTF-8. It has the same fields as the source, and shares its findings."""
        source, form = self.source, self.options.normalize
        self._votes.own.habits.update(writer_votes(source.fields))
        fields, handed_over = source.fields, np.arange(len(source.fields))
        if len(fields.data) >= KERNEL_FROM:
            from marcgreek.transcoder.kernel import run_kernel

            fields, handed_over = run_kernel(source, self._verdicts, form, self._votes.own.habits)
        text = source.revised(fields.replace(self._by_reference(handed_over)))
        for note in self._verdicts.notes:
            other = note.other and self.normalized(note.field, note.other)
            findings = encoding_findings(note, source.fields, text.fields[note.field].decode(), other)
            source.report(source.field_records.item(note.field), findings)
        return text

    def decode(
        self, index: int, encoding: FieldEncoding | None = None, noticed: list[Noticed] | None = None
    ) -> str:
        """Read one field again by the reference, without normalising it."""
        fields, habits = self.source.fields, Habits(self._answers)
        sets, second = encoding or self._verdicts.of_field(self.source.field_records.item(index), index)
        return decode_field(
            fields.tag(index), fields[index], sets, habits, [] if noticed is None else noticed, second
        )

    def normalized(self, index: int, encoding: FieldEncoding) -> str:
        return normalize_field(
            self.source.fields.tag(index), self.decode(index, encoding), self.options.normalize
        )

    def _by_reference(self, indexes: Array) -> dict[int, bytes]:
        fields, verdicts, form = self.source.fields, self._verdicts, self.options.normalize
        habits, values, rows = Habits({}, self._votes.own.habits, set()), {}, []
        asked: set[str] = set()
        records = self.source.field_records.take(indexes).tolist()
        columns = records, indexes.tolist(), fields.tag_names(indexes), fields.values(indexes)
        for record, index, tag, data in zip(*columns, strict=True):
            noticed: list[Noticed] = []
            sets, second = verdicts.of_field(record, index)
            text = decode_field(tag, data, sets, habits, noticed, second)
            if noticed or habits.asked:
                rows.append((record, index, tag, data, sets, text, noticed, tuple(habits.asked)))
                asked |= habits.asked
                habits.asked.clear()
            else:
                values[index] = normalize_field(tag, text, form).encode()
        # All votes are in now, so a field that asked about the file can be read again.
        self._answers = {habit: self.habit(habit) for habit in sorted(asked)}
        for record, index, tag, data, sets, text, noticed, own in rows:
            if own and any(self._answers[habit] for habit in own):
                noticed.clear()
                text = self.decode(index, noticed=noticed)
            normal = normalize_field(tag, text, form)
            values[index] = normal.encode()
            self.source.report(record, field_findings((tag, data), index, sets, normal, noticed, form))
        return values

    def habit(self, habit: str) -> str | None:
        """Say how the file was typed. All the fields must have been read."""
        told = self.options.iota if habit == IOTA_SIDE and self.options.iota != AUTO else None
        return self._votes.ask(HabitQuestion(habit)) or told
