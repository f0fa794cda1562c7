"""A character set, and the prefixes that decoded text holds until marks are placed.

Legacy sets put a mark before its letter, Unicode after. A prefix is a mark still before its letter,
held as a lone surrogate: no real text has one, so it cannot be confused with a mark in place.
"""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

GREEK_MARKS = "\u0300\u0301\u0308\u0342\u0313\u0314\u0345"
SPACING_GREEK = dict(zip(GREEK_MARKS, "\u1fef\u0384\u00a8\u1fc0\u1fbf\u1ffe\u037a", strict=True))
# The combining characters of ANSEL, ISO 5426, Hebrew and Arabic.
_OTHER_RANGES = ((0x300, 0x360), (0x5B0, 0x5C1), (0x64B, 0x652), (0xFB1E, 0xFB1E), (0xFE20, 0xFE23))
_OTHER_MARKS = "".join(chr(point) for first, last in _OTHER_RANGES for point in range(first, last + 1))

FIRST_PREFIX = 0xD800
_ALL_MARKS = GREEK_MARKS + _OTHER_MARKS
CAPITAL_PREFIX = chr(FIRST_PREFIX + len(_ALL_MARKS))
# For regular expressions: any prefix.
PREFIXES = f"{chr(FIRST_PREFIX)}-{CAPITAL_PREFIX}"
LOST = "\udfff"


def greek_prefix(mark: str) -> str:
    return chr(FIRST_PREFIX + GREEK_MARKS.index(mark))


def other_prefix(mark: str) -> str:
    return chr(FIRST_PREFIX + _ALL_MARKS.index(mark, len(GREEK_MARKS)))


def is_prefix(char: str) -> bool:
    return chr(FIRST_PREFIX) <= char <= CAPITAL_PREFIX


def is_greek_prefix(char: str) -> bool:
    return 0 <= ord(char) - FIRST_PREFIX < len(GREEK_MARKS)


def mark_of(prefix: str) -> str:
    return _ALL_MARKS[ord(prefix) - FIRST_PREFIX]


GREEK_LETTERS = "\u0386\u0388-\u03e1\u1f00-\u1fbc\u1fc2-\u1fcc\u1fd0-\u1fdb\u1fe0-\u1fec\u1ff2-\u1ffc"
GREEK_LETTER = re.compile(f"[{GREEK_LETTERS}]")
# The Greek capital that looks just like each of these Latin ones.
LATIN_TWINS = dict(zip("ABEZHIKMNOPTYX", "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", strict=True))
TO_SEVEN_BITS = bytes(byte & 0x7F for byte in range(0x100))
NON_SORT_BEGIN, NON_SORT_END = "\x98", "\x9c"
MARC8_CONTROLS = {
    0x88: NON_SORT_BEGIN,
    0x89: NON_SORT_END,
    0x8D: "\N{ZERO WIDTH JOINER}",
    0x8E: "\N{ZERO WIDTH NON-JOINER}",
}
# UNIMARC adds partial line down and up, around subscripts and superscripts.
_MARC_CONTROLS = {**MARC8_CONTROLS, 0x8B: "\x8b", 0x8C: "\x8c"}


@dataclass(frozen=True, eq=False)
class Charset:
    """A set of graphic characters that can stand in either half of the code table."""

    name: str
    chars: Mapping[int, str] = field(default_factory=dict)  # by 7-bit position
    width: int = 1
    c1: Mapping[int, str] = field(default_factory=lambda: _MARC_CONTROLS)  # 80-9F, while it is on the right
    codec: str | None = None  # a Python codec that reads the whole right half instead

    @property
    def is_supported(self) -> bool:
        return bool(self.chars or self.codec) or self.c1 is not _MARC_CONTROLS


def with_prefixes(table: Mapping[int, str], *, greek: bool = False) -> dict[int, str]:
    """Turn the combining characters of a table into prefixes."""
    prefix = greek_prefix if greek else other_prefix
    return {
        position: prefix(char) if unicodedata.combining(char) else char for position, char in table.items()
    }
