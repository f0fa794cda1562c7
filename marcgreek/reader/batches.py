"""A block as a batch. Regular ISO 2709 records are taken whole; only the others are parsed one by one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from marcgreek.arrays import (
    Array,
    between,
    bounds_of,
    is_digit,
    is_letter,
    ranges,
    rows_at,
    sizes,
    slices,
    where,
)
from marcgreek.batch import TERMINATOR, Batch, Fields
from marcgreek.finding_codes import finding
from marcgreek.layout import directory_entries, sized_leaders, too_long
from marcgreek.reader.blocks import Block
from marcgreek.reader.framing import split_records
from marcgreek.reader.iso2709 import mend_leader
from marcgreek.record import ENTRY_SIZE, LEADER_SIZE, RECORD_END, RawField, RawRecord

# Measured: parsing this much one record at a time takes as long as the vector tests' fixed cost.
VECTOR_FROM = 8 * 1024
_LINE_ENDS = {gap: finding("stray-bytes", source=gap) for gap in (b"\r\n", b"\n", b"\r")}


def read_batch(block: Block, encoding: str) -> Batch:
    if block.parse:
        parse = block.parse
        block = replace(block, remarks=block.remarks.copy(), encoding=encoding)  # it may be read twice
        batch = Batch.of(parse(block))
    elif len(block.data) >= VECTOR_FROM:
        batch = _read_iso2709(block)
    else:
        batch = Batch.of(block.records or split_records(block.data, block.offset))
    if block.remarks:
        batch.remarks.update(block.remarks)
    return batch


class _Sources(Sequence[RawRecord]):
    """The records' own bytes, cut out only for the few that need them."""

    def __init__(self, block: Block, starts: Array, ends: Array) -> None:
        self._block, self.starts, self.ends = block, starts, ends

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, number: Any) -> Any:
        start = self.starts.item(number)
        return RawRecord(self._block.data[start : self.ends.item(number)], self._block.offset + start)


def _read_iso2709(block: Block) -> Batch:
    data = np.frombuffer(block.data + bytes(LEADER_SIZE), np.uint8)
    batch, spans, entries = _by_terminators(block, data)
    is_regular = _is_regular(batch, entries)
    if len(batch) and is_regular.all() and not spans.starts[0] and _needs_no_mending(batch.leaders):
        following = np.append(spans.starts[1:], len(block.data))
        gaps = slices(block.data, spans.ends, following) if (following > spans.ends).any() else []
        if _LINE_ENDS.keys() >= set(gaps) - {b""}:
            batch.findings.update((number, [_LINE_ENDS[gap]]) for number, gap in enumerate(gaps) if gap)
            return batch
    rows = where(is_regular)
    starts = spans.starts[rows].tolist()
    sources = split_records(
        block.data, block.offset, dict(zip(starts, spans.ends[rows].tolist(), strict=True))
    )
    # The fields of the parsed records go after those that are in the buffer already.
    places = zip(batch.bounds[rows].tolist(), sizes(batch.bounds)[rows].tolist(), strict=True)
    taken_whole, parsed, firsts, counts = dict(zip(starts, places, strict=True)), list[RawField](), [], []
    for source in sources:
        first, count = len(batch.fields) + len(parsed), len(source.fields)
        if source.is_regular and not count:
            first, count = taken_whole[(source.offset or 0) - block.offset]
        parsed += source.fields
        firsts.append(first)
        counts.append(count)
    order = ranges(np.array(firsts, dtype=np.intp), np.array(counts, dtype=np.intp))
    return Batch.of(sources, counts, (batch.fields + Fields.of(parsed)).take(order))


def _needs_no_mending(leaders: Array) -> bool:
    """Ask `mend_leader` about each distinct leader, leaving out the length and the base address."""
    masked, scratch = leaders.copy(), RawRecord(b"", None)
    masked[:, :5] = masked[:, 12:17] = ord("0")
    for leader in set(masked.view(f"V{LEADER_SIZE}").ravel().tolist()):
        mend_leader(leader, scratch)
    return not scratch.findings


def _by_terminators(block: Block, data: Array) -> tuple[Batch, _Sources, Array]:
    """Gather the pieces that have a directory entry for each field. Return those entries too."""
    both = where(between(data, RECORD_END[0], TERMINATOR))
    is_end = data.take(both) != TERMINATOR
    ends, terminators = both.compress(is_end) + 1, both.compress(~is_end)
    starts = np.append(0, ends)[:-1]
    for line_end in b"\r\n":
        starts += data.take(starts) == line_end
    firsts, lasts = terminators.searchsorted(starts), terminators.searchsorted(ends) - 1
    starts, ends, firsts, lasts = (each.compress(lasts > firsts) for each in (starts, ends, firsts, lasts))
    counts, bases = lasts - firsts, terminators.take(firsts) + 1
    fits = (bases - starts == LEADER_SIZE + ENTRY_SIZE * counts + 1) & (terminators.take(lasts) + 2 == ends)
    starts, ends, firsts, counts, bases = (
        each.compress(fits) for each in (starts, ends, firsts, counts, bases)
    )
    openers = ranges(firsts, counts)
    places = (starts + LEADER_SIZE - ENTRY_SIZE * firsts).repeat(counts) + ENTRY_SIZE * openers
    entries = rows_at(data, places, ENTRY_SIZE)
    fields = Fields(
        b"".join(slices(block.data, bases, ends - 1)),
        bounds_of(sizes(terminators).take(openers)),
        entries.view("<u4")[:, 0] & 0xFFFFFF,
    )
    sources, count = _Sources(block, starts, ends), len(starts)
    leaders = rows_at(data, starts, LEADER_SIZE)
    batch = Batch(fields, bounds_of(counts), leaders, np.arange(count), sources, np.zeros(count, dtype=bool))
    return batch, sources, entries


def _is_regular(batch: Batch, entries: Array) -> Array:
    """Tell the records that writing would give back as they are, and whose fields need no mending."""
    is_regular: Array = (sized_leaders(batch) == batch.leaders).all(axis=1)
    is_regular[list(too_long(batch))] = False
    is_wrong = entries != directory_entries(batch)
    if not (is_number := is_digit(entries)).all():
        is_wrong |= ~(is_number | is_letter(entries))
    is_regular[batch.field_records.take(where(is_wrong.ravel()) // ENTRY_SIZE)] = False
    is_regular[batch.field_records.compress(batch.fields.is_misshapen)] = False
    return is_regular
