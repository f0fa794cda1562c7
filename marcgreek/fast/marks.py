"""Joining marks to their letters. Each distinct cluster is worked out once, by the careful path."""

import threading
from functools import cache
from typing import NamedTuple

import numpy as np

from marcgreek.charsets.charset import FIRST_STAND_IN, LOST, is_prefix, other_prefix
from marcgreek.fast.arrays import Array, between, gaps, is_letter
from marcgreek.fast.symbols import DROP
from marcgreek.transcoder.iota import CARRIERS, IOTA
from marcgreek.transcoder.marks import DOUBLE_MARKS, place_cluster
from marcgreek.transcoder.normalization import normalize

_MOST_MARKS = 3
_SLOT_BITS = 14
_SCATTER = np.uint64(0x9E3779B97F4A7C15)  # Fibonacci hashing
_FIRST_GREEK = 0x370
_IS_CARRIER = np.zeros(0x10000, dtype=bool)
_IS_CARRIER[[ord(letter) for letter in CARRIERS]] = True


class _Clusters:
    """A cache of clusters. A key is the letter's cell, and above it those of its marks."""

    def __init__(self, form: str) -> None:
        self._form = form
        self._keys = np.zeros(1 << _SLOT_BITS, dtype=np.uint64)
        self._results = np.zeros((1 << _SLOT_BITS, _MOST_MARKS + 1), dtype=np.uint16)
        self._lock = threading.Lock()

    def look_up(self, keys: Array) -> Array:
        """Return a row for each key: its cells from the letter backwards, all DROP if it is odd."""
        slots = (keys * _SCATTER >> np.uint64(64 - _SLOT_BITS)).astype(np.intp)
        with self._lock:
            results = self._results.take(slots, axis=0)
            missing = np.flatnonzero(self._keys.take(slots) != keys)
            new, firsts, which = np.unique(keys[missing], return_index=True, return_inverse=True)
            if len(new):
                worked_out = np.array([self._work_out(key) for key in new.tolist()], dtype=np.uint16)
                results[missing] = worked_out[which]
                free, chosen = np.unique(slots[missing[firsts]], return_index=True)
                self._keys[free], self._results[free] = new[chosen], worked_out[chosen]
        return results

    def _work_out(self, key: int) -> list[int]:
        base, *marks = (chr(key >> 16 * place & 0xFFFF) for place in range(_MOST_MARKS + 1))
        prefixes = "".join(reversed(marks)).lstrip("\0")
        is_clean = " " <= base < chr(FIRST_STAND_IN) and all(map(is_prefix, prefixes))
        text, code = place_cluster(prefixes, base) if is_clean else (LOST, None)
        text = normalize(text, self._form)
        is_odd = code or LOST in text or len(text) > len(prefixes) + 1 or len(set(prefixes)) < len(prefixes)
        return list(map(ord, ("" if is_odd else text[::-1]).ljust(_MOST_MARKS + 1, chr(DROP))))


_clusters = cache(_Clusters)


def has_iota(cells: Array, marks: Array) -> bool:
    return bool((cells.take(marks) == ord(IOTA)).any())


class Iotas(NamedTuple):
    """The places of a block's iota subscripts, by what the letters beside them allow."""

    before: Array
    after: Array
    either: Array
    odd: Array


def find_iotas(cells: Array) -> Iotas:
    places = np.flatnonzero(cells == ord(IOTA))
    letters = places + 1
    for _ in range(_MOST_MARKS + 1):
        letters += cells[letters] >= FIRST_STAND_IN
    fits_previous, fits_next = _IS_CARRIER[cells[places - 1]], _IS_CARRIER[cells[letters]]
    # Where a letter lies between two iotas, the reading of one depends on the other.
    is_close = letters[:-1] + 1 == places[1:]
    is_odd = ~(fits_previous | fits_next) | np.append(is_close, False)
    before, after = places[fits_next & ~fits_previous], places[fits_previous & ~fits_next]
    return Iotas(before, after, places[fits_previous & fits_next], places[is_odd])


def move_before_letters(cells: Array, iotas: Array) -> None:
    cells[iotas], cells[iotas - 1] = cells[iotas - 1], ord(IOTA)


def place_marks(cells: Array, marks: Array, form: str) -> Array:
    """Compose in place, given where the marks are. Return the places that need the careful path."""
    marks, lone_halves = _drop_second_halves(cells, marks)
    # Each cluster is known by its last mark; `longer` narrows to those with one more before.
    lasts = marks.compress(gaps(marks, len(cells) + 1) > 1)
    letters = cells[1:].take(lasts)
    keys = letters | cells.take(lasts).astype(np.uint64) << np.uint64(16)
    longer = [np.flatnonzero(cells.take(lasts - 1) >= FIRST_STAND_IN)]
    for distance in range(1, _MOST_MARKS):
        places = lasts[longer[-1]] - distance
        keys[longer[-1]] |= cells[places].astype(np.uint64) << np.uint64(16 * (distance + 1))
        longer.append(longer[-1][cells[places - 1] >= FIRST_STAND_IN])
    too_many = lasts[longer.pop()]
    # A mark on a space or sign is read differently after a Greek letter.
    on_signs = lasts[~(is_letter(letters) | between(letters, ord("Α"), ord("ω")))]
    preceding = cells[on_signs - 1]
    after_greek = on_signs[(preceding == DROP) | (preceding >= _FIRST_GREEK)]
    results = _clusters(form).look_up(keys)
    cells[1:][lasts], cells[lasts] = results[:, 0], results[:, 1]
    for distance, clusters in enumerate(longer, 1):
        cells[lasts[clusters] - distance] = results[clusters, distance + 1]
    return np.concatenate((lone_halves, too_many, after_greek, lasts[results[:, 0] == DROP]))


def _drop_second_halves(cells: Array, marks: Array) -> tuple[Array, Array]:
    found, lone = cells.take(marks), [marks[:0]]
    for first, second, _ in DOUBLE_MARKS:
        is_second = found == ord(other_prefix(second))
        if is_second.any():
            halves, marks, found = marks[is_second], marks[~is_second], found[~is_second]
            is_paired = (cells[halves - 2] == ord(other_prefix(first))) & (cells[halves - 1] < FIRST_STAND_IN)
            cells[halves] = DROP
            lone.append(halves[~is_paired])
    return marks, np.concatenate(lone)
