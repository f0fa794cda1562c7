"""Which report a file name asks for. Only that one is loaded."""

import os
from typing import Any

from marcgreek.errors import OptionError
from marcgreek.files import PathOrFile, name_of
from marcgreek.reports.report import Report
from marcgreek.writers.formats import extension_of


def choose_report(target: PathOrFile) -> type[Report[Any]]:
    name = name_of(target)
    extension = extension_of(name)
    if extension == ".xlsx":
        from marcgreek.reports.workbook import WorkbookReport

        return WorkbookReport
    if extension in (".html", ".htm"):
        from marcgreek.reports.html import HtmlReport

        return HtmlReport
    from marcgreek.reports.lines import CsvReport, JsonLinesReport

    if extension == ".csv":
        return CsvReport
    if extension == ".jsonl" or not isinstance(target, str | os.PathLike):
        return JsonLinesReport
    raise OptionError(
        f"Cannot tell what report {name} should be. End its name in .xlsx, .html, .csv or .jsonl."
    )
