"""The cost of many fields under every candidate encoding at once."""

from functools import cache

import numpy as np

from marcgreek.arrays import Array, sizes, where
from marcgreek.spelling.costs import CANDIDATES, models
from marcgreek.spelling.model import HIGHEST_COST

# Four costs share each 64-bit sum, so a sum is cut before one can spill into the next.
_LONGEST_SUM = 0xFFFF // HIGHEST_COST


@cache
def _pair_costs() -> Array:
    """Index a row by a byte, plus 256 times the next."""
    costs = np.zeros((-(-len(CANDIDATES) // 4), 0x10000, 4), dtype=np.uint16)
    for number, model in enumerate(models()):
        costs[number // 4, :, number % 4] = model.pair_costs().T.ravel()
    return costs.view(np.uint64)[..., 0]


def field_costs(words: Array, bounds: Array) -> tuple[Array, Array, Array]:
    """Cost each pair of neighbours that has a byte above 7F. A space opens `words`, and ends each field.

    Return the fields that have any, their costs with a row for each candidate, and their numbers of pairs.
    """
    places = where((words[:-1] | words[1:]) >= 0x80)
    pairs = np.ndarray((len(words) - 1,), "<u2", words, strides=(1,)).copy().take(places).astype(np.intp)
    firsts = places.searchsorted(bounds)
    fields = where(sizes(firsts))
    counts, firsts = sizes(firsts).take(fields), firsts.take(fields)
    is_long = len(pairs) > _LONGEST_SUM and counts.max() > _LONGEST_SUM
    cuts = np.union1d(firsts, np.arange(0, len(pairs), _LONGEST_SUM)) if is_long else firsts
    sums = np.array([np.add.reduceat(row.take(pairs), cuts) for row in _pair_costs()])
    costs = sums[..., None].view(np.uint16).transpose(0, 2, 1).astype(np.int32, order="C")
    costs = costs.reshape(4 * len(sums), len(cuts))[: len(CANDIDATES)]
    return fields, np.add.reduceat(costs, cuts.searchsorted(firsts), axis=1) if is_long else costs, counts
