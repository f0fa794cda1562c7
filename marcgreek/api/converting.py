"""convert: whole files."""

import os
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Unpack

from marcgreek.charsets.encodings import UTF8
from marcgreek.options import TARGETS, OptionKeywords, Options, choice, positive
from marcgreek.reader.source import PathOrFile, Progress, Sources, as_list
from marcgreek.summary import Summary


def convert(
    source: Sources,
    target: PathOrFile,
    *,
    format: str | None = None,
    to: str = UTF8,
    report: PathOrFile | None = None,
    rejects: PathOrFile | None = None,
    split: int | None = None,
    jobs: int = 1,
    progress: Progress | None = None,
    **options: Unpack[OptionKeywords],
) -> Summary:
    """Convert one input, or a list of them, to `target`. Each is a path or a binary file.

    If this raises, no file named by a path has been made or changed.
    """
    sources, corrections = as_list(source), options.get("corrections")

    def check() -> Options:
        checked = Options.from_keywords(options)
        # Only a report shows the contexts, and they are slow to send.
        decisions = checked.decisions and (
            checked.decisions if report is not None else replace(checked.decisions, contexts={})
        )
        return replace(checked, to=choice("to", to, TARGETS), decisions=decisions)

    # Reading many corrections takes as long as loading the pipeline, so a spare core does it meanwhile.
    if (
        positive("jobs", jobs) > 1
        and isinstance(corrections, str | os.PathLike)
        and Path(corrections).is_file()
    ):
        from marcgreek.pipeline.forking import in_fork

        checked = in_fork(check, _load_pipeline)
    else:
        checked = check()
    from marcgreek.pipeline.conversion import convert_files

    return convert_files(
        sources, target, checked, corrections, format, report, rejects, split, jobs, progress
    )


def _load_pipeline() -> None:
    for module in (
        "pipeline.conversion",
        "pipeline.workers",
        "transcoder.kernel",
        "edits.corrections",
        "review.fingerprints",
    ):
        import_module(f"marcgreek.{module}")
