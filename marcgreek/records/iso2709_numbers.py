"""The lengths and addresses that ISO 2709 gives a batch: the reader checks them, the writers write them."""

import numpy as np

from marcgreek.finding_codes import RawFinding, finding
from marcgreek.records.arrays import Array, sizes, where
from marcgreek.records.batch import Batch
from marcgreek.records.record import ENTRY_SIZE, LEADER_SIZE, LONGEST_FIELD, LONGEST_RECORD

_ENTRY = np.dtype(
    {"names": ["tag", "length", "ten_thousands", "address"], "formats": ["<u4", "<u4", "u1", "<u4"]}
    | {"offsets": [0, 3, 7, 8]}  # type: ignore[call-overload]
)
_NUMBERS = np.arange(10_000, dtype=np.uint32)
_FOUR_DIGITS: Array = np.sum(
    [(_NUMBERS // 10 ** (3 - place) % 10 + ord("0")) << 8 * place for place in range(4)], axis=0, dtype="<u4"
)


def _bases_and_lengths(batch: Batch) -> tuple[Array, Array]:
    bases = ENTRY_SIZE * sizes(batch.bounds) + (LEADER_SIZE + 1)
    return bases, bases + sizes(batch.byte_bounds) + 1


def too_long(batch: Batch) -> dict[int, RawFinding]:
    """Return the records that ISO 2709 cannot hold, and why."""
    _, lengths = _bases_and_lengths(batch)
    reasons = {
        record: finding("too-long", f"the record has {lengths[record]:,} bytes")
        for record in where(lengths > LONGEST_RECORD).tolist()
    }
    field_lengths = sizes(batch.fields.bounds)
    for index in reversed(where(field_lengths > LONGEST_FIELD).tolist()):
        reason = finding("too-long", f"the field has {field_lengths[index]:,} bytes", batch.fields.tag(index))
        reasons[batch.field_records.item(index)] = reason
    return reasons


def sized_leaders(batch: Batch) -> Array:
    """Return the leaders with their lengths and base addresses, which are 00000 past 99,999."""
    bases, lengths = _bases_and_lengths(batch)
    leaders, fits = batch.leaders.copy(), lengths <= LONGEST_RECORD
    for start, numbers in ((0, lengths), (12, bases)):
        ten_thousands, rest = np.divmod(numbers * fits, 10_000)
        leaders[:, start] = ten_thousands + ord("0")
        leaders[:, start + 1 : start + 5] = _FOUR_DIGITS.take(rest)[:, None].view(np.uint8)
    return leaders


def directory_entries(batch: Batch) -> Array:
    """Return a row of bytes for each field. Those of a record that is too long mean nothing."""
    fields = batch.fields
    addresses = fields.starts - batch.byte_bounds[:-1].repeat(sizes(batch.bounds))
    ten_thousands = addresses // 10_000
    entries = np.empty(len(fields), _ENTRY)
    entries["tag"] = fields.tags  # first, since the length overwrites its fourth byte
    entries["length"] = _FOUR_DIGITS.take(sizes(fields.bounds), mode="clip")
    entries["ten_thousands"] = ten_thousands + ord("0")
    entries["address"] = _FOUR_DIGITS.take(addresses - 10_000 * ten_thousands)
    return entries.view(np.uint8).reshape(-1, ENTRY_SIZE)
