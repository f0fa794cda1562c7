"""What a correction may not be: the marks of a slip, or of a spreadsheet that has spoilt it.

The review page refuses by the same table, so each of its patterns is valid in Python and in JavaScript.
"""

import re
from enum import StrEnum, auto
from typing import NamedTuple

from marcgreek.review.cells import CUT, LONGEST_CELL, as_text, from_cell
from marcgreek.review.tables import Table


class Applies(StrEnum):
    """What `convert` tries a rule on. The page tries them all, since it downloads a CSV file."""

    TO_CELL = auto()
    TO_TEXT = auto()  # the cell with its spellings undone
    TO_UNTYPED_CELL = auto()  # one that is not known to have been typed as text
    ON_PAGE_ONLY = auto()  # stored files may break it, and are still read


class Rule(NamedTuple):
    name: str  # of its sentence in the page's words
    pattern: re.Pattern[str]
    applies: Applies
    message: str = ""
    shortens: str = ""  # if given, it holds only for a correction shorter than an old text that starts so


def _misread_utf8(page: str) -> re.Pattern[str]:
    """Match a text that is well-formed UTF-8 when written in this code page, and has Greek in it."""

    def characters(first: int, last: int) -> str:
        found = bytes(range(first, last + 1)).decode(page, "ignore")
        return f"[{found}]" if found else "(?!)"

    tail = characters(0x80, 0xBF)
    sequences = (
        r"[\x00-\x7f]",
        characters(0xC2, 0xDF) + tail,
        characters(0xE0, 0xEF) + tail * 2,
        characters(0xF0, 0xF4) + tail * 3,
    )
    return re.compile(f"^(?=.*[ÎÏΞΟ][^ -~Α-ώ])(?:{'|'.join(sequences)})+$")


_BECAME_A_NUMBER = (
    "the correction became a number or a date, {cell}. "
    "Type it again in a cell formatted as text, and save the file as .xlsx."
)
_FAILED_FORMULA = re.compile("^(?:#(?:[A-ZΑ-Ω/0]{3,9}[!?;]|N/A|Δ/Υ)|Err:[0-9]+)$")
_MONTH = "(?:Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec|Ιαν|Φεβ|Μα[ρϊ]|Απρ|Ιου[νλ]|Αυγ|Σεπ|Οκτ|Νοε|Δεκ)"

RULES = (
    Rule("lost-zeros", re.compile("^[1-9][0-9]*$"), Applies.TO_UNTYPED_CELL, _BECAME_A_NUMBER, shortens="0"),
    Rule(
        "retyped",
        # What Excel writes to a CSV file for an ISBN, and for 3/4 or 3-1984.
        re.compile(rf"^(?:[0-9](?:[.,][0-9]+)?E\+[0-9]+|[0-9][0-9]-{_MONTH}|{_MONTH}-[0-9][0-9])$"),
        Applies.TO_UNTYPED_CELL,
        _BECAME_A_NUMBER,
    ),
    Rule(
        "control",
        # All controls but the non-sorting marks of MARC 21 and UNIMARC, and what is no character at all.
        re.compile(r"[\x00-\x1f\x7f-\x87\x8a-\x97\x99-\x9b\x9d-\x9f\ud800-\udfff\ufffe\uffff]"),
        Applies.TO_TEXT,
        "the correction holds {found}, a delimiter or control character. Remove it.",
    ),
    Rule(
        "whole-field",
        re.compile(r"^[0-9 #]{2}\$[a-z0-9](?<!  \$[0-9])"),
        Applies.TO_CELL,
        "the correction starts with indicators and a delimiter. Give the subfield's text alone.",
    ),
    Rule(
        "cut",
        re.compile(f"{CUT}$"),
        Applies.TO_CELL,
        "the correction ends with {found}, so it is not the whole text. Correct it in the old system.",
    ),
    Rule(
        "formula-error",
        _FAILED_FORMULA,
        Applies.TO_CELL,
        "the correction became {cell}, a failed formula. Format the cell as text, and type it again.",
    ),
    *(
        Rule(
            "garbled",
            _misread_utf8(page),
            Applies.TO_CELL,
            f"the correction is garbled, as if a UTF-8 file had been opened as {page}: {{cell:.80}}. "
            "Open the report again as UTF-8, or use a .xlsx report.",
        )
        for page in ("Windows-1252", "Windows-1253")
    ),
    Rule("lost-character", re.compile("\N{REPLACEMENT CHARACTER}"), Applies.ON_PAGE_ONLY),
    Rule("empty", re.compile(r"^\s*$"), Applies.ON_PAGE_ONLY),
    # The next report would cut it.
    Rule("too-long", re.compile(rf"^[\s\S]{{{LONGEST_CELL + 1}}}"), Applies.ON_PAGE_ONLY),
)

_EXACT_DIGITS = 15  # in a spreadsheet's number
# Saving in Windows-1253 puts ? for polytonic and accented Latin letters. A cataloguer's own ?
# follows a whole word, which in Greek has its accent, and has no letter after it.
_LOST_LETTER = re.compile(r"\?(?=[^\W\d_])(?!\w{1,30}=)|\b[Α-Ωα-ω]{0,30}[α-ω]\?")
# Another code page read as Windows-1253: Latin with Greek in one word, or a sign among Greek letters.
_OTHER_CODE_PAGE = re.compile("[a-z][ά-ώ]|[ά-ώ][a-z]|[¶¤¥¦§¨©¬®£][Ά-ώ]|[‚ƒ„†‡‰™¦¤¥]")


def is_failed_formula(cell: str) -> bool:
    return bool(_FAILED_FORMULA.match(cell))


def is_exact(cell: object) -> bool:
    """Tell whether a cell still says what was typed. A whole number does, unless it is too long."""
    return isinstance(cell, str) or (as_text(cell).isdecimal() and len(as_text(cell)) <= _EXACT_DIGITS)


def problem_with(correction: object, old_text: str, table: Table) -> str | None:
    """Say what is wrong with a cell, and the next step. `old_text` is what its row says it replaces."""
    cell, is_text = as_text(correction), isinstance(correction, str)
    if not is_exact(correction):
        return _BECAME_A_NUMBER.format(cell=cell)
    tried = {Applies.TO_CELL: cell, Applies.TO_TEXT: from_cell(cell)}
    if not (is_text and table.has_types):
        tried[Applies.TO_UNTYPED_CELL] = cell
    for rule in RULES:
        if rule.shortens and not (old_text.startswith(rule.shortens) and len(cell) < len(old_text)):
            continue
        if rule.applies in tried and (found := rule.pattern.search(tried[rule.applies])):
            return rule.message.format(cell=cell, found=found[0])
    if not table.is_unicode and (_LOST_LETTER.search(cell) or _OTHER_CODE_PAGE.search(cell)):
        return (
            f"the file is not Unicode, and read as Windows-1253 the correction seems garbled: {cell[:80]}. "
            "Check it, and save the file as 'CSV UTF-8' or .xlsx."
        )
    return None
