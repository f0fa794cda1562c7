"""Bytes to code points, refusing any Greek run that the rules for sloppy typing might read otherwise."""

from collections.abc import Mapping
from functools import cache

import numpy as np

from marcgreek.charsets.charset import FIRST_PREFIX
from marcgreek.charsets.encodings import right_half
from marcgreek.charsets.iso5428 import TABLE
from marcgreek.detection.verdicts import SecondWords
from marcgreek.records.arrays import (
    NOWHERE,
    Array,
    between,
    byte_class,
    is_digit,
    is_letter,
    pairs_at,
    ranges,
    where,
)
from marcgreek.records.batch import ESCAPE, SUBFIELD, TERMINATOR, Fields
from marcgreek.transcoder.kernel import symbols
from marcgreek.transcoder.kernel.states import States
from marcgreek.transcoder.sloppy.latin_words import is_rare_pair
from marcgreek.transcoder.sloppy.marc4j import MARKED_LETTER

# take() widens its indexes to 64 bits first; this many stay in the processor's cache.
_CACHE_SIZED = 1 << 15
_MARK = byte_class(range(0x21, 0x28))
_WORD = _MARK | byte_class(range(0x41, 0x7F))
_LETTER = byte_class(range(0x41, 0x7F))
# Ο and Η may end an ordinal, and Ω be a bracket.
_OPENS_QUOTATION = byte_class(range(0x41, 0x5F)) & ~byte_class(b"RJ]")
_SMALL_CARRIER, _CAPITAL_CARRIER = byte_class(b"aj}"), byte_class(b"AJ")
_MARKED_LETTER = byte_class(MARKED_LETTER)


def read_points(
    fields: Fields, states: States, form: str, second_words: Mapping[int, SecondWords]
) -> tuple[Array, Array, Array]:
    """Return a code point for every byte, the places of the marks, and the places to refuse."""
    data, size = fields.array, len(fields.data)
    doubtful = _doubtful_open_runs(fields, states)
    pages = (states.left.astype(np.uint16) * len(symbols.SETS) + states.right) << 8
    points, table = np.empty(size, dtype=np.uint16), symbols.symbol_table(form)
    if len(pages) and (pages == pages[0]).all():
        indexes, table = data[:size], table[pages[0] :]
    else:
        indexes = pages.repeat(states.lengths)
        indexes |= data[:size]
    for start in range(0, size, _CACHE_SIZED):
        part = slice(start, start + _CACHE_SIZED)
        table.take(indexes[part], out=points[part], mode="clip")
    if second_words:
        _read_second_words(fields, points, second_words, form)
    points[fields.codes] = data.take(fields.codes)
    # Controls are dropped by the table, and here the other bytes of an escape.
    escapes, escape_sizes = states.escapes, states.escape_sizes
    for place in range(1, escape_sizes.max(initial=0)):
        is_longer = escape_sizes > place
        points[place:][escapes if is_longer.all() else escapes.compress(is_longer)] = symbols.DROP
    places = where(points >= FIRST_PREFIX)
    found = points.take(places)
    marks, checked = places.compress(found < symbols.CHECK), places.compress(found >= symbols.CHECK)
    refused = (
        doubtful,
        _settle_checked(data, points, checked, form),
        _marks_that_may_be_ascii(data, marks),
        _misplaced_escapes(data, states.escapes.compress(states.escape_sizes == 3)),
    )
    return points, marks, np.concatenate(refused)


def _read_second_words(
    fields: Fields, points: Array, second_words: Mapping[int, SecondWords], form: str
) -> None:
    spans = [
        (index, *span, symbols.set_number(right_half(second.encoding)))
        for index, second in second_words.items()
        for span in second.spans
    ]
    indexes, starts, ends, rights = np.array(spans, dtype=np.intp).T
    places = ranges(fields.starts.take(indexes) + starts, ends - starts)
    pages = (symbols.ASCII * len(symbols.SETS) + rights) << 8
    points[places] = symbols.symbol_table(form).take(pages.repeat(ends - starts) + fields.array.take(places))


def _settle_checked(data: Array, points: Array, places: Array, form: str) -> Array:
    """Settle the bytes that are Greek only beside the right neighbours: ς, Ω, ano teleia and 0-5."""
    found = points.take(places)
    sigmas, omegas, stops = (places.compress(found == symbols.CHECK + byte) for byte in b"w];")
    signs = places.compress(between(found, symbols.CHECK + ord("0"), symbols.CHECK + ord("5")))
    before, sign, after = (data[signs + step] for step in (-1, 0, 1))
    opens_run = points[signs - 1] == symbols.DROP
    closes_word = _LETTER[before] & (before != ord("[")) & ~opens_run
    opens_word = np.where(sign == ord("0"), _WORD[after], (sign == ord("2")) & _OPENS_QUOTATION[after])
    opens_word |= (sign == ord("0")) & (before == ord(" ")) & (after == ESCAPE)
    stands_first = opens_run & ~_WORD[after] & (after != ord(" ")) & (after < 0x80)
    is_sign = (closes_word | opens_word | stands_first) & ~is_digit(after) & (opens_run | ~is_digit(before))
    points[places] = _checked_points(form).take(data.take(places))
    return np.concatenate(
        (
            places.compress(found == symbols.REFUSE),
            sigmas.compress(is_letter(data[1:].take(sigmas))),
            omegas[~_LETTER[data[omegas + 1]]],
            stops[(data[stops - 1] == ord(" ")) | (data[stops + 1] < 0x20)],
            signs[~is_sign],
        )
    )


def _marks_that_may_be_ascii(data: Array, marks: Array) -> Array:
    """Find a mark that ends its run, and the iota of Α' or Η'. Other stray marks have no letter."""
    marks = marks.compress((data[1:].take(marks) < 0x20) | (data.take(marks) == ord("'")))
    before, mark, after = (data.take(marks + step) for step in (-1, 0, 1))
    is_iota = mark == ord("'")
    ends_run = _MARK[mark] & (after < 0x20) & ~(is_iota & _SMALL_CARRIER[before])
    return marks.compress(ends_run | (is_iota & _CAPITAL_CARRIER[before] & ~_LETTER[after]))


def _misplaced_escapes(data: Array, starts: Array) -> Array:
    """Find what marc4j writes: ESC ( g, and a mark just outside an escape to its letter."""
    before, final = data.take(starts - 1), data[2:].take(starts)
    after_marks = starts.compress((final == ord("S")) & between(before, 0x21, 0x27))
    return np.append(starts.compress(final == ord("g")), after_marks[_MARKED_LETTER[data[after_marks + 3]]])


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
    firsts = states.openers[runs] + states.sizes[runs]
    places = ranges(firsts, states.lengths[runs] - states.sizes[runs])
    following = runs[closers[runs] == SUBFIELD] + 1
    escapes_at_once = (states.lengths[following] == 2) & (closers[following] == ESCAPE)
    states.left[following] = symbols.NO_LETTERS
    places = places.compress(_doubtful_pairs().take(pairs_at(fields.array, places)))
    # A space and a capital are doubtful only as the start of an acronym among small letters.
    before, first, second = (fields.array[places + step] for step in (-1, 0, 2))
    is_doubtful = (first != ord(" ")) | (between(before, 0x61, 0x7E) & between(second, 0x41, 0x5A))
    return np.concatenate(
        (
            firsts[fields.array[firsts] == ord("'")],
            places.compress(is_doubtful),
            states.openers[following[~escapes_at_once & (closers[following] != TERMINATOR)]],
        )
    )


@cache
def _doubtful_pairs() -> Array:
    table = np.zeros((0x100, 0x100), dtype=bool)
    for first in range(0x41, 0x7F):
        table[:0x7F, first] = [is_rare_pair(first, second) for second in range(0x7F)]
    table[:, ord(";")] = table[:, 0x80:] = True
    table[0x41:0x5B, ord(" ")] = True
    table[ord("'"), :0x80] = ~_MARK[:0x80]
    return table.ravel()
