"""describe: a record as text for a terminal."""

import io
from contextlib import suppress

from marcgreek.api.items import Item
from marcgreek.display import printable, shorten, spell_bytes
from marcgreek.errors import InputError
from marcgreek.files import Stream
from marcgreek.options import AUTO
from marcgreek.reader.batches import read_batch
from marcgreek.reader.common.formats import InputFormat
from marcgreek.reader.iso2709.record import parse_record
from marcgreek.reader.streams import read_blocks
from marcgreek.records.record import RawField, RawRecord

_LONGEST_REJECT_SHOWN = 2000


def describe(item: Item, *, raw: bool = False) -> str:
    """Give a record's fields and findings, with control characters spelt out. `raw` adds the source bytes."""
    if item.record is None:
        lines = [f"Record {item.number}: rejected"]
        if raw:
            lines.append(
                f"  < {shorten(spell_bytes(item.raw[:_LONGEST_REJECT_SHOWN]), _LONGEST_REJECT_SHOWN)}"
            )
    else:
        source = _source(item.raw) if raw else None
        unshown = list(reversed(source.fields)) if source else []
        lines = [f"Record {item.number}: {item.flavour}, {item.encoding}", f"LDR {item.record.leader}"]
        if source:
            lines.append(
                f"  < {source.leader}" if source.fields else f"  < {item.raw.decode(errors='replace')}"
            )
        for field in item.record.fields:
            while unshown and unshown[-1][0] != field.tag:
                lines += _removed(unshown.pop())
            subfields = "".join(f" ${code} {value}" for code, value in field.subfields)
            data = field.data if field.control_field else f"{field.indicator1}{field.indicator2}{subfields}"
            lines.append(f"{field.tag} {data}")
            if unshown:
                lines.append(f"  < {spell_bytes(unshown.pop()[1])}")
        lines += (line for field in reversed(unshown) for line in _removed(field))
    for found in item.findings:
        place = f" in {found.tag}" + (f" ${found.subfield}" if found.subfield else "") if found.tag else ""
        lines.append(f"  ! {found.level} {found.code}{place}: {found.message}")
    return "\n".join(map(printable, lines))


def _source(raw: bytes) -> RawRecord:
    """Parse a record's bytes again. Where each field has its line, that line stands for the field."""
    # One record of a wrapped file may be too short to show the width.
    for data in (raw, raw.translate(None, b"\r\n")):
        if (record := parse_record(data, None)).is_regular and not record.findings:
            return record
    with suppress(InputError):
        for block in read_blocks(Stream(io.BytesIO(raw), "")):
            batch = read_batch(block, AUTO)
            if not len(batch):
                break
            fields = [(batch.fields.tag(index), batch.fields[index]) for index in batch.fields_of(0)]
            if block.format in (InputFormat.MNEMONIC, InputFormat.ALEPH):
                lines, numbers = raw.splitlines(), batch.sources[batch.numbers.item(0)].field_lines
                fields = [(tag, lines[number - 1]) for (tag, _), number in zip(fields, numbers, strict=True)]
            return RawRecord(raw, None, batch.leaders[0].tobytes().decode(), fields)
    return parse_record(raw, None)


def _removed(field: RawField) -> list[str]:
    return [f"{field[0]} (removed)", f"  < {spell_bytes(field[1])}"]
