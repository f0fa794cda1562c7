"""Records written the usual way, read a block at once. record.py reads the rest and defines what is right."""

import re
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from marcgreek.finding_codes import Notes
from marcgreek.reader.common.leader import read_leader
from marcgreek.reader.xml.markup import (
    PREFIX,
    LineCounter,
    count_lines,
    plain_line_ends,
    read_attributes,
    resolve_references,
)
from marcgreek.records.arrays import Array, ranges, rows_at, where
from marcgreek.records.batch import SUBFIELD, TERMINATOR
from marcgreek.records.record import FIELD_END, RECORD_END, RawRecord

# Nothing in such a record needs mending. P: stands for the prefix, and " for either kind of quote.
_RECORD = rb"""(?x)
    \s*+ (?P<record> <P:record (?P<attributes> (?:\s++ [\w:]++ = "[^"<&]*+")*+ ) \s*+ > \s*+
    <P:leader> [^<&\r]*+ </P:leader> \s*+
    (?: <P:datafield\ ATTRIBUTES> \s*+
            (?: <P:subfield\ code="CHARACTER"
                (?: >[^<]*+</P:subfield> | \ ?/> | >CDATA</P:subfield> ) \s*+ )++
        </P:datafield> \s*+
      | <P:controlfield\ tag="(?:00[0-9A-Za-z]|[A-Z]{3})"> [^<]*+ </P:controlfield> \s*+
    )++ </P:record> )
"""
_CDATA = re.compile(rb"<!\[CDATA\[((?:[^<\]]++|\](?!\]>))*+)\]\]>")
_CHARACTER = rb"[ !#-%(-;=-~]"  # printable, and needs no escape
_VALUES = {b"tag": rb"[0-9A-Za-z]{3}", b"ind1": _CHARACTER, b"ind2": _CHARACTER}
_DATA_FIELD = re.compile(rb"""<(%b)datafield (\w++)=(["']).{1,3}?\3 (\w++)=\3.{1,3}?\3 (\w++)=""" % PREFIX)
_FIELD_START = re.compile(rb"<%b(?:control|data)field\s" % PREFIX)


class Style(NamedTuple):
    """How a program writes its tags. It writes them all alike, so each value has a fixed place in its tag."""

    record: re.Pattern[bytes]
    name: int  # the place of an element's name
    tag: int  # and those of a data field's values
    ind1: int
    ind2: int


def style_of(data: bytes) -> Style:
    """Take the style of the first data field."""
    first = _DATA_FIELD.search(data)
    if first and first[1].isascii() and set(order := first.group(2, 4, 5)) == set(_VALUES):
        return _style(first[1], first[3], order)
    return _style(b"", b'"', tuple(_VALUES))


@lru_cache(maxsize=16)
def _style(prefix: bytes, quote: bytes, order: tuple[bytes, ...]) -> Style:
    attributes = rb"\ ".join(b'%b="%b"' % (name, _VALUES[name]) for name in order)
    pattern = _RECORD.replace(b"ATTRIBUTES", attributes).replace(b"CHARACTER", _CHARACTER)
    pattern = (
        pattern.replace(b'"', quote)
        .replace(b"P:", re.escape(prefix))
        .replace(b">CDATA", b">" + _CDATA.pattern)
    )
    example = b" ".join(b'%b="%b"' % (name, b"245" if name == b"tag" else b"1") for name in order)
    places = (len(b"<%bdatafield " % prefix) + example.index(name) + len(name + b'="') for name in _VALUES)
    return Style(re.compile(pattern), len(b"<" + prefix), *places)


def match_regular(style: Style, data: bytes, position: int) -> re.Match[bytes] | None:
    match = style.record.match(data, position)
    if not match or 0x1D in (text := match[0]) or 0x1E in text or 0x1F in text:
        return None
    return match if _are_sound(match["attributes"]) else None


@lru_cache(maxsize=64)
def _are_sound(attributes: bytes) -> bool:
    notes: Notes = {}
    read_attributes(attributes, notes)
    return not notes


def read_regular(records: list[RawRecord], style: Style) -> None:
    """Fill in records that match the style, except those with a reference that calls for a finding."""
    xml = b"".join([_without_cdata(record.raw) for record in records])
    data, tags, bounds = _as_iso2709(xml, style)
    texts = (plain_line_ends(data) if b"\r" in data else data).split(RECORD_END)
    for record, text, (first, last) in zip(records, texts, pairwise(bounds), strict=False):
        resolved = _resolved(text, record.is_unicode) if b"&" in text else text
        if resolved is None:
            continue
        leader, *values = resolved.split(FIELD_END)
        record.leader, record.fields = (
            read_leader(leader, record),
            [*zip(tags[first:last], values, strict=False)],
        )
        record.field_lines = _FieldLines(record.raw, record.line or 1)
        if record.findings:
            line = (record.line or 1) + count_lines(record.raw, 0, record.raw.index(b"<", 1))
            record.findings = [found._replace(line=line) for found in record.findings]


def _without_cdata(xml: bytes) -> bytes:
    return _CDATA.sub(lambda match: match[1].replace(b"&", b"&amp;"), xml) if b"]" in xml else xml


def _resolved(text: bytes, is_utf8: bool) -> bytes | None:
    notes: Notes = {}
    resolved = resolve_references(text, notes, is_utf8=is_utf8)
    has_new_separators = any(resolved.count(byte) != text.count(byte) for byte in b"\x1d\x1e\x1f")
    return None if notes or has_new_separators else resolved


def _as_iso2709(xml: bytes, style: Style) -> tuple[bytes, list[str], list[int]]:
    """Return each record's leader and fields with their terminators, all tags, and each record's first.

    Delimiters and indicators are written over the markup, and then one stretch is kept of each tag.
    """
    data = np.frombuffer(bytearray(xml), np.uint8)
    markup = where(data == ord("<"))
    is_end = data[1:].take(markup) == ord("/")
    initials = data[style.name :].take(markup + is_end)
    starts, ends = markup.copy(), markup.copy()

    def opening(name: str) -> Array:
        return where((initials == ord(name[0])) & ~is_end)

    def keep_text(rows: Array, skipped: str) -> None:
        starts[rows] += style.name + len(skipped)
        ends[rows] = markup[1:].take(rows)

    fields = where(((initials == ord("c")) | (initials == ord("d"))) & ~is_end)
    places = np.where(initials.take(fields) == ord("d"), style.tag, style.name + len('controlfield tag="'))
    tags = rows_at(data, markup.take(fields) + places, 4)
    tags[:, 3] = ord("\n")

    keep_text(opening("leader"), "leader>")
    keep_text(opening("controlfield"), 'controlfield tag="001">')

    rows = opening("datafield")
    at = markup.take(rows)
    data[at], data[at + 1] = data.take(at + style.ind1), data.take(at + style.ind2)
    ends[rows] += 2

    keep_text(rows := opening("subfield"), 'subfield code="a')
    at = starts.take(rows)
    is_empty = data.take(at + 1) != ord(">")
    data[at], data[at + 1] = SUBFIELD, data.take(at - 1)
    ends[rows[is_empty]] = at[is_empty] + 2

    rows = where(is_end & (initials != ord("s")))
    is_record = initials.take(rows) == ord("r")
    data[markup.take(rows)] = np.where(is_record, RECORD_END[0], TERMINATOR)
    ends[rows] += 1

    kept = where(ends > starts)
    text = data.take(ranges(starts.take(kept), (ends - starts).take(kept))).tobytes()
    return text, tags.tobytes().decode().split(), [0, *fields.searchsorted(rows[is_record]).tolist()]


class _FieldLines(Sequence[int]):
    """The line of each field, counted only when a finding needs one."""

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
