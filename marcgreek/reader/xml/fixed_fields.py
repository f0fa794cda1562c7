"""Fields whose positions count, after a web form kept their blanks or a formatter indented them."""

import re

from marcgreek.finding_codes import finding
from marcgreek.reader.common.blank_signs import FIXED_TAGS
from marcgreek.reader.common.leader import NO_BREAK_SPACE
from marcgreek.records.batch import Fields, tag_number
from marcgreek.records.record import RawRecord

# UNIMARC's 100 $a opens with a date or with blanks, which MARC 21's name of a person never does.
_CODED_100 = re.compile(rb"\x1fa(?:\n\s*+\d{8}|(?:[\d |#]|\xc2?\xa0|\xff){8})")
_INDENTED = re.compile(rb"(\A|\x1f.)\n\s*+([^\n\x1f]*+)(?:\n\s*+)?+(?=\x1f|\Z)")
_SIZE_OF_008 = 40


def may_need_mending(fields: Fields) -> bool:
    """Tell at little cost, for a whole block, whether `mend_fixed_fields` could change anything."""
    tags = fields.tags
    is_fixed = tags & 0xFFFF == tag_number("00")
    if any(map(_CODED_100.search, fields.values(fields.tagged("100")))):
        is_fixed |= tags & 0xFF == tag_number("1")
    return bool((is_fixed & fields.is_wide).any() or is_fixed.take(fields.at(fields.find(b"\n"))).any())


def mend_fixed_fields(record: RawRecord) -> None:
    """Mend 00X and UNIMARC's 1XX."""
    is_unimarc = False
    for index, (tag, data) in enumerate(record.fields):
        if not tag.startswith(("00", "1")):
            continue
        is_unimarc = is_unimarc or (tag == "100" and _CODED_100.search(data) is not None)
        if tag[0] == "0" or is_unimarc:
            if 0x0A in data:
                _unindent(record, index)
            if not data.isascii() and (tag in FIXED_TAGS or tag[0] == "1"):
                _restore_blanks(record, index)


def _unindent(record: RawRecord, index: int) -> None:
    """Blanks at the start of the value go with the indent, so only a known size makes this certain."""
    tag, data = record.fields[index]
    plain = _INDENTED.sub(rb"\1\2", data)
    if plain != data:
        is_certain = len(plain) == _SIZE_OF_008 if tag == "008" else tag < "010" or tag == "100"
        code = "malformed-text" if is_certain else "uncertain-text"
        record.fields[index] = tag, plain
        line = record.field_lines[index]
        record.findings.append(
            finding(code, "a fixed field is indented", tag=tag, source=data, line=line, field=index)
        )


def _restore_blanks(record: RawRecord, index: int) -> None:
    """Evidence: but for its no-break spaces the field is ASCII, as codes are."""
    tag, data = record.fields[index]
    plain = NO_BREAK_SPACE.sub(b" ", data)
    if plain.isascii():
        record.fields[index] = tag, plain
        line = record.field_lines[index]
        record.findings.append(finding("no-break-blanks", tag=tag, source=data, line=line, field=index))
