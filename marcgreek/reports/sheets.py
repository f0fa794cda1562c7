"""A workbook whose cells are all text, written in bounded memory."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from marcgreek.errors import OutputError
from marcgreek.review.cells import spelt

MOST_ROWS = 1_048_575  # Excel's limit, less the header

_TEXT = {"num_format": "@", "valign": "top", "text_wrap": True}
_BORDER = {"border": 1, "border_color": "#C8C8C8"}

Row = Mapping[str, str]


@contextmanager
def new_workbook(write: Callable[[bytes], None]) -> Iterator[Workbook]:
    try:
        with TemporaryDirectory(prefix="marcgreek-", ignore_cleanup_errors=True) as folder:
            path = Path(folder, "report.xlsx")
            book = Workbook(path, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
            # A fixed date, so that the same run gives the same bytes.
            book.set_properties({"title": "marcgreek report", "created": datetime(2000, 1, 1)})
            yield book
            book.close()
            with path.open("rb") as file:
                while piece := file.read(1 << 20):
                    write(piece)
    except (OSError, FileCreateError) as error:
        raise OutputError(
            f"Cannot make the workbook: {error}. Check the free space in the temporary folder."
        ) from error


def add_sheet(
    book: Workbook,
    name: str,
    widths: dict[str, int],
    rows: Iterable[Row],
    to_fill_in: Callable[[Row], dict[str, bool]] = lambda _: {},
    font: str = "Calibri",
) -> None:
    """`to_fill_in` names a row's cells for a person's answer, and tells whether each applies."""
    sheet = book.add_worksheet(name)
    plain = book.add_format(_TEXT | {"font_name": font})
    heading = book.add_format(_TEXT | {"bold": True, "bg_color": "#DDE3EA"})
    to_fill = book.add_format(_TEXT | _BORDER | {"bg_color": "#FFF8D6"})
    not_to_fill = book.add_format(_TEXT | _BORDER | {"bg_color": "#E4E4E4"})
    for index, (column, width) in enumerate(widths.items()):
        sheet.set_column(index, index, width, plain)
        sheet.write_string(0, index, column, heading)
    number = 0
    for number, row in enumerate(rows, 1):
        styles = {column: to_fill if applies else not_to_fill for column, applies in to_fill_in(row).items()}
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
