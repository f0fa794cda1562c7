"""convert: whole files."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Unpack

from marcgreek.api.keywords import OptionKeywords, checked_options
from marcgreek.errors import OptionError
from marcgreek.files import PathOrFile, Progress, Sources, as_list
from marcgreek.options import TARGETS, UTF8, choice, positive
from marcgreek.pipeline.conversion import convert_files
from marcgreek.summary import Summary

if TYPE_CHECKING:
    from marcgreek.api.items import Item  # it loads pymarc, which most runs do without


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
    edit: "Callable[[Item], object] | None" = None,
    **options: Unpack[OptionKeywords],
) -> Summary:
    """Convert one input, or a list of them, to `target`. Each is a path or a binary file.

    `edit` is called with the Item of each record, to change its record in place or to raise Reject.
    If this raises, no file named by a path has been made or changed.
    """
    sources, corrections = as_list(source), options.get("corrections")
    checked = replace(checked_options(options), to=choice("to", to, TARGETS))
    editor = None
    if edit is not None:
        from marcgreek.api.editing import edit_block

        if not callable(edit):
            raise OptionError(f"edit must be a function that takes an Item, not {type(edit).__name__}.")
        editor = partial(edit_block, edit)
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
        editor,
    )
