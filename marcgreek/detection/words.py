"""The bytes whose spelling says something about a record's encoding."""

import re

import numpy as np

from marcgreek.arrays import Array, any_within, between, is_printable, ranges, sizes, where
from marcgreek.batch import ESCAPE, Fields

_SHIFT_OUT = 0x0E
# After these escapes the right half may hold any set, so its bytes prove nothing.
_CHANGES_RIGHT_HALF = re.compile(rb"\x1b(?:\$?[)*+-]|[|}~])")
# Runs in another set are no part of the words around them.
_OTHER_SET = re.compile(rb"(?:\x1b(?:[(,][^B@\x1f]|[$gbpnoNO])|\x0e)[^\x1b\x0f\x1f]*")
_SINGLE_SHIFTED = re.compile(rb"[\x8e\x8f][^\x1f]")
# An accent before a character reference or an escape stands on a letter, whichever it is.
_LETTER_ELSEWHERE = re.compile(rb"&#x[0-9A-Fa-f]{4,6};|(?<=[\xe0-\xfe])(?=\x1b\([^B@])")


def words_of(fields: Fields, is_weighed: Array, can_shift: Array) -> tuple[Array, Array]:
    """Return the words of some fields, after a space and with one at the end of each, and their bounds."""
    kinds = fields.control_bytes
    has_other_set = any_within(
        fields.controls.compress((kinds == ESCAPE) | (kinds == _SHIFT_OUT)), fields.bounds
    )
    has_other_set[fields.at(fields.find(b"&#x"))] = True
    if can_shift.any():
        has_other_set |= can_shift & any_within(where(between(fields.array, 0x8E, 0x8F)), fields.bounds)
    mixed, unweighed = where(has_other_set & is_weighed), where(fields.is_wide & ~is_weighed)
    fields = fields.replace({index: _in_own_set(fields[index], can_shift[index]) for index in mixed.tolist()})
    words = np.frombuffer(bytearray(b" " + fields.data), np.uint8)
    codes = fields.codes.compress(is_printable(fields.array.take(fields.codes)))
    words[codes] = words[codes + 1] = words[fields.bounds] = ord(" ")
    if len(unweighed):
        words[ranges(fields.starts[unweighed] + 1, sizes(fields.bounds)[unweighed])] = ord(" ")
    return words, fields.bounds


def _in_own_set(data: bytes, can_shift: bool) -> bytes:
    if _CHANGES_RIGHT_HALF.search(data):
        return b""
    if can_shift:
        data = _SINGLE_SHIFTED.sub(b" ", data)
    return _OTHER_SET.sub(b" ", _LETTER_ELSEWHERE.sub(b"e", data))
