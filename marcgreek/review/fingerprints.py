"""keys.fingerprint for a whole batch at once, to find the few subfields that may have a decision."""

from collections.abc import Collection, Iterator

import numpy as np

from marcgreek.arrays import Array, slices, where
from marcgreek.batch import SUBFIELD, TERMINATOR, Fields
from marcgreek.review.keys import MULTIPLIER, WORD_SIZE, Scope, fingerprint_in, scope_of

_MASKS = np.array([(1 << 8 * size) - 1 for size in range(WORD_SIZE + 1)], np.uint64)
# A table by the fingerprint's first 18 bits fits the processor's cache, and passes 4% with 10,000 keys.
_TABLE_SHIFT = 32 - 18


def fingerprints(data: Array, starts: Array, ends: Array) -> Array:
    """`data` must go on for a word past the last end."""
    words: Array = np.ndarray(len(data) - WORD_SIZE + 1, "<u8", data, strides=(1,))  # one at every byte
    lengths = (ends - starts).astype(np.int64, copy=False)
    middles = words[starts + (np.maximum(lengths - WORD_SIZE, 0) >> 1)] & _MASKS.take(lengths, mode="clip")
    result: Array = (middles + lengths.view(np.uint64)) * np.uint64(MULTIPLIER) >> np.uint64(32)
    return result.view(np.int64)


class Fingerprints:
    def __init__(self, keys: Collection[str]) -> None:
        self._known = np.sort(np.fromiter(map(fingerprint_in, keys), np.int64))
        self._table = np.zeros(1 << 32 - _TABLE_SHIFT, bool)
        self._table[self._known >> _TABLE_SHIFT] = True
        self._has_control_fields = Scope.CONTROL_FIELD in set(map(scope_of, keys))

    def candidates(self, fields: Fields) -> Iterator[tuple[Scope, int, str, bytes]]:
        """Yield each part whose fingerprint is that of some key: its scope, field, tag and bytes."""
        breaks = where(fields.control_bytes >= TERMINATOR)
        ends = fields.controls.take(breaks[1:].compress(fields.control_bytes.take(breaks[:-1]) == SUBFIELD))
        yield from self._among(Scope.SUBFIELD, fields, fields.codes, ends)
        if self._has_control_fields:
            plain = where(fields.is_control)
            starts, ends = fields.starts.take(plain), fields.bounds.take(plain + 1) - 1
            yield from self._among(Scope.CONTROL_FIELD, fields, starts, ends)

    def _among(
        self, scope: Scope, fields: Fields, starts: Array, ends: Array
    ) -> Iterator[tuple[Scope, int, str, bytes]]:
        found = fingerprints(fields.array, starts, ends)
        hits = where(self._table.take(found >> _TABLE_SHIFT))
        found = found.take(hits)
        hits = hits.compress(self._known.take(self._known.searchsorted(found), mode="clip") == found)
        indexes, parts = fields.at(starts.take(hits)), slices(fields.data, starts.take(hits), ends.take(hits))
        return zip([scope] * len(parts), indexes.tolist(), fields.tag_names(indexes), parts, strict=True)
