"""The report for a spreadsheet: a row for each group of equal findings. Every cell is text."""

from collections.abc import Iterable

from marcgreek.findings import Level
from marcgreek.reports.converted import Converted
from marcgreek.reports.groups import Group, GroupedReport, groups_of
from marcgreek.reports.sheets import MOST_ROWS, Row, add_sheet, new_workbook
from marcgreek.review.cells import fitted, to_cell
from marcgreek.review.keys import Scope, is_correctable, scope_of
from marcgreek.summary import Summary, codes_worst_first

# Column widths, in characters.
_REVIEW = {
    **{"level": 8, "code": 19, "count": 8, "title": 28, "id": 14, "tag": 6, "subfield": 10, "text": 44},
    **{"correction": 44, "accept": 9, "other reading": 36, "message": 60, "source": 50},
    **{"file": 20, "record": 9, "key": 38},
}
_REPAIRS = {"code": 26, "count": 10, "message": 80, "first example": 50, "text": 44}
_HELP = [
    "On the sheet Review, fill in one of the two yellow cells of a row. A grey cell does not apply.",
    "correction: the subfield's whole right text. accept: any mark, if the text is right as it stands.",
    "To correct other text, add a column named was, and a row with the old text there and its correction.",
    "Sort, filter and add columns as you like, but keep each key on its row.",
    "Then save, and convert again with --corrections and the name of this file.",
]


class WorkbookReport(GroupedReport[dict[str, Group]]):
    @staticmethod
    def prepare(converted: Converted) -> dict[str, Group]:
        return groups_of(converted)

    def add(self, prepared: dict[str, Group], file: str, records_before: int) -> None:
        self._add_groups(prepared, file, records_before)

    def finish(self, summary: Summary) -> None:
        columns = _REVIEW | ({"was": 44} if self._decisions.by_text else {})
        with new_workbook(self._write) as book:
            rows = self._rows_within(MOST_ROWS, lambda _: 1, summary)
            add_sheet(book, "Review", columns, rows, _decision_cells)
            add_sheet(book, "Repairs", _REPAIRS, _repair_rows(summary))
            lines = [*_HELP, "", *str(summary).splitlines()]
            add_sheet(book, "Summary", {"summary": 130}, ({"summary": fitted(line)} for line in lines))


def _repair_rows(summary: Summary) -> Iterable[dict[str, str]]:
    for code in codes_worst_first(summary):
        found = summary.examples[code]
        if found.level is Level.REPAIR:
            place = str(found).partition(f": {found.message[:20]}")[0]
            cells = (code, str(summary.codes[code]), found.message, place, found.text or "")
            yield {column: fitted(to_cell(cell)) for column, cell in zip(_REPAIRS, cells, strict=True)}


def _decision_cells(row: Row) -> dict[str, bool]:
    if not (key := row.get("key")):
        return {}
    is_acceptable = scope_of(key) != Scope.NOTHING and row.get("level") != Level.REJECT
    return {"correction": is_correctable(key), "accept": is_acceptable}
