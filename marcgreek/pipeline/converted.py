"""What a block of records came to."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

from marcgreek.findings import Finding
from marcgreek.pipeline.careful import Outcome, id_of
from marcgreek.reader.blocks import Block
from marcgreek.record import Provenance, RawRecord
from marcgreek.writers.iso2709 import deserialize


@dataclass
class Converted:
    """A block's records. The fast path's stay together as ISO 2709, unparsed."""

    block: Block
    spans: list[tuple[int, int]] = field(default_factory=list)  # each record's place in the block's data
    outcomes: dict[int, Outcome] = field(default_factory=dict)
    clean_data: bytes = b""
    clean_ends: list[int] = field(default_factory=list)
    clean_provenances: list[Provenance] = field(default_factory=list)
    repairs: dict[int, list[Finding]] = field(default_factory=dict)  # to the leaders and padding of those

    @property
    def count(self) -> int:
        return len(self.outcomes) + len(self.clean_ends)

    def source(self, index: int) -> RawRecord:
        start, end = self.spans[index]
        return RawRecord(self.block.data[start:end], self.block.offset + start)

    def clean_outcome(self, index: int, place: int) -> Outcome:
        """Parse the block's record `index`, which has this place among the clean ones."""
        provenance = self.clean_provenances[place]
        data = self.clean_data[self.clean_ends[place - 1] if place else 0 : self.clean_ends[place]]
        record = deserialize(data, provenance.flavour)
        return Outcome(self.source(index), record, self.repairs.get(index, []), provenance, id=id_of(record))

    def each_outcome(self) -> Iterator[Outcome]:
        places = count()
        for index in range(self.count):
            yield self.outcomes.get(index) or self.clean_outcome(index, next(places))
