"""Greek spelling: which letters follow which, and where accents and final sigma may stand."""

import unicodedata
from functools import cache

from marcgreek.charsets.charset import CAPITAL_PREFIX, GREEK_LETTER, is_prefix
from marcgreek.spelling import shapes
from marcgreek.spelling.letter_pairs import GREEK_PAIRS
from marcgreek.spelling.model import Model, Trait, traits_of
from marcgreek.spelling.shapes import Shape

_PAIRS = {
    first: {second: int(cost, 16) for second, cost in zip(GREEK_PAIRS, row, strict=True)}
    for first, row in GREEK_PAIRS.items()
}
_VOWELS = "αεηιουω"
_MARK, _CAPITALISER, _NUMERAL, _STOP = "´", "^", "ϛ", "."
_RARITY = {"ΐ": 6, "ΰ": 10, "ϊ": 6, "ϋ": 7, "Ϊ": 6, "Ϋ": 7, "ϐ": 2}
_UNHEARD_OF = 14


def _trait(char: str) -> Trait:
    if char.isascii():
        shape = shapes.shape_of_ascii(char)
        return Trait(shape, _STOP if shape in (Shape.STOP, Shape.DIGIT) else "_")
    if char == CAPITAL_PREFIX:
        return Trait(Shape.CAPITALISER, _CAPITALISER)
    if is_prefix(char):
        return Trait(Shape.MARK, _MARK)
    if unicodedata.name(char, "").startswith("LATIN"):
        return Trait(Shape.LATIN_LETTER, rarity=1 if char == "é" else 3)
    if not GREEK_LETTER.match(char):
        shape = shapes.shape_of_sign(char)
        cuts_word = shape in (Shape.NUMERAL_SIGN, Shape.APOSTROPHE)
        return Trait(shape, _STOP if cuts_word else "_", 5 if shape is Shape.SYMBOL else 0)
    base, *marks = list(unicodedata.normalize("NFKD", char))
    letter = "Σ" if base == "Σ" else base.lower() if base.lower() in _PAIRS else _NUMERAL
    if "\u0301" in marks:
        shape = Shape.ACCENTED_SMALL if char.islower() else Shape.ACCENTED_CAPITAL
    else:
        shape = Shape.SMALL if char.islower() else Shape.CAPITAL
    return Trait(shape, letter, _RARITY.get(char, 0))


@cache
def _letter_cost(first: str, second: str) -> int:
    if first in _PAIRS and second in _PAIRS:
        return 0 if first == second == "_" else _PAIRS[first][second]
    if first == "Σ":
        return min(_letter_cost("σ", second), _letter_cost("ς", second) + 1)
    if second == "Σ":
        return min(_letter_cost(first, "σ"), _letter_cost(first, "ς"))
    if first == _STOP:
        return _letter_cost("_", second)
    if second == _STOP:
        # Any letter may end an abbreviation.
        return min(_letter_cost(first, "_") + 1, 5) if first != "_" else 0
    if second in (_MARK, _CAPITALISER):
        return _UNHEARD_OF if first == "ς" and second == _MARK else 0
    if first == _MARK:
        return 3 if second in _VOWELS else 7 if second == "ρ" else 0 if second == "_" else _UNHEARD_OF
    if first == _CAPITALISER:
        return 4 if second in _VOWELS else 5
    return 12 if second == _NUMERAL else 4 if second == "_" else 9


@cache
def greek_model(encoding: str, *, any_capitals: bool = False) -> Model:
    """With any_capitals, abbreviations and Latin look-alikes cost little more than words do."""
    ceilings = shapes.GREEK_CAPITALS if any_capitals else None
    return Model(traits_of(encoding, _trait), shapes.GREEK, _letter_cost, ceilings)
