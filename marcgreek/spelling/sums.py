"""The cost of many fields under every candidate encoding at once."""

from functools import cache

import numpy as np

from marcgreek.records.arrays import Array, sizes, where
from marcgreek.spelling.costs import CANDIDATES, models
from marcgreek.spelling.model import HIGHEST_COST

# The rows of a table of costs: one for each candidate, then the number of pairs, and the least cost.
PAIRS, LEAST = len(CANDIDATES), len(CANDIDATES) + 1
# Four costs share each 64-bit sum, so a sum is cut before one can spill into the next.
_LONGEST_SUM = 0xFFFF // HIGHEST_COST


@cache
def _pair_costs() -> Array:
    """Index by a byte, plus 256 times the next."""
    costs = np.zeros((0x10000, LEAST // 4 * 4 + 4), dtype=np.uint16)
    for number, model in enumerate(models()):
        costs[:, number] = model.pair_costs().T.ravel()
    costs[:, PAIRS] = 1
    return costs.view(np.uint64)


def field_costs(words: Array, bounds: Array, candidates: Array) -> tuple[Array, Array]:
    """Cost each pair of neighbours that has a byte above 7F. A space opens `words`, and ends each field.

    Return those of the candidate fields that have any such pair, and a table of costs with a column for each.
    """
    places = where((words[:-1] | words[1:]) >= 0x80)
    pairs = np.ndarray((len(words) - 1,), "<u2", words, strides=(1,)).copy().take(places)
    firsts = places.searchsorted(bounds.take(candidates))
    has_pairs = sizes(np.append(firsts, len(places))) > 0
    fields, firsts = candidates.compress(has_pairs), firsts.compress(has_pairs)
    is_long = len(pairs) > _LONGEST_SUM and sizes(np.append(firsts, len(pairs))).max() > _LONGEST_SUM
    cuts = np.union1d(firsts, np.arange(0, len(pairs), _LONGEST_SUM)) if is_long else firsts
    packed = np.add.reduceat(_pair_costs().take(pairs, axis=0), cuts)
    costs = packed.view(np.uint16).T.astype(np.int32, order="C")
    if is_long:
        costs = np.add.reduceat(costs, cuts.searchsorted(firsts), axis=1)
    np.minimum.reduce(costs[:PAIRS], out=costs[LEAST])
    return fields, costs
