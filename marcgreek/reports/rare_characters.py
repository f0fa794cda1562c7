"""The characters outside ASCII and the Greek alphabet. The rarest are where a misreading shows."""

import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from marcgreek.charsets.charset import NON_SORT_BEGIN, NON_SORT_END
from marcgreek.charsets.normalization import normalize
from marcgreek.records.arrays import Array, any_within, where
from marcgreek.records.batch import TERMINATOR, Batch

_ALPHABET = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩαβγδεζηθικλμνξοπρςστυφχψω"
_NAMES = {NON_SORT_BEGIN: "NON-SORT BEGIN", NON_SORT_END: "NON-SORT END"}


@cache
def _is_usual() -> Array:
    """By code point, up to the first one after polytonic Greek."""
    bases = (unicodedata.normalize("NFD", chr(point))[0] for point in range(0x80, 0x2001))
    return np.array([True] * 0x80 + [base in _ALPHABET for base in bases])


@dataclass
class RareCharacters:
    counts: Counter[str] = field(default_factory=Counter)
    firsts: dict[str, tuple[int, str | None]] = field(default_factory=dict)  # a record's number and 001

    @classmethod
    def of(cls, batch: Batch) -> "RareCharacters":
        # Normalising is dear, and makes no rare character of usual ones.
        is_rare = ~_is_usual().take(batch.fields.points, mode="clip")
        indexes = where(any_within(where(is_rare), batch.fields.point_bounds))
        text = normalize(batch.fields.take(indexes).data.decode(), "nfc")
        points = np.frombuffer(text.encode("utf-32-le"), "<u4")
        places = where(~_is_usual().take(points, mode="clip"))
        found, firsts, counts = np.unique(points.take(places), return_index=True, return_counts=True)
        owners = indexes.take(where(points == TERMINATOR).searchsorted(places.take(firsts)))
        records = batch.field_records.take(owners)
        result = cls()
        for point, record, count in zip(found.tolist(), records.tolist(), counts.tolist(), strict=True):
            result.counts[chr(point)] = count
            result.firsts[chr(point)] = batch.numbers.item(record) + 1, batch.id_of(record)
        return result

    def add(self, later: "RareCharacters", records_before: int) -> None:
        self.counts += later.counts
        for char, (number, identifier) in later.firsts.items():
            self.firsts.setdefault(char, (records_before + number, identifier))

    def rarest_first(self) -> list[dict[str, Any]]:
        return [
            {
                "character": char,
                "code": f"U+{ord(char):04X}",
                "name": _NAMES.get(char) or unicodedata.name(char, "NO NAME"),
                "count": self.counts[char],
                "record": self.firsts[char][0],
                "id": self.firsts[char][1],
            }
            for char in sorted(self.counts, key=lambda char: (self.counts[char], char))
        ]
