"""What detection tells the transcoder."""

from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from marcgreek.charsets.encodings import encoding_of, right_half
from marcgreek.charsets.marc8 import ASCII
from marcgreek.labels.reading import Labels
from marcgreek.options import UTF8
from marcgreek.records.arrays import Column
from marcgreek.summary import PLAIN_ASCII, Provenance


class Verdict(NamedTuple):
    provenance: Provenance
    sets: Labels  # those that each field starts in


class SecondWords(NamedTuple):
    """The words of a field that are in another encoding than its record."""

    encoding: str
    spans: tuple[tuple[int, int], ...]  # in the field


class FieldEncoding(NamedTuple):
    """All that it takes to decode a field."""

    sets: Labels  # those that it starts in
    second: SecondWords | None = None


class Note(NamedTuple):
    """A finding about a field's encoding. The transcoder adds its text."""

    code: str
    detail: str
    field: int
    place: int | None = None  # with none, a doubt is about each subfield that it could change
    other: FieldEncoding | None = None  # gives the other reading


@dataclass
class Verdicts:
    encodings: list[str]  # of each record; "auto" stands for what its labels say
    records: Column[Verdict] = field(init=False)
    utf8_fields: set[int] = field(default_factory=set)  # in records that are not UTF-8
    second_words: dict[int, SecondWords] = field(default_factory=dict)  # by field
    notes: list[Note] = field(default_factory=list)
    rivals: dict[int, tuple[str, ...]] = field(default_factory=dict)  # worth trying on a record in doubt
    pairs: Counter[tuple[str, ...]] = field(default_factory=Counter)  # the records that mix two encodings

    def of_field(self, record: int, index: int) -> FieldEncoding:
        sets = self.records[record].sets
        if index in self.utf8_fields:
            return FieldEncoding(in_encoding(sets, UTF8))
        return FieldEncoding(sets, self.second_words.get(index))


@lru_cache(maxsize=1024)
def verdict_for(labels: Labels, encoding: str, is_wide: bool, is_ascii: bool) -> Verdict:
    """Keep the labelled sets as far as the encoding bears them out."""
    name = PLAIN_ASCII if is_ascii and labels.g0 is ASCII else encoding
    sets = labels
    if encoding != encoding_of(labels.g1):
        sets = in_encoding(labels, encoding)
    elif is_wide and labels.g0 is labels.g1:
        # Greek on both sides means that the label has put the right half's set in the wrong place.
        sets = labels._replace(g0=ASCII)
    return Verdict(Provenance(labels.flavour, labels.encoding, name), sets)


def in_encoding(sets: Labels, encoding: str) -> Labels:
    return sets._replace(g0=ASCII, g1=right_half(encoding))
