"""MARC-in-JSON: an array, lines, or objects one after another, bare or inside other JSON."""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from marcgreek.charsets.utf8 import is_valid
from marcgreek.detection.utf8_records import is_beyond_chance
from marcgreek.files import Stream
from marcgreek.finding_codes import finding
from marcgreek.reader.common.blocks import FIRST_BLOCK_SIZE, Block
from marcgreek.reader.common.wide_text import narrowed
from marcgreek.reader.text import assembly
from marcgreek.reader.text.blocks import Parse, count_lines, pieces, text_blocks
from marcgreek.records.record import RawField, RawRecord

_STRING = rb'"(?:[^"\\]|\\.){0,1000}+"'
_NESTED = rb'[{\[](?:[^][{}"]|%b|%%b){0,200}+[}\]]' % _STRING
# Three levels deep, which is too few to hold a record.
_VALUE = _NESTED % (_NESTED % (_NESTED % _STRING))
# An object with "leader" or "fields", perhaps after some short members such as a database's id.
# A string cannot hold this, as its quotes are escaped, so damage to a record hides no other.
_START = re.compile(
    rb"""(?P<start>)\{\s*+(?!"(?:.|\d{3}|ind.|subfields)")
    (?:"[^"]{1,40}+"\s*+:\s*+(?:%b|[\w.+-]{1,40}+|(?!\{\s*+"(?:leader|fields)")%b)\s*+,\s*+){0,40}?
    "(?:leader|fields)"\s*+:"""
    % (_STRING, _VALUE),
    re.VERBOSE,
)
_BETWEEN_RECORDS = re.compile(rb"(?:[][\s,\x1a\x1e\0]|\xef\xbb\xbf)*+")
_OPENS_ENVELOPE = re.compile(rb'"\s*+:[\s\[]*+\Z')
_MARC_KEY = re.compile(rb'"(?:leader|fields|subfields|ind1|ind2|\d{3})\\?"\s*+:')
_WIDE_ESCAPE = re.compile(rb"\\u(?!00[0-7])")
_TAG_KEY = re.compile(rb'"[^"]{3}"\s*+:')
# Surrogates from DC80 stand for bytes that were not UTF-8. The others can only be damage.
_LONE_SURROGATE = re.compile("[\ud800-\udc7f\udd00-\udfff]")
# Objects come as tuples of pairs, so that a repeated key is not lost, and numbers as they were typed.
_DECODER = json.JSONDecoder(object_pairs_hook=tuple, parse_int=str, parse_float=str, strict=False)
_NOT_MARC = "The JSON holds more than the records' leaders and fields; the rest is not in the output."


class _ShapeError(Exception):
    """Good JSON that is not MARC-in-JSON."""


def json_blocks(stream: Stream) -> Iterator[Block]:
    stream = narrowed(stream)
    head = stream.peek(FIRST_BLOCK_SIZE)
    opening = head[: first.start()] if (first := _START.search(head)) else b""
    parse = partial(_parse, _OPENS_ENVELOPE.search(opening) is not None)
    is_array = opening.count(b"[") > opening.count(b"]")
    return text_blocks(stream, [_START], parse, partial(_parse_last, parse) if is_array else parse)


def _parse_last(parse: Parse, block: Block) -> list[RawRecord]:
    """An array that is not closed may have lost any number of records."""
    records = parse(block)
    if records and records[-1].fields:
        last = records[-1]
        if b"]" not in block.data[(last.offset or 0) - block.offset + len(last.raw) :]:
            last.findings.append(
                finding("uncertain-text", "the array has no end, so the file may be cut short")
            )
    return records


def _parse(has_envelope: bool, block: Block) -> list[RawRecord]:
    records, is_all_utf8 = [], is_valid(block.data)
    for data, offset, line in pieces(block, _START):
        size = 0
        if _START.match(data):
            records.append(_record(data, offset, line, block, is_all_utf8))
            size = len(records[-1].raw)
        start = match.end() if (match := _BETWEEN_RECORDS.match(data, size)) else size
        if start == len(data):
            continue
        if has_envelope and not _MARC_KEY.search(data, start):
            block.remarks[_NOT_MARC] += 1
        else:
            rest = RawRecord(_trimmed(data[start:]), offset + start, line=line + count_lines(data, 0, start))
            records.append(assembly.reject(rest, "they are not a MARC-in-JSON record"))
    return assembly.mended(records)


def _trimmed(data: bytes) -> bytes:
    return data.rstrip(b", \t\r\n") or data


def _record(data: bytes, offset: int, line: int, block: Block, is_all_utf8: bool) -> RawRecord:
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
    # JSON is UTF-8 by definition. But beside bytes that are not, a record may be valid by chance.
    wide = b" ".join([content for _, content in fields])
    is_plainly_utf8 = is_all_utf8 or record.raw.isascii()
    record.is_unicode = assembly.is_wide_utf8(wide) if is_plainly_utf8 else is_beyond_chance(wide)
    if not is_plainly_utf8 and _WIDE_ESCAPE.search(record.raw) and not is_valid(record.raw):
        record.findings.append(
            finding("uncertain-text", "a \\u escape stands among bytes of another encoding")
        )
    return assembly.complete(record, leader, fields, _field_lines(record.raw, line, len(fields)))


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
