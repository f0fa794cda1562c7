"""The report for a spreadsheet: a row for each group of equal findings. Every cell is text."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from marcgreek.errors import OutputError
from marcgreek.findings import Level
from marcgreek.reports.converted import Converted
from marcgreek.reports.groups import Group, GroupedReport, groups_of
from marcgreek.review.cells import fitted, spelt, to_cell
from marcgreek.review.keys import Scope, is_correctable, scope_of
from marcgreek.summary import Summary, codes_worst_first

MOST_ROWS = 1_048_575  # Excel's limit, less the header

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
_TEXT = {"num_format": "@", "valign": "top", "text_wrap": True}
_BORDER = {"border": 1, "border_color": "#C8C8C8"}


class WorkbookReport(GroupedReport[dict[str, Group]]):
    @staticmethod
    def prepare(converted: Converted) -> dict[str, Group]:
        return groups_of(converted)

    def add(self, prepared: dict[str, Group], file: str, records_before: int) -> None:
        self._add_groups(prepared, file, records_before)

    def finish(self, summary: Summary) -> None:
        try:
            with TemporaryDirectory(prefix="marcgreek-", ignore_cleanup_errors=True) as folder:
                path = Path(folder, "report.xlsx")
                book = Workbook(path, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
                self._fill(book, summary)
                book.close()
                with path.open("rb") as file:
                    while piece := file.read(1 << 20):
                        self._write(piece)
        except (OSError, FileCreateError) as error:
            raise OutputError(
                f"Cannot make the workbook: {error}. Check the free space in the temporary folder."
            ) from error

    def _fill(self, book: Workbook, summary: Summary) -> None:
        # A fixed date, so that the same run gives the same bytes.
        book.set_properties({"title": "marcgreek report", "created": datetime(2000, 1, 1)})
        columns = _REVIEW | ({"was": 44} if self._decisions.by_text else {})
        _add_sheet(book, "Review", columns, self._rows_within(MOST_ROWS, lambda _: 1, summary))
        _add_sheet(book, "Repairs", _REPAIRS, _repair_rows(summary))
        lines = [*_HELP, "", *str(summary).splitlines()]
        _add_sheet(book, "Summary", {"summary": 130}, ({"summary": fitted(line)} for line in lines))


def _repair_rows(summary: Summary) -> Iterable[dict[str, str]]:
    for code in codes_worst_first(summary):
        found = summary.examples[code]
        if found.level is Level.REPAIR:
            place = str(found).partition(f": {found.message[:20]}")[0]
            cells = (code, str(summary.codes[code]), found.message, place, found.text or "")
            yield {column: fitted(to_cell(cell)) for column, cell in zip(_REPAIRS, cells, strict=True)}


def _add_sheet(book: Workbook, name: str, widths: dict[str, int], rows: Iterable[Mapping[str, str]]) -> None:
    sheet = book.add_worksheet(name)
    plain = book.add_format(_TEXT)
    heading = book.add_format(_TEXT | {"bold": True, "bg_color": "#DDE3EA"})
    to_fill = book.add_format(_TEXT | _BORDER | {"bg_color": "#FFF8D6"})
    not_to_fill = book.add_format(_TEXT | _BORDER | {"bg_color": "#E4E4E4"})
    for index, (column, width) in enumerate(widths.items()):
        sheet.set_column(index, index, width, plain)
        sheet.write_string(0, index, column, heading)
    number = 0
    for number, row in enumerate(rows, 1):
        styles = {}
        if key := row.get("key"):
            is_acceptable = scope_of(key) != Scope.NOTHING and row.get("level") != Level.REJECT
            styles["correction"] = to_fill if is_correctable(key) else not_to_fill
            styles["accept"] = to_fill if is_acceptable else not_to_fill
        for index, column in enumerate(widths):
            if cell := row.get(column):
                # XlsxWriter may take a string in <r> tags for its own markup.
                cell = spelt("<") + cell[1:] if cell.startswith("<r>") else str(cell)
                sheet.write_string(number, index, cell, styles.get(column, plain))
            elif column in styles:
                sheet.write_blank(number, index, None, styles[column])
    sheet.freeze_panes(1, 0)
    if len(widths) > 1:
        sheet.autofilter(0, 0, number, len(widths) - 1)
        sheet.ignore_errors({"number_stored_as_text": f"A1:Z{number + 1}"})
