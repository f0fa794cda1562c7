"""Joining marks to their letters. Each distinct cluster is worked out once, by the careful path."""

from functools import cache

import numpy as np

from marcgreek.charsets.charset import FIRST_STAND_IN, LOST, other_prefix
from marcgreek.fast.arrays import Array
from marcgreek.fast.symbols import DROP
from marcgreek.transcoder.iota import CARRIERS, IOTA
from marcgreek.transcoder.marks import DOUBLE_MARKS, place_cluster
from marcgreek.transcoder.normalization import normalize

_MOST_MARKS = 3
_MOST_CLUSTERS = 50_000
_FIRST_GREEK = 0x370
_IS_CARRIER = np.zeros(0x10000, dtype=bool)
_IS_CARRIER[[ord(letter) for letter in CARRIERS]] = True


class _Clusters:
    """Known clusters, sorted by key: the letter's cell, and above it those of its marks."""

    def __init__(self, form: str) -> None:
        self._form = form
        self._known = (
            np.array([np.iinfo(np.uint64).max], dtype=np.uint64),
            np.zeros((_MOST_MARKS + 2, 1), np.uint16),
        )
        self._empty = self._known

    def look_up(self, keys: Array) -> Array:
        """Return a column for each key: its cells from the letter backwards, then 1 if it is clean."""
        known, results = self._known if len(self._known[0]) < _MOST_CLUSTERS else self._empty
        places = np.searchsorted(known, keys)
        missing = keys[known[places] != keys]
        if len(missing):
            missing = np.unique(missing)
            worked_out = np.array([self._work_out(key) for key in missing.tolist()], dtype=np.uint16).T
            slots = np.searchsorted(known, missing)
            known, results = self._known = (
                np.insert(known, slots, missing),
                np.insert(results, slots, worked_out, 1),
            )
            places = np.searchsorted(known, keys)
        return results.take(places, axis=1)

    def _work_out(self, key: int) -> list[int]:
        base, *marks = (chr(key >> 16 * place & 0xFFFF) for place in range(_MOST_MARKS + 1))
        prefixes = "".join(reversed(marks)).lstrip("\0")
        is_clean = (
            " " <= base < chr(FIRST_STAND_IN) and LOST not in prefixes and len(set(prefixes)) == len(prefixes)
        )
        text, code = place_cluster(prefixes, base) if is_clean else (LOST, None)
        text = normalize(text, self._form)
        if code or LOST in text or len(text) > len(prefixes) + 1:
            return [ord(base), *[DROP] * _MOST_MARKS, 0]
        return [*map(ord, text[::-1].ljust(_MOST_MARKS + 1, chr(DROP))), 1]


_clusters = cache(_Clusters)


def has_iota(cells: Array) -> bool:
    return bool((cells == ord(IOTA)).any())


def move_iotas(cells: Array) -> tuple[Array, Array, Array]:
    """Put each iota before its letter. Return the places of those before, after, and undecided."""
    places = np.flatnonzero(cells == ord(IOTA))
    letters = places + 1
    for _ in range(_MOST_MARKS + 1):
        letters += cells[letters] >= FIRST_STAND_IN
    fits_previous, fits_next = _IS_CARRIER[cells[places - 1]], _IS_CARRIER[cells[letters]]
    after = places[fits_previous & ~fits_next]
    cells[after], cells[after - 1] = cells[after - 1], ord(IOTA)
    return places[fits_next & ~fits_previous], after, places[fits_previous == fits_next]


def place_marks(cells: Array, form: str) -> Array:
    """Compose in place. Return the places that need the careful path."""
    marks = np.flatnonzero(cells >= FIRST_STAND_IN)
    marks, lone_halves = _drop_second_halves(cells, marks)
    letters = marks[cells[marks + 1] < FIRST_STAND_IN] + 1
    keys = cells[letters].astype(np.uint64)
    members = [np.arange(len(letters))]
    for distance in range(1, _MOST_MARKS + 2):
        longer = members[-1][cells[letters[members[-1]] - distance] >= FIRST_STAND_IN]
        members.append(longer)
        if distance <= _MOST_MARKS:
            keys[longer] |= cells[letters[longer] - distance].astype(np.uint64) << np.uint64(16 * distance)
    too_many = letters[members.pop()]
    # A mark on a space or sign is read differently after a Greek letter.
    on_signs = letters[cells[letters] < _FIRST_GREEK]
    on_signs = on_signs[(cells[on_signs] | 0x20) - np.uint16(ord("a")) >= 26]
    preceding = cells[on_signs - 2]
    after_greek = on_signs[(preceding == DROP) | (preceding >= _FIRST_GREEK)]
    results = _clusters(form).look_up(keys)
    for distance, clusters in enumerate(members):
        cells[letters[clusters] - distance] = results[distance][clusters]
    return np.concatenate((lone_halves, too_many, after_greek, letters[results[-1] == 0]))


def _drop_second_halves(cells: Array, marks: Array) -> tuple[Array, Array]:
    lone = []
    for first, second, _ in DOUBLE_MARKS:
        is_second = cells[marks] == ord(other_prefix(second))
        halves, marks = marks[is_second], marks[~is_second]
        is_paired = (cells[halves - 2] == ord(other_prefix(first))) & (cells[halves - 1] < FIRST_STAND_IN)
        cells[halves] = DROP
        lone.append(halves[~is_paired])
    return marks, np.concatenate(lone)
