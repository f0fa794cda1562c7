"""The bytes whose spelling says something about a record's encoding."""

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
    ranges,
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
_LETTER_ELSEWHERE = re.compile(rb"&#x[0-9A-Fa-f]{4,6};|(?<=[\xe0-\xfe])(?=\x1b\([^B@])")
# Other encoders escape Greek letters but leave their accents to ANSEL, inside the run or just before it.
_TO_GREEK = rb"\x1b(?:[(,]S|\(?g)"
_GREEK_RUN = re.compile(rb"[\xe0-\xfe]{0,3}%b[^\x1b\x0f\x1f]*" % _TO_GREEK)
_ACCENTS = b"\xe1\xe2\xe8\xfe"
_ANSEL_ACCENT = re.compile(rb"(?<![\x80-\xff])[%b]{1,3}(?=[A-~]|%b)" % (_ACCENTS, _TO_GREEK))
# Each such accent speaks for ANSEL as much as one in a Latin word does.
_ACCENTED_WORD = b"e\xe2e "
_IS_ACCENT, _KEEPS_RIGHT_HALF = byte_class(_ACCENTS), byte_class(b"(,gs")


def words_of(
    batch: Batch, labels: Column[Labels], records: list[int], skipped: list[int]
) -> tuple[Array, Array]:
    """Return some records' words, after a space and with one to end each field, and the fields' bounds."""
    fields = batch.fields
    if len(records) < len(batch):
        is_skipped = np.ones(len(batch), dtype=bool)
        is_skipped[records] = False
        skipped = skipped + where(fields.is_wide & is_skipped.take(batch.field_records)).tolist()
    can_shift = any(each.g2 or each.g3 for each in labels.values)
    signs = [b"\x1b", b"\x0e", b"&#x", *[b"\x8e", b"\x8f"] * can_shift]
    if found := [positions for positions in map(fields.find, signs) if len(positions)]:
        is_mixed = fields.is_wide & np.any([any_within(each, fields.bounds) for each in found], axis=0)
        values = _only_accents_on_greek(fields, is_mixed)
        is_mixed[list(values)] = False
        mixed = where(is_mixed)
        own = zip(mixed.tolist(), fields.values(mixed), batch.field_records.take(mixed).tolist(), strict=True)
        values |= {index: _in_own_set(data, labels[record]) for index, data, record in own}
        fields = fields.replace(values)
    words = np.frombuffer(bytearray(b" " + fields.data + b" "), np.uint8)
    if skipped:
        words[ranges(fields.starts[skipped] + 1, sizes(fields.bounds)[skipped])] = ord(" ")
    first, second, third = words[:-2], words[1:-1], words[2:]
    # ISO 5426's École and Greek ΒELL open with the same pair. Only the first goes on in small letters.
    capitals = where(between(second, 0x41, 0x5A))
    if len(capitals := capitals.compress(between(first.take(capitals), 0xC1, 0xCF))):
        second[capitals.compress(between(third.take(capitals), 0x61, 0x7A))] |= 0x20
    delimiters = fields.codes.compress(is_printable(words[1:].take(fields.codes)))
    words[delimiters] = words[1:][delimiters] = words[fields.bounds] = ord(" ")
    return words, fields.bounds


def _only_accents_on_greek(fields: Fields, is_mixed: Array) -> dict[int, bytes]:
    """Do at once the fields that yaz and MARC::Charset write, whose only high bytes are such accents."""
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
    is_counted = is_in_run & between(following, 0x41, 0x7E)
    is_before_run = (following == ESCAPE) & is_to_greek.take(next_control)
    is_first_of_two = (following >= 0x80) & (data[2:].take(places) < 0x80)
    is_plain = _IS_ACCENT.take(data.take(places)) & (is_counted | is_before_run | is_first_of_two)
    is_done = is_mixed.copy()
    is_done[fields.at(np.append(controls.compress(is_odd), places.compress(~is_plain)))] = False
    counts = sizes(places.compress(is_counted | is_before_run & ~is_in_run).searchsorted(fields.bounds))
    indexes = where(is_done)
    return dict(
        zip(indexes.tolist(), map(_ACCENTED_WORD.__mul__, counts.take(indexes).tolist()), strict=True)
    )


def _in_own_set(data: bytes, labels: Labels) -> bytes:
    if _CHANGES_RIGHT_HALF.search(data):
        return b""
    data = _IN_UTF8.sub(b".", data)
    if labels.g2 or labels.g3:
        data = _SINGLE_SHIFTED.sub(b" ", data)
    data = _GREEK_RUN.sub(lambda run: b" " + _ACCENTED_WORD * len(_ANSEL_ACCENT.findall(run[0])), data)
    return _OTHER_SET.sub(b" ", _LETTER_ELSEWHERE.sub(b"e", data))
