"""Text as a spreadsheet cell holds it, and back. Like the keys, this is part of the stored format."""

import re

from marcgreek.display import printable

# Excel's limit, less room for CUT.
LONGEST_CELL = 32_700
CUT = "<cut here>"

# The page's script uses the next two patterns too, so they are also valid JavaScript.
# Excel in a Greek locale splits on semicolons, so one of those may start a cell too.
FORMULA_START = r"""^(?=\s*[=+\-@])|(?<=;)(?="?[=+\-@])"""
# The first digit of what may come back from a CSV file as another number or a date: 007, 1.50, 3/4.
NUMBER_START = r"^(?![1-9][0-9]{0,10}$)([ (.,$€]*)([0-9])(?=[0-9 .,:/%()eE$€+\-]*$)"

_FORMULA_START, _NUMBER_START = re.compile(FORMULA_START), re.compile(NUMBER_START)
_GUARD = re.compile(r"""^'(?=\s*[=+\-@])|(?<=;)'(?="?[=+\-@])""")
_SPELLING = re.compile(r"<U\+([0-9A-Fa-f]{4})>")


def spelt(char: str) -> str:
    return f"<U+{ord(char):04X}>"


def to_cell(text: str) -> str:
    """Spell out controls, and whatever from_cell would take for a spelling or a guard."""
    if text.isprintable() and "'" not in text and "<U" not in text:
        return text
    text = _SPELLING.sub(lambda match: spelt("<") + match[0][1:], text)
    return printable(_GUARD.sub(spelt("'"), text) if "'" in text else text)


def to_csv_cell(text: str) -> str:
    return fitted(without_formula(to_cell(text)))


def as_text(cell: object) -> str:
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def from_cell(cell: str) -> str:
    cell = _GUARD.sub("", cell) if "'" in cell else cell
    return _SPELLING.sub(lambda match: chr(int(match[1], 16)), cell) if "<U" in cell else cell


def fitted(cell: str) -> str:
    """Cut a cell to what a spreadsheet holds, which it counts in UTF-16."""
    if 2 * len(cell) <= LONGEST_CELL or len(units := cell.encode("utf-16-le")) <= 2 * LONGEST_CELL:
        return cell
    return units[: 2 * LONGEST_CELL].decode("utf-16-le", "ignore") + CUT


def without_formula(cell: str) -> str:
    return _FORMULA_START.sub("'", cell) if ";" in cell or not cell[:1].isalnum() else cell


def without_number(cell: str) -> str:
    return _NUMBER_START.sub(lambda match: match[1] + spelt(match[2]), cell)
