"""Equal findings as one group, for one decision. The groups wait on disk, so memory stays bounded."""

import pickle
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from marcgreek.display import counted, spell_bytes
from marcgreek.errors import OutputError
from marcgreek.findings import WORST_FIRST, Level
from marcgreek.reports.report import Report
from marcgreek.review.cases import REVIEWED_CODES, Case, Detail
from marcgreek.review.cells import LONGEST_CELL, fitted, to_cell
from marcgreek.review.decisions import UNSEEN, Decisions
from marcgreek.summary import Summary

_MOST_IDS = 5
# A few megabytes of ordinary groups, and enough that a frequent one is seldom read back.
_MOST_IN_MEMORY = 4000


@dataclass(slots=True)
class _Group:
    first: Case
    level: Level
    counts: dict[str, int] = field(default_factory=dict)  # by code: a subfield may have several
    messages: dict[str, str] = field(default_factory=dict)
    ids: list[str] = field(default_factory=list)
    other_reading: str = ""

    def add(self, case: Case) -> None:
        found = case.finding
        if found.code not in self.counts:
            self.level = min(self.level, found.level, key=WORST_FIRST.index)
            self.messages[found.code] = found.message
        self.counts[found.code] = self.counts.get(found.code, 0) + 1
        if found.id and len(self.ids) < _MOST_IDS and found.id not in self.ids:
            self.ids.append(found.id)
        # Another record may read the same bytes differently, and one decision covers both.
        differing = case.text if case.text != self.first.text else ""
        self.other_reading = self.other_reading or differing or case.other_reading

    def cells(self) -> dict[str, str]:
        case, found = self.first, self.first.finding
        return {
            "level": self.level,
            "code": ", ".join(self.counts),
            "count": str(max(self.counts.values())),
            "title": case.title,
            "id": ", ".join(self.ids),
            "tag": case.tag or "",
            "subfield": case.subfield or "",
            "text": case.text,
            "other reading": self.other_reading,
            "message": " ".join(self.messages.values()),
            "source": spell_bytes(case.source[:LONGEST_CELL]),
            "file": found.file or "",
            "record": str(found.record),
        }


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        raise OutputError(
            f"Cannot group the findings: {error}. Check the free space in the temporary folder."
        ) from error


class GroupedReport(Report):
    detail = Detail.GROUPS

    def __init__(self, write: Callable[[bytes], None], decisions: Decisions | None) -> None:
        super().__init__(write, decisions)
        self._recent: dict[str, _Group] = {}
        self._has_spilled = False
        self._unseen = dict.fromkeys(self._decisions.corrections)
        # With no name, SQLite uses a temporary file when its cache is full, and removes it itself.
        self._store = sqlite3.connect("")
        self._store.execute("CREATE TABLE groups (key TEXT UNIQUE, rank, count, pickled)")

    def add(self, cases: list[Case]) -> None:
        with _explained():
            for case in cases:
                if case.finding.code in REVIEWED_CODES:
                    if case.key not in self._recent:
                        self._fetch(case)
                    self._recent[case.key].add(case)

    def _fetch(self, case: Case) -> None:
        if len(self._recent) == _MOST_IN_MEMORY:
            self._spill()
        query = "SELECT pickled FROM groups WHERE key = ?"
        stored = self._has_spilled and self._store.execute(query, (case.key,)).fetchone()
        self._recent[case.key] = pickle.loads(stored[0]) if stored else _Group(case, case.finding.level)
        self._unseen.pop(case.key, None)

    def _spill(self) -> None:
        self._store.executemany(
            "INSERT INTO groups VALUES (?1, ?2, ?3, ?4) "
            "ON CONFLICT (key) DO UPDATE SET rank = ?2, count = ?3, pickled = ?4",
            (
                (key, WORST_FIRST.index(group.level), max(group.counts.values()), pickle.dumps(group))
                for key, group in self._recent.items()
            ),
        )
        self._recent, self._has_spilled = {}, True

    def _rows_within(
        self, room: int, size_of: Callable[[dict[str, str]], int], summary: Summary
    ) -> Iterator[dict[str, str]]:
        """Yield the rows that fit. Those with an earlier decision always do, so that none is lost."""
        corrections, left_out = self._decisions.corrections, 0
        room -= len(corrections)
        for key, cells in self._worst_first():
            if key in corrections:
                yield self._row(key, cells)
            elif room > 0:
                yield (row := self._row(key, cells))
                room -= size_of(row)
            else:
                left_out += 1
        if left_out:
            summary.notes.append(
                f"The report is full, and leaves out the last {counted(left_out, 'group')} of findings. "
                "A .csv or .jsonl report has them all."
            )

    def _worst_first(self) -> Iterator[tuple[str, dict[str, str]]]:
        with _explained():
            self._spill()
            query = "SELECT key, pickled FROM groups ORDER BY rank, count DESC, rowid"
            for key, pickled in self._store.execute(query):
                yield key, pickle.loads(pickled).cells()
        for key in self._unseen:
            yield key, {"count": "0", "message": UNSEEN, **self._decisions.context(key)}

    def _row(self, key: str, texts: dict[str, str]) -> dict[str, str]:
        correction, accept = self._decisions.cells(key)
        cells = {column: text and fitted(to_cell(text)) for column, text in texts.items()}
        return cells | {"correction": correction, "accept": accept, "key": key}

    def close(self) -> None:
        self._store.close()
