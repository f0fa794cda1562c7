"""compare: whether a new file holds all that an old one did."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Unpack

from marcgreek.api.keywords import OptionKeywords, checked_options
from marcgreek.comparison.outcome import Outcome
from marcgreek.comparison.selection import IgnoredTags, key_field
from marcgreek.errors import OptionError
from marcgreek.files import PathOrFile, Progress, Sources, as_list
from marcgreek.options import positive
from marcgreek.pipeline.comparing import compare_files


class Comparison:
    """What compare() found. str() gives it for a person, as_dict() the same for a program."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome

    @property
    def needs_review(self) -> bool:
        """Whether anything is missing or changed; the command then exits with 3."""
        return bool(self._outcome.differences)

    def __str__(self) -> str:
        return str(self._outcome)

    def as_dict(self) -> dict[str, Any]:
        return self._outcome.as_dict()


def compare(
    old: Sources,
    new: Sources,
    *,
    key: str = "001",
    ignore: str | Iterable[str] = (),
    report: PathOrFile | None = None,
    jobs: int = 1,
    progress: Progress | None = None,
    **options: Unpack[OptionKeywords],
) -> Comparison:
    """Read `old` as convert would with these options, and look for all of it in `new`."""
    olds, news = as_list(old), as_list(new)
    if any(one is other and hasattr(one, "read") for one in olds for other in news):
        raise OptionError("One stream cannot be both OLD and NEW. Save one of them as a file.")
    field, ignored = key_field(key), IgnoredTags(ignore)
    checked = replace(checked_options(options), normalize="nfc", errors="replace")
    corrections = options.get("corrections")
    return Comparison(
        compare_files(
            olds, news, field, ignored, checked, corrections, report, positive("jobs", jobs), progress
        )
    )
