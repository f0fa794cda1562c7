"""Replacing each character of a long text, together with its marks, without a loop over the characters."""

import re
from collections.abc import Callable

from marcgreek.records.record import DELIMITER

# For regular expressions: what can stand before a letter in a legacy set, or composes with one that it has.
MARKS = "\u0300-\u036f\u05b0-\u05c2\u064b-\u0655\u1161-\u11c2\u3099\u309a\ufb1e\ufe20-\ufe23"
# Any character that can carry marks, which a separator or a subfield's code cannot.
BASE = f"(?<!{DELIMITER})[^\x1d-\x1f{MARKS}]"
# More marks than any language piles on a letter; the rest count as marks with no letter.
MOST_MARKS = 8
CLUSTER = f"(?:{BASE})?[{MARKS}]{{1,{MOST_MARKS}}}"


class CharacterTable(dict[int, str]):
    """A table for str.translate that works out each entry when it is first needed."""

    def __init__(self, encode: Callable[[str], str]) -> None:
        self._encode = encode

    def __missing__(self, point: int) -> str:
        return self.setdefault(point, self._encode(chr(point)))


def translate(
    text: str,
    table: CharacterTable,
    hint: re.Pattern[str],
    clusters: re.Pattern[str],
    encode: Callable[[re.Match[str]], str],
) -> str:
    """Put each match of `clusters` through `encode`, and the characters between them through the table.

    That search is slow, so it is made only in the fields where `hint` matches.
    """
    pieces, position, end = list[str](), 0, 0
    while found := hint.search(text, end):
        start = text.rfind("\x1e", 0, found.start()) + 1
        end = text.find("\x1e", found.end()) + 1 or len(text)
        for match in clusters.finditer(text, start, end):
            pieces += text[position : match.start()].translate(table), encode(match)
            position = match.end()
    return "".join([*pieces, text[position:].translate(table)])
