"""convert: whole files."""

from dataclasses import replace
from typing import Unpack

from marcgreek.api.keywords import OptionKeywords, checked_options
from marcgreek.files import PathOrFile, Progress, Sources, as_list
from marcgreek.options import TARGETS, UTF8, choice, positive
from marcgreek.pipeline.conversion import convert_files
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
    checked = replace(checked_options(options), to=choice("to", to, TARGETS))
    return convert_files(
        sources,
        target,
        checked,
        corrections,
        format,
        report,
        rejects,
        split,
        positive("jobs", jobs),
        progress,
    )
