"""The cells of a workbook that hold a failed formula. calamine gives them as empty, and so as no decision."""

import io
import posixpath
import re
import zlib
from collections.abc import Iterator
from zipfile import BadZipFile, ZipFile

from lxml import etree

UNREADABLE = (BadZipFile, KeyError, ValueError, zlib.error, etree.XMLSyntaxError)

_FAILED = "#NAME?"  # stands for any error whose name is not at hand
_PARSER = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True)
_MAY_HAVE_FAILED = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ >/]""")
_ODF_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODF_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
# In .xls: the record that opens a sheet, or a formula record, with row and column, whose result is an error.
_BIFF = re.compile(
    rb"\x09\x08\x10\0\0\x06[\x10\x20\x40]\0|\x06\0..(..)(..)..\x02.[\0\x07\x0f\x17\x1d\x24\x2a]...\xff\xff",
    re.DOTALL,
)

FailedCell = tuple[int, int, str]  # its row and column, from 0, and what it shows


def failed_cells(workbook: bytes, sheet: int) -> Iterator[FailedCell]:
    if not workbook.startswith(b"PK"):
        yield from _in_xls(workbook, sheet)
        return
    with ZipFile(io.BytesIO(workbook)) as archive:
        if "content.xml" in archive.namelist():
            yield from _in_ods(archive.read("content.xml"), sheet)
        elif "xl/workbook.xml" in archive.namelist():
            yield from _in_xlsx(archive.read(_path_of(archive, sheet)))


def _path_of(archive: ZipFile, sheet: int) -> str:
    book, links = (
        etree.fromstring(archive.read(name), _PARSER)
        for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    attributes = [*book.iter("{*}sheet")][sheet].attrib
    (link,) = (value for name, value in attributes.items() if name.endswith("}id"))
    targets = {each.get("Id"): each.get("Target", "") for each in links}
    return posixpath.normpath(posixpath.join("/xl", targets[link]))[1:]


def _in_xlsx(sheet: bytes) -> Iterator[FailedCell]:
    if not _MAY_HAVE_FAILED.search(sheet):
        return
    row = -1
    for line in etree.fromstring(sheet, _PARSER).iter("{*}row"):
        row, column = int(line.get("r", row + 2)) - 1, -1
        for cell in line.iter("{*}c"):
            column = _column_of(cell.get("r", "")) if cell.get("r") else column + 1
            value, kind = cell.findtext("{*}v"), cell.get("t")
            # A program that is no spreadsheet saves a formula with no result.
            if kind == "e" or (cell.find("{*}f") is not None and not value and kind != "str"):
                yield row, column, value if value and value[-1] in "!?A" else _FAILED


def _column_of(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789"):
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _in_ods(content: bytes, sheet: int) -> Iterator[FailedCell]:
    if b'value-type="error"' not in content:
        return
    row = 0
    for line in [*etree.fromstring(content, _PARSER).iter(f"{_ODF_TABLE}table")][sheet].iter("{*}table-row"):
        column = 0
        for cell in line:
            if cell.get(_ODF_TYPE) == "error":
                yield row, column, _FAILED
            column += int(cell.get(f"{_ODF_TABLE}number-columns-repeated", 1))
        row += int(line.get(f"{_ODF_TABLE}number-rows-repeated", 1))


def _in_xls(workbook: bytes, sheet: int) -> Iterator[FailedCell]:
    current = -1
    for record in _BIFF.finditer(workbook):
        if record[1] is None:
            current += 1
        elif current == sheet:
            yield int.from_bytes(record[1], "little"), int.from_bytes(record[2], "little"), _FAILED
