"""An encoding as a chain of bytes: the cost of each byte given the one before."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from marcgreek.charsets.charset import LOST
from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.encodings import right_half
from marcgreek.charsets.marc8 import ASCII
from marcgreek.records.arrays import Array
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

    def pair_costs(self) -> Array:
        """Return the same for every pair, indexed by its first byte and its second."""
        shapes = np.array(self.shape_costs, dtype=np.int16)[self.shapes][:, self.shapes]
        letters = np.array(self.letter_costs, dtype=np.int16)[self.letters][:, self.letters]
        ceilings = np.array(self.ceilings, dtype=np.int16)[self.shapes][:, self.shapes]
        costs: Array = np.minimum(shapes + letters + np.array(self.rarities, dtype=np.int16), ceilings)
        return costs


def chain_cost(pair_costs: list[list[int]], data: bytes) -> int:
    total, row = 0, pair_costs[data[0]]
    for byte in data[1:]:
        total += row[byte]
        row = pair_costs[byte]
    return total


def traits_of(encoding: str, trait: Callable[[str], Trait]) -> list[Trait]:
    # In two parts, since 98 and 9C are non-sorting marks only as a pair, and a rare one.
    parts = bytes(range(0x9A)), bytes(range(0x9A, 0x100))
    chars = "".join(decode_halves(part, ASCII, right_half(encoding)) for part in parts)
    return [Trait(Shape.UNASSIGNED) if char == LOST else trait(char) for char in chars]
