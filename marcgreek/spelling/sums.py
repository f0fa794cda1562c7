"""The cost of many stretches of bytes under every candidate encoding at once."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from marcgreek.records.arrays import Array, sizes, where
from marcgreek.spelling.costs import CANDIDATES, model_of
from marcgreek.spelling.model import HIGHEST_COST

# The rows of a table of costs: one for each candidate, then the number of pairs, and the least cost.
PAIRS, LEAST = -2, -1
MOST_CANDIDATES = 16  # one bit each
# A word with no pair this dear is well spelt. One Latin letter beside a Greek capital costs just this.
_ODD_PAIR = 10
# Four costs share each 64-bit sum, so a sum is cut before one can spill into the next.
_LONGEST_SUM = 0xFFFF // HIGHEST_COST


class Sums(NamedTuple):
    stretches: Array  # those that have a byte above 7F; the other two have a column for each
    costs: Array
    oddities: Array  # a bit for each candidate in which it has an odd pair


@lru_cache(maxsize=8)
def _tables(names: tuple[str, ...]) -> tuple[Array, Array]:
    """Return each pair's costs, four to a row, and its oddities. Index by a byte, plus 256 times the next."""
    costs = np.zeros((0x10000, (len(names) + 5) // 4 * 4), dtype=np.uint16)
    oddities = np.zeros(0x10000, dtype=np.uint16)
    for number, name in enumerate(names):
        costs[:, number] = own = model_of(name).pair_costs().T.ravel()
        oddities |= (own >= _ODD_PAIR).astype(np.uint16) << number
    costs[:, len(names)] = 1
    return costs.view(np.uint64).T.copy(), oddities


def sum_costs(words: Array, bounds: Array, wanted: Array, names: tuple[str, ...] = CANDIDATES) -> Sums:
    """Cost each pair of neighbours that has a byte above 7F, and add them up for the wanted stretches.

    Each stretch has an ASCII byte at either bound, and the others have no byte above 7F.
    """
    places = where((words[:-1] | words[1:]) >= 0x80)
    pairs = np.ndarray((len(words) - 1,), "<u2", words, strides=(1,)).copy().take(places).astype(np.intp)
    firsts = places.searchsorted(bounds.take(wanted))
    has_pairs = sizes(np.append(firsts, len(places))) > 0
    stretches, firsts = wanted.compress(has_pairs), firsts.compress(has_pairs)
    is_long = len(pairs) > _LONGEST_SUM and sizes(np.append(firsts, len(pairs))).max() > _LONGEST_SUM
    cuts = np.union1d(firsts, np.arange(0, len(pairs), _LONGEST_SUM)) if is_long else firsts
    pair_costs, oddities = _tables(names)
    packed = np.stack([np.add.reduceat(four.take(pairs), cuts) for four in pair_costs], axis=1)
    costs = packed.view(np.uint16).T[: len(names) + 2].astype(np.int32, order="C")
    if is_long:
        costs = np.add.reduceat(costs, cuts.searchsorted(firsts), axis=1)
    np.minimum.reduce(costs[:PAIRS], out=costs[LEAST])
    return Sums(stretches, costs, np.bitwise_or.reduceat(oddities.take(pairs), firsts))
