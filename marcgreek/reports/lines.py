"""The reports with one line a finding. A worker writes all of a line but its file and record."""

import json
import re
from collections.abc import Callable, Iterable
from dataclasses import fields
from functools import lru_cache
from operator import attrgetter

from marcgreek.decisions import BY_TEXT, UNSEEN, Decisions, TextKey
from marcgreek.finding_codes import QUOTE_LIMIT
from marcgreek.findings import Finding
from marcgreek.reports.converted import Converted
from marcgreek.reports.excerpts import Excerpts
from marcgreek.reports.report import Report
from marcgreek.review.cells import to_cell, to_csv_cell, without_formula, without_number
from marcgreek.review.keys import is_correctable
from marcgreek.summary import Summary

_COLUMNS = [column.name for column in fields(Finding)]
_BEFORE_FILE, _AFTER_RECORD = _COLUMNS[: _COLUMNS.index("file")], _COLUMNS[_COLUMNS.index("record") + 1 :]
_LINE_BREAKS = re.compile("[\x85\u2028\u2029]")
_NEEDS_QUOTES = re.compile('[",]')
_json = json.JSONEncoder(ensure_ascii=False).encode


class JsonLinesReport(Report[list[tuple[str, int, str]]]):
    @staticmethod
    def prepare(converted: Converted) -> list[tuple[str, int, str]]:
        values = attrgetter(*_AFTER_RECORD)
        return [
            (
                _json_start(found.level, found.code, found.message),
                number + 1,
                _json(dict(zip(_AFTER_RECORD, values(found), strict=True)))[1:],
            )
            for number, own in sorted(converted.text.findings.items())
            for found in converted.publish(number, own)
        ]

    def add(self, prepared: list[tuple[str, int, str]], file: str, records_before: int) -> None:
        place = f'"file": {_json(file)}, "record"'
        lines = "".join([f"{start}, {place}: {records_before + n}, {rest}\n" for start, n, rest in prepared])
        self._write(as_json_lines(lines))


def as_json_lines(lines: str) -> bytes:
    """Some readers would break a line at these characters too."""
    return _LINE_BREAKS.sub(lambda match: f"\\u{ord(match[0]):04x}", lines).encode()


@lru_cache(maxsize=256)
def _json_start(*values: str) -> str:
    return _json(dict(zip(_BEFORE_FILE, values, strict=True)))[:-1]


class CsvReport(Report[list[tuple[str, int, str, str]]]):
    def __init__(self, write: Callable[[bytes], None], decisions: Decisions | None) -> None:
        super().__init__(write, decisions)
        self._unseen = dict.fromkeys(self._decisions.corrections)
        self._was = "," if self._decisions.by_text else ""  # the column is there only if a row needs it
        # Without the byte-order mark, Excel reads UTF-8 as the local code page.
        write(f"\ufeff{','.join(_COLUMNS)},correction,accept,key{self._was and ',was'}\r\n".encode())

    @staticmethod
    def prepare(converted: Converted) -> list[tuple[str, int, str, str]]:
        lines = []
        for number, own in sorted(converted.text.findings.items()):
            excerpts = Excerpts(converted, number)
            for raw, found in zip(own, converted.publish(number, own), strict=True):
                subject = excerpts.subjects.of(raw)
                key, tag, code, source, text = subject.key, raw.tag, raw.subfield, raw.source, found.text
                # A correction is made from a copy of the text, so that must be just what it replaces.
                if is_correctable(key) and code and raw.text is not None:
                    text = raw.text
                elif is_correctable(key):
                    tag, code, source, text = excerpts.of(raw, subject)
                # Unspaced, hex such as 31e3 would be read as a number.
                hexadecimal = (source or b"")[:QUOTE_LIMIT].hex(" ")
                rest = (
                    f"{'' if found.offset is None else found.offset},{_usual_cells(found.id)},"
                    f"{_usual_cells(tag, code)},{hexadecimal},{csv_cells([text])},{found.line or ''}"
                )
                lines.append((_usual_cells(found.level, found.code, found.message), number + 1, rest, key))
        return lines

    def add(self, prepared: list[tuple[str, int, str, str]], file: str, records_before: int) -> None:
        file = csv_cells([file])
        lines = [
            f"{start},{file},{records_before + n},{rest}{self._end(key)}" for start, n, rest, key in prepared
        ]
        self._write("".join(lines).encode())

    def finish(self, summary: Summary) -> None:
        for key in list(self._unseen):
            values = {"message": UNSEEN, **self._decisions.contexts[key]}
            self._write((csv_cells(map(values.get, _COLUMNS)) + self._end(key)).encode())
        self._write("".join(map(self._row_by_text, self._decisions.by_text)).encode())

    def _end(self, key: str) -> str:
        if key not in self._decisions.corrections:
            return f",,,{key}{self._was}\r\n"
        self._unseen.pop(key, None)
        correction, accept = self._carried_forward(key)
        return f",{_exact(correction)},{accept},{key}{self._was}\r\n"

    def _row_by_text(self, key: TextKey) -> str:
        narrowing = {"message": BY_TEXT, "id": key.id, "tag": key.tag, "subfield": key.subfield}
        cells = [_exact(to_cell(narrowing.get(column, ""))) for column in _COLUMNS]
        correction, accept = self._carried_forward(key)
        return ",".join([*cells, _exact(correction), accept, "", _exact(to_cell(key.was))]) + "\r\n"


def _exact(cell: str) -> str:
    """For a cell that is read again, and so must come back from a spreadsheet as it was."""
    return _quoted(without_formula(without_number(cell)))


def csv_cells(texts: Iterable[str | None]) -> str:
    return ",".join([_quoted(to_csv_cell(text)) if text else "" for text in texts])


@lru_cache(maxsize=1024)
def _usual_cells(*texts: str | None) -> str:
    return csv_cells(texts)


def _quoted(cell: str) -> str:
    """A cell has no line break: those are spelt out."""
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell
