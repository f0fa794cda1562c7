"""A block's records in the form in which they are compared: NFC, and less what is no difference."""

import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from marcgreek.charsets.normalization import normalize_field
from marcgreek.comparison.selection import CONTROL_NUMBER, LEADER_TAG, IgnoredTags, KeyField
from marcgreek.labels.record_types import record_types
from marcgreek.labels.to_unicode import relabel, without_066
from marcgreek.options import UTF8
from marcgreek.records.arrays import Array, slices, where
from marcgreek.records.batch import Batch
from marcgreek.records.record import AUTHORITY_TYPES, DELIMITER, FIELD_END, RawField
from marcgreek.reports.converted import Converted

# The others are lengths and ISO 2709's own constants. Position 9 is a label, but in UNIMARC's authorities.
_CODED_IN_LEADER = np.isin(np.arange(24), [5, 6, 7, 8, 17, 18, 19])
_TAG_SIZE = 4  # in Fields.tags


class ComparedRecord(NamedTuple):
    number: int  # from 1
    id: str | None
    is_marc21: bool
    leader: bytes
    tags: bytes
    data: bytes

    def fields(self) -> list[RawField]:
        tags = self.tags.decode().split("\0")
        return [*zip(tags, self.data.split(FIELD_END), strict=True)][:-1]


@dataclass
class Contents:
    """What one side holds, with the fields that are ignored."""

    types: Counter[str] = field(default_factory=Counter)
    fields: int = 0
    subfields: int = 0

    def add(self, later: "Contents") -> None:
        self.types += later.types
        self.fields += later.fields
        self.subfields += later.subfields


class ComparedBlock(NamedTuple):
    records: list[ComparedRecord]
    keys: dict[int, list[str]]  # by the index of a record
    control_numbers: dict[int, list[str]]  # the same for the 001, alone and as (003)001, if it is not the key
    contents: Contents


def as_it_is(converted: Converted) -> Batch:
    """Take a record in Unicode with no mending: bytes that a new system cannot read must not pass."""
    source, text = converted.transcoder.source, converted.text
    is_unicode = converted.verdicts.records.each(
        lambda each: UTF8 in (each.provenance.labelled, each.provenance.encoding)
    )
    indexes = np.arange(len(text.fields))
    indexes[(is_unicode | source.is_unicode).take(source.field_records)] += len(indexes)
    fields = (text.fields + source.fields).take(indexes)
    data = bytearray(fields.data)
    for position in fields.stray_terminators.tolist():
        data[position] = 0xFF  # it becomes U+FFFD, like any other byte that is no text
    if not unicodedata.is_normalized("NFC", whole := data.decode(errors="replace")):
        # A terminator composes with nothing, so the block can be taken for one long data field.
        whole = normalize_field("500", whole, "nfc")
    fields = fields.with_data(whole.encode())
    return without_066(relabel(text.revised(fields), fields, "nfc"))


def compared_block(batch: Batch, key: KeyField, ignored: IgnoredTags) -> ComparedBlock:
    fields = batch.fields
    tags, firsts = np.unique(fields.tags, return_index=True)
    is_ignored = np.array([name in ignored for name in fields.tag_names(firsts)], dtype=bool)
    kept = batch.without_fields(where(np.isin(fields.tags, tags[is_ignored]))) if is_ignored.any() else batch
    columns = (
        (batch.numbers + 1).tolist(),
        map(batch.id_of, range(len(batch))),
        batch.is_marc21.tolist(),
        [b""] * len(batch) if LEADER_TAG in ignored else [*map(bytes, _leaders(batch))],
        slices(kept.fields.tags.tobytes(), _TAG_SIZE * kept.bounds),
        slices(kept.fields.data, kept.byte_bounds),
    )
    return ComparedBlock(
        [*map(ComparedRecord, *columns)],
        _values(batch, key),
        {} if key == CONTROL_NUMBER else _control_numbers(batch),
        Contents(record_types(batch), len(fields), fields.data.count(DELIMITER.encode())),
    )


def _leaders(batch: Batch) -> Array:
    is_coded = np.tile(_CODED_IN_LEADER, (len(batch), 1))
    is_coded[:, 9] = ~batch.is_marc21 & np.isin(batch.leaders[:, 6], [*AUTHORITY_TYPES.encode()])
    return np.where(is_coded, batch.leaders, np.uint8(ord("-")))


def _values(batch: Batch, key: KeyField) -> dict[int, list[str]]:
    indexes, values = batch.fields.tagged(key.tag), defaultdict[int, list[str]](list)
    for record, data in zip(
        batch.field_records.take(indexes).tolist(), batch.fields.values(indexes), strict=True
    ):
        text = data.decode()
        parts = (
            [part[1:] for part in text.split(DELIMITER)[1:] if part[:1] == key.code] if key.code else [text]
        )
        values[record] += filter(None, map(str.strip, parts))
    return values


def _control_numbers(batch: Batch) -> dict[int, list[str]]:
    owners = _values(batch, KeyField("003", ""))
    return {
        record: [*numbers, *(f"({owner}){number}" for owner in owners[record][:1] for number in numbers)]
        for record, numbers in _values(batch, CONTROL_NUMBER).items()
    }
