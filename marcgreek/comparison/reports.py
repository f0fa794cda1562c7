"""The differences as a file: a line each in .csv and .jsonl, and equal ones grouped in .xlsx and .html."""

import json
from collections.abc import Callable, Iterator
from hashlib import blake2b
from typing import NamedTuple

from marcgreek.comparison.differences import MESSAGES, Difference
from marcgreek.comparison.outcome import Outcome
from marcgreek.display import counted
from marcgreek.reports.groups import MOST_IDS
from marcgreek.reports.lines import as_json_lines, csv_cells
from marcgreek.reports.page_files import read_page_file
from marcgreek.reports.page_repairs import as_markup
from marcgreek.reports.storage import temporary_database
from marcgreek.review.cells import fitted, to_cell

MOST_ROWS_ON_PAGE = 20_000  # a browser lays out a plain table of this size in a few seconds
_RANKS = {code: rank for rank, code in enumerate(MESSAGES)}
_HEADINGS = "Difference", "Count", "Field", "OLD", "NEW", "Where"
# Column widths, in characters.
_SHEET = {
    **{"code": 19, "count": 8, "tag": 6, "subfield": 10, "old": 50, "new": 50, "id": 14, "title": 28},
    **{"message": 44, "file": 20, "record": 9, "new record": 12},
}


class Place(NamedTuple):
    id: str | None
    title: str
    file: str
    record: int | None
    new_record: int | None


_COLUMNS = ["code", "message", *Difference._fields[1:], "id", "title", "file", "record", "new record"]


def _values(found: Difference, place: Place) -> tuple[str | int | None, ...]:
    return found.code, MESSAGES[found.code], *found[1:], *place


class DifferenceReport:
    """As it stands, it writes JSON lines."""

    def __init__(self, write: Callable[[bytes], None]) -> None:
        self._write = write

    def add(self, differences: list[Difference], place: Place) -> None:
        rows = (dict(zip(_COLUMNS, _values(found, place), strict=True)) for found in differences)
        self._write(as_json_lines("".join([json.dumps(row, ensure_ascii=False) + "\n" for row in rows])))

    def finish(self, outcome: Outcome) -> None:
        """Write the rest, and add a note to the outcome if anything is left out."""

    def close(self) -> None:
        """Let go of temporary files, whether or not the run succeeded."""


class _Csv(DifferenceReport):
    def __init__(self, write: Callable[[bytes], None]) -> None:
        super().__init__(write)
        write(f"\ufeff{','.join(_COLUMNS)}\r\n".encode())

    def add(self, differences: list[Difference], place: Place) -> None:
        rows = ([str(value or "") for value in _values(found, place)] for found in differences)
        self._write("".join([csv_cells(row) + "\r\n" for row in rows]).encode())


class _Grouped(DifferenceReport):
    def __init__(self, write: Callable[[bytes], None]) -> None:
        super().__init__(write)
        self._store = temporary_database()
        self._store.execute("CREATE TABLE groups (digest UNIQUE, rank, count, ids, first)")

    def add(self, differences: list[Difference], place: Place) -> None:
        for found in differences:
            # Each record that is wanting as a whole has a row of its own.
            digest = blake2b(repr(found if found.tag else place).encode(), digest_size=16).digest()
            self._store.execute(
                "INSERT INTO groups VALUES (?1, ?2, 1, ?3, ?4) ON CONFLICT DO UPDATE SET count = count + 1, "
                f"ids = CASE WHEN count < {MOST_IDS} AND ?3 <> '' THEN ids || ', ' || ?3 ELSE ids END",
                (
                    digest,
                    _RANKS[found.code],
                    place.id or "",
                    json.dumps(_values(found, place), ensure_ascii=False),
                ),
            )

    def _rows(self, most: int, outcome: Outcome) -> Iterator[dict[str, str]]:
        (total,) = self._store.execute("SELECT count(*) FROM groups").fetchone()
        if total > most:
            outcome.notes.append(
                f"The report is full, and leaves out the last {counted(total - most, 'group')}. "
                "A .csv or .jsonl report has them all."
            )
        query = "SELECT count, ids, first FROM groups ORDER BY rank, count DESC, rowid LIMIT ?"
        return (
            {name: str(value or "") for name, value in zip(_COLUMNS, json.loads(first), strict=True)}
            | {"count": str(count), "id": ids}
            for count, ids, first in self._store.execute(query, [most])
        )

    def close(self) -> None:
        self._store.close()


class _Workbook(_Grouped):
    def finish(self, outcome: Outcome) -> None:
        from marcgreek.reports.sheets import MOST_ROWS, add_sheet, new_workbook

        rows = self._rows(MOST_ROWS, outcome)
        with new_workbook(self._write) as book:
            cells = ({name: fitted(to_cell(text)) for name, text in row.items()} for row in rows)
            add_sheet(book, "Differences", _SHEET, cells)
            lines = ({"summary": fitted(line)} for line in str(outcome).splitlines())
            add_sheet(book, "Summary", {"summary": 130}, lines, font="Courier New")


class _Page(_Grouped):
    def finish(self, outcome: Outcome) -> None:
        rows = self._rows(MOST_ROWS_ON_PAGE, outcome)
        summary = "\n".join(map(as_markup, str(outcome).splitlines()))
        headings = "".join(f"<th>{name}</th>" for name in _HEADINGS)
        self._write(
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>marcgreek compare</title>'
            f"<style>{read_page_file('page.css')}pre {{ white-space: pre-wrap; }}</style></head>\n"
            f"<body><h1>marcgreek compare</h1>\n<pre>{summary}</pre>\n"
            f"<table{'' if outcome.differences else ' hidden'}>"
            f"<thead><tr>{headings}</tr></thead><tbody>\n".encode()
        )
        for row in rows:
            self._write(_table_row({name: as_markup(text) for name, text in row.items()}).encode())
        self._write(b"</tbody></table></body></html>\n")


def _table_row(row: dict[str, str]) -> str:
    field = row["tag"] + (row["subfield"] and f" ${row['subfield']}")
    where = f"{row['id']}<small>{row['title']}</small><small>{row['file']}, record {row['record']}</small>"
    code = f'<span title="{row["message"]}">{row["code"]}</span>'
    cells = code, row["count"], field, row["old"], row["new"], where
    return f"<tr><td>{'</td><td>'.join(cells)}</td></tr>\n"


REPORTS = {".jsonl": DifferenceReport, ".csv": _Csv, ".xlsx": _Workbook, ".html": _Page}
