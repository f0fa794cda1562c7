"""Unicode normalisation, in linear time whatever the text."""

import re
import unicodedata
from itertools import groupby
from typing import Literal

from marcgreek.records.record import DELIMITER, is_control

_FORMS: dict[str, Literal["NFC", "NFD"]] = {"nfc": "NFC", "nfd": "NFD"}
_LONG_TEXT = 2000
_MAY_BE_MARKS = re.compile(r"[^\x00-\u02ff\w]{64,}")
_MAY_OPEN_WITH_MARK = re.compile(r"\x1f.[^\x00-\u02ff\w]")


def normalize(text: str, form: str) -> str:
    if form not in _FORMS:
        return text
    if len(text) > _LONG_TEXT and not unicodedata.is_normalized("NFD", text):
        # unicodedata sorts a run of marks in quadratic time, unless it is in order already.
        text = _MAY_BE_MARKS.sub(_sort_marks, text)
    return unicodedata.normalize(_FORMS[form], text)


def normalize_field(tag: str, data: str, form: str) -> str:
    if data.isascii():
        return data
    if not _MAY_OPEN_WITH_MARK.search(data) or is_control(tag, data):
        return normalize(data, form)
    # A mark that opens a subfield must not compose with its code.
    indicators, *subfields = data.split(DELIMITER)
    return DELIMITER.join(
        [indicators, *(subfield[:1] + normalize(subfield[1:], form) for subfield in subfields)]
    )


def _sort_marks(match: re.Match[str]) -> str:
    decomposed = "".join(unicodedata.normalize("NFD", char) for char in match[0])
    runs = groupby(decomposed, key=lambda char: unicodedata.combining(char) > 0)
    return "".join("".join(sorted(run, key=unicodedata.combining)) for _, run in runs)
