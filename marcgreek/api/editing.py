"""The `edit` function of convert, called on each record of a block, and what it leaves to be written."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from marcgreek.api.items import Item, item_of, rows_of
from marcgreek.api.pymarc_records import as_edited
from marcgreek.charsets.normalization import normalize_field
from marcgreek.display import printable
from marcgreek.errors import Reject
from marcgreek.finding_codes import RawFinding, finding, has_loss
from marcgreek.labels.to_unicode import unicode_leaders, without_066
from marcgreek.options import Options
from marcgreek.records.arrays import bounds_of
from marcgreek.records.batch import Batch, Fields
from marcgreek.records.record import LEADER_SIZE, TextField, TextRecord
from marcgreek.reports.converted import Converted

Edit = Callable[[Item], object]


def edit_block(edit: Edit, file: str, before: int, converted: Converted) -> tuple[Batch, list[int | None]]:
    """Return the records to write, and for each field its index in the source, if it is as it was."""
    text, options = converted.text, converted.transcoder.options
    rows = rows_of(replace(converted, output=without_066(text)))
    edited, rejects = dict[int, TextRecord](), dict[int, RawFinding]()
    for number, row in enumerate(rows):
        shown, is_lossy = row[0], has_loss(text.findings.get(number, []))
        if options.errors == "strict" and (is_lossy or shown is None):
            break  # the run stops here, or at an earlier record that proves not to fit the output
        item = item_of(row, file, before, number + 1, options)
        if shown is None or item.record is None or (is_lossy and options.errors == "reject"):
            continue
        record = converted.records[number]
        result = _call(edit, item, text.id_of(record)) or as_edited(item.record, shown)
        if isinstance(result, RawFinding):
            rejects[record] = result
        elif result != shown:
            edited[record] = result
    if rejects:
        text = text.rejecting(rejects)
    return _rebuilt(converted.text, text, edited, rejects, options)


def _call(edit: Edit, item: Item, identifier: str | None) -> RawFinding | None:
    try:
        edit(item)
    except Reject as reject:
        reason = str(reject).encode(errors="backslashreplace").decode()
        return finding("rejected-by-script", reason or "it gave no reason.")
    except Exception as error:
        name = "" if identifier is None else f", 001 {identifier}"
        error.add_note(printable(f"While editing {item.file}, record {item.number}{name}."))
        raise
    return None


def _rebuilt(
    text: Batch, kept: Batch, edited: dict[int, TextRecord], rejects: dict[int, RawFinding], options: Options
) -> tuple[Batch, list[int | None]]:
    records = [record for record in range(len(text)) if record not in rejects]
    if not edited:
        return kept, [index for record in records for index in text.fields_of(record)]
    before, fields, origins, leaders = [*text.text_records()], [], list[int | None](), []
    for record in records:
        indexes = defaultdict[TextField, list[int]](list)
        for field, index in zip(before[record].fields, text.fields_of(record), strict=True):
            indexes[field].append(index)
        after = edited.get(record, before[record])
        leaders.append(after.leader)
        for tag, data in after.fields:
            # Fields with equal text may have different source bytes, and so different keys.
            equal = indexes[tag, data]
            origins.append(origin := equal.pop(0) if len(equal) > 1 else next(iter(equal), None))
            data = normalize_field(tag, data, options.normalize) if origin is None else data
            fields.append((tag, data.encode()))
    result = replace(
        kept,
        fields=Fields.of(fields),
        bounds=bounds_of([len(edited.get(record, before[record]).fields) for record in records]),
        leaders=np.frombuffer("".join(leaders).encode(), np.uint8).reshape(-1, LEADER_SIZE),
    )
    return replace(result, leaders=unicode_leaders(result)), origins
