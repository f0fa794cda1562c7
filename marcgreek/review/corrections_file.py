"""The decisions in a corrections file, each checked, or refused with its row."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from operator import itemgetter

from marcgreek.charsets.normalization import normalize
from marcgreek.decisions import ACCEPT, CONTEXT, Decisions
from marcgreek.errors import InputError, OptionError
from marcgreek.files import PathOrFile, Stream, name_of, opened
from marcgreek.review.cells import CUT, as_text, from_cell
from marcgreek.review.keys import KEY, VERSION, Scope, is_correctable, scope_of
from marcgreek.review.tables import Row, Table, read_tables

# All controls but the non-sorting marks of MARC 21 and UNIMARC, and what is no character at all.
CONTROL = re.compile(r"[\x00-\x1f\x7f-\x87\x8a-\x97\x99-\x9b\x9d-\x9f\ud800-\udfff\ufffe\uffff]")
_WHOLE_FIELD = re.compile(r"[0-9 #]{2}\$[a-z0-9](?<!  \$[0-9])")
_FORMULA_ERROR = re.compile(r"#(?:[A-ZΑ-Ω/0]{3,9}[!?;]|N/A|Δ/Υ)|Err:\d+")
# What Excel writes to a CSV file for an ISBN, and for 3/4 or 3-1984.
_MONTH = "(?:Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec|Ιαν|Φεβ|Μα[ρϊ]|Απρ|Ιου[νλ]|Αυγ|Σεπ|Οκτ|Νοε|Δεκ)"
_RETYPED = re.compile(rf"\d(?:[.,]\d+)?E\+\d+|\d\d-{_MONTH}|{_MONTH}-\d\d")
_EXACT_DIGITS = 15  # in a spreadsheet's number
_UNTICKED = ("false", "ψευδες", "ψευδές")
_REFUSALS = ("no", "όχι", "οχι")
# Saving in Windows-1253 puts ? for polytonic and accented Latin letters. A cataloguer's own ?
# follows a whole word, which in Greek has its accent, and has no letter after it.
_LOST_LETTER = re.compile(r"\?(?=[^\W\d_])(?!\w{1,30}=)|\b[Α-Ωα-ω]{0,30}[α-ω]\?")
# A Greek letter in UTF-8, read as Windows-1252 or Windows-1253.
_MISREAD_GREEK = re.compile("[ÎÏΞΟ][^ -~Α-ώ]")
# Another code page read as Windows-1253: Latin with Greek in one word, or a sign among Greek letters.
_OTHER_CODE_PAGE = re.compile("[a-z][ά-ώ]|[ά-ώ][a-z]|[¶¤¥¦§¨©¬®£][Ά-ώ]|[‚ƒ„†‡‰™¦¤¥]")


def read_decisions(source: PathOrFile) -> Decisions:
    if not (isinstance(source, str | os.PathLike) or hasattr(source, "read")):
        raise OptionError(f"corrections must be a path or a binary file, not {type(source).__name__}.")
    with opened(source) as file:
        stream = Stream(file, name_of(source))
        data = b"".join(iter(lambda: stream.read(1 << 20), b""))
        with suppress(OSError, AttributeError):
            file.seek(-len(data), os.SEEK_CUR)  # so that an open file serves the next call too
    return _parse(data, stream.name)


# convert_record is called with the same file for one record after another.
@lru_cache(maxsize=1)
def _parse(data: bytes, name: str) -> Decisions:
    decisions, origins = Decisions(name), dict[str, tuple[str, int]]()
    for table in read_tables(data, name):
        for number, key, cell, mark, context in _filled_rows(table):
            if problem := _problem(key, cell, mark, context, table):
                raise InputError(f"{table.place}, row {number}: {problem}")
            correction = from_cell(as_text(cell))
            if scope_of(key) == Scope.NOTHING:
                decisions.idle_marks += 1
            elif key not in origins:
                decisions.corrections[key] = correction
                decisions.contexts[key] = dict(
                    zip(CONTEXT, map(from_cell, map(as_text, context)), strict=True)
                )
                origins[key] = table.place, number
            elif normalize(decisions.corrections[key], "nfc") != normalize(correction, "nfc"):
                place, first = origins[key]
                elsewhere = "" if place == table.place else f"{table.place}, "
                raise InputError(
                    f"{place}, row {first} and {elsewhere}row {number} decide "
                    "the same text differently. Make them agree, or empty one of them."
                )
    return decisions


def _filled_rows(table: Table) -> Iterator[tuple[int, str, object, str, Row]]:
    """Yield the number, key, correction, mark and context of each row that decides something."""
    columns = ("key", "correction", "accept")
    for column in columns:
        if table.header.count(column) > 1:
            raise InputError(f"{table.place} has two columns named {column}. Rename or remove one.")
    places = {column: place for place, column in enumerate(table.header)}
    cells_of, context_of = (
        itemgetter(*(places.get(name, -1) for name in each)) for each in (columns, CONTEXT)
    )
    blanks = [""] * len(table.header)  # for the cells and columns that a row lacks
    for number, row in table.rows:
        key, correction, mark = cells_of(row := [*row, *blanks])
        key, mark = str(key).strip().lower(), str(mark).strip().lower()
        mark = "" if mark in _UNTICKED else mark
        correction = correction if str(correction).strip() else ACCEPT
        # Two reports joined end to end have a second header.
        if (mark or correction != ACCEPT) and key != "key":
            yield number, key, correction, mark, context_of(row)


def _problem(key: str, correction: object, mark: str, context: Row, table: Table) -> str | None:
    if not KEY.fullmatch(key):
        if re.match(r"k\d+[a-z]-", key) and not re.match(rf"{VERSION}\D", key):
            return "its key was written by a later release. Upgrade marcgreek."
        return "it has a decision, but its key is missing or damaged. Copy the row again from the report."
    if mark in _REFUSALS:
        return f"accept says '{mark}', but any mark there accepts the text. Empty the cell, or write x."
    if correction == ACCEPT:
        return None
    if mark:
        return "it has both a correction and a mark in accept. Empty one of the two."
    if not is_correctable(key):
        if scope_of(key) == Scope.NOTHING:
            return "the finding is about the record's structure, not its text. Empty the correction."
        return "the finding is not about one subfield, so it can only be accepted. Empty the correction."
    if _became_a_number(correction, context, table):
        return (
            f"the correction became a number or a date, {as_text(correction)}. "
            "Type it again in a cell formatted as text, and save the file as .xlsx."
        )
    return _text_problem(as_text(correction), table)


def _became_a_number(correction: object, context: Row, table: Table) -> bool:
    """A whole number is taken, unless it is too long to be exact or the row's text has leading zeros."""
    typed, is_text = as_text(correction), isinstance(correction, str)
    if not typed.isdecimal():
        return not is_text or (not table.has_types and bool(_RETYPED.fullmatch(typed)))
    if is_text and table.has_types:
        return False
    text = from_cell(as_text(context[CONTEXT.index("text")]))
    lost_zeros = text.startswith("0") and not typed.startswith("0") and len(typed) < len(text)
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
