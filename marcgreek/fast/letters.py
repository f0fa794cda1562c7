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
from marcgreek.transcoder.marc4j import MARKED_LETTER

# take() widens its indexes to 64 bits first; this many stay in the processor's cache.
_CACHE_SIZED = 1 << 16
_MARK = byte_class(range(0x21, 0x28))
_WORD = _MARK | byte_class(range(0x41, 0x7F))
_LETTER = byte_class(range(0x41, 0x7F))
# Ο and Η may end an ordinal, and Ω be a bracket.
_OPENS_QUOTATION = byte_class(range(0x41, 0x5F)) & ~byte_class(b"RJ]")
_SMALL_CARRIER, _CAPITAL_CARRIER = byte_class(b"aj}"), byte_class(b"AJ")
_MARKED_LETTER = byte_class(MARKED_LETTER)


def read_cells(layout: Layout, states: States, form: str) -> tuple[Array, Array]:
    """Return a cell for every byte, and the places of the marks among them."""
    data, size = layout.data, len(layout.source)
    _refuse_doubtful_open_runs(layout, states)
    _refuse_misplaced_escapes(layout, states)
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
    """Settle the bytes that are Greek only beside the right neighbours: ς, Ω, ano teleia and 0-5."""
    places = np.flatnonzero(cells >= FIRST_STAND_IN)
    found = cells.take(places)
    layout.refuse_at(places[found == symbols.REFUSE])
    sigmas = places.compress(found == symbols.CHECK + ord("w"))
    layout.refuse_at(sigmas[is_letter(layout.data[1:].take(sigmas))])
    cells[sigmas] = ord("ς")
    omegas = places.compress(found == symbols.CHECK + ord("]"))
    layout.refuse_at(omegas[~_LETTER[layout.data[omegas + 1]]])
    cells[omegas] = ord("Ω")
    stops = places.compress(found == symbols.CHECK + ord(";"))
    layout.refuse_at(stops[(layout.data[stops - 1] == ord(" ")) | (layout.data[stops + 1] < 0x20)])
    cells[stops] = _checked_cells(form)[ord(";")]
    signs = places[between(found, symbols.CHECK + ord("0"), symbols.CHECK + ord("5"))]
    before, sign, after = (layout.data[signs + step] for step in (-1, 0, 1))
    opens_run = cells[signs - 1] == symbols.DROP
    closes_word = _LETTER[before] & (before != ord("[")) & ~opens_run
    opens_word = np.where(sign == ord("0"), _WORD[after], (sign == ord("2")) & _OPENS_QUOTATION[after])
    opens_word |= (sign == ord("0")) & (before == ord(" ")) & (after == ESCAPE)
    stands_first = opens_run & ~_WORD[after] & (after != ord(" "))
    is_sign = (closes_word | opens_word | stands_first) & ~is_digit(after) & (opens_run | ~is_digit(before))
    layout.refuse_at(signs[~is_sign])
    cells[signs] = _checked_cells(form)[sign]
    marks = places.compress(found < symbols.CHECK)
    _refuse_marks_that_may_be_ascii(layout, marks)
    return marks


def _refuse_marks_that_may_be_ascii(layout: Layout, marks: Array) -> None:
    """Refuse a mark that ends its run, and the iota of Α' or Η'. Other stray marks have no letter."""
    before, mark, after = (layout.data.take(marks + step) for step in (-1, 0, 1))
    is_iota = mark == ord("'")
    ends_run = _MARK[mark] & (after < 0x20) & ~(is_iota & _SMALL_CARRIER[before])
    layout.refuse_at(marks[ends_run | (is_iota & _CAPITAL_CARRIER[before] & ~_LETTER[after])])


def _refuse_misplaced_escapes(layout: Layout, states: States) -> None:
    """Refuse what marc4j writes: ESC ( g, and a mark just outside an escape to its letter."""
    starts = states.escape_starts.compress(states.escape_sizes == 3)
    before, final, after = (layout.data.take(starts + step) for step in (-1, 2, 3))
    layout.refuse_at(
        starts[(final == ord("g")) | ((final == ord("S")) & _MARK[before] & _MARKED_LETTER[after])]
    )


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
    firsts = controls[runs] + states.sizes[runs]
    places = ranges(firsts, np.maximum(states.lengths[runs] - states.sizes[runs], 0))
    layout.refuse_at(firsts[layout.data[firsts] == ord("'")])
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
    table[:, ord(";")] = True
    table[ord("'"), :0x80] = ~_MARK[:0x80]
    return table.ravel()
