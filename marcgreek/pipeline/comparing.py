"""A comparison from end to end: both sides through the stages, then paired and told apart."""

from collections import Counter
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import partial
from typing import IO, NamedTuple, cast

from marcgreek.comparison.differences import Difference
from marcgreek.comparison.hashing import HashedFile
from marcgreek.comparison.outcome import Outcome, Side
from marcgreek.comparison.pairing import Store, Stored, Way
from marcgreek.comparison.records import ComparedBlock, as_it_is, compared_block
from marcgreek.comparison.reports import REPORTS, DifferenceReport, Place
from marcgreek.comparison.selection import CONTROL_NUMBER, IgnoredTags, KeyField
from marcgreek.files import PathOrFile, Progress, name_of, opened, size_of, total_of
from marcgreek.findings import Finding, Level, in_file
from marcgreek.options import Options
from marcgreek.pipeline.file_run import run_files
from marcgreek.pipeline.rendering import Totals, remarks_as_notes
from marcgreek.reports.choosing import report_extension
from marcgreek.reports.converted import Converted
from marcgreek.reports.excerpts import title_of
from marcgreek.reports.storage import explaining_storage
from marcgreek.reports.tally import Tally
from marcgreek.writers.outputs import Outputs


class _Read(NamedTuple):
    block: ComparedBlock
    totals: Totals
    rejects: list[Finding]


def _read(key: KeyField, ignored: IgnoredTags, is_new: bool, converted: Converted) -> _Read:
    totals = Totals.of(converted)
    rejects = [
        found
        for number in range(converted.count)
        if number not in converted.records
        for found in converted.publish(number, converted.text.findings[number])
        if found.level is Level.REJECT
    ]
    block = compared_block(as_it_is(converted) if is_new else converted.output, key, ignored)
    return _Read(block, totals, rejects)


_explained = partial(
    explaining_storage,
    "hold the records for comparing",
    "The temporary folder needs room for both files, unpacked.",
)


def compare_files(
    old: list[PathOrFile],
    new: list[PathOrFile],
    key: KeyField,
    ignored: IgnoredTags,
    options: Options,
    corrections: PathOrFile | None,
    report: PathOrFile | None,
    jobs: int,
    progress: Progress | None,
) -> Outcome:
    kind = None if report is None else REPORTS[report_extension(report)]
    total = total_of([*map(size_of, old + new)])
    with Outputs(old + new) as outputs, _explained(), ExitStack() as cleanup:
        reported = None
        if corrections is not None:
            outputs.reserve(corrections, "the corrections file")
        if kind and report is not None:
            outputs.reserve(report, "the report")
            reported = cleanup.enter_context(closing(kind(outputs.open(report).write)))
        store = cleanup.enter_context(closing(Store()))
        run = _Run(key, ignored, store, reported, jobs, progress, total)
        outcome = run.compare(
            run.read(old, options, False), run.read(new, Options(flavour=options.flavour), True)
        )
        if reported:
            reported.finish(outcome)
    return outcome


@dataclass
class _Run:
    key: KeyField
    ignored: IgnoredTags
    store: Store
    report: DifferenceReport | None
    jobs: int
    progress: Progress | None
    total: int | None  # of bytes to read
    done: int = 0
    counts: Counter[tuple[str, str]] = field(default_factory=Counter)

    def read(self, sources: list[PathOrFile], options: Options, is_new: bool) -> Side:
        side, remarks, tally = Side(), Counter[str](), Tally()
        then = partial(_read, self.key, self.ignored, is_new)
        for source in sources:
            with opened(source) as file:
                hashed = HashedFile(file, name_of(source))
                with closing(run_files([cast(IO[bytes], hashed)], options, then, self.jobs)) as blocks:
                    for (block, totals, rejects), name, before in blocks:
                        (self.store.add_new if is_new else self.store.add_old)(block, name, before)
                        side.contents.add(block.contents)
                        totals.add_to(side.reading, name, before)
                        remarks.update(totals.remarks)
                        tally.matched |= totals.tally.matched
                        for reject in in_file(rejects, name, before):
                            self._tell_unreadable(reject, is_new)
                        if self.progress:
                            self.progress(self.done + hashed.position, self.total)
                side.digests.append((hashed.name, hashed.finish()))
                self.done += hashed.position
        side.reading.notes = remarks_as_notes(remarks)
        tally.finish(side.reading, options)
        return side

    def _tell_unreadable(self, reject: Finding, is_new: bool) -> None:
        found = (
            Difference("unreadable-new", new=reject.message)
            if is_new
            else Difference("unreadable-old", old=reject.message)
        )
        self.counts["", found.code] += 1
        if self.report:
            self.report.add([found], Place(reject.id, "", reject.file or "", reject.record, None))

    def compare(self, old_side: Side, new_side: Side) -> Outcome:
        pairing = self.store.pair()
        outcome = Outcome(old_side, new_side, self.key, self.ignored.names, pairing, differences=self.counts)
        for old, new in self.store.unequal():
            if new:
                found = outcome.changes.between(old.record, new.record)
                if pairing.way is not Way.POSITION and self.key != CONTROL_NUMBER:
                    found = [each for each in found if not self._has_moved(each, new)]
                outcome.changed_records += bool(found)
            else:
                found = [self._why_unpaired(old, pairing.way)]
            self.counts.update([(each.tag, each.code) for each in found])
            if found and self.report:
                record = old.record
                title = title_of(record.fields(), record.is_marc21)
                self.report.add(
                    found, Place(record.id, title, old.file, record.number, new and new.record.number)
                )
        return outcome

    def _has_moved(self, found: Difference, new: Stored) -> bool:
        """An 001 that is in NEW's key is not lost."""
        return found.tag == CONTROL_NUMBER.tag and self.store.has_number(new, found.old.strip())

    def _why_unpaired(self, old: Stored, way: Way) -> Difference:
        keys = self.store.keys_of(old)
        if repeated := [name for name, count in keys.items() if count]:
            return Difference("repeated-key", old=", ".join(repeated))
        return Difference("missing-record" if keys or way is Way.POSITION else "missing-key")
