"""A block as a batch. ISO 2709 records are taken whole if they can be; only the others are parsed."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from marcgreek.finding_codes import finding
from marcgreek.options import AUTO, UTF8
from marcgreek.reader.common.blocks import Block
from marcgreek.reader.common.surrogates import with_surrogates_joined
from marcgreek.reader.iso2709.framing import split_records
from marcgreek.reader.iso2709.whole_records import RecordSpans, whole_records
from marcgreek.records.arrays import bounds_of, ranges, sizes, slices, where
from marcgreek.records.batch import Batch
from marcgreek.records.record import RawRecord


def read_batch(block: Block, encoding: str) -> Batch:
    if block.parse:
        parse = block.parse
        block = replace(block, remarks=block.remarks.copy())  # it may be read twice
        batch = parsed if isinstance(parsed := parse(block), Batch) else Batch.of(parsed)
    elif block.data:
        batch = _read_iso2709(block)
    else:
        batch = Batch.of(block.records)
    batch.number_fields_in_findings()
    batch.declared = block.declared
    if encoding in (AUTO, UTF8):
        batch = with_surrogates_joined(batch)
    if block.remarks:
        batch.remarks.update(block.remarks)
    return batch


def _read_iso2709(block: Block) -> Batch:
    batch, spans, is_whole, follows_last = whole_records(block)
    # A run is whole records with at most padding between. Padding that opens a block is its first record's.
    is_joined = is_whole[:-1] & is_whole[1:] & follows_last[1:]
    is_joined[:1] &= spans.starts[:1] == 0
    padded = where(is_joined & (spans.starts[1:] > spans.ends[:-1]))
    gaps = slices(block.data, spans.ends.take(padded), spans.starts[1:].take(padded))
    strays = {gap: finding("stray-bytes", source=gap) for gap in set(gaps)}
    for row, gap in zip(padded.tolist(), gaps, strict=True):
        batch.findings[row].append(strays[gap])
    firsts = where(is_whole & np.append(True, ~is_joined)).tolist()
    lasts = where(is_whole & np.append(~is_joined, True)).tolist()
    runs = {
        spans.starts.item(first): range(first, last + 1) for first, last in zip(firsts, lasts, strict=True)
    }
    rows, parsed = list[int](), {}  # a parsed record has no row yet
    for source in split_records(block.data, block.offset, {at: spans.ends.item(runs[at][-1]) for at in runs}):
        if source.raw:
            parsed[len(rows)] = source
            rows.append(-1)
        else:
            rows += runs[(source.offset or 0) - block.offset]
            batch.findings[rows[-1]] += source.findings
    return _with_parsed(batch, spans, rows, parsed) if parsed or len(rows) < len(batch) else batch


def _with_parsed(whole: Batch, spans: RecordSpans, rows: list[int], parsed: dict[int, RawRecord]) -> Batch:
    """Put the parsed records, by their numbers, among the rows of those taken whole."""
    others = Batch.of(list(parsed.values()))
    places = np.array(rows, dtype=np.intp)
    sources = RecordSpans(
        spans.block, np.append(spans.starts, 0)[places], np.append(spans.ends, 0)[places], parsed
    )
    places[np.array(list(parsed), dtype=np.intp)[others.numbers]] = len(whole) + np.arange(len(others))
    numbers = where(places >= 0)
    places, bounds = places[numbers], np.append(whole.bounds, others.bounds[1:] + len(whole.fields))
    counts = sizes(bounds)[places]
    fields = (whole.fields + others.fields).take(ranges(bounds[places], counts))
    leaders = np.concatenate((whole.leaders, others.leaders))[places]
    findings = defaultdict(list, {number: [*source.findings] for number, source in parsed.items()})
    findings.update((number, whole.findings[row]) for number, row in enumerate(rows) if row in whole.findings)
    is_unicode = np.zeros(len(numbers), dtype=bool)
    return Batch(fields, bounds_of(counts), leaders, numbers, sources, is_unicode, findings=findings)
