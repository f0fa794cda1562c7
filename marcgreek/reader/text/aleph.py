"""Aleph sequential: a line for each field, led by the record's system number."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import TypeAlias

from marcgreek.files import Stream
from marcgreek.finding_codes import finding
from marcgreek.reader.common.blank_signs import blanks_in_coded_subfields
from marcgreek.reader.common.blocks import Block
from marcgreek.reader.common.cutter import AtStarts, count_lines, cut_blocks, finder
from marcgreek.reader.common.wide_text import is_marked_unicode, narrowed
from marcgreek.reader.text import assembly
from marcgreek.records.record import RawField, RawRecord

# Aleph's has nine digits. Catmandu writes any longer 001 there, and zeros when it has none.
_USUAL_DIGITS, _MOST_DIGITS = 9, 20
_NUMBER = rb"\d{%d,%d}+" % (_USUAL_DIGITS, _MOST_DIGITS)
_LONGEST_OPENING = 100  # of a line: padding, and the number
_HEAD = rb" (\w{3})([ -~]{2}) [A-Z]"  # what follows the number
_LINE = re.compile(
    rb"(?!\Z)(%(padding)b(%(number)b)(?:%(head)b(?: ([^\r\n]*+)|(?![^\r\n])))?%(rest)b"
    rb"|%(blanks)b|%(junk)b|%(rest)b)"
    % {
        b"padding": assembly.LINE_PADDING,
        b"number": _NUMBER,
        b"head": _HEAD,
        b"rest": rb"[^\r\n]*+(?:\r\n?|\n|\Z)",
        b"blanks": assembly.BLANK_LINES,
        b"junk": assembly.many_lines_unlike(_NUMBER),
    }
)
# The whole line and its system number; then, unless it is damaged, its tag, indicators and data.
_Line: TypeAlias = tuple[bytes, bytes, bytes, bytes, bytes]
# The head of a field with more than nine digits before it on its line. It ends where the data begins.
_LATE_HEAD = re.compile(rb" [A-Z] (?<=[^\r\n]\d{9} \w{3}[ -~]{2} . )(?:(?=\$\$)|(?<=(?:00\d|[A-Z]{3})   . ))")
_HEAD_SIZE = len(" 24510 L ")
_NEXT_NUMBER = re.compile(rb"[^\r\n]{0,9999}+[\r\n]++(%b) " % _NUMBER)
_NEW_NUMBER = re.compile(rb"[\r\n](#) [^\r\n]*+[\r\n]++(?=# )(?!\1 )".replace(b"#", _NUMBER))
# For a file whose records all have one number.
_AT_LEADERS = [
    finder(rb"[\r\n](?P<start>)# FMT[^\r\n]*+[\r\n]++# LDR".replace(b"#", _NUMBER)),
    finder(rb"[\r\n]# (?!FMT)[^\r\n]*+[\r\n]++(?P<start>)(?=# LDR)".replace(b"#", _NUMBER)),
]
# Aleph splits a field of over 2,000 bytes: $9^ goes on with a new subfield, and $9^^ with the same one.
_CONTINUATION = re.compile(rb"..\x1f9\^(?:(?=\x1f)|\^(\x1f.))")
# In "US$$$b" the first dollar is text.
_DELIMITER = re.compile(rb"\$\$(?!\$)")
# Some sites have hyphens, which mean nothing else in a leader.
_LEADER_BLANKS = bytes.maketrans(b"^-", b"  ")
_DELETED = "Records that Aleph marks as deleted, with a DEL field, were converted too: {count}."
_JOINED = "Long fields that Aleph had split with $9^ were joined again: {count}."
_NUMBER_SUPPLIED = "Records with no 001 were given their Aleph system number as 001: {count}."
_NUMBER_LEFT_OUT = "Aleph system numbers that differ from their record's 001 are not in the output: {count}."


def aleph_blocks(stream: Stream) -> Iterator[Block]:
    parse = partial(_parse, is_marked_unicode(stream))
    return cut_blocks(narrowed(stream), AtStarts([_at_new_numbers, *_AT_LEADERS]), parse)


def _at_new_numbers(data: bytes, position: int) -> Iterator[int]:
    """The line before may have run into the record's first, and then the record began there."""
    for line in _NEW_NUMBER.finditer(data, position):
        if not any(_lost_line_ends(data[line.start() : line.end() + _MOST_DIGITS + 1])):
            yield line.end()


def _parse(is_unicode: bool, block: Block) -> list[RawRecord]:
    data, records, offset, line = block.data, [], block.offset, block.line
    stretches = pairwise([0, *_lost_line_ends(data), len(data)])
    lines: list[_Line] = [each for start, end in stretches for each in _LINE.findall(data[start:end])]
    for first, last in pairwise([0, *_record_starts(lines), len(lines)]):
        raw = b"".join([each[0] for each in lines[first:last]])
        record = RawRecord(raw, offset, line=line)
        record.is_unicode = is_unicode and assembly.is_wide_utf8(raw)
        offset, line = offset + len(raw), line + count_lines(raw)
        if _record(record, lines[first:last], block).fields or not assembly.is_blank(raw):
            records.append(record)
    assembly.note_unended(block)
    return assembly.mended(records)


def _lost_line_ends(data: bytes) -> Iterator[int]:
    """Yield where a field begins inside a line. Digits may end that line, so the next shows the number."""
    for head in _LATE_HEAD.finditer(data):
        end = head.end() - _HEAD_SIZE
        before = data[max(0, end - _LONGEST_OPENING) : end].splitlines()[-1]
        digits = before[len(before.rstrip(b"0123456789")) :]
        opens_line = assembly.is_blank(before[: -len(digits)]) and len(digits) <= _MOST_DIGITS
        following = match[1] if (match := _NEXT_NUMBER.match(data, head.end())) else None
        if following and digits.endswith(following) and not (opens_line and digits == following):
            yield end - len(following)
        elif not opens_line:
            yield end - min(len(digits), len(following or "") or _USUAL_DIGITS)


def _record_starts(lines: list[_Line]) -> Iterator[int]:
    """A record starts where the number changes, or else at a second leader or the FMT just before it."""
    current, has_leader, format_line = b"", False, None
    for index, (_, number, tag, _, _) in enumerate(lines):
        if not number:
            continue
        if current and number != current:
            has_leader = False
            yield index
        elif has_leader and tag == b"LDR":
            yield format_line or index
        current, has_leader = number, has_leader or tag == b"LDR"
        format_line = index if tag == b"FMT" else None


def _record(record: RawRecord, lines: list[_Line], block: Block) -> RawRecord:
    leader, system_number, fields, places = None, b"", [], []
    is_plain = b"$$$" not in record.raw
    place = record.line or 1
    ends_block = (record.offset or 0) + len(record.raw) == block.offset + len(block.data)
    for line, number, tag, indicators, data in lines:
        if tag == b"LDR":
            leader = data.translate(_LEADER_BLANKS)
        elif tag:
            if is_plain and data[:2] == b"$$" and 0x5E not in indicators:
                fields.append((tag.decode(), indicators + data.replace(b"$$", b"\x1f")))
            else:
                fields.append(_field(tag.decode(), indicators.replace(b"^", b" "), data, record, place))
            system_number = number
            places.append(place)
        else:
            if not assembly.is_blank(line):
                assembly.note_line(record, "unlisted-data", "", line.rstrip(b"\r\n"), place)
            place += count_lines(line)
            continue
        if line[-1] in b"\r\n":
            place += 1
        elif line is not lines[-1][0] or not ends_block:
            assembly.note_line(record, "uncertain-text", assembly.NO_LINE_END, line, place)
    if b"$$9^" in record.raw:
        fields, places = _rejoined(fields, places, block)
    if b" DEL " in record.raw and ("DEL", b"  \x1faY") in fields:
        block.remarks[_DELETED] += 1
    if system_number.strip(b"0"):
        _keep_system_number(system_number, fields, places, block)
    return assembly.complete(record, leader, blanks_in_coded_subfields(leader, fields, b"^"), places, block)


def _field(tag: str, indicators: bytes, data: bytes, record: RawRecord, line: int) -> RawField:
    if not data.startswith(b"$$"):
        if tag.startswith("00"):
            if indicators != b"  ":
                record.findings.append(finding("unlisted-data", tag=tag, source=indicators, line=line))
            return tag, assembly.without_trailing_spaces(tag, data, record, line).replace(b"^", b" ")
        if not tag.isdigit() and indicators == b"  " and b"$$" not in data:
            return tag, data
    return tag, indicators + _DELIMITER.sub(b"\x1f", data)


def _rejoined(fields: list[RawField], places: list[int], block: Block) -> tuple[list[RawField], list[int]]:
    """Where a subfield was split at a blank, a caret stands for it."""
    wholes: list[tuple[str, list[bytes], int]] = []
    for (tag, data), place in zip(fields, places, strict=True):
        match = _CONTINUATION.match(data)
        if match and wholes and (tag, data[:2]) == (wholes[-1][0], (parts := wholes[-1][1])[0][:2]):
            if match[1] and parts[-1].endswith(b"^"):
                parts[-1] = parts[-1][:-1] + b" "
            block.remarks[_JOINED] += len(parts) == 1
            parts.append(data[match.end() :])
        else:
            wholes.append((tag, [data], place))
    return [(tag, b"".join(parts)) for tag, parts, _ in wholes], [place for _, _, place in wholes]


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
