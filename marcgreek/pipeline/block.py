"""One block converted: by the fast path where it can, by the careful path for the rest."""

from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

from marcgreek.detection.evidence import Evidence, HabitQuestion, Jury
from marcgreek.detection.examination import Examination
from marcgreek.options import AUTO, Options
from marcgreek.pipeline.careful import convert_carefully, finish, rejected
from marcgreek.pipeline.converted import Converted
from marcgreek.reader.blocks import Block
from marcgreek.reader.framing import split_records
from marcgreek.reader.iso2709 import mend_leader, parse_record
from marcgreek.record import LEADER_SIZE, RawRecord
from marcgreek.transcoder.habits import Habits
from marcgreek.transcoder.iota import IOTA_SIDE

if TYPE_CHECKING:
    from marcgreek.fast.lane import Lane

# Below this, importing NumPy costs more than it saves. Above the next, its arrays would be huge.
FAST_PATH_FROM = 64 * 1024
_FAST_PATH_UP_TO = 3 * 1024 * 1024


def convert_block(block: Block, options: Options, wider: Evidence) -> tuple[Converted, Jury]:
    if block.parse:
        block = replace(block, remarks=block.remarks.copy(), encoding=options.encoding)
        block = replace(block, records=block.parse(block) if block.parse else [], data=b"", parse=None)
    attempt = _BlockRun(block, options, Jury(wider))
    if not attempt.run(may_assume=True):
        attempt = _BlockRun(block, options, Jury(wider))
        attempt.run(may_assume=False)
    return attempt.result, attempt.jury


class _BlockRun:
    def __init__(self, block: Block, options: Options, jury: Jury) -> None:
        self._block, self._options, self.jury = block, options, jury
        self.result = Converted(block)
        self._parsed: dict[int, RawRecord] = dict(enumerate(block.records))
        self._offered: list[int] = []  # the records that the fast path was given

    def run(self, may_assume: bool) -> bool:
        """Convert. Return whether what the fast path assumed about iotas held, once all votes were in."""
        lane = self._read()
        total = len(self.result.spans) or len(self._parsed)
        voted = {self._offered[index] for index in lane.voters} if lane else set()
        examined = {index: self._examine(index) for index in range(total) if index not in voted}
        votes = self.jury.local.encodings
        votes.update(each.vote for each in examined.values() if each and each.vote)
        if lane:
            votes += lane.votes
            refused = voted - self._convert_fast(lane, may_assume)
            examined |= {index: self._examine(index) for index in sorted(refused)}
        self._convert_carefully(examined)
        return not (lane and lane.assumed_iota) or lane.assumed_iota == self._answer(IOTA_SIDE)

    def _read(self) -> "Lane | None":
        data = self._block.data
        if not FAST_PATH_FROM <= len(data) <= _FAST_PATH_UP_TO:
            self._split()
            return None
        from marcgreek.fast.lane import Lane
        from marcgreek.fast.layout import regular_layout

        if layout := regular_layout(data):
            self.result.spans = list(pairwise([0, *layout.geometry.ends.tolist()]))
            self._offered = list(range(len(self.result.spans)))
        else:
            self._split()
            self._offered = [index for index, record in self._parsed.items() if record.is_regular]
            layout = regular_layout(b"".join(self._parsed[index].raw for index in self._offered))
        # Fixes need the text as it was before normalisation.
        options = replace(self._options, normalize="none") if self._options.fix else self._options
        return Lane(layout, options) if layout else None

    def _split(self) -> None:
        block = self._block
        for index, record in enumerate(split_records(block.data, block.offset)):
            self._parsed[index] = record
            start = (record.offset or 0) - block.offset
            self.result.spans.append((start, start + len(record.raw)))

    def _examine(self, index: int) -> Examination | None:
        if index not in self._parsed:
            source = self.result.source(index)
            self._parsed[index] = parse_record(source.raw, source.offset)
        record = self._parsed[index]
        return Examination(record, self._options) if record.fields else None

    def _convert_fast(self, lane: "Lane", may_assume: bool) -> set[int]:
        clean, result = lane.convert(self.jury, may_assume), self.result
        result.clean_data, result.clean_ends, result.clean_provenances = (
            clean.data,
            clean.ends,
            clean.provenances,
        )
        indexes = [self._offered[index] for index in clean.indexes]
        for index in indexes:
            if index in self._parsed and self._parsed[index].findings:
                result.repairs[index] = self._parsed[index].findings
        for index in (self._offered[each] for each in clean.odd_leaders):
            if index not in self._parsed:
                source = result.source(index)
                mend_leader(source.raw[:LEADER_SIZE], source)
                result.repairs[index] = source.findings
        if self._options.fix:
            for place, index in enumerate(indexes):
                outcome = result.outcomes[index] = result.clean_outcome(index, place)
                outcome.record = outcome.record and finish(outcome.record, self._options, outcome.findings)
            result.clean_data, result.clean_ends, result.clean_provenances, result.repairs = b"", [], [], {}
        return set(indexes)

    def _convert_carefully(self, examined: dict[int, Examination | None]) -> None:
        options, jury, outcomes = self._options, self.jury, self.result.outcomes
        asking = {}
        for index, examination in examined.items():
            if examination is None:
                outcomes[index] = rejected(self._parsed[index])
                continue
            verdict, habits = examination.verdict(jury), Habits()
            outcomes[index] = convert_carefully(self._parsed[index], verdict, habits, options)
            jury.local.habits += habits.votes
            if habits.asked:
                asking[index] = verdict, habits.asked
        for index, (verdict, asked) in asking.items():
            answers = {habit: self._answer(habit) for habit in sorted(asked)}
            if any(answers.values()):
                outcomes[index] = convert_carefully(self._parsed[index], verdict, Habits(answers), options)

    def _answer(self, habit: str) -> str | None:
        told = self._options.iota if habit == IOTA_SIDE and self._options.iota != AUTO else None
        return self.jury.habit(HabitQuestion(habit)) or told
