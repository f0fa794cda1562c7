"""The bytes whose spelling says something about a record's encoding."""

import re

import numpy as np

from marcgreek.arrays import Array, Column, any_within, between, is_printable, ranges, sizes, where
from marcgreek.batch import SUBFIELD, Batch
from marcgreek.detection.labels import Labels

# After these escapes the right half may hold any set, so its bytes prove nothing.
_CHANGES_RIGHT_HALF = re.compile(rb"\x1b(?:\$?[)*+-]|[|}~])")
# Runs in another set are no part of the words around them.
_OTHER_SET = re.compile(rb"(?:\x1b(?:[(,][^B@\x1f]|[$gbpnoNO])|\x0e)[^\x1b\x0f\x1f]*")
_SINGLE_SHIFTED = re.compile(rb"[\x8e\x8f][^\x1f]")
# An accent before a character reference or an escape stands on a letter, whichever it is.
_LETTER_ELSEWHERE = re.compile(rb"&#x[0-9A-Fa-f]{4,6};|(?<=[\xe0-\xfe])(?=\x1b\([^B@])")
# Other encoders escape Greek letters but leave their accents to ANSEL, inside the run or just before it.
_TO_GREEK = rb"\x1b(?:[(,]S|\(?g)"
_GREEK_RUN = re.compile(rb"[\xe0-\xfe]{0,3}%b[^\x1b\x0f\x1f]*" % _TO_GREEK)
_ANSEL_ACCENT = re.compile(rb"(?<![\x80-\xff])[\xe1\xe2\xe8\xfe]{1,3}(?=[A-~]|%b)" % _TO_GREEK)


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
        mixed = where(
            fields.is_wide & np.any([any_within(positions, fields.bounds) for positions in found], axis=0)
        )
        own = zip(mixed.tolist(), fields.values(mixed), batch.field_records.take(mixed).tolist(), strict=True)
        fields = fields.replace({index: _in_own_set(data, labels[record]) for index, data, record in own})
    words = np.frombuffer(bytearray(b" " + fields.data + b" "), np.uint8)
    if skipped:
        words[ranges(fields.starts[skipped] + 1, sizes(fields.bounds)[skipped])] = ord(" ")
    first, second, third = words[:-2], words[1:-1], words[2:]
    # ISO 5426's École and Greek ΒELL open with the same pair. Only the first goes on in small letters.
    second[between(first, 0xC1, 0xCF) & between(second, 0x41, 0x5A) & between(third, 0x61, 0x7A)] |= 0x20
    delimiters = where((first == SUBFIELD) & is_printable(second))
    first[delimiters] = second[delimiters] = words[fields.bounds] = ord(" ")
    return words, fields.bounds


def _in_own_set(data: bytes, labels: Labels) -> bytes:
    if _CHANGES_RIGHT_HALF.search(data):
        return b""
    if labels.g2 or labels.g3:
        data = _SINGLE_SHIFTED.sub(b" ", data)
    data = _GREEK_RUN.sub(lambda run: b" " + b"e\xe2e " * len(_ANSEL_ACCENT.findall(run[0])), data)
    return _OTHER_SET.sub(b" ", _LETTER_ELSEWHERE.sub(b"e", data))
