"""Aleph sequential: a line for each field, led by the record's system number."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import accumulate, pairwise

from marcgreek.finding_codes import finding
from marcgreek.reader.blocks import Block
from marcgreek.reader.source import Stream
from marcgreek.reader.text import assembly
from marcgreek.reader.text.blocks import is_marked_unicode, narrowed, text_blocks
from marcgreek.record import RawField, RawRecord

# The system number; then, unless the line is damaged, the tag, the indicators, a script code and the data.
_LINE = re.compile(
    assembly.LINE_PADDING + rb"(\d{9})(?: (\w{3})([ -~]{2}) [A-Z](?: ([^\r\n]*+)|(?![^\r\n])))?"
)
# Catmandu gives every record the same number when it has none.
_STARTS = [
    re.compile(rb"[\r\n](\d{9}) [^\r\n]*+[\r\n]++(?P<start>)(?=\d{9} )(?!\1)"),
    re.compile(rb"[\r\n](?P<start>)\d{9} FMT[^\r\n]*+[\r\n]++\d{9} LDR"),
    re.compile(rb"[\r\n]\d{9} (?!FMT)[^\r\n]*+[\r\n]++(?P<start>)(?=\d{9} LDR)"),
]
# In "US$$$b" the first dollar is text.
_DELIMITER = re.compile(rb"\$\$(?!\$)")
# Some sites have hyphens, which mean nothing else in a leader.
_LEADER_BLANKS = bytes.maketrans(b"^-", b"  ")
_NUMBER_SUPPLIED = "Records with no 001 were given their Aleph system number as 001: {count}."
_NUMBER_LEFT_OUT = "Aleph system numbers that differ from their record's 001 are not in the output: {count}."


def aleph_blocks(stream: Stream) -> Iterator[Block]:
    parse = partial(_parse, is_marked_unicode(stream))
    return text_blocks(narrowed(stream), _STARTS, parse)


def _parse(is_unicode: bool, block: Block) -> list[RawRecord]:
    lines = block.data.splitlines(keepends=True)
    matches = list(map(_LINE.match, lines))
    offsets = list(accumulate(map(len, lines), initial=0))
    records = []
    for first, last in pairwise([0, *_record_starts(matches), len(lines)]):
        record = RawRecord(block.data[offsets[first] : offsets[last]], block.offset + offsets[first])
        record.line, record.is_unicode = (
            block.line + first,
            is_unicode and assembly.is_wide_utf8(record.raw),
        )
        records.append(_record(record, lines[first:last], matches[first:last], block))
    return records


def _record_starts(matches: list[re.Match[bytes] | None]) -> Iterator[int]:
    """A record starts where the number changes, or else at a second leader or the FMT just before it."""
    number, has_leader, format_line = None, False, None
    for index, match in enumerate(matches):
        if not match:
            continue
        if number and match[1] != number:
            has_leader = False
            yield index
        elif has_leader and match[2] == b"LDR":
            yield format_line or index
        number, has_leader = match[1], has_leader or match[2] == b"LDR"
        format_line = index if match[2] == b"FMT" else None


def _record(
    record: RawRecord, lines: list[bytes], matches: list[re.Match[bytes] | None], block: Block
) -> RawRecord:
    leader, system_number, fields, numbers = None, b"", [], []
    for number, (line, match) in enumerate(zip(lines, matches, strict=True), record.line or 1):
        if not match or not match[2]:
            if not assembly.BLANK_LINE.match(line := line.rstrip(b"\r\n")):
                assembly.note_line(record, "unlisted-data", "", line, number)
            continue
        system_number, tag, indicators, data = match.groups(b"")
        if tag == b"LDR":
            leader = data.translate(_LEADER_BLANKS)
        else:
            fields.append(_field(tag.decode(), indicators.replace(b"^", b" "), data, record, number))
            numbers.append(number)
    if fields and system_number.strip(b"0"):
        _keep_system_number(system_number, fields, numbers, block)
    return assembly.complete(
        record, leader, assembly.blanks_in_coded_subfields(leader, fields, b"^"), numbers
    )


def _field(tag: str, indicators: bytes, data: bytes, record: RawRecord, line: int) -> RawField:
    if not data.startswith(b"$$"):
        if tag.startswith("00"):
            if indicators != b"  ":
                record.findings.append(finding("unlisted-data", tag=tag, source=indicators, line=line))
            return tag, data.replace(b"^", b" ")
        if not tag.isdigit() and indicators == b"  " and b"$$" not in data:
            return tag, data
    return tag, indicators + _DELIMITER.sub(b"\x1f", data)


def _keep_system_number(number: bytes, fields: list[RawField], lines: list[int], block: Block) -> None:
    """Holdings, items and links name a record by its system number, so it must not vanish unsaid."""
    identifier = next((data for tag, data in fields if tag == "001"), None)
    if identifier is None:
        place = 1 if fields[0][0] == "FMT" else 0
        fields.insert(place, ("001", number))
        lines.insert(place, lines[0])
        block.remarks[_NUMBER_SUPPLIED] += 1
    elif number not in identifier.zfill(len(number)):
        block.remarks[_NUMBER_LEFT_OUT] += 1
