"""Stretches of Unicode text that are spelt like no language. Only they are probed for a mistake."""

import re
from functools import cache

import numpy as np

from marcgreek.proofreading.misreadings import chars_of
from marcgreek.records.arrays import NOWHERE, Array, code_points, where
from marcgreek.spelling.text_costs import ALPHABET, GONE, MARK, indexes_of, pair_costs, pair_indexes

# Sound text averages 4 or 5 bits a pair. A stretch is odd once it has cost _EXCESS more than _USUAL a
# pair. Set with benchmarks/garbled.py: looser, and short garbled entries pass; tighter, and sound ones stop.
_USUAL, _EXCESS = 6, 15
_ASCII_WORD, _NEW_SUBFIELD = -2, -(2**32)
_PIECE = 100_000  # bytes at a time, so that the arrays stay in the processor's cache
# An odd part of a subfield: the characters between its dear pairs, and their number.
_WIDEST_GAP, _FEWEST_PAIRS = 12, 4
_BEYOND_16_BITS = re.compile("[\U00010000-\U0010ffff]")
# These mistakes turn letters into letters, so a pair is also measured against the Greek it may have been.
_LETTER_FOR_LETTER = [("cp1253", "cp1251"), ("iso5428", "cp1253")]
# Pairs that the models find cheap, but that telling_spellings.py takes as evidence.
_TELLING_PAIRS = {
    **{"á": "aeouE", "â": "aeiouAEIOU", "ã": "aeiou", "ä": "ao", "å": "aeiouAEIOU", "è": "aiouAOU", "ð": "c"},
    **dict.fromkeys("aeiou", "ä"),
    **{" ": "’", GONE: GONE},
}


def odd_subfields(buffer: bytes) -> Array:
    """Take fields, each with its terminator, and return the place of the code of each odd subfield."""
    found, start = [NOWHERE], 0
    while start < len(buffer):
        end = buffer.find(b"\x1e", start + _PIECE) + 1 or len(buffer)
        piece = b"\x1e" + buffer[start:end]
        if not piece.isascii() and len(numbers := _odd_numbers(piece)):
            found.append(where(np.frombuffer(piece, np.uint8) | 1 == 0x1F).take(numbers) + start)
        start = end
    return np.concatenate(found) if len(found) > 1 else NOWHERE


def odd_texts(texts: dict[int, str]) -> set[int]:
    keys = list(texts)
    numbers = _odd_numbers("\x1f ".join(["", *texts.values()]).encode() + b"\x1e")
    return {keys[number] for number in numbers.tolist()}


def odd_part(text: str) -> str:
    """Return the longest run of odd words, if it is long and there is other text beyond ASCII."""
    if " " not in text:
        return ""
    places = _odd_pairs(code_points(f" {_BEYOND_16_BITS.sub('一', text)} ".encode()))
    if len(places) < _FEWEST_PAIRS:
        return ""
    run = max(np.split(places, where(np.diff(places) > _WIDEST_GAP) + 1), key=len)
    start, end = text.rfind(" ", 0, run[0]) + 1, f"{text} ".find(" ", run[-1])
    return "" if len(run) < _FEWEST_PAIRS or (text[:start] + text[end:]).isascii() else text[start:end]


def _odd_numbers(data: bytes) -> Array:
    """Number the pieces that each delimiter or terminator opens, and return those that are odd."""
    units = code_points(data).copy()
    # A subfield code is no part of the word after it.
    codes = units[1:]
    np.putmask(codes, (units[:-1] == 0x1F) & (codes > 0x1F), ord(" "))
    pairs = _odd_pairs(units)
    if not len(pairs):
        return pairs
    numbers = where(units | 1 == 0x1F).searchsorted(pairs, "right") - 1
    return np.array(sorted(set(numbers.tolist())))


def _odd_pairs(units: Array) -> Array:
    excess = _excess_costs().take(pair_indexes(units))
    # A stretch starts and ends with a dear pair, and those are few.
    dear = where(excess > 0)
    costs = excess.take(dear)
    totals = np.add.accumulate(excess, out=excess).take(dear)
    return dear.compress(totals - np.minimum.accumulate(totals - costs) >= _EXCESS)


@cache
def _excess_costs() -> Array:
    costs = pair_costs()
    usual = np.full(costs.shape, _USUAL, np.int64)
    for written, read_as in _LETTER_FOR_LETTER:
        meanings = zip(chars_of(written), bytes(range(0x100)).decode(read_as, "replace"), strict=True)
        letters = [pair for pair in meanings if all(char in ALPHABET and char.isalpha() for char in pair)]
        meant, seen = (np.ix_(*[indexes_of("".join(each))] * 2) for each in zip(*letters, strict=True))
        usual[seen] = np.minimum(usual[seen], costs[meant])
    table: Array = costs - usual
    mark, gone = indexes_of(MARK + GONE)
    quotes = indexes_of("«»“”„")  # which open in one language and close in another
    table[:0x80, quotes] = table[quotes, :0x80] = 0
    table[:0x80, :0x80] = 0
    table[0x21:0x80, ord(" ")] = _ASCII_WORD
    table[:0x80, mark] += 3
    table[gone, :] = table[:, gone] = 4
    for first, seconds in _TELLING_PAIRS.items():
        table[ALPHABET.index(first), indexes_of(seconds)] = _EXCESS
    table[0x1E:0x20, :] = _NEW_SUBFIELD
    return table
