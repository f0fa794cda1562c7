"""The shape of words: which kinds of character may follow which, at what cost in bits.

The costs are estimates of -log2(probability), the same for every encoding of a script.
"""

from collections.abc import Mapping
from enum import IntEnum, auto

IMPOSSIBLE = 24


class Shape(IntEnum):
    SPACE = 0  # also controls and most ASCII punctuation
    STOP = auto()  # full stop and apostrophe, which may cut a word anywhere
    DIGIT = auto()
    ASCII_SMALL = auto()
    ASCII_CAPITAL = auto()
    SMALL = auto()  # this and the rest are in the right half
    CAPITAL = auto()
    ACCENTED_SMALL = auto()
    ACCENTED_CAPITAL = auto()
    LATIN_LETTER = auto()  # in a Greek code page: Mac Greek has the French and German ones
    MARK = auto()
    CAPITALISER = auto()  # Advance Greek's prefix
    OPENER = auto()
    CLOSER = auto()
    NUMERAL_SIGN = auto()
    APOSTROPHE = auto()
    SYMBOL = auto()
    NON_SORT = auto()
    UNASSIGNED = auto()


S = Shape
# For each shape: the cost of any successor not named, then of those named.
Rules = Mapping[Shape, tuple[int, Mapping[Shape, int]]]

_ANYTHING = (6, {S.SPACE: 3})
_GREEK_WORD_START = {
    S.SMALL: 1,
    S.CAPITAL: 2,
    S.ACCENTED_SMALL: 3,
    S.ACCENTED_CAPITAL: 5,
    S.MARK: 3,
    S.CAPITALISER: 2,
    S.OPENER: 6,
    S.NON_SORT: 7,
    S.LATIN_LETTER: 10,
}
_AFTER_GREEK_LETTER = {S.SPACE: 0, S.STOP: 0, S.CLOSER: 6, S.NUMERAL_SIGN: 6, S.APOSTROPHE: 6, S.NON_SORT: 10}
_AFTER_GREEK_SMALL = {**_AFTER_GREEK_LETTER, S.SMALL: 0, S.MARK: 2, S.CAPITALISER: 3, S.DIGIT: 8}
_AFTER_GREEK_CAPITAL = {**_AFTER_GREEK_LETTER, S.SMALL: 1, S.CAPITAL: 1, S.MARK: 2, S.DIGIT: 6}
_AFTER_SIGN = {S.SPACE: 1, S.STOP: 2, S.CLOSER: 6, S.NON_SORT: 6}

# A word has one script, capitals come first or throughout, and an accent is not next to another.
GREEK: Rules = {
    S.SPACE: (11, _GREEK_WORD_START),
    S.STOP: (12, {**_GREEK_WORD_START, S.SMALL: 3, S.CAPITAL: 3, S.CLOSER: 7}),
    S.DIGIT: (11, {S.SMALL: 5, S.CAPITAL: 6, S.CLOSER: 7, S.CAPITALISER: 6}),
    S.ASCII_SMALL: (18, {S.CLOSER: 11, S.LATIN_LETTER: 7}),
    S.ASCII_CAPITAL: (13, {S.CLOSER: 11, S.LATIN_LETTER: 7}),
    S.LATIN_LETTER: (18, {S.ASCII_SMALL: 4, S.SPACE: 3, S.STOP: 4, S.ASCII_CAPITAL: 10, S.LATIN_LETTER: 9}),
    S.SMALL: (16, {**_AFTER_GREEK_SMALL, S.ACCENTED_SMALL: 2, S.ASCII_SMALL: 18}),
    S.CAPITAL: (16, {**_AFTER_GREEK_CAPITAL, S.ACCENTED_SMALL: 2, S.ACCENTED_CAPITAL: 9, S.ASCII_SMALL: 18}),
    S.ACCENTED_SMALL: (16, {**_AFTER_GREEK_SMALL, S.NUMERAL_SIGN: 14, S.APOSTROPHE: 12}),
    S.ACCENTED_CAPITAL: (16, {S.SMALL: 0, S.CAPITAL: 4, S.SPACE: 5, S.STOP: 3}),
    S.MARK: (18, {S.SMALL: 0, S.CAPITAL: 4, S.MARK: 3, S.CAPITALISER: 4, S.SPACE: 7, S.STOP: 10}),
    S.CAPITALISER: (20, {S.SMALL: 0, S.MARK: 3}),
    S.OPENER: (14, {**_GREEK_WORD_START, S.CAPITAL: 1, S.ASCII_CAPITAL: 8, S.DIGIT: 7, S.SPACE: 6}),
    S.CLOSER: (14, _AFTER_SIGN),
    S.NUMERAL_SIGN: (14, {**_AFTER_SIGN, S.CAPITAL: 6}),
    S.APOSTROPHE: (14, {**_AFTER_SIGN, S.SMALL: 5, S.ACCENTED_SMALL: 5}),
    S.SYMBOL: (12, {**_AFTER_SIGN, S.DIGIT: 4}),
    S.NON_SORT: (8, _GREEK_WORD_START),
    S.UNASSIGNED: _ANYTHING,
}

# The most that a pair of these shapes costs, whatever its letters.
Ceilings = Mapping[tuple[Shape, Shape], int]

# Capitals need not spell a word. Any letter may follow any in an abbreviation, and typists mix up the
# capitals that Greek and Latin share. For two Greek capitals 8, 10 and 12 were tried: 12 misread
# abbreviations, and 8 let three times as much KOI8-R pass for Greek as 10. For a Latin capital before a Greek
# one, 13 put doubts on French capitals in ISO 5426. The others are estimates on the same scale.
GREEK_CAPITALS: Ceilings = {
    (S.CAPITAL, S.CAPITAL): 10,
    (S.CAPITAL, S.SPACE): 8,
    (S.CAPITAL, S.STOP): 3,
    (S.STOP, S.CAPITAL): 7,
    (S.CAPITAL, S.ASCII_CAPITAL): 10,
    (S.ASCII_CAPITAL, S.CAPITAL): 16,
    (S.CAPITAL, S.ASCII_SMALL): 18,
}

_LATIN_WORD_START = {S.MARK: 5, S.SMALL: 7, S.CAPITAL: 7, S.OPENER: 7, S.SYMBOL: 7, S.NON_SORT: 5}
_IN_LATIN_WORD = {S.MARK: 3, S.SMALL: 4, S.APOSTROPHE: 5, S.CLOSER: 8, S.SYMBOL: 10, S.NON_SORT: 9}
_AFTER_LATIN_LETTER = {S.SPACE: 3, S.STOP: 4, S.ASCII_SMALL: 4, S.MARK: 6, S.SMALL: 9, S.APOSTROPHE: 8}

# Most of a Latin word is ASCII, and a mark stands before an ASCII letter.
LATIN: Rules = {
    S.SPACE: (10, {**_LATIN_WORD_START, S.APOSTROPHE: 7}),
    S.STOP: (10, {**_LATIN_WORD_START, S.APOSTROPHE: 8}),
    S.DIGIT: (11, {S.SYMBOL: 5, S.APOSTROPHE: 5, S.CLOSER: 8}),
    S.ASCII_SMALL: (14, _IN_LATIN_WORD),
    S.ASCII_CAPITAL: (11, {**_IN_LATIN_WORD, S.CAPITAL: 6}),
    S.SMALL: (14, _AFTER_LATIN_LETTER),
    S.CAPITAL: (14, {**_AFTER_LATIN_LETTER, S.ASCII_CAPITAL: 6, S.SPACE: 7, S.STOP: 6}),
    S.MARK: (18, {S.ASCII_SMALL: 0, S.ASCII_CAPITAL: 3, S.MARK: 8, S.SMALL: 8, S.CAPITAL: 11, S.SPACE: 11}),
    S.OPENER: (12, {S.ASCII_CAPITAL: 4, S.ASCII_SMALL: 6, S.SPACE: 3, S.DIGIT: 6, S.MARK: 6}),
    S.CLOSER: (14, _AFTER_SIGN),
    S.APOSTROPHE: (11, {**_AFTER_LATIN_LETTER, S.ASCII_CAPITAL: 6, S.DIGIT: 5, S.MARK: 4}),
    S.SYMBOL: (12, {**_AFTER_SIGN, S.SPACE: 2, S.STOP: 4, S.DIGIT: 2, S.ASCII_CAPITAL: 11}),
    S.NON_SORT: (7, {S.ASCII_CAPITAL: 4, S.ASCII_SMALL: 5, S.MARK: 5}),
    S.UNASSIGNED: _ANYTHING,
}


def cost_matrix(rules: Rules) -> list[list[int]]:
    rows = (rules.get(first, _ANYTHING) for first in Shape)
    return [
        [IMPOSSIBLE if second is S.UNASSIGNED else named.get(second, otherwise) for second in Shape]
        for otherwise, named in rows
    ]


def shape_of_ascii(char: str) -> Shape:
    if char.isalpha():
        return S.ASCII_SMALL if char.islower() else S.ASCII_CAPITAL
    return S.DIGIT if char.isdigit() else S.STOP if char in ".'" else S.SPACE


def shape_of_sign(char: str) -> Shape:
    kinds = {
        "«“„‘¿¡\u0375": S.OPENER,
        "»”\u037e\u0387·…": S.CLOSER,
        "\u0374΄´": S.NUMERAL_SIGN,
        "’ʼʻʹʺ′″\u200c\u200d": S.APOSTROPHE,
        "\x98\x9c": S.NON_SORT,
    }
    return next((shape for signs, shape in kinds.items() if char in signs), S.SYMBOL)
