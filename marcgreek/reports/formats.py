"""Which report a file name asks for."""

from typing import Protocol

from marcgreek.errors import OptionError
from marcgreek.findings import Finding
from marcgreek.reports.html import HtmlReport
from marcgreek.reports.lines import CsvReport, JsonLinesReport
from marcgreek.summary import Summary
from marcgreek.writers.formats import extension_of


class Report(Protocol):
    """Each method returns the text to write next."""

    def header(self) -> str: ...
    def add(self, found: Finding) -> str: ...
    def footer(self, summary: Summary) -> str: ...


_BY_EXTENSION: dict[str, type[Report]] = {
    ".jsonl": JsonLinesReport,
    ".csv": CsvReport,
    ".html": HtmlReport,
    ".htm": HtmlReport,
}


def choose_report(file_name: str, *, is_path: bool) -> Report:
    kind = _BY_EXTENSION.get(extension_of(file_name), None if is_path else JsonLinesReport)
    if kind is None:
        raise OptionError(
            f"Cannot tell what report {file_name} should be. End its name in .html, .csv or .jsonl."
        )
    return kind()
