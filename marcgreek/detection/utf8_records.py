"""Which records, and which odd fields, are UTF-8 already."""

import re

import numpy as np

from marcgreek.charsets.utf8 import is_surely_utf8, is_valid
from marcgreek.detection.weighing import may_be_capitals
from marcgreek.records.arrays import between, where
from marcgreek.records.batch import Batch, Fields

_SYLLABLE = re.compile(r"(?:\b|(?<=\x1f.))[Α-Ω][ΆΈΉΊΌΎΏ]\b")


def find_utf8(batch: Batch, is_labelled: dict[int, bool]) -> tuple[list[int], list[int]]:
    """Return which of these records are UTF-8, and the fields that are in the others.

    Evidence: the record is valid, and either its label says so or one field is so beyond chance.
    """
    fields, bounds = batch.fields, batch.bounds.tolist()
    if not is_labelled or is_valid(fields.data):
        broken, valid = set(), None
    elif not (valid := _valid_wide_fields(fields)):
        return [], []
    else:
        is_broken = fields.is_wide.copy()
        is_broken[valid] = False
        broken = set(batch.field_records.take(where(is_broken)).tolist())

    def is_proved(record: int) -> bool:
        return any(is_beyond_chance(fields[index]) for index in range(bounds[record], bounds[record + 1]))

    records = [
        record
        for record, label in is_labelled.items()
        if record not in broken and (label or is_proved(record))
    ]
    odd = (
        index
        for index in valid or ()
        if (record := batch.field_records[index]) in broken and record in is_labelled
    )
    return records, [index for index in odd if is_beyond_chance(fields[index])]


def is_beyond_chance(data: bytes) -> bool:
    return not data.isascii() and is_surely_utf8(data) and not may_be_capitals(data)


def is_syllables_in(page: str, batch: Batch, record: int) -> bool:
    """Evidence: in this Greek page, all beyond ASCII is words of one syllable. ΞΈ there is θ in UTF-8."""
    texts = (batch.fields[index].decode(page, "replace") for index in batch.fields_of(record))
    return all(text.isascii() or _SYLLABLE.sub("", text).isascii() for text in texts)


def _valid_wide_fields(fields: Fields) -> list[int]:
    # Hardly any legacy text passes this: a tail byte follows every lead byte, and no ASCII.
    this, tail_follows = fields.array[:-1], between(fields.array[1:], 0x80, 0xBF)
    is_broken = (tail_follows & (this < 0x80)) | (~tail_follows & (this >= 0xC0))
    is_broken[fields.bounds[1:] - 1] = False
    may_be_valid = fields.is_wide & ~np.logical_or.reduceat(is_broken, fields.starts)
    return [index for index in where(may_be_valid).tolist() if is_valid(fields[index])]
