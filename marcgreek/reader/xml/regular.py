"""A record written the usual way, read in a few passes. All others are left to record.py."""

import re
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from marcgreek.finding_codes import Notes
from marcgreek.reader.xml.markup import (
    PREFIX,
    LineCounter,
    plain_line_ends,
    read_attributes,
    resolve_references,
)
from marcgreek.record import RawField

_HEAD = re.compile(rb"<(%b)record((?:\s[^<>]*+)?+)>\s*+<\1leader>([^<&\r]*+)</\1leader>\s*+" % PREFIX)
_FIELD_START = re.compile(rb"<%b(?:control|data)field\s" % PREFIX)
_ONE_ATTRIBUTE = rb"""\s+(?:tag=(?:"\w{3}"|'\w{3}')|ind[12]=(?:"[^"&<]"|'[^'&<]'))"""
_PLAIN_ATTRIBUTES = re.compile(rb"(?:%b)++\s*+" % _ONE_ATTRIBUTE)


class _Patterns(NamedTuple):
    subfield: re.Pattern[bytes]
    field: re.Pattern[bytes]


@lru_cache(maxsize=16)
def _patterns(prefix: bytes) -> _Patterns:
    """The first makes subfields what they are in ISO 2709; the second finds the fields around them."""
    subfield = rb"""<P:subfield code=["']()([ !#-%(-;=-~])["'](?:>([^<]*+)</P:subfield>|\s*+/>)\s*+(?=<)"""
    field = rb"<P:((?:(control)|data)field\s[^>]*+)>(?(2)(?![^<]*?\x1f)|\s*+(?=\x1f))([^<]*+)</P:(?(2)control|data)field>\s*+"
    return _Patterns(*(re.compile(each.replace(b"P:", re.escape(prefix))) for each in (subfield, field)))


@lru_cache(maxsize=4096)
def _tag_and_indicators(start_tag: bytes) -> tuple[str, bytes] | None:
    is_control, attributes, notes = start_tag.startswith(b"c"), start_tag.partition(b"field")[2], Notes()
    if not _PLAIN_ATTRIBUTES.fullmatch(attributes):
        return None
    values = read_attributes(attributes, notes)
    if notes or len(values) != (1 if is_control else 3) or b"tag" not in values:
        return None
    return values[b"tag"].decode(), b"" if is_control else values[b"ind1"] + values[b"ind2"]


@lru_cache(maxsize=64)
def _is_sound(attributes: bytes) -> bool:
    notes: Notes = {}
    read_attributes(attributes, notes)
    return not notes


def regular_record(data: bytes, *, is_utf8: bool) -> tuple[bytes, list[RawField]] | None:
    """Return the leader and fields, if there is nothing else in the record and nothing to report."""
    head = _HEAD.match(data)
    if not head or 0x1D in data or 0x1E in data or 0x1F in data or not _is_sound(head[2]):
        return None
    patterns = _patterns(head[1])
    pieces = patterns.subfield.split(data[head.end() :])
    pieces[1::4] = [b"\x1f"] * (len(pieces) // 4)
    body = b"".join(filter(None, pieces))
    pieces = patterns.field.split(body)
    starts, texts = list(map(_tag_and_indicators, pieces[1::4])), pieces[3::4]
    if pieces[-1] != b"</%brecord>" % head[1] or any(pieces[:-1:4]) or not (starts and all(starts)):
        return None
    if 0x0D in body:
        texts = list(map(plain_line_ends, texts))
    if b"&" in body:
        notes: Notes = {}
        joined = b"\x1e".join(texts)
        resolved = resolve_references(joined, notes, is_utf8=is_utf8)
        if notes or any(resolved.count(byte) != joined.count(byte) for byte in b"\x1d\x1e\x1f"):
            return None
        texts = resolved.split(b"\x1e")
    return head[3], [(start[0], start[1] + text) for start, text in zip(starts, texts, strict=True) if start]


class FieldLines(Sequence[int]):
    """The line of each field of a regular record, counted only when a finding needs one."""

    def __init__(self, data: bytes, line: int) -> None:
        self._data, self._line = data, line

    @cached_property
    def _lines(self) -> list[int]:
        counter = LineCounter(self._data, self._line)
        return [counter.line_at(match.start()) for match in _FIELD_START.finditer(self._data)]

    def __len__(self) -> int:
        return len(self._lines)

    def __getitem__(self, index: Any) -> Any:
        return self._lines[index]
