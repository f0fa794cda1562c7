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
    code_points,
    indexes_of,
    pair_costs,
    pair_indexes,
)

# The first two bytes of a reference or of an escape without its ESC, and what must follow from the first.
_OPENERS = np.zeros((0x100, 0x100), bool)
for _first, _seconds in {"(": b"S", "{": b"uU", "<": b"U", "\\": b"u", "&": bytes(range(0x23, 0x7B))}.items():
    _OPENERS[ord(_first), list(_seconds)] = True
_TRIGGER = re.compile(
    rb"\(S[^()\x1d-\x1f]*+(?!\))|(?:[{\\]u|[{<]U\+?)[0-9A-Fa-f]{4}|&(?:amp;)*+(?!(?:lt|gt|quot|apos);)#?\w{1,32};"
)

# Sound text averages 4 or 5 bits a pair. A stretch is suspect once it has cost _EXCESS more than _USUAL a pair.
# Both were set with benchmarks/garbled.py: tighter, and short garbled entries pass; looser, and sound ones stop.
_USUAL, _EXCESS = 6, 13
_BETWEEN_ASCII, _NEW_FIELD = -2, -30_000
# Pairs that the models find cheap, but that mojibake.py takes as evidence.
_TELLING_PAIRS = [("â", "aeiouAEIOU"), ("å", "aeiouAEIOU"), ("è", "aiouAOU"), (" ", "’"), (GONE, GONE)]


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
    places = places[_OPENERS[data[places], data[places + 1]]]
    return np.array([place for place in places.tolist() if _TRIGGER.match(buffer, place)], np.intp)


@cache
def _excess_costs() -> Array:
    table = pair_costs() - _USUAL
    table[:0x80, :0x80] = _BETWEEN_ASCII
    table[:0x80, ALPHABET.index(MARK)] += 3
    table[ALPHABET.index(GONE), :] = table[:, ALPHABET.index(GONE)] = 3
    for first, seconds in _TELLING_PAIRS:
        table[ALPHABET.index(first), indexes_of(seconds)] = _EXCESS
    table[0x1D:0x1F, :0x80] = _NEW_FIELD
    return table


def misread_suspects(buffer: bytes) -> Array:
    """Find stretches that are spelt like no language. For Unicode input."""
    if buffer.isascii():
        return np.empty(0, np.intp)
    points = code_points(f" {buffer.decode(errors='surrogateescape')} ").copy()
    points[np.flatnonzero(points == 0x1F) + 1] = ord(" ")  # a subfield code is no part of the word after it
    is_wide = points >= 0x80
    is_kept = is_wide | (points == 0x1E)
    is_kept[1:] |= is_kept[:-1]
    is_kept[:-1] |= is_wide[1:]
    kept = points[is_kept]
    excess = _excess_costs().take(pair_indexes(kept))
    running = np.cumsum(excess, dtype=np.int64)
    running -= np.minimum(np.minimum.accumulate(running), 0)
    pairs = np.flatnonzero(running >= _EXCESS)
    pairs = pairs[excess[pairs] > 0]
    if not pairs.size:
        return pairs
    # Of each pair, the character beyond ASCII; then its place in bytes.
    chosen = pairs + (kept[pairs] < 0x80)
    is_escaped_byte = (kept >= 0xDC80) & (kept <= 0xDCFF)
    more_bytes = ((kept >= 0x80).astype(np.uint8) + (kept >= 0x800) + (kept >= 0x10000)) * ~is_escaped_byte
    before = np.cumsum(more_bytes, dtype=np.intp)[chosen] - more_bytes[chosen]
    places: Array = np.flatnonzero(is_kept)[chosen] - 1 + before
    return places
