"""The ISO 2709 records of a block whose fields are certain from their terminators, found all at once.

What is right is defined by record.py and framing.py, which parse all other records.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from marcgreek.finding_codes import finding
from marcgreek.reader.common.blocks import Block
from marcgreek.reader.common.leader import mend_leader
from marcgreek.reader.iso2709.boundaries import RECORD_START
from marcgreek.records.arrays import (
    Array,
    between,
    bounds_of,
    byte_class,
    is_digit,
    is_letter,
    ranges,
    rows_at,
    sizes,
    slices,
    where,
)
from marcgreek.records.batch import TERMINATOR, Batch, Fields
from marcgreek.records.iso2709_numbers import directory_entries, sized_leaders, too_long
from marcgreek.records.record import ENTRY_SIZE, LEADER_SIZE, RECORD_END, RawRecord

# More than any line end or run of NULs that follows every record, short of tape blocking.
_IS_PADDING, _MOST_PADDING = byte_class(b"\0\n\r\x1a"), 16


@dataclass
class RecordSpans(Sequence[RawRecord]):
    """The records' own bytes, cut out only for the few that need them."""

    block: Block
    starts: Array
    ends: Array
    parsed: Mapping[int, RawRecord] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, number: Any) -> Any:
        start, block = self.starts.item(number), self.block
        return self.parsed.get(number) or RawRecord(
            block.data[start : self.ends.item(number)], block.offset + start
        )


def whole_records(block: Block) -> tuple[Batch, RecordSpans, Array, Array]:
    """Return the pieces that have an entry for each field, which are whole, and which follow the last."""
    batch, sources, entries, pieces = _by_terminators(block)
    has_length = (sized_leaders(batch) == batch.leaders).all(axis=1)
    has_directory = _in_no_field(batch, where((entries != directory_entries(batch)).ravel()) // ENTRY_SIZE)
    is_whole = _in_no_field(batch, where(batch.fields.is_misshapen))
    is_whole[list(too_long(batch))] = False
    if not (is_number := is_digit(entries)).all():
        is_whole &= _in_no_field(batch, where(~(is_number | is_letter(entries)).ravel()) // ENTRY_SIZE)
    if len(misnumbered := where(is_whole & ~(has_length & has_directory))):
        is_whole[misnumbered] = _is_undercounted(batch, entries)[misnumbered]
        for row in misnumbered.compress(is_whole[misnumbered]).tolist():
            raw, own = sources[row].raw, batch.findings[row]
            is_whole[row] = not (b"\n" in raw or b"\r" in raw or RECORD_START.search(raw, LEADER_SIZE))
            own += [] if has_length[row] else [finding("wrong-length", source=raw[:LEADER_SIZE])]
            own += [] if has_directory[row] else [finding("wrong-directory")]
    _mend_leaders(batch)
    return batch, sources, is_whole, np.append(False, sizes(pieces) == 1)


def _by_terminators(block: Block) -> tuple[Batch, RecordSpans, Array, Array]:
    data = np.frombuffer(block.data + b" " * LEADER_SIZE, np.uint8)
    both = where(between(data, RECORD_END[0], TERMINATOR))
    is_end = data.take(both) != TERMINATOR
    ends, terminators = both.compress(is_end) + 1, both.compress(~is_end)
    starts, pieces = np.append(0, ends)[:-1], np.arange(len(ends))
    for _ in range(_MOST_PADDING):
        if not (is_padding := _IS_PADDING.take(data.take(starts))).any():
            break
        starts += is_padding
    firsts, lasts = terminators.searchsorted(starts), terminators.searchsorted(ends) - 1
    pieces, starts, ends, firsts, lasts = np.array((pieces, starts, ends, firsts, lasts))[:, lasts > firsts]
    counts, bases = lasts - firsts, terminators.take(firsts) + 1
    fits = (bases - starts == LEADER_SIZE + ENTRY_SIZE * counts + 1) & (terminators.take(lasts) + 2 == ends)
    columns = np.array((pieces, starts, ends, firsts, counts, bases))
    pieces, starts, ends, firsts, counts, bases = columns.compress(fits, axis=1)
    openers = ranges(firsts, counts)
    places = (starts + LEADER_SIZE - ENTRY_SIZE * firsts).repeat(counts) + ENTRY_SIZE * openers
    entries = rows_at(data, places, ENTRY_SIZE)
    fields = Fields(
        b"".join(slices(block.data, bases, ends - 1)),
        bounds_of(sizes(terminators).take(openers)),
        entries.view("<u4")[:, 0] & 0xFFFFFF,
    )
    sources, count = RecordSpans(block, starts, ends), len(starts)
    leaders = rows_at(data, starts, LEADER_SIZE)
    batch = Batch(fields, bounds_of(counts), leaders, np.arange(count), sources, np.zeros(count, dtype=bool))
    return batch, sources, entries, pieces


def _in_no_field(batch: Batch, fields: Array) -> Array:
    """Tell the records that have none of these fields."""
    result = np.ones(len(batch), dtype=bool)
    result[batch.field_records.take(fields)] = False
    return result


def _is_undercounted(batch: Batch, entries: Array) -> Array:
    """Evidence: the numbers follow on and none is too large, as when characters were counted."""
    lengths, addresses = _numbers(entries[:, 3:7]), _numbers(entries[:, 7:])
    before = bounds_of(lengths)
    is_chained = addresses == before[:-1] - before.take(batch.bounds).take(batch.field_records)
    is_plain = is_chained & (lengths > 0) & (lengths <= sizes(batch.fields.bounds))
    right, stated = sized_leaders(batch), _numbers(batch.leaders[:, :5])
    has_base = (right[:, 12:17] == batch.leaders[:, 12:17]).all(axis=1)
    result: Array = _in_no_field(batch, where(~is_plain)) & has_base & (stated >= 0)
    return result & (stated <= _numbers(right[:, :5]))


def _numbers(digits: Array) -> Array:
    """Read a number from each row, or -1."""
    return np.where(is_digit(digits).all(axis=1), (digits & 0xF) @ 10 ** np.arange(digits.shape[1])[::-1], -1)


def _mend_leaders(batch: Batch) -> None:
    """Try each distinct leader first, without its length and base address."""
    masked, scratch = batch.leaders.copy(), RawRecord(b"", None)
    masked[:, :5] = masked[:, 12:17] = ord("0")
    kinds = masked.view(f"V{LEADER_SIZE}").ravel().tolist()
    odd = {kind for kind in set(kinds) if mend_leader(kind, scratch).encode() != kind}
    for row in (row for row, kind in enumerate(kinds) if kind in odd) if odd else ():
        scratch.findings = batch.findings[row]
        batch.leaders[row].data[:] = mend_leader(batch.leaders[row].tobytes(), scratch).encode()
