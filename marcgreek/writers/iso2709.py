"""ISO 2709, with lengths counted in bytes."""

import numpy as np

from marcgreek.arrays import slices
from marcgreek.batch import Batch
from marcgreek.layout import directory_entries, sized_leaders
from marcgreek.record import ENTRY_SIZE, LEADER_SIZE


def serialize(batch: Batch) -> list[bytes]:
    """Return each record's bytes. None may be too long."""
    leaders = np.frombuffer(sized_leaders(batch).tobytes(), f"V{LEADER_SIZE}").tolist()
    entry_bounds = ENTRY_SIZE * batch.bounds
    directories = slices(directory_entries(batch).tobytes(), entry_bounds[:-1], entry_bounds[1:])
    bodies = slices(batch.fields.data, batch.byte_bounds[:-1], batch.byte_bounds[1:])
    return [b"%b%b\x1e%b\x1d" % parts for parts in zip(leaders, directories, bodies, strict=True)]
