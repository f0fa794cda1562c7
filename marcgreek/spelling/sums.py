"""The cost of many fields under every candidate encoding at once."""

from functools import cache

import numpy as np

from marcgreek.arrays import Array, sizes, where
from marcgreek.spelling.costs import CANDIDATES, models
from marcgreek.spelling.model import HIGHEST_COST

# The rows of a table of costs: one for each candidate, then the number of pairs, and the least cost.
PAIRS, LEAST = len(CANDIDATES), len(CANDIDATES) + 1
# Four costs share each 64-bit sum, so a sum is cut before one can spill into the next.
_LONGEST_SUM = 0xFFFF // HIGHEST_COST


@cache
def _pair_costs() -> list[Array]:
    """Index each by a byte, plus 256 times the next."""
    costs = np.zeros((LEAST // 4 + 1, 0x10000, 4), dtype=np.uint16)
    for number, model in enumerate(models()):
        costs[number // 4, :, number % 4] = model.pair_costs().T.ravel()
    costs[PAIRS // 4, :, PAIRS % 4] = 1
    return list(costs.view(np.uint64).reshape(len(costs), -1))


def field_costs(words: Array, bounds: Array) -> tuple[Array, Array]:
    """Cost each pair of neighbours that has a byte above 7F. A space opens `words`, and ends each field.

    Return the fields that have any such pair, and a table of costs with a column for each.
    """
    places = where((words[:-1] | words[1:]) >= 0x80)
    pairs = np.ndarray((len(words) - 1,), "<u2", words, strides=(1,)).copy().take(places).astype(np.intp)
    firsts = places.searchsorted(bounds)
    fields = where(sizes(firsts))
    firsts = firsts.take(fields)
    is_long = len(pairs) > _LONGEST_SUM and sizes(np.append(firsts, len(pairs))).max() > _LONGEST_SUM
    cuts = np.union1d(firsts, np.arange(0, len(pairs), _LONGEST_SUM)) if is_long else firsts
    packed = np.array([np.add.reduceat(row.take(pairs), cuts) for row in _pair_costs()])
    costs = packed[..., None].view(np.uint16).transpose(0, 2, 1).astype(np.int32, order="C")
    costs = costs.reshape(4 * len(packed), len(cuts))
    if is_long:
        costs = np.add.reduceat(costs, cuts.searchsorted(firsts), axis=1)
    np.minimum.reduce(costs[:PAIRS], out=costs[LEAST])
    return fields, costs
