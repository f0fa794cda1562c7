"""Latin spelling: which letters carry which marks, and how English-like an ASCII word is."""

import unicodedata
from functools import cache

from marcgreek.charsets.charset import is_prefix, mark_of
from marcgreek.spelling import shapes
from marcgreek.spelling.letter_pairs import LATIN_PAIRS
from marcgreek.spelling.model import Model, Trait, chain_cost, traits_of
from marcgreek.spelling.shapes import Shape

# The common marks, with the letters they usually stand on in European and romanised text.
_USUAL_LETTERS = {
    "\N{COMBINING ACUTE ACCENT}": "aeiouycnsz",
    "\N{COMBINING GRAVE ACCENT}": "aeiou",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "aeiou",
    "\N{COMBINING DIAERESIS}": "aeiou",
    "\N{COMBINING TILDE}": "ano",
    "\N{COMBINING MACRON}": "aeiou",
    "\N{COMBINING BREVE}": "aigou",
    "\N{COMBINING DOT ABOVE}": "ezi",
    "\N{COMBINING CARON}": "cerszn",
    "\N{COMBINING RING ABOVE}": "au",
    "\N{COMBINING DOUBLE ACUTE ACCENT}": "ou",
    "\N{COMBINING CEDILLA}": "cst",
    "\N{COMBINING OGONEK}": "ae",
    "\N{COMBINING COMMA BELOW}": "st",
    "\N{COMBINING DOT BELOW}": "dhmnrstz",
    "\N{COMBINING LIGATURE LEFT HALF}": "itzk",
    "\N{COMBINING LIGATURE RIGHT HALF}": "aeush",
}
_LESS_COMMON_MARKS = "\u0307\u030a\u030b\u030c\u0326\u0328"
# ISO 5426 has no degree sign: catalogues write a ring on a space, which takes back most of its cost.
_DEGREE_SIGN = {("0", "\N{COMBINING RING ABOVE}"), ("\N{COMBINING RING ABOVE}", " ")}
_COMMON_LETTERS = "éèàáíóúüöäçñßøłæœ"
_COMMON_SIGNS = "©°·£€’ʹʺ«»“”–—\x98\x9c"


def _trait(char: str) -> Trait:
    if char.isascii():
        letter = char.lower() if char.isalpha() or char == " " else "0" if char.isdigit() else "_"
        return Trait(shapes.shape_of_ascii(char), letter)
    if is_prefix(char):
        mark = mark_of(char)
        return Trait(Shape.MARK, mark, _mark_rarity(mark))
    if unicodedata.name(char, "").startswith("LATIN"):
        shape = Shape.SMALL if char.islower() else Shape.CAPITAL
        return Trait(shape, rarity=1 if char == "é" else 3 if char.lower() in _COMMON_LETTERS else 6)
    return Trait(shapes.shape_of_sign(char), rarity=2 if char in _COMMON_SIGNS else 5)


def mark_cost(mark: str, letter: str) -> int:
    """Cost a mark on a small letter, given that the letter has one."""
    return _mark_rarity(mark) + _letter_cost(mark, letter)


def _mark_rarity(mark: str) -> int:
    return 1 if mark == "\u0301" else 3 if mark in _USUAL_LETTERS else 7


def _letter_cost(first: str, second: str) -> int:
    if (first, second) in _DEGREE_SIGN:
        return -8
    if first.isascii() or not second.isalpha():
        return 0
    if second in _USUAL_LETTERS.get(first, ""):
        return 4 if first in _LESS_COMMON_MARKS else 2
    # Unicode has a composed letter for nearly every pair that some language uses.
    return 8 if len(unicodedata.normalize("NFC", second + first)) == 1 else 12


@cache
def latin_model(encoding: str) -> Model:
    return Model(traits_of(encoding, _trait), shapes.LATIN, _letter_cost)


_EDGE_SIGNS = b"\"'![]"
_NOT_LETTERS = bytes(byte for byte in range(0x100) if not bytes([byte]).isalpha())
_TO_INDEXES = bytes.maketrans("".join(LATIN_PAIRS).encode(), bytes(range(len(LATIN_PAIRS))))
_PAIR_COSTS = [[int(digit, 16) for digit in row] for row in LATIN_PAIRS.values()]


def ascii_word_cost(word: bytes) -> int:
    """Cost a word as English or a language like it, on the same scale as the Greek model."""
    letters, signs = word, 0
    if not word.isalpha():
        core = word.strip(_EDGE_SIGNS)
        letters, apostrophes = core.translate(None, _NOT_LETTERS), core.count(b"'")
        signs = 6 * (len(word) - len(core) + apostrophes) + 16 * (len(core) - len(letters) - apostrophes)
    case = (
        1 if letters.islower() else 2 if letters.istitle() else len(letters) + 1 if letters.isupper() else 12
    )
    return signs + case + chain_cost(_PAIR_COSTS, (b"_%b_" % letters.lower()).translate(_TO_INDEXES))
