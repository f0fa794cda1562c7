"""What every report does, and which one a file name asks for."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from marcgreek.errors import OptionError
from marcgreek.pipeline.converted import Converted
from marcgreek.reader.source import PathOrFile, name_of
from marcgreek.review.cells import to_cell
from marcgreek.review.decisions import ACCEPT, Decisions
from marcgreek.summary import Summary
from marcgreek.writers.formats import extension_of

Prepared = TypeVar("Prepared")


class Report(ABC, Generic[Prepared]):
    def __init__(self, write: Callable[[bytes], None], decisions: Decisions | None) -> None:
        self._write, self._decisions = write, decisions or Decisions()

    @staticmethod
    @abstractmethod
    def prepare(converted: Converted) -> Prepared:
        """Do what can be done in a worker, which does not know where its block stands."""

    @abstractmethod
    def add(self, prepared: Prepared, file: str, records_before: int) -> None: ...

    def finish(self, summary: Summary) -> None:
        """Write the rest, and add a note to the summary if anything is left out."""

    def _carried_forward(self, key: str) -> tuple[str, str]:
        """Return an earlier decision as the cells correction and accept."""
        correction = self._decisions.corrections.get(key)
        return to_cell(correction or ""), "x" if correction == ACCEPT else ""

    def close(self) -> None:
        """Let go of temporary files, whether or not the run succeeded."""


def choose_report(target: PathOrFile) -> type[Report[Any]]:
    name = name_of(target)
    extension = extension_of(name)
    if extension == ".xlsx":
        from marcgreek.reports.workbook import WorkbookReport

        return WorkbookReport
    if extension in (".html", ".htm"):
        from marcgreek.reports.html import HtmlReport

        return HtmlReport
    from marcgreek.reports.lines import CsvReport, JsonLinesReport

    if extension == ".csv":
        return CsvReport
    if extension == ".jsonl" or not isinstance(target, str | os.PathLike):
        return JsonLinesReport
    raise OptionError(
        f"Cannot tell what report {name} should be. End its name in .xlsx, .html, .csv or .jsonl."
    )
