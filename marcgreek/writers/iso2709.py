"""ISO 2709, with lengths counted in bytes."""

from marcgreek.records.arrays import slices
from marcgreek.records.batch import Batch
from marcgreek.records.iso2709_numbers import directory_entries, sized_leaders
from marcgreek.records.record import ENTRY_SIZE, LEADER_SIZE


def serialize(batch: Batch) -> list[bytes]:
    """Return each record's bytes. None may be too long."""
    leaders = sized_leaders(batch).view(f"V{LEADER_SIZE}").ravel().tolist()
    directories = slices(directory_entries(batch).tobytes(), ENTRY_SIZE * batch.bounds)
    bodies = slices(batch.fields.data, batch.byte_bounds)
    return [b"%b%b\x1e%b\x1d" % parts for parts in zip(leaders, directories, bodies, strict=True)]
