"""What all text formats do to make a record of a leader and fields."""

import re
from codecs import BOM_UTF8

from marcgreek.charsets.utf8 import is_valid
from marcgreek.finding_codes import LONGEST_ID, QUOTE_LIMIT, finding
from marcgreek.reader.common.blank_signs import FIXED_TAGS, read_shown_sign
from marcgreek.reader.common.blocks import Block
from marcgreek.reader.common.field_shape import INVISIBLE, mend_fields
from marcgreek.reader.common.leader import NO_BREAK_SPACE, read_leader
from marcgreek.records.arrays import is_digit, is_letter
from marcgreek.records.batch import Batch
from marcgreek.records.record import RawField, RawRecord, is_control

# What is no part of a line: indentation, direction marks, and what joining or ending DOS files leaves.
LINE_PADDING = rb"(?:[ \t\x1a\0]++|%b)*+" % INVISIBLE.pattern
BLANK_LINE = re.compile(LINE_PADDING + rb"\Z")
# Blank lines in a row, which are taken as one, so that they cost no memory.
BLANK_LINES = rb"[ \t\x1a\0\r\n]*[\r\n]"
NO_LINE_END = "a line has no end, and may be cut short"

_SIZES = {"005": 16, "006": 18, "008": 40}
_UNENDED = "The last line has no line end. If the file was cut short, its last record is incomplete."
# More than the wrapped lines of the longest field.
_FEWEST_LINES_AS_ONE = 200


def many_lines_unlike(opening: bytes) -> bytes:
    """Return a pattern for a long run of lines that do not open so. It is quoted once, not line by line."""
    return rb"(?:(?!%b(?:%b))[^\r\n]*+[\r\n]++){%d,}+" % (LINE_PADDING, opening, _FEWEST_LINES_AS_ONE)


def is_blank(data: bytes) -> bool:
    return BLANK_LINE.match(data.translate(None, b"\r\n")) is not None


def without_trailing_spaces(tag: str, data: bytes, record: RawRecord, line: int) -> bytes:
    """Editors hide spaces at the end of a line. Past the size of a fixed field they cannot be data."""
    size = _SIZES.get(tag, len(data))
    if not data[size:].isspace():
        return data
    record.findings.append(
        finding("malformed-text", "spaces follow a fixed field", tag, source=data, line=line)
    )
    return data[:size]


def complete(
    record: RawRecord, leader: bytes | None, fields: list[RawField], lines: list[int], block: Block
) -> RawRecord:
    if not fields:
        return reject(record, "they have no fields")
    record.fields, record.field_lines = fields, lines
    record.leader = read_leader(read_shown_sign(leader, record, block.remarks), record)
    return record


def mended(records: list[RawRecord]) -> list[RawRecord]:
    """Mend the shape of fields. One vector test picks out the few records that may need it."""
    batch = Batch.of(records)
    tags = batch.fields.tags.view("u1").reshape(-1, 4)[:, :3]
    is_odd = batch.fields.is_misshapen | (batch.fields.is_control & batch.fields.is_wide)
    is_odd |= ~(is_digit(tags) | is_letter(tags)).all(axis=1)
    for number in set(batch.numbers[batch.field_records[is_odd]].tolist()):
        record = records[number]
        first, fields = len(record.findings), list[RawField]()
        for (tag, data), line in zip(record.fields, record.field_lines, strict=True):
            fields += mend_fields(
                [_with_real_blanks(tag, data, record, len(fields))], record.findings, len(fields)
            )
            record.findings[first:] = [found._replace(line=line) for found in record.findings[first:]]
            first = len(record.findings)
        record.fields = fields
    return records


def note_unended(block: Block) -> None:
    """Editors leave a file so, and so does a copy that broke off. Nothing tells the two apart."""
    if block.is_last and not block.data.rstrip(b" \t\0\x1a").endswith((b"\r", b"\n")):
        block.remarks[_UNENDED] += 1


def reject(
    record: RawRecord, reason: str, identifier: bytes | None = None, line: int | None = None
) -> RawRecord:
    record.findings = [finding("unreadable-record", reason, source=record.raw, line=line)]
    record.id = identifier[:LONGEST_ID].decode(errors="replace") if identifier else None
    return record


def note_line(record: RawRecord, code: str, detail: str, text: bytes, line: int) -> None:
    """Make a finding that quotes a line."""
    shown = text[:QUOTE_LIMIT].decode(errors="replace")
    record.findings.append(finding(code, detail, source=text, text=shown, line=line))


def is_wide_utf8(data: bytes) -> bool:
    return not data.removeprefix(BOM_UTF8).isascii() and is_valid(data)


def _with_real_blanks(tag: str, data: bytes, record: RawRecord, index: int) -> RawField:
    """Replace no-break spaces in a fixed field or in indicators, if they are all that is not ASCII there."""
    if tag not in FIXED_TAGS and (data[:2].isascii() or is_control(tag, data)):
        return tag, data
    head, delimiter, rest = data.partition(b"\x1f")
    blanked, count = NO_BREAK_SPACE.subn(b" ", head)
    if not count or not blanked.isascii():
        return tag, data
    record.findings.append(finding("no-break-blanks", tag=tag, source=data, field=index))
    return tag, blanked + delimiter + rest
