"""MARC-in-JSON: an array, lines, or objects one after another, bare or inside other JSON."""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from marcgreek.charsets.utf8 import is_valid
from marcgreek.files import Stream
from marcgreek.finding_codes import finding
from marcgreek.reader.common.blocks import FIRST_BLOCK_SIZE, Block
from marcgreek.reader.common.cutter import AtStarts, count_lines, cut_blocks, pieces
from marcgreek.reader.common.unicode_records import are_unicode
from marcgreek.reader.common.wide_text import narrowed
from marcgreek.reader.text import assembly
from marcgreek.reader.text.json_framing import PADDING, Envelope, record_starts
from marcgreek.records.record import RawField, RawRecord

_BETWEEN_RECORDS = re.compile(rb"(?:[][,]|%b)*+" % PADDING)
_WIDE_ESCAPE = re.compile(rb"\\u(?!00[0-7])")
_TAG_KEY = re.compile(rb'"[^"]{3}"\s*+:')
# Surrogates from DC80 stand for bytes that were not UTF-8. The others can only be damage.
_LONE_SURROGATE = re.compile("[\ud800-\udc7f\udd00-\udfff]")
# Objects come as tuples of pairs, so that a repeated key is not lost, and numbers as they were typed.
_DECODER = json.JSONDecoder(object_pairs_hook=tuple, parse_int=str, parse_float=str, strict=False)
_UNCLOSED = "the array or object around it has no end, so records may be missing"
_NOT_MARC = "The JSON holds more than the records' leaders and fields; the rest is not in the output."


class _ShapeError(Exception):
    """Good JSON that is not MARC-in-JSON."""


def json_blocks(stream: Stream) -> Iterator[Block]:
    stream = narrowed(stream)
    parse = partial(_parse, Envelope.of(stream.peek(FIRST_BLOCK_SIZE)))
    return cut_blocks(stream, AtStarts([record_starts]), parse)


def _parse(envelope: Envelope, block: Block) -> list[RawRecord]:
    starts = [*record_starts(block.data, 0)]
    parts, records = [*pieces(block, starts)], []
    utf8 = are_unicode([data for data, _, _ in parts])
    for number, (data, offset, line) in enumerate(parts):
        size = 0
        if number or starts[:1] == [0]:
            records.append(_record(data, offset, line, block, utf8[number]))
            size = len(records[-1].raw)
        gap, ends_file = data[size:], block.is_last and number == len(parts) - 1
        start = match.end() if (match := _BETWEEN_RECORDS.match(data, size)) else size
        if start < len(data):
            if not envelope.allows(gap, follows_record=size > 0, precedes_record=not ends_file):
                rest = RawRecord(
                    _trimmed(data[start:]), offset + start, line=line + count_lines(data, 0, start)
                )
                records.append(assembly.reject(rest, "they are not a MARC-in-JSON record"))
                continue
            block.remarks[_NOT_MARC] += 1
        if size and records[-1].fields and envelope.is_left_open(gap, ends_file=ends_file):
            records[-1].findings.append(finding("uncertain-text", _UNCLOSED))
    return assembly.mended(records)


def _trimmed(data: bytes) -> bytes:
    return data.rstrip(b", \t\r\n") or data


def _record(data: bytes, offset: int, line: int, block: Block, is_utf8: bool) -> RawRecord:
    """Read the object that `data` starts with. If it is not JSON, all of `data` is the reject."""
    text = data.decode(errors="surrogateescape")
    try:
        members, end = _DECODER.raw_decode(text)
    except json.JSONDecodeError as error:
        record = RawRecord(_trimmed(data), offset, line=line)
        at = min(len(_encoded(text[: error.pos])), len(record.raw))
        reason = f"the JSON is broken ({error.msg.removesuffix(' at').lower()})"
        return assembly.reject(record, reason, _identifier(data), line + count_lines(data, 0, at))
    except RecursionError:
        return assembly.reject(RawRecord(_trimmed(data), offset, line=line), "the JSON is nested too deep")
    record = RawRecord(data[: len(data) - len(_encoded(text[end:]))], offset, line=line)
    try:
        leader, fields = _leader_and_fields(members, record, block)
    except _ShapeError as error:
        return assembly.reject(record, str(error), _identifier(record.raw))
    record.is_unicode = is_utf8 and assembly.is_wide_utf8(b" ".join([content for _, content in fields]))
    if not is_utf8 and _WIDE_ESCAPE.search(record.raw) and not is_valid(record.raw):
        record.findings.append(
            finding("uncertain-text", "a \\u escape stands among bytes of another encoding")
        )
    return assembly.complete(record, leader, fields, _field_lines(record.raw, line, len(fields)), block)


def _identifier(data: bytes) -> bytes | None:
    match = re.search(rb'"001"\s*+:\s*+"([^"\r\n]*+)"', data)
    return match[1] if match else None


def _field_lines(raw: bytes, line: int, count: int) -> list[int]:
    lines, position, current = [], 0, line
    for match in _TAG_KEY.finditer(raw, raw.find(b'"fields"')) if b"\n" in raw else ():
        current += raw.count(b"\n", position, position := match.start())
        lines.append(current)
    return lines[:count] if len(lines) >= count else [line] * count


def _leader_and_fields(members: Any, record: RawRecord, block: Block) -> tuple[bytes | None, list[RawField]]:
    leader, fields = None, list[RawField]()
    for key, value in members:
        if key == "leader" and leader is None:
            leader = _encoded(_text(value))
        elif key == "fields":
            for tag, content in _pairs(value):
                first = len(record.findings)
                fields.append(_field(tag, content, record))
                for n in range(first, len(record.findings)):
                    record.findings[n] = record.findings[n]._replace(field=len(fields) - 1, line=record.line)
        elif key == "leader" or key.isdigit():
            _leave_out(record, key, value)
        else:
            block.remarks[_NOT_MARC] += 1
    return leader, fields


def _pairs(value: Any) -> list[tuple[str, Any]]:
    """Return the members of an array of objects, or of one object."""
    pairs: list[tuple[str, Any]] = []
    for each in value if type(value) is list else [value]:
        if type(each) is not tuple:
            raise _ShapeError("fields and subfields must be objects")
        pairs += each
    return pairs


def _text(value: Any) -> str:
    if type(value) is str or value is None:
        return value or ""
    raise _ShapeError("a value is not text")


def _field(tag: str, content: Any, record: RawRecord) -> RawField:
    if len(tag) != 3 or not (tag.isascii() and tag.isprintable()):
        raise _ShapeError(f"{tag[:20]!r} is not a tag")
    if type(content) is not tuple:
        data = _encoded(_text(content))
        if not tag.isdigit() or tag.startswith("00") or b"\x1f" in data:
            return tag, data
        record.findings.append(finding("missing-subfield-code", tag=tag, source=data))
        return tag, b"  \x1fa" + data
    indicators, parts = {"ind1": " ", "ind2": " "}, [""]
    for key, value in content:
        if key == "subfields":
            for code, text in _pairs(value):
                is_usual = len(code) == 1 and type(text) is str
                parts.append(code + text if is_usual else _odd_subfield(tag, code, text, record))
        elif key in indicators:
            indicators[key] = (
                value if type(value) is str and len(value) == 1 else _odd_indicator(tag, value, record)
            )
        else:
            _leave_out(record, key, value, tag)
    parts[0] = indicators["ind1"] + indicators["ind2"]
    data = _encoded("\x1f".join(parts))
    if data.count(0x1F) >= len(parts):
        detail = "a subfield's text holds a delimiter, which was read as one"
        record.findings.append(finding("uncertain-text", detail, tag=tag, source=data))
    return tag, data


def _odd_indicator(tag: str, value: Any, record: RawRecord) -> str:
    if text := _text(value):
        record.findings.append(finding("bad-indicator", tag=tag, source=_encoded(text)))
    return " "


def _odd_subfield(tag: str, code: str, text: Any, record: RawRecord) -> str:
    usable = code[:1] or "a"
    if usable != code:
        record.findings.append(
            finding("bad-subfield-code", ascii(usable)[1:-1], tag=tag, source=_encoded(code))
        )
    return usable + _text(text)


def _leave_out(record: RawRecord, key: str, value: Any, tag: str | None = None) -> None:
    record.findings.append(finding("unlisted-data", tag=tag, source=_encoded(f"{key}: {value}")))


def _encoded(text: str) -> bytes:
    try:
        return text.encode(errors="surrogateescape")
    except UnicodeEncodeError:
        # The transcoder reports U+FFFF as a loss.
        return _LONE_SURROGATE.sub("\uffff", text).encode(errors="surrogateescape")
