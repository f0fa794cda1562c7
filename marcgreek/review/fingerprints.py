"""keys.fingerprint for a whole batch at once, to find the few subfields that may have a decision."""

from collections.abc import Collection
from functools import lru_cache

import numpy as np

from marcgreek.decisions import Decisions
from marcgreek.records.arrays import NOWHERE, Array, slices, where
from marcgreek.records.batch import SUBFIELD, TERMINATOR, Fields
from marcgreek.review.keys import MULTIPLIER, WORD_SIZE, Scope, fingerprints_in, scope_of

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
    def __init__(self, known: Array, scopes: Collection[str]) -> None:
        self._known = np.sort(known.astype(np.int64))
        self._table = np.zeros(1 << 32 - _TABLE_SHIFT, bool)
        self._table[self._known >> _TABLE_SHIFT] = True
        self.scopes = scopes

    def subfields(self, fields: Fields, *, with_code: bool = True) -> tuple[Array, Array, list[bytes]]:
        """Return the subfields whose fingerprint is known: the field, place and bytes of each."""
        is_break = fields.control_bytes >= TERMINATOR
        is_break[fields.controls.searchsorted(fields.stray_terminators)] = False
        breaks = where(is_break)
        ends = fields.controls.take(breaks[1:].compress(fields.control_bytes.take(breaks[:-1]) == SUBFIELD))
        hits = self._among(fields, np.minimum(fields.codes + (not with_code), ends), ends)
        hits = hits.compress(~fields.is_control.take(fields.at(fields.codes.take(hits))))
        starts = fields.codes.take(hits)
        indexes = fields.at(starts)
        places = hits + 1 - fields.codes.searchsorted(fields.starts.take(indexes))
        return indexes, places, slices(fields.data, starts, ends.take(hits))

    def control_fields(self, fields: Fields) -> Array:
        if Scope.CONTROL_FIELD not in self.scopes:
            return NOWHERE
        plain = where(fields.is_control)
        return plain.take(self._among(fields, fields.starts.take(plain), fields.bounds.take(plain + 1) - 1))

    def _among(self, fields: Fields, starts: Array, ends: Array) -> Array:
        found = fingerprints(fields.array, starts, ends)
        hits = where(self._table.take(found >> _TABLE_SHIFT))
        found = found.take(hits)
        return hits.compress(self._known.take(self._known.searchsorted(found), mode="clip") == found)


@lru_cache(maxsize=1)
def fingerprints_of(decisions: Decisions) -> Fingerprints:
    keys = decisions.corrections
    return Fingerprints(np.frombuffer(fingerprints_in(keys), ">u4"), set(map(scope_of, keys)))
