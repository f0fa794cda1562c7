"""What detection tells the transcoder."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from marcgreek.charsets.encodings import encoding_of, right_half
from marcgreek.charsets.marc8 import ASCII
from marcgreek.finding_codes import Notes
from marcgreek.labels.reading import Labels
from marcgreek.records.arrays import Column
from marcgreek.summary import PLAIN_ASCII, Provenance


class Verdict(NamedTuple):
    provenance: Provenance
    sets: Labels  # those that each field starts in


@dataclass
class Verdicts:
    encodings: list[str]  # of each record; "auto" stands for what its labels say
    records: Column[Verdict] = field(init=False)
    exceptions: dict[int, str] = field(default_factory=dict)  # the encodings of odd fields
    notes: dict[int, Notes] = field(default_factory=dict)  # by the field that shows the matter
    rivals: dict[int, tuple[str, ...]] = field(default_factory=dict)  # worth trying on a record in doubt

    def sets(self, record: int, index: int) -> Labels:
        """Return the sets that one of a record's fields starts in."""
        sets = self.records[record].sets
        return in_encoding(sets, self.exceptions[index]) if index in self.exceptions else sets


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
