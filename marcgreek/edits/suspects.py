"""Where a buffer of fields may hold garbled text or references. Only such records are searched.

Both tests take any number of fields, each with its terminator, and return byte positions.
"""

import re
from functools import cache

import numpy as np

from marcgreek.detection.text_costs import (
    ALPHABET,
    GONE,
    MARK,
    Array,
    code_units,
    indexes_of,
    pair_costs,
    pair_indexes,
)
from marcgreek.edits.misreadings import chars_of

# The first two bytes of a reference or of an escape without its ESC, and what must follow from the first.
_OPENERS = np.zeros((0x100, 0x100), bool)
for _first, _seconds in {"(": b"S", "{": b"uU", "<": b"U", "\\": b"u", "&": bytes(range(0x23, 0x7B))}.items():
    _OPENERS[ord(_first), list(_seconds)] = True
_TRIGGER = re.compile(
    rb"(?<!\d/)\(S[^()\x1d-\x1f]++(?!\))"
    rb"|(?:[{\\]u|[{<]U\+?)[0-9A-Fa-f]{4}|&(?:amp;)*+(?!(?:lt|gt|quot|apos);)#?\w{1,32};"
)
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")

# Sound text averages 4 or 5 bits a pair. A stretch is suspect once it has cost _EXCESS more than _USUAL a
# pair. Set with benchmarks/garbled.py: looser, and short garbled entries pass; tighter, and sound ones stop.
_USUAL, _EXCESS = 6, 15
_BETWEEN_ASCII, _NEW_FIELD = -2, -(2**32)
_PIECE = 100_000  # bytes at a time, so that the arrays stay in the processor's cache
# These mistakes turn letters into letters, so a pair is also measured against the Greek it may have been.
_LETTER_FOR_LETTER = [("cp1253", "cp1251"), ("iso5428", "cp1253")]
# Pairs that the models find cheap, but that mojibake.py takes as evidence.
_TELLING_PAIRS = {
    **{"á": "ae", "â": "aeiouAEIOU", "ã": "aeiu", "ä": "ao", "å": "aeiouAEIOU", "è": "aiouAOU", "ð": "c"},
    **{" ": "’", GONE: GONE},
}


def ascii_suspects(buffer: bytes) -> Array:
    """Find what may be a reference, or an escape to Greek that lost its ESC. For input in any encoding."""
    data = np.frombuffer(buffer, np.uint8)
    head = data[:-1]
    is_opener = (head == ord("(")) & (data[1:] == ord("S"))
    is_opener[1:] &= head[:-1] != 0x1B
    for opener in b"&{<\\":
        if opener in buffer:
            is_opener |= head == opener
    places = np.flatnonzero(is_opener)
    # The script code (S ends its subfield in 066 and $6.
    places = places[_OPENERS[data[places], data[places + 1]] & (data.take(places + 2, mode="clip") > 0x1F)]
    return np.array([place for place in places.tolist() if _TRIGGER.match(buffer, place)], np.intp)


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
    table[:0x80, :0x80] = _BETWEEN_ASCII
    table[:0x80, mark] += 3
    table[gone, :] = table[:, gone] = 3
    for first, seconds in _TELLING_PAIRS.items():
        table[ALPHABET.index(first), indexes_of(seconds)] = _EXCESS
    table[0x1E, :] = _NEW_FIELD
    return table


def misread_suspects(buffer: bytes) -> Array:
    """Find stretches that are spelt like no language. For Unicode input."""
    found, start = [np.empty(0, np.intp)], 0
    while start < len(buffer):
        end = buffer.find(b"\x1e", start + _PIECE) + 1 or len(buffer)
        if not (piece := buffer[start:end]).isascii():
            found.append(_dear_stretches(piece) + start)
        start = end
    return np.concatenate(found)


def _dear_stretches(buffer: bytes) -> Array:
    try:
        text = buffer.decode()
    except UnicodeDecodeError:
        text = _ESCAPED_BYTE.sub("?", buffer.decode(errors="surrogateescape"))
    units = code_units(f"\x1e{text}\x1e").copy()
    # A subfield code is no part of the word after it.
    codes = np.flatnonzero(units == 0x1F) + 1
    units[codes[(units[codes] > 0x1F) & (units[codes] < 0x80)]] = ord(" ")
    is_wide = units >= 0x80
    is_kept = is_wide | (units == 0x1E)
    is_kept[1:] |= is_kept[:-1]
    is_kept[:-1] |= is_wide[1:]
    kept = units[is_kept]
    excess = _excess_costs().take(pair_indexes(kept))
    # A stretch starts and ends with a dear pair, and those are few.
    dear = np.flatnonzero(excess > 0)
    costs = excess[dear]
    totals = np.cumsum(excess, out=excess)[dear]
    pairs = dear[totals - np.minimum.accumulate(totals - costs) >= _EXCESS]
    if not pairs.size:
        return pairs
    # Of each pair, the character beyond ASCII; then its place in bytes. A surrogate stands for two.
    chosen = pairs + (kept[pairs] < 0x80)
    more_bytes = (kept >= 0x80).view(np.uint8) + ((kept >= 0x800) & (kept >> 11 != 0x1B))
    before = np.cumsum(more_bytes, dtype=np.int32)[chosen] - more_bytes[chosen]
    places: Array = np.flatnonzero(is_kept)[chosen] - 1 + before
    return places
