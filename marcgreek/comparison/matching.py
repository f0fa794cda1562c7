"""Which of several repeated fields or subfields in NEW each of those in OLD became."""

from collections import Counter, defaultdict
from collections.abc import Sequence

Item = tuple[bytes, ...]  # a field's indicators and subfields, or one text
# Keeps a record with thousands of items from taking quadratic time.
_MOST_CANDIDATES = 20


def matched(olds: Sequence[Item], news: Sequence[Item]) -> list[int | None]:
    """Return for each old item the index of the new one that is most like it, while any are left."""
    if not news or len(olds) == len(news) == 1:
        return [0 if news else None] * len(olds)
    result: list[int | None] = [None] * len(olds)
    waiting, free = dict(enumerate(olds)), dict(enumerate(news))
    while waiting and free:
        pairs = _candidates(waiting, free)
        for old, new in sorted(pairs, key=lambda pair: _distance(olds[pair[0]], news[pair[1]])):
            if old in waiting and new in free:
                result[old] = new
                del waiting[old], free[new]
    return result


def _candidates(olds: dict[int, Item], news: dict[int, Item]) -> list[tuple[int, int]]:
    """Pair each old item with the new ones that hold its rarest part, or else with any."""
    holders, every = defaultdict[bytes, list[int]](list), [*news]
    for index, item in news.items():
        for part in set(item):
            holders[part].append(index)
    pairs, turns = [], Counter[int]()
    for old, item in olds.items():
        pool = min((holders[part] for part in item if part in holders), key=len, default=every)
        if len(every) <= _MOST_CANDIDATES:
            pool = every
        # Items that look in the same long pool must not all try its first few.
        start = min(turns[id(pool)], max(0, len(pool) - _MOST_CANDIDATES))
        turns[id(pool)] += 1
        pairs += [(old, new) for new in pool[start : start + _MOST_CANDIDATES]]
    return pairs


def _distance(old: Item, new: Item) -> tuple[bool, int, int, int]:
    """Nearest is one that holds all of it, then one that shares more parts, then more words."""
    shared = set(old).intersection(new)
    words = set(b" ".join(old).split()).intersection(b" ".join(new).split())
    return (
        len(shared) < len(set(old)),
        -sum(map(len, shared)),
        -sum(map(len, words)),
        abs(len(new) - len(old)),
    )
