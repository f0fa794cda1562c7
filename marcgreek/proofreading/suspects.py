"""Where a buffer of fields may hold garbled text or references. Only such records are searched.

A buffer holds any number of fields, each with its terminator. Its tests return byte positions.
"""

import re

import numpy as np

from marcgreek.records.arrays import (
    NOWHERE,
    Array,
    any_within,
    between,
    byte_class,
    is_letter,
    pairs_at,
    where,
)
from marcgreek.records.batch import SUBFIELD, Fields

# Each branch opens with a literal, which lets the search skip to it. The script code (S is none of these.
_TRIGGER = (
    rb"\(S(?<!\x1b..)(?<!\d/..)[^()\0-\x1f][^()\x1d-\x1f]*+(?!\))"
    rb"|\\(?:u|U\+)[0-9A-Fa-f]{4}|\{(?:u|U\+?)[0-9A-Fa-f]{4}|<U\+[0-9A-Fa-f]{4}"
    rb"|&(?:amp;)*+(?!(?:lt|gt|quot|apos);)#?\w{1,32};"
)
_COMPOSED_WITH_IOTA, _CARRIERS = (
    [int.from_bytes(char.encode()[-2:], "little") for char in chars] for chars in ("ᾼῌῼ", "ΑΗΩ")
)
_OPENERS = b"(\\{<&"
_IN_CODE = byte_class(b"+0123456789ABCDEFabcdef")


def ascii_suspects(buffer: bytes) -> Array:
    """Find what may be a reference, or an escape to Greek that lost its ESC. For input in any encoding."""
    if not (openers := [opener for opener in _OPENERS if opener in buffer]):
        return NOWHERE
    trigger = re.compile(_TRIGGER)
    data = np.frombuffer(buffer, np.uint8)
    is_opener = (data[:-1] == ord("(")) & (data[1:] == ord("S"))
    is_opener[1:] &= data[:-2] != 0x1B
    for opener in set(openers) - {ord("(")}:
        is_opener |= data[:-1] == opener
    starts = where(is_opener)
    first, third, fourth = (data.take(starts + step, mode="clip") for step in (0, 2, 3))
    # In the left half, { is χ and \ is Ψ.
    may_be_code = _IN_CODE.take(third) & _IN_CODE.take(fourth)
    starts = starts.compress((third > 0x1F) & (may_be_code | (first <= ord("("))))
    places = [place for place in starts.tolist() if trigger.match(buffer, place)]
    return np.array(places, np.intp) if places else NOWHERE


def fields_mixing_scripts(fields: Fields) -> Array:
    """Tell the UTF-8 fields that have an ASCII letter beside some other character."""
    data = fields.array
    is_high = data >= 0x80
    edges = where(is_high[:-1] != is_high[1:])
    places = edges + is_high.take(edges)  # of the ASCII byte
    places = places.compress(is_letter(data.take(places)) & (data.take(places - 1) != SUBFIELD))
    return any_within(places, fields.bounds)


def fields_beyond_greek(fields: Fields) -> Array:
    """Tell the UTF-8 fields that have more than ASCII and Greek."""
    data = fields.array
    # Greek opens with CE or CF, its marks with CC or CD, and polytonic letters with E1.
    result = any_within(where((data >= 0xC0) & ~between(data, 0xCC, 0xCF) & (data != 0xE1)), fields.bounds)
    # Of those, a capital with iota subscript may be a typist's apostrophe.
    if 0xE1 in fields.data or 0xCD in fields.data:
        places = where((data == 0xE1) | (data == 0xCD))
        is_composed = np.isin(pairs_at(data, places + 1), _COMPOSED_WITH_IOTA)
        is_decomposed = (data.take(places + 1) == 0x85) & np.isin(pairs_at(data, places - 2), _CARRIERS)
        result[fields.at(places.compress(is_composed | is_decomposed))] = True
    return result


def misread_suspects(buffer: bytes) -> Array:
    """Find the subfields that are spelt like no language, by the place of their code. For Unicode input."""
    if buffer.isascii():
        return NOWHERE
    from marcgreek.proofreading.odd_spelling import odd_subfields

    return odd_subfields(buffer)
