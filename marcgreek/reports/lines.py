"""The reports with one line a finding."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields

from marcgreek.findings import Finding
from marcgreek.reports.report import Report
from marcgreek.review.cases import Case, Detail
from marcgreek.review.cells import fitted, to_cell, without_formula, without_number
from marcgreek.review.decisions import UNSEEN, Decisions
from marcgreek.review.keys import is_correctable
from marcgreek.summary import Summary

_COLUMNS = [column.name for column in fields(Finding)]
_DECISION_COLUMNS = ["correction", "accept", "key"]
_LINE_BREAKS = re.compile("[\x85\u2028\u2029]")


def _attributes(found: Finding) -> dict[str, object]:
    return {column: getattr(found, column) for column in _COLUMNS}


class JsonLinesReport(Report):
    def add(self, cases: list[Case]) -> None:
        lines = "".join(json.dumps(_attributes(case.finding), ensure_ascii=False) + "\n" for case in cases)
        self._write(_LINE_BREAKS.sub(lambda match: f"\\u{ord(match[0]):04x}", lines).encode())


class CsvReport(Report):
    detail = Detail.KEYS

    def __init__(self, write: Callable[[bytes], None], decisions: Decisions | None) -> None:
        super().__init__(write, decisions)
        self._unseen = dict.fromkeys(self._decisions.corrections)
        # Without the byte-order mark, Excel reads UTF-8 as the local code page.
        write("\ufeff".encode())
        self._write_rows([_COLUMNS + _DECISION_COLUMNS])

    def add(self, cases: list[Case]) -> None:
        self._write_rows(self._row(case.key, _values(case)) for case in cases)
        for case in cases:
            self._unseen.pop(case.key, None)

    def finish(self, summary: Summary) -> None:
        context = self._decisions.context
        self._write_rows(self._row(key, {"message": UNSEEN, **context(key)}) for key in self._unseen)

    def _row(self, key: str, values: Mapping[str, object]) -> list[str]:
        cells = ["" if (value := values.get(column)) is None else _cell(value) for column in _COLUMNS]
        correction, accept = self._decisions.cells(key)
        return [*cells, correction and without_formula(without_number(correction)), accept, key]

    def _write_rows(self, rows: Iterable[list[str]]) -> None:
        text = io.StringIO()
        csv.writer(text).writerows(rows)
        self._write(text.getvalue().encode())


def _values(case: Case) -> dict[str, object]:
    found = case.finding
    values = _attributes(found)
    # Unspaced, hex such as 31e3 would be read as a number.
    values["source"] = bytes.fromhex(found.source or "").hex(" ")
    # People make a correction from a copy of the text, so it must be whole.
    if is_correctable(case.key):
        values["text"] = case.text
    return values


def _cell(value: object) -> str:
    return str(value) if isinstance(value, int) else fitted(without_formula(to_cell(str(value))))
