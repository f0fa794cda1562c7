"""The rows of a corrections file, however a spreadsheet saved it."""

import codecs
import csv
import gzip
import io
import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from marcgreek.errors import InputError

Row = Sequence[object]

_WORKBOOK_STARTS = (b"PK", b"\xd0\xcf\x11\xe0")
_DELIMITERS = ",;\t|"
# People put a title or a note above the header, but not pages of them.
_MOST_ROWS_ABOVE_HEADER = 50
_HEAD = 300  # bytes, enough for a header


class Table(NamedTuple):
    place: str  # the file, and the sheet if there is one
    header: list[str]
    rows: Iterable[tuple[int, Row]]  # numbered as a spreadsheet shows them
    is_unicode: bool = True
    has_types: bool = False  # whether a cell that was typed as text is known to be text


def read_tables(data: bytes, name: str) -> list[Table]:
    """Return every sheet that has the columns of a report. The content tells the format."""
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{name} cannot be unpacked ({error}). Copy the file again.") from error
    tables = list(_sheets(data, name) if data.startswith(_WORKBOOK_STARTS) else _text_table(data, name))
    if not tables:
        is_page = data.startswith(b"<!DOCTYPE html")
        raise InputError(
            f"{name} is the page itself. Open it, press 'Download decisions', and give that file."
            if is_page
            else f"{name} has no header row with the columns key, correction and accept. "
            "Give a .xlsx or .csv file that --report wrote, with those columns kept, "
            "or a list with the columns was and correction."
        )
    return tables


def _find_header(rows: Iterator[tuple[int, Row]]) -> list[str] | None:
    for _, row in islice(rows, _MOST_ROWS_ABOVE_HEADER):
        names = [str(cell).strip(" \t\xa0\ufeff").lower() for cell in row]
        if ("key" in names or "was" in names) and ("correction" in names or "accept" in names):
            return names
    return None


def _sheets(data: bytes, name: str) -> Iterator[Table]:
    from python_calamine import CalamineError, CalamineWorkbook

    from marcgreek.review.failed_cells import UNREADABLE, failed_cells

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for index, sheet in enumerate(workbook.sheet_names):
            cells = workbook.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
            rows = enumerate(_with_errors(cells, failed_cells(data, index)), 1)
            if header := _find_header(rows):
                yield Table(f"{name}, sheet {sheet}", header, rows, has_types=True)
    except (CalamineError, OSError, *UNREADABLE) as error:
        raise InputError(
            f"{name} cannot be read as a workbook ({error}). Save it again as .xlsx, with no password."
        ) from error


def _with_errors(rows: Sequence[Row], errors: Iterable[tuple[int, int, str]]) -> list[Row]:
    result = [*rows]
    for row, column, error in errors:
        result += [()] * (row + 1 - len(result))
        cells = [*result[row], *[""] * (column + 1 - len(result[row]))]
        cells[column] = cells[column] or error
        result[row] = cells
    return result


def _text_table(data: bytes, name: str) -> Iterator[Table]:
    encoding = _encoding_of(data, name)
    for delimiter in _DELIMITERS:
        # Leniently at first: with the wrong delimiter, good quoting looks broken.
        try:
            header = _find_header(_text_rows(data, name, encoding, delimiter, strict=False))
        except InputError:
            continue
        if header:
            rows = _text_rows(data, name, encoding, delimiter, strict=True)
            _find_header(rows)
            yield Table(name, header, rows, is_unicode=encoding != "cp1253")
            return


def _encoding_of(data: bytes, name: str) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        candidates = ["utf-16"]
    else:
        candidates = ["utf-8-sig"] if data.startswith(codecs.BOM_UTF8) else ["utf-8", "cp1253"]
    for encoding in candidates:
        try:
            data.decode(encoding)
        except UnicodeDecodeError:
            continue
        return encoding
    raise InputError(f"{name} is not a workbook, nor text in UTF-8 or Windows-1253. Save it as 'CSV UTF-8'.")


def _text_rows(
    data: bytes, name: str, encoding: str, delimiter: str, *, strict: bool
) -> Iterator[tuple[int, Row]]:
    lines = io.TextIOWrapper(io.BytesIO(data), encoding, newline="")
    # Only where the header has a space after the delimiter is one no part of a correction.
    spaced_name = rf'{re.escape(delimiter)} "?(?:correction|was)"? *[,;|\t\r\n]'
    is_spaced = bool(re.search(spaced_name.encode(), data[:_HEAD], re.IGNORECASE))
    reader, number = csv.reader(lines, delimiter=delimiter, strict=strict, skipinitialspace=is_spaced), 0
    try:
        for number, row in enumerate(reader, 1):
            yield number, row
    except csv.Error as error:
        raise InputError(
            f"{name}, row {number + 1}: the CSV is broken ({error}). Check the row's quotation marks."
        ) from error
