"""Converted blocks written out: the records, the rejects, the report and the summary."""

import os
from collections import Counter
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from marcgreek.errors import OptionError
from marcgreek.files import PathOrFile, Progress, is_stream, name_of
from marcgreek.findings import in_file
from marcgreek.options import Options, positive
from marcgreek.pipeline.edited_run import FileEditor, run_edited
from marcgreek.pipeline.file_run import run_files
from marcgreek.pipeline.rendering import remarks_as_notes, render
from marcgreek.reports.converted import stop_if_strict
from marcgreek.reports.tally import Tally
from marcgreek.summary import Summary
from marcgreek.writers.formats import FORMATS, choose_format
from marcgreek.writers.outputs import Outputs
from marcgreek.writers.sinks import RecordSink, RejectSink, part_path


def convert_files(
    sources: list[PathOrFile],
    target: PathOrFile,
    options: Options,
    corrections: PathOrFile | None,
    format: str | None,
    report: PathOrFile | None,
    rejects: PathOrFile | None,
    split: int | None,
    jobs: int,
    progress: Progress | None,
    editor: FileEditor | None,
) -> Summary:
    format = choose_format(format, name_of(target), options.to)
    path = os.fspath(target) if isinstance(target, str | os.PathLike) else None
    if split is not None and positive("split", split) and (path is None or is_stream(path)):
        raise OptionError("Splitting needs an output file name to number. Give one with -o.")
    if rejects is None and path is not None and not is_stream(path):
        rejects = f"{path}.rejects.mrc"
    kind = None
    if report is not None:
        from marcgreek.reports.choosing import choose_report

        kind = choose_report(report)

    summary, remarks, tally = Summary(), Counter[str](), Tally()
    then = partial(render, format, kind.prepare if kind else None)
    # Only a report shows the contexts, so no worker is sent them.
    decisions = options.decisions and replace(options.decisions, contexts={})
    run = partial(run_edited, editor) if editor else run_files
    pieces = run(sources, replace(options, decisions=decisions), then, jobs, progress)
    with Outputs(sources) as outputs, closing(pieces), ExitStack() as cleanup:
        if corrections is not None:
            outputs.reserve(corrections, "the corrections file")
        records = RecordSink(outputs, target, FORMATS[format], split)
        set_aside = RejectSink(outputs, rejects)
        reported = None
        if kind and report is not None:
            outputs.reserve(report, "the report")
            reported = cleanup.enter_context(closing(kind(outputs.open(report).write, options.decisions)))
        for rendered, file, before in pieces:
            stop_if_strict(in_file(rendered.totals.examples, file, before), options)
            records.write(rendered.data, rendered.ends)
            for reject in rendered.rejects:
                set_aside.write(*reject)
            if reported:
                reported.add(rendered.for_report, file, before)
                rendered.for_report = None  # it can be huge, and the loops hold the rest for another turn
            rendered.totals.add_to(summary, file, before)
            remarks.update(rendered.totals.remarks)
            tally.add(rendered.totals.tally)
            summary.written += len(rendered.ends)
        records.finish()
        set_aside.finish()
        summary.rejected = summary.records - summary.written
        summary.outputs, summary.rejects = records.names, set_aside.name
        next_part = part_path(path, len(records.names) + 1) if split and path else None
        summary.notes = remarks_as_notes(remarks) + set_aside.notes
        summary.notes += _notes(summary, [next_part, None if summary.rejects else rejects])
        tally.finish(summary, options)
        if reported:
            reported.finish(summary)
    return summary


def _notes(summary: Summary, unwritten: list[PathOrFile | None]) -> list[str]:
    notes = []
    if len(summary.outputs) > 1:
        notes.append(
            f"The output is in {len(summary.outputs):,} files, {summary.outputs[0]} to {summary.outputs[-1]}."
        )
    if summary.rejects:
        notes.append(f"The rejected records are in {summary.rejects}.")
    elif summary.rejected:
        notes.append("The rejected records were not saved. Name a file for them with --rejects.")
    for path in unwritten:
        if isinstance(path, str | os.PathLike) and Path(path).is_file() and not is_stream(path):
            notes.append(f"{name_of(path)} is left from an earlier run, and is no part of this one.")
    return notes
