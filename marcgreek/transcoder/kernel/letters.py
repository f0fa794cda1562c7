"""Bytes to code points, refusing any Greek run that the rules for sloppy typing might read otherwise."""

from functools import cache

import numpy as np

from marcgreek.arrays import NOWHERE, Array, between, byte_class, is_digit, is_letter, pairs_at, ranges, where
from marcgreek.batch import ESCAPE, SUBFIELD, TERMINATOR, Fields
from marcgreek.charsets.charset import FIRST_STAND_IN
from marcgreek.charsets.iso5428 import TABLE
from marcgreek.transcoder.kernel import symbols
from marcgreek.transcoder.kernel.states import States
from marcgreek.transcoder.latin_words import is_rare_pair
from marcgreek.transcoder.unescaped import SPACED_SEMICOLON

# take() widens its indexes to 64 bits first; this many stay in the processor's cache.
_CACHE_SIZED = 1 << 15
_MARK = byte_class(range(0x21, 0x28))
_WORD = _MARK | byte_class(range(0x41, 0x7F))
_CAPITAL_OR_MARK = _MARK | byte_class(range(0x41, 0x5F))


def read_points(fields: Fields, states: States, form: str) -> tuple[Array, Array, Array]:
    """Return a code point for every byte, the places of the marks, and the places to refuse."""
    data, size = fields.array, len(fields.data)
    doubtful = _doubtful_open_runs(fields, states)
    pages = (states.left.astype(np.uint16) * len(symbols.SETS) + states.right) << 8
    indexes = pages.repeat(states.lengths)
    indexes |= data[:size]
    points, table = np.empty(size, dtype=np.uint16), symbols.symbol_table(form)
    for start in range(0, size, _CACHE_SIZED):
        part = slice(start, start + _CACHE_SIZED)
        table.take(indexes[part], out=points[part], mode="clip")
    points[fields.codes] = data.take(fields.codes)
    # Controls are dropped by the table, and here the other bytes of an escape.
    for place in range(1, states.sizes.max()):
        points[place:][states.openers.compress(states.sizes > place)] = symbols.DROP
    places = where(points >= FIRST_STAND_IN)
    found = points.take(places)
    checked = places.compress(found >= symbols.CHECK)
    refused = np.append(doubtful, _settle_checked(data, points, checked, form))
    return points, places.compress(found < symbols.CHECK), refused


def _settle_checked(data: Array, points: Array, places: Array, form: str) -> Array:
    """Settle ς, which no letter may follow, and the signs on 0-5, which must not be digits."""
    found = points.take(places)
    sigmas = places.compress(found == symbols.CHECK + ord("w"))
    signs = places.compress(between(found, symbols.CHECK + ord("0"), symbols.CHECK + ord("5")))
    before, sign, after = (data[signs + step] for step in (-1, 0, 1))
    opens_run = points[signs - 1] == symbols.DROP
    closes_word = _WORD[before] & ~opens_run
    opens_word = np.where(
        sign == ord("0"), _WORD[after] | (after < 0x20), (sign == ord("2")) & _CAPITAL_OR_MARK[after]
    )
    stands_first = opens_run & ~_WORD[after] & (after != ord(" "))
    is_sign = (closes_word | opens_word | stands_first) & ~is_digit(after) & (opens_run | ~is_digit(before))
    points[places] = _checked_points(form).take(data.take(places))
    medial_sigmas = sigmas.compress(is_letter(data[1:].take(sigmas)))
    return np.concatenate((places.compress(found == symbols.REFUSE), medial_sigmas, signs[~is_sign]))


@cache
def _checked_points(form: str) -> Array:
    points = np.full(0x100, ord("?"), dtype=np.uint16)
    points[list(symbols.CHECKED)] = [symbols.point_of(TABLE[byte], form) for byte in symbols.CHECKED]
    return points


def _doubtful_open_runs(fields: Fields, states: States) -> Array:
    """A run that never escapes back may hold English, or run on into the next subfield."""
    closers = fields.control_bytes
    runs = where((states.left == symbols.GREEK) & (closers >= TERMINATOR))
    if not len(runs):
        return NOWHERE
    places = ranges(states.openers[runs] + states.sizes[runs], states.lengths[runs] - states.sizes[runs])
    following = runs[closers[runs] == SUBFIELD] + 1
    escapes_at_once = (states.lengths[following] == 2) & (closers[following] == ESCAPE)
    states.left[following] = symbols.NO_LETTERS
    return np.append(
        places[_doubtful_pairs().take(pairs_at(fields.array, places))],
        states.openers[following[~escapes_at_once & (closers[following] != TERMINATOR)]],
    )


@cache
def _doubtful_pairs() -> Array:
    table = np.zeros((0x100, 0x100), dtype=bool)
    for first in range(0x41, 0x7F):
        table[:0x7F, first] = [is_rare_pair(first, second) for second in range(0x7F)]
    table[SPACED_SEMICOLON[1], SPACED_SEMICOLON[0]] = True
    return table.ravel()
