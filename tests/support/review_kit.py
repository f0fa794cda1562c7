"""Reads and fills in reports as a person would, without marcgreek's own reader."""

import csv
import io

import kit
import openpyxl

import marcgreek

LOST_ETA = kit.GREEK + b"AkCpa" + kit.ASCII  # Αθ?να
LOST_PI = kit.GREEK + b'M"yCurw' + kit.ASCII  # Κύ?ρος
STRAY_ACCENT = kit.GREEK + b'Ak"jpa "' + kit.ASCII  # Αθήνα, and an accent with no letter


def note(data, tag="500", code=b"a"):
    return tag, b"  \x1f" + code + data


def book(*fields, id=b"id"):
    return kit.marc21(kit.shifted("Τα λιμάνια"), *fields, id=id)


def convert(data, report=None, **options):
    """Return the summary, and the last field of each record if they are in UTF-8."""
    output = io.BytesIO()
    summary = marcgreek.convert(io.BytesIO(data), output, report=report, **options)
    records = [] if "to" in options else kit.parse(output.getvalue())
    return summary, [fields[-1][1] for _, fields in records]


def read_rows(path, sheet=0):
    if path.suffix == ".csv":
        with path.open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))
    header, *rows = openpyxl.load_workbook(path).worksheets[sheet].values
    return [{name: cell or "" for name, cell in zip(header, row, strict=True)} for row in rows]


def write_rows(path, rows, encoding="utf-8-sig", **dialect):
    table = [list(rows[0]), *(list(row.values()) for row in rows)]
    if path.suffix == ".csv":
        with path.open("w", encoding=encoding, errors="replace", newline="") as file:
            csv.writer(file, **dialect).writerows(table)
    else:
        workbook = openpyxl.Workbook()
        for row in table:
            workbook.active.append(row)
        for cell in (cell for row in workbook.active for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
        workbook.save(path)
    return path


def decide(path, data, *decisions, **options):
    """Write the report of `data`, and fill in its rows in turn: True accepts, and a string corrects."""
    convert(data, path, **options)
    rows = read_rows(path)
    for row, decision in zip(rows, decisions, strict=False):
        row["accept" if decision is True else "correction"] = "x" if decision is True else decision
    return write_rows(path, rows)
