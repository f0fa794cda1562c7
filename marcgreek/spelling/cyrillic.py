"""Cyrillic spelling, modelled so that it is not taken for Greek."""

from functools import cache

from marcgreek.spelling import shapes
from marcgreek.spelling.cyrillic_pairs import CYRILLIC_PAIRS
from marcgreek.spelling.model import Model, Trait, traits_of
from marcgreek.spelling.shapes import Shape

_CYRILLIC_COLUMNS = {letter: column for column, letter in enumerate(CYRILLIC_PAIRS)}


def _cyrillic_trait(char: str) -> Trait:
    if char.isascii():
        shape = shapes.shape_of_ascii(char)
        return Trait(shape, "." if shape is Shape.STOP else "_")
    if not "Ѐ" <= char <= "ӿ":
        return Trait(shapes.shape_of_sign(char))
    letter = char.lower() if char.lower() in CYRILLIC_PAIRS else "ё"
    return Trait(Shape.SMALL if char.islower() else Shape.CAPITAL, letter)


def _cyrillic_letter_cost(first: str, second: str) -> int:
    before, after = first.replace(".", "_"), second.replace(".", "_")
    cost = 0 if before == after == "_" else int(CYRILLIC_PAIRS[before][_CYRILLIC_COLUMNS[after]], 16)
    # Any letter may end an abbreviation.
    return min(cost, 4) if second == "." else cost


@cache
def cyrillic_model(encoding: str) -> Model:
    # Cyrillic words have the same shapes as Greek ones.
    return Model(traits_of(encoding, _cyrillic_trait), shapes.GREEK, _cyrillic_letter_cost)
