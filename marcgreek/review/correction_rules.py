"""What a correction may not be: the marks of a slip, or of a spreadsheet that has spoilt it."""

import re
from collections.abc import Iterator
from contextlib import suppress

from marcgreek.review.cells import CUT, as_text, from_cell
from marcgreek.review.tables import Table

# All controls but the non-sorting marks of MARC 21 and UNIMARC, and what is no character at all.
CONTROL = re.compile(r"[\x00-\x1f\x7f-\x87\x8a-\x97\x99-\x9b\x9d-\x9f\ud800-\udfff\ufffe\uffff]")
_WHOLE_FIELD = re.compile(r"[0-9 #]{2}\$[a-z0-9](?<!  \$[0-9])")
_FORMULA_ERROR = re.compile(r"#(?:[A-ZΑ-Ω/0]{3,9}[!?;]|N/A|Δ/Υ)|Err:\d+")
# What Excel writes to a CSV file for an ISBN, and for 3/4 or 3-1984.
_MONTH = "(?:Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec|Ιαν|Φεβ|Μα[ρϊ]|Απρ|Ιου[νλ]|Αυγ|Σεπ|Οκτ|Νοε|Δεκ)"
_RETYPED = re.compile(rf"\d(?:[.,]\d+)?E\+\d+|\d\d-{_MONTH}|{_MONTH}-\d\d")
_EXACT_DIGITS = 15  # in a spreadsheet's number
# Saving in Windows-1253 puts ? for polytonic and accented Latin letters. A cataloguer's own ?
# follows a whole word, which in Greek has its accent, and has no letter after it.
_LOST_LETTER = re.compile(r"\?(?=[^\W\d_])(?!\w{1,30}=)|\b[Α-Ωα-ω]{0,30}[α-ω]\?")
# A Greek letter in UTF-8, read as Windows-1252 or Windows-1253.
_MISREAD_GREEK = re.compile("[ÎÏΞΟ][^ -~Α-ώ]")
# Another code page read as Windows-1253: Latin with Greek in one word, or a sign among Greek letters.
_OTHER_CODE_PAGE = re.compile("[a-z][ά-ώ]|[ά-ώ][a-z]|[¶¤¥¦§¨©¬®£][Ά-ώ]|[‚ƒ„†‡‰™¦¤¥]")


def problem_with(correction: object, old_text: str, table: Table) -> str | None:
    """Say what is wrong with a cell, and the next step. `old_text` is what its row says it replaces."""
    if _became_a_number(correction, old_text, table):
        return (
            f"the correction became a number or a date, {as_text(correction)}. "
            "Type it again in a cell formatted as text, and save the file as .xlsx."
        )
    return _text_problem(as_text(correction), table)


def _became_a_number(correction: object, old_text: str, table: Table) -> bool:
    """A whole number is taken, unless it is too long to be exact or the row's text has leading zeros."""
    typed, is_text = as_text(correction), isinstance(correction, str)
    if not typed.isdecimal():
        return not is_text or (not table.has_types and bool(_RETYPED.fullmatch(typed)))
    if is_text and table.has_types:
        return False
    lost_zeros = old_text.startswith("0") and not typed.startswith("0") and len(typed) < len(old_text)
    return lost_zeros or (not is_text and len(typed) > _EXACT_DIGITS)


def _text_problem(cell: str, table: Table) -> str | None:
    if control := CONTROL.search(from_cell(cell)):
        return f"the correction holds {control[0]}, a delimiter or control character. Remove it."
    if _WHOLE_FIELD.match(cell):
        return "the correction starts with indicators and a delimiter. Give the subfield's text alone."
    if cell.endswith(CUT):
        return f"the correction ends with {CUT}, so it is not the whole text. Correct it in the old system."
    if _FORMULA_ERROR.fullmatch(cell):
        return f"the correction became {cell}, a failed formula. Format the cell as text, and type it again."
    if _MISREAD_GREEK.search(cell) and (page := next(_pages_misread(cell), None)):
        return (
            f"the correction is garbled, as if a UTF-8 file had been opened as {page}: {cell[:80]}. "
            "Open the report again as UTF-8, or use a .xlsx report."
        )
    if not table.is_unicode and (_LOST_LETTER.search(cell) or _OTHER_CODE_PAGE.search(cell)):
        return (
            f"the file is not Unicode, and read as Windows-1253 the correction seems garbled: {cell[:80]}. "
            "Check it, and save the file as 'CSV UTF-8' or .xlsx."
        )
    return None


def _pages_misread(cell: str) -> Iterator[str]:
    for page in ("Windows-1252", "Windows-1253"):
        with suppress(UnicodeError):
            cell.encode(page).decode()
            yield page
