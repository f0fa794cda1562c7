"""keys.fingerprint for a whole batch at once, to find the few subfields that may have a decision."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from marcgreek.arrays import Array, slices, where
from marcgreek.batch import SUBFIELD, TERMINATOR, Batch
from marcgreek.review.keys import MULTIPLIERS, WORD_SIZE, Scope, fingerprint_in, scope_of

_MASKS = np.array([(1 << 8 * size) - 1 for size in range(WORD_SIZE + 1)], np.uint64)
# A table by the fingerprint's first 20 bits fits the processor's cache, and passes 1% with 10,000 keys.
_TABLE_SHIFT = 32 - 20


def fingerprints(data: Array, starts: Array, ends: Array) -> Array:
    """`data` must go on for a word past the last end."""
    words: Array = np.ndarray(len(data) - WORD_SIZE + 1, "<u8", data, strides=(1,))  # one at every byte
    lengths = (ends - starts).astype(np.int64, copy=False)
    last = np.maximum(lengths - WORD_SIZE, 0)
    masks = _MASKS.take(lengths, mode="clip")
    mixed = lengths.view(np.uint64) * np.uint64(MULTIPLIERS[0])
    for places, multiplier in zip(
        (starts, starts + (last >> 1), starts + last), MULTIPLIERS[1:], strict=True
    ):
        mixed += (words[places] & masks) * np.uint64(multiplier)
    result: Array = (mixed >> np.uint64(32)).view(np.int64)
    return result


class Candidates(NamedTuple):
    field: int
    tag: str
    record: int
    is_control: bool
    parts: list[bytes]


class Fingerprints:
    def __init__(self, keys: Collection[str]) -> None:
        self._known = np.sort(np.fromiter(map(fingerprint_in, keys), np.int64))
        self._table = np.zeros(1 << 32 - _TABLE_SHIFT, bool)
        self._table[self._known >> _TABLE_SHIFT] = True
        self._has_control_fields = Scope.CONTROL_FIELD in set(map(scope_of, keys))

    def candidates(self, source: Batch) -> Iterator[Candidates]:
        """Yield the fields with parts whose fingerprint is that of some key."""
        fields = source.fields
        breaks = where((fields.control_bytes == SUBFIELD) | (fields.control_bytes == TERMINATOR))
        ends = fields.controls.take(breaks[1:].compress(fields.control_bytes.take(breaks[:-1]) == SUBFIELD))
        yield from self._within(source, fields.codes, ends, is_control=False)
        if self._has_control_fields:
            plain = where(fields.is_control)
            starts, ends = fields.starts.take(plain), fields.bounds.take(plain + 1) - 1
            yield from self._within(source, starts, ends, is_control=True)

    def _within(self, source: Batch, starts: Array, ends: Array, *, is_control: bool) -> Iterator[Candidates]:
        fields = source.fields
        found = fingerprints(fields.array, starts, ends)
        hits = where(self._table.take(found >> _TABLE_SHIFT))
        found = found.take(hits)
        hits = hits.compress(self._known.take(self._known.searchsorted(found), mode="clip") == found)
        starts, ends, by_field = starts.take(hits), ends.take(hits), defaultdict(list)
        for field, data in zip(fields.at(starts).tolist(), slices(fields.data, starts, ends), strict=True):
            by_field[field].append(data)
        indexes = np.fromiter(by_field, np.intp)
        columns = by_field.items(), fields.tag_names(indexes), source.field_records.take(indexes).tolist()
        for (field, parts), tag, record in zip(*columns, strict=True):
            yield Candidates(field, tag, record, is_control, parts)
