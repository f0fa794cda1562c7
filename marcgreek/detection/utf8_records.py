"""Which records, and which odd fields, are UTF-8 already."""

import numpy as np

from marcgreek.arrays import Array, between, where
from marcgreek.batch import Batch, Fields
from marcgreek.detection.utf8 import is_surely_utf8, is_valid


def find_utf8(batch: Batch, is_known: Array, is_labelled: Array) -> tuple[Array, list[int]]:
    """Return whether each record is UTF-8, and the fields that are in the other records.

    Evidence: the record is valid, and either its label says so or one field is so beyond chance.
    """
    fields = batch.fields
    is_field_valid = _valid_fields(fields)
    is_record_valid = np.logical_and.reduceat(is_field_valid, batch.bounds[:-1])
    is_utf8 = is_known | (is_labelled & is_record_valid)
    in_question = where(is_field_valid & fields.is_wide & ~is_utf8.take(batch.field_records))
    odd_fields, last_proved = [], -1
    for index, record in zip(
        in_question.tolist(), batch.field_records.take(in_question).tolist(), strict=True
    ):
        if record != last_proved and is_surely_utf8(fields[index]):
            if is_record_valid[record]:
                is_utf8[record], last_proved = True, record
            else:
                odd_fields.append(index)
    return is_utf8, odd_fields


def _valid_fields(fields: Fields) -> Array:
    if is_valid(fields.data):
        return np.ones(len(fields), dtype=bool)
    # Hardly any legacy text passes this: a tail byte follows every lead byte, and no ASCII.
    this, tail_follows = fields.array[:-1], between(fields.array[1:], 0x80, 0xBF)
    is_broken = (tail_follows & (this < 0x80)) | (~tail_follows & (this >= 0xC0))
    is_broken[fields.bounds[1:] - 1] = False
    result: Array = ~np.logical_or.reduceat(is_broken, fields.starts)
    for index in where(result & fields.is_wide).tolist():
        result[index] = is_valid(fields[index])
    return result
