"""Rough models of what legacy Greek must not be confused with: Russian, and UTF-8."""

from marcgreek.spelling import shapes
from marcgreek.spelling.model import Model, Trait, traits_of
from marcgreek.spelling.shapes import Shape

_RUSSIAN_BY_COST = {3: "оеаи", 4: "нтсрвл", 5: "кмдпуя", 6: "ыьгзбчй", 7: "хжшюц", 8: "щэф"}
_RUSSIAN_VOWELS = "оеаиуяыюэь"


def _russian_trait(char: str) -> Trait:
    if char.isascii():
        return Trait(shapes.shape_of_ascii(char))
    if not "Ѐ" <= char <= "ӿ":
        return Trait(shapes.shape_of_sign(char), rarity=3)
    rarity = next((cost for cost, letters in _RUSSIAN_BY_COST.items() if char.lower() in letters), 11)
    kind = "vowel" if char.lower() in _RUSSIAN_VOWELS else "consonant"
    return Trait(Shape.SMALL if char.islower() else Shape.CAPITAL, kind, rarity)


def _russian_letter_cost(first: str, second: str) -> int:
    if first == "_":
        return 0
    if second == "_":
        return 3
    return 0 if first != second else 2 if first == "vowel" else 1


def russian_model(encoding: str) -> Model:
    # Cyrillic words have the same shapes as Greek ones.
    return Model(traits_of(encoding, _russian_trait), shapes.GREEK, _russian_letter_cost)


_BROKEN_UTF8_PAIR = 20
_UTF8_PAIRS = {
    ("ascii", "lead"): 5,
    ("lead", "tail"): 3,
    ("tail", "lead"): 3,
    ("tail", "tail"): 8,
    ("tail", "ascii"): 2,
}


def utf8_model() -> Model:
    kinds = ["ascii"] * 0x80 + ["tail"] * 0x40 + ["never"] * 2 + ["lead"] * 0x33 + ["never"] * 0x0B
    return Model(
        [Trait(Shape.SPACE, kind) for kind in kinds],
        {Shape.SPACE: (0, {})},
        lambda first, second: _UTF8_PAIRS.get((first, second), _BROKEN_UTF8_PAIR),
    )
