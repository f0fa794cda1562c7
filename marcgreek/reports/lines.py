"""The reports with one line a finding."""

import csv
import io
import json
import re
from dataclasses import fields

from marcgreek.display import printable
from marcgreek.findings import Finding
from marcgreek.summary import Summary

_COLUMNS = [column.name for column in fields(Finding)]
# Excel in a Greek locale splits on semicolons, so one of those may start a cell too.
_FORMULA_START = re.compile(r"^(?=\s*[=+\-@])|(?<=;)(?=\"?[=+\-@])")
_LINE_BREAKS = re.compile("[\x85\u2028\u2029]")


class JsonLinesReport:
    def header(self) -> str:
        return ""

    def add(self, found: Finding) -> str:
        line = json.dumps({column: getattr(found, column) for column in _COLUMNS}, ensure_ascii=False)
        return _LINE_BREAKS.sub(lambda match: f"\\u{ord(match[0]):04x}", line) + "\n"

    def footer(self, summary: Summary) -> str:
        return ""


class CsvReport:
    def header(self) -> str:
        # Without the byte-order mark, Excel reads UTF-8 as the local code page.
        return "\ufeff" + _row(_COLUMNS)

    def add(self, found: Finding) -> str:
        cells = {column: getattr(found, column) for column in _COLUMNS}
        # Unspaced, hex such as 31e3 would be read as a number.
        cells["source"] = bytes.fromhex(found.source or "").hex(" ")
        return _row(
            ["" if cell is None else _FORMULA_START.sub("'", printable(str(cell))) for cell in cells.values()]
        )

    def footer(self, summary: Summary) -> str:
        return ""


def _row(cells: list[str]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue()
