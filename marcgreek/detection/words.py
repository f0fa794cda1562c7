"""The bytes whose spelling says something about a record's encoding, with all others blanked."""

import re

import numpy as np

from marcgreek.labels.reading import Labels
from marcgreek.records.arrays import (
    Array,
    Column,
    any_within,
    between,
    byte_class,
    is_printable,
    sizes,
    where,
)
from marcgreek.records.batch import ESCAPE, TERMINATOR, Batch, Fields

# After these escapes the right half may hold any set, so its bytes prove nothing.
_CHANGES_RIGHT_HALF = re.compile(rb"\x1b(?:\$?[)*+-]|[|}~])")
# Runs in another set are no part of the words around them.
_OTHER_SET = re.compile(rb"(?:\x1b(?:[(,][^B@\x1f]|[$gbpnoNO])|\x0e)[^\x1b\x0f\x1f]*")
_IN_UTF8 = re.compile(rb"\x1b%G[^\x1b\x1f]*\x1b%@")
_SINGLE_SHIFTED = re.compile(rb"[\x8e\x8f][^\x1f]")
# An accent before a character reference or an escape stands on a letter, whichever it is.
_BEFORE_LETTER_ELSEWHERE = re.compile(rb"[\xe0-\xfe](?=&#x[0-9A-Fa-f]{4,6};|\x1b\([^B@])")
# Other encoders escape Greek letters but leave their accents to ANSEL, inside the run or just before it.
_TO_GREEK = rb"\x1b(?:[(,]S|\(?g)"
_GREEK_RUN = re.compile(rb"[\xe0-\xfe]{0,3}%b[^\x1b\x0f\x1f]*" % _TO_GREEK)
_ACCENTS = b"\xe1\xe2\xe8\xfe"
_ANSEL_ACCENT = re.compile(rb"(?<![\x80-\xff])[%b]{1,3}(?=[A-~]|%b)" % (_ACCENTS, _TO_GREEK))
# Each such accent speaks for ANSEL as much as one in a Latin word does.
_ACCENTED_WORD = b"e\xe2e"
_IS_ACCENT, _KEEPS_RIGHT_HALF = byte_class(_ACCENTS), byte_class(b"(,gs")


def words_of(batch: Batch, labels: Column[Labels], records: list[int], skipped: list[int]) -> Array:
    """Return the batch's bytes after a space, with only these records' words left above 7F."""
    fields = batch.fields
    words = np.frombuffer(bytearray(b" " + fields.data + b" "), np.uint8)
    is_left_out = np.ones(len(batch), dtype=bool)
    is_left_out[records] = False
    is_skipped = fields.is_wide & is_left_out.take(batch.field_records)
    is_skipped[skipped] = True
    _blank(words[1:], fields, is_skipped)
    can_shift = any(each.g2 or each.g3 for each in labels.values)
    signs = [b"\x1b", b"\x0e", b"&#x", *[b"\x8e", b"\x8f"] * can_shift]
    if found := [positions for positions in map(fields.find, signs) if len(positions)]:
        has_functions = np.any([any_within(each, fields.bounds) for each in found], axis=0)
        is_mixed = fields.is_wide & ~is_skipped & has_functions
        is_mixed &= ~_only_accents_on_greek(fields, is_mixed, words[1:])
        for index in where(is_mixed).tolist():
            start, own = (
                fields.starts.item(index) + 1,
                _in_own_set(fields[index], labels[batch.field_records[index]]),
            )
            words.data[start : start + len(own)] = own
    delimiters = fields.codes.compress(is_printable(fields.array.take(fields.codes)))
    words[delimiters] = words[1:][delimiters] = words[fields.bounds] = ord(" ")
    return words


def _blank(words: Array, fields: Fields, is_chosen: Array) -> None:
    if is_chosen.any():
        np.putmask(words[: len(fields.data)], is_chosen.repeat(sizes(fields.bounds)), ord(" "))


def with_telling_case(words: Array) -> Array:
    """ISO 5426's École and Greek ΒELL open with the same pair. Only the first goes on in small letters."""
    first, second, third = words[:-2], words[1:-1], words[2:]
    capitals = where(between(second, 0x41, 0x5A))
    capitals = capitals.compress(between(first.take(capitals), 0xC1, 0xCF))
    if len(capitals := capitals.compress(between(third.take(capitals), 0x61, 0x7A))):
        words = words.copy()
        words[capitals + 1] |= 0x20
    return words


def _only_accents_on_greek(fields: Fields, is_mixed: Array, words: Array) -> Array:
    """Do at once, and return, the fields whose only high bytes are such accents, as yaz and Koha write."""
    data, controls = fields.array, fields.controls
    is_escape, second, third = (
        fields.control_bytes == ESCAPE,
        data[1:].take(controls),
        data[2:].take(controls),
    )
    is_to_greek = is_escape & ((second == ord("g")) | (second == ord("(")) & (third == ord("S")))
    is_odd = (fields.control_bytes < TERMINATOR) & ~(is_escape & _KEEPS_RIGHT_HALF.take(second))
    is_odd |= is_escape & ((second == ord(",")) | (second == ord("(")) & (third == ord("g")))
    places = where(data >= 0x80)
    following, next_control = data[1:].take(places), controls.searchsorted(places)
    is_in_run = is_to_greek.take(next_control - 1)
    is_counted = (is_in_run & between(following, 0x41, 0x7E)) | (
        (following == ESCAPE) & is_to_greek.take(next_control)
    )
    is_first_of_two = (following >= 0x80) & np.append(is_counted[1:], False)
    is_plain = _IS_ACCENT.take(data.take(places)) & (is_counted | is_first_of_two)
    is_done = is_mixed.copy()
    is_done[fields.at(np.append(controls.compress(is_odd), places.compress(~is_plain)))] = False
    accents = places.compress(is_counted & is_done.take(fields.at(places)))
    accents += data[1:].take(accents) == ESCAPE
    _blank(words, fields, is_done)
    words[accents - 1] = words[accents + 1] = _ACCENTED_WORD[0]
    words[accents] = _ACCENTED_WORD[1]
    return is_done


def _in_own_set(data: bytes, labels: Labels) -> bytes:
    """Blank what stands in another set, and keep every position."""
    if _CHANGES_RIGHT_HALF.search(data):
        return b" " * len(data)
    words = bytearray(data)
    shifted = [_SINGLE_SHIFTED] if labels.g2 or labels.g3 else []
    for pattern in (*shifted, _GREEK_RUN, _OTHER_SET, _IN_UTF8):
        for match in pattern.finditer(data):
            words[match.start() : match.end()] = b" " * len(match[0])
    for match in _BEFORE_LETTER_ELSEWHERE.finditer(data):
        if words[match.start()] > 0x7F:
            words[match.end()] = _ACCENTED_WORD[-1]
    if words.isascii():
        words[:] = b" " * len(data)
    for run in _GREEK_RUN.finditer(data):
        for accent in _ANSEL_ACCENT.finditer(data, *run.span()):
            start = max(accent.end() - 2 + (data[accent.end()] == ESCAPE), 0)
            words[start : start + len(_ACCENTED_WORD)] = _ACCENTED_WORD
    return bytes(words[: len(data)])
