"""describe: a record as text for a terminal."""

from marcgreek.api.reading import Item
from marcgreek.display import printable, shorten, spell_bytes
from marcgreek.reader.iso2709 import parse_record
from marcgreek.record import RawField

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
        source = parse_record(item.raw, None) if raw else None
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


def _removed(field: RawField) -> list[str]:
    return [f"{field[0]} (removed)", f"  < {spell_bytes(field[1])}"]
