"""What every report does."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Generic, TypeVar

from marcgreek.decisions import ACCEPT, Decisions, Key, TextKey
from marcgreek.reports.converted import Converted
from marcgreek.review.cells import to_cell
from marcgreek.summary import Summary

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

    def _carried_forward(self, key: Key) -> tuple[str, str]:
        """Return an earlier decision as the cells correction and accept."""
        decisions = self._decisions
        correction = decisions.by_text[key] if isinstance(key, TextKey) else decisions.corrections.get(key)
        return to_cell(correction or ""), "x" if correction == ACCEPT else ""

    def close(self) -> None:
        """Let go of temporary files, whether or not the run succeeded."""
