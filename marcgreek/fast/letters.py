"""Bytes to cells, refusing any Greek run that the rules for sloppy typing might read otherwise."""

from functools import cache

import numpy as np

from marcgreek.charsets.charset import FIRST_STAND_IN
from marcgreek.charsets.iso5428 import TABLE
from marcgreek.fast import symbols
from marcgreek.fast.arrays import Array, between, byte_class, is_digit, is_letter, pairs_at, ranges
from marcgreek.fast.geometry import DELIMITER, ESCAPE, FIELD_END
from marcgreek.fast.layout import Layout
from marcgreek.fast.states import States
from marcgreek.transcoder.latin_words import is_rare_pair
from marcgreek.transcoder.unescaped import SPACED_SEMICOLON

# take() widens its indexes to 64 bits first; this many stay in the processor's cache.
_CACHE_SIZED = 1 << 16
_MARK = byte_class(range(0x21, 0x28))
_WORD = _MARK | byte_class(range(0x41, 0x7F))
_CAPITAL_OR_MARK = _MARK | byte_class(range(0x41, 0x5F))


def read_cells(layout: Layout, states: States, form: str) -> tuple[Array, Array]:
    """Return a cell for every byte, and the places of the marks among them."""
    data, size = layout.data, len(layout.source)
    _refuse_doubtful_open_runs(layout, states)
    pages = (states.left.astype(np.uint16) * len(symbols.SETS) + states.right) << 8
    first = layout.controls[0]
    indexes = np.repeat(pages, states.lengths)
    indexes |= data[first:size]
    cells = np.empty(size, dtype=np.uint16)
    cells[:first] = data[:first]
    for start in range(0, len(indexes), _CACHE_SIZED):
        part = slice(start, start + _CACHE_SIZED)
        symbols.symbol_table(form).take(indexes[part], out=cells[first:][part], mode="clip")
    cells[layout.codes] = layout.code_bytes
    cells[states.shift_starts] = symbols.DROP
    for size in range(1, states.escape_sizes.max(initial=0) + 1):
        starts = states.escape_starts.compress(states.escape_sizes == size)
        for place in range(size):
            cells[place:][starts] = symbols.DROP
    return cells, _check_signs(layout, cells, form)


def _check_signs(layout: Layout, cells: Array, form: str) -> Array:
    """Settle ς, which no letter may follow, and the signs on 0-5, which must not be digits."""
    places = np.flatnonzero(cells >= FIRST_STAND_IN)
    found = cells.take(places)
    layout.refuse_at(places[found == symbols.REFUSE])
    sigmas = places.compress(found == symbols.CHECK + ord("w"))
    layout.refuse_at(sigmas[is_letter(layout.data[1:].take(sigmas))])
    cells[sigmas] = ord("ς")
    signs = places[between(found, symbols.CHECK + ord("0"), symbols.CHECK + ord("5"))]
    before, sign, after = (layout.data[signs + step] for step in (-1, 0, 1))
    opens_run = cells[signs - 1] == symbols.DROP
    closes_word = _WORD[before] & ~opens_run
    opens_word = np.where(
        sign == ord("0"), _WORD[after] | (after < 0x20), (sign == ord("2")) & _CAPITAL_OR_MARK[after]
    )
    stands_first = opens_run & ~_WORD[after] & (after != ord(" "))
    is_sign = (closes_word | opens_word | stands_first) & ~is_digit(after) & (opens_run | ~is_digit(before))
    layout.refuse_at(signs[~is_sign])
    cells[signs] = _checked_cells(form)[sign]
    return places.compress(found < symbols.CHECK)


@cache
def _checked_cells(form: str) -> Array:
    cells = np.zeros(0x100, dtype=np.uint16)
    cells[list(symbols.CHECKED)] = [symbols.cell_of(TABLE[byte], form) for byte in symbols.CHECKED]
    return cells


def _refuse_doubtful_open_runs(layout: Layout, states: States) -> None:
    """A run that never escapes back may hold English, or run on into the next subfield."""
    kinds, controls = layout.control_kinds, layout.controls
    runs = np.flatnonzero((states.left[:-1] == symbols.GREEK) & (kinds[1:] >= FIELD_END))
    if not len(runs):
        return
    places = ranges(
        controls[runs] + states.sizes[runs], np.maximum(states.lengths[runs] - states.sizes[runs], 0)
    )
    layout.refuse_at(places[_doubtful_pairs().take(pairs_at(layout.data, places))])
    following = runs[kinds[runs + 1] == DELIMITER] + 1
    escapes_at_once = (states.lengths[following] == 2) & (kinds[following + 1] == ESCAPE)
    layout.refuse_at(controls[following[~escapes_at_once & (kinds[following + 1] != FIELD_END)]])
    states.left[following] = symbols.NO_LETTERS


@cache
def _doubtful_pairs() -> Array:
    table = np.zeros((0x100, 0x100), dtype=bool)
    for first in range(0x41, 0x7F):
        table[:0x7F, first] = [is_rare_pair(first, second) for second in range(0x7F)]
    table[SPACED_SEMICOLON[1], SPACED_SEMICOLON[0]] = True
    return table.ravel()
