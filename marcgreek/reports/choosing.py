"""Which report a file name asks for. Only that one is loaded."""

import os
from typing import Any

from marcgreek.errors import OptionError
from marcgreek.files import PathOrFile, name_of
from marcgreek.reports.report import Report
from marcgreek.writers.formats import extension_of


def report_extension(target: PathOrFile) -> str:
    name = name_of(target)
    extension = extension_of(name)
    if extension in (".xlsx", ".html", ".htm", ".csv", ".jsonl"):
        return ".html" if extension == ".htm" else extension
    if not isinstance(target, str | os.PathLike):
        return ".jsonl"
    raise OptionError(
        f"Cannot tell what report {name} should be. End its name in .xlsx, .html, .csv or .jsonl."
    )


def choose_report(target: PathOrFile) -> type[Report[Any]]:
    extension = report_extension(target)
    if extension == ".xlsx":
        from marcgreek.reports.workbook import WorkbookReport

        return WorkbookReport
    if extension == ".html":
        from marcgreek.reports.html import HtmlReport

        return HtmlReport
    from marcgreek.reports.lines import CsvReport, JsonLinesReport

    return CsvReport if extension == ".csv" else JsonLinesReport
