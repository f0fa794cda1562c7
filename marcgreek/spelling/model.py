"""An encoding as a chain of bytes: the cost of each byte given the one before."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from marcgreek.charsets.charset import LOST
from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.encodings import right_half
from marcgreek.charsets.marc8 import ASCII
from marcgreek.spelling.shapes import Ceilings, Rules, Shape, cost_matrix

# The most that five bits hold. It is also more than any pair of well-spelt text costs.
HIGHEST_COST = 31


class Trait(NamedTuple):
    """What the spelling rules need to know of a character."""

    shape: Shape
    letter: str = "_"  # its name in the letter rules
    rarity: int = 0


class Model:
    """A pair costs the sum of three things: its shapes, its letters, and the second's rarity.

    The sum is cut off at the ceiling for its shapes.
    """

    def __init__(
        self,
        traits: list[Trait],
        rules: Rules,
        letter_cost: Callable[[str, str], int],
        ceilings: Ceilings | None = None,
    ) -> None:
        alphabet = sorted({trait.letter for trait in traits})
        self.shapes = [int(trait.shape) for trait in traits]
        self.letters = [alphabet.index(trait.letter) for trait in traits]
        self.rarities = [trait.rarity for trait in traits]
        self.shape_costs = cost_matrix(rules)
        self.ceilings = [[HIGHEST_COST] * len(Shape) for _ in Shape]
        for (before, after), ceiling in (ceilings or {}).items():
            self.ceilings[before][after] = ceiling
        self.letter_costs = [[letter_cost(first, second) for second in alphabet] for first in alphabet]

    def pair_cost(self, first: int, second: int) -> int:
        before, after = self.shapes[first], self.shapes[second]
        letters = self.letter_costs[self.letters[first]][self.letters[second]]
        return min(
            self.shape_costs[before][after] + letters + self.rarities[second], self.ceilings[before][after]
        )

    def cost(self, data: bytes) -> int:
        return sum(self.pair_cost(*pair) for pair in pairwise(data))


def traits_of(encoding: str, trait: Callable[[str], Trait]) -> list[Trait]:
    chars = decode_halves(bytes(range(0x100)), ASCII, right_half(encoding))
    return [Trait(Shape.UNASSIGNED) if char == LOST else trait(char) for char in chars]
