"""Joining marks to their letters. Each distinct cluster is worked out once, by the reference."""

import threading
from functools import cache

import numpy as np

from marcgreek.charsets.charset import FIRST_PREFIX, LOST, is_prefix, other_prefix
from marcgreek.charsets.marks import DOUBLE_MARKS, place_cluster
from marcgreek.charsets.normalization import normalize
from marcgreek.records.arrays import Array, between, is_letter, sizes, where
from marcgreek.transcoder.kernel.symbols import DROP
from marcgreek.transcoder.standard.iota import AFTER, BEFORE, CARRIERS, IOTA

_MOST_MARKS = 3
_SLOT_BITS = 14
_SCATTER = np.uint64(0x9E3779B97F4A7C15)  # Fibonacci hashing
_FIRST_GREEK = 0x370
_ODD = "\ufffd"
_IS_CARRIER = np.zeros(0x10000, dtype=bool)
_IS_CARRIER[[ord(letter) for letter in CARRIERS]] = True


class _Clusters:
    """A cache of clusters. A key is the letter's code point, and above it those of its marks."""

    def __init__(self, form: str) -> None:
        self._form = form
        self._keys = np.zeros(1 << _SLOT_BITS, dtype=np.uint64)
        self._results = np.zeros((1 << _SLOT_BITS, _MOST_MARKS + 1), dtype=np.uint16)
        self._lock = threading.Lock()

    def look_up(self, keys: Array) -> Array:
        """Return a row for each key: its code points from the letter backwards, or _ODD after the letter."""
        slots = (keys * _SCATTER >> np.uint64(64 - _SLOT_BITS)).astype(np.intp)
        with self._lock:
            results = self._results.take(slots, axis=0)
            missing = where(self._keys.take(slots) != keys)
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
        is_clean = " " <= base < chr(FIRST_PREFIX) and all(map(is_prefix, prefixes))
        text, code = place_cluster(prefixes, base) if is_clean else (LOST, None)
        text = normalize(text, self._form)
        is_odd = code or LOST in text or len(text) > len(prefixes) + 1 or len(set(prefixes)) < len(prefixes)
        return list(map(ord, (base + _ODD if is_odd else text[::-1]).ljust(_MOST_MARKS + 1, chr(DROP))))


_clusters = cache(_Clusters)


def place_iotas(points: Array) -> tuple[dict[str, Array], Array]:
    """Put each iota before its letter. Return the places of those on each side, and of the undecided."""
    places = where(points == ord(IOTA))
    letters = places + 1
    for _ in range(_MOST_MARKS + 1):
        letters += points[letters] >= FIRST_PREFIX
    fits_previous, fits_next = _IS_CARRIER[points[places - 1]], _IS_CARRIER[points[letters]]
    # Where a letter lies between two iotas, the reading of one depends on the other.
    is_close = np.append(letters[:-1] + 1 == places[1:], False)
    after = places[fits_previous & ~fits_next]
    points[after], points[after - 1] = points[after - 1], ord(IOTA)
    sides = {BEFORE: places[fits_next & ~fits_previous], AFTER: after}
    return sides, places[(fits_previous == fits_next) | is_close]


def place_marks(points: Array, marks: Array, form: str) -> Array:
    """Compose in place, given where the marks are. Return the places that need the reference."""
    marks, lone_halves = _drop_second_halves(points, marks)
    # Each cluster is known by its last mark; `longer` narrows to those with one more before.
    lasts = marks.compress(sizes(np.append(marks, len(points) + 1)) > 1)
    letters = points[1:].take(lasts)
    keys = letters | points.take(lasts).astype(np.uint64) << np.uint64(16)
    longer = [where(points.take(lasts - 1) >= FIRST_PREFIX)]
    for distance in range(1, _MOST_MARKS):
        places = lasts[longer[-1]] - distance
        keys[longer[-1]] |= points[places].astype(np.uint64) << np.uint64(16 * (distance + 1))
        longer.append(longer[-1][points[places - 1] >= FIRST_PREFIX])
    too_many = lasts[longer.pop()]
    # A mark on a space or sign is read differently after a Greek letter.
    on_signs = lasts[~(is_letter(letters) | between(letters, ord("Α"), ord("ω")))]
    preceding = points[on_signs - 1]
    after_greek = on_signs[(preceding == DROP) | (preceding >= _FIRST_GREEK)]
    results = _clusters(form).look_up(keys)
    points[1:][lasts], points[lasts] = results[:, 0], results[:, 1]
    for distance, clusters in enumerate(longer, 1):
        points[lasts[clusters] - distance] = results[clusters, distance + 1]
    return np.concatenate((lone_halves, too_many, after_greek, lasts[results[:, 1] == ord(_ODD)]))


def _drop_second_halves(points: Array, marks: Array) -> tuple[Array, Array]:
    found, lone = points.take(marks), [marks[:0]]
    for first, second, _ in DOUBLE_MARKS:
        is_second = found == ord(other_prefix(second))
        if is_second.any():
            halves, marks, found = marks[is_second], marks[~is_second], found[~is_second]
            is_paired = (points[halves - 2] == ord(other_prefix(first))) & (points[halves - 1] < FIRST_PREFIX)
            points[halves] = DROP
            lone.append(halves[~is_paired])
    return marks, np.concatenate(lone)
