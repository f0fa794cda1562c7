"""Records written the usual way, read a block at once. lxml reads the rest, and defines what is right."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from marcgreek.charsets.utf8 import is_valid
from marcgreek.finding_codes import Notes
from marcgreek.reader.xml.fixed_fields import may_need_mending
from marcgreek.reader.xml.markup import (
    PREFIX,
    LineCounter,
    flavour_named,
    plain_line_ends,
    read_attributes,
    resolve_references,
)
from marcgreek.records.arrays import NOWHERE, Array, ranges, rows_at, where
from marcgreek.records.batch import SUBFIELD, TERMINATOR, Batch, Fields
from marcgreek.records.record import FIELD_END, LEADER_SIZE, RECORD_END, RawRecord

# Nothing in such a record needs mending. P: stands for the prefix, and " for either kind of quote.
# In a style with ids, one may stand anywhere among the attributes in braces.
_RECORD = rb"""(?x)
    \s*+ (?P<record> <P:record
    (?P<attributes> (?:\s++ (?:[A-Za-z]\w*+:)?+[A-Za-z]\w*+ = "[^"<>&]*+")*+ ) \s*+ > \s*+ (?:COMMENT \s*+)*+
    <P:leader{}> [^<&\r]*+ </P:leader> \s*+ NOT_EMPTY
    (?: <P:datafield{ATTRIBUTES}> \s*+ NOT_EMPTY
            (?: <P:subfield (?: {\ code="CHARACTER"}> (?: [^<]*+</P:subfield> | CDATA</P:subfield> )
                              | \ code="CHARACTER"\ ?/> ) \s*+
              | COMMENT \s*+ )++
        </P:datafield> \s*+
      | <P:controlfield{\ tag="(?:00[0-9A-Za-z]|[A-Z][A-Z][A-Z])"}> [^<]*+ </P:controlfield> \s*+
      | COMMENT \s*+
    )++ </P:record> )
""".replace(b"NOT_EMPTY", rb"(?! COMMENT (?:\s|COMMENT)*+ </ )")
_ID = rb"""\ id=(?:"[^"<>&]*+"|'[^'<>&]*+')"""
_COMMENT = re.compile(rb"<!--(?:[^-]++|-(?!-))*+-->")
_HAS_ID = re.compile(rb"<%b(?:leader|\w+field)[^<>]*? id=" % PREFIX)
_ATTRIBUTE_NAME = re.compile(rb"([\w:]++)=")
_SAMPLE_SIZE = 16 * 1024
_CDATA = re.compile(rb"<!\[CDATA\[((?:[^<\]]++|\](?!\]>))*+)\]\]>")
_CHARACTER = rb"[ !#-%(-;=?-~]"  # printable, and needs no escape
_VALUES = {b"tag": rb"[0-9A-Za-z]" * 3, b"ind1": _CHARACTER, b"ind2": _CHARACTER}
_DATA_FIELD = re.compile(
    rb"""<(%b)datafield@ (\w++)=(["']).{1,3}?\3@ (\w++)=\3.{1,3}?\3@ (\w++)=""".replace(
        b"@", b"(?:%b)?+" % _ID
    )
    % PREFIX
)
_FIELD_START = re.compile(rb"%b|(<%b(?:control|data)field\s)" % (_COMMENT.pattern, PREFIX))
# Those that `read_leader` leaves as they are.
_USUAL_LEADERS = re.compile(
    rb"(?:[\d ]{5}[\w ][a-z][\w ]{3}22[\d ]{5}[\w ]{3}(?:450[0 ]|(?<=[xyz].{13})45  )\x1e)*+"
)


class Style(NamedTuple):
    """How a program writes its tags. It writes them all alike, so each value has a fixed place in its tag."""

    record: re.Pattern[bytes]
    has_ids: bool  # it allows them, which takes longer
    name: int  # the place of an element's name
    order: tuple[bytes, ...]  # of a data field's attributes


def style_of(data: bytes) -> Style:
    """Take the style of the first data field. Ids are allowed if the first records have any."""
    prefix, quote, order = b"", b'"', tuple(_VALUES)
    first = _DATA_FIELD.search(data)
    if first and first[1].isascii() and set(first.group(2, 4, 5)) == set(_VALUES):
        prefix, quote, order = first[1], first[3], first.group(2, 4, 5)
    has_ids = data.find(b" id=", 0, _SAMPLE_SIZE) >= 0 and _HAS_ID.search(data, 0, _SAMPLE_SIZE) is not None
    return _style(prefix, quote, order, has_ids)


@lru_cache(maxsize=32)
def _style(prefix: bytes, quote: bytes, order: tuple[bytes, ...], has_ids: bool) -> Style:
    attributes = b"".join(rb'\ %b="%b"' % (name, _VALUES[name]) for name in order)
    pattern = _RECORD.replace(b"ATTRIBUTES", attributes).replace(b"CHARACTER", _CHARACTER)
    pattern = re.sub(
        rb"\{(.*?)\}", lambda own: _with_id(own[1]) if has_ids else own[1], pattern.replace(b'"', quote)
    )
    pattern = pattern.replace(b"COMMENT", _COMMENT.pattern)
    pattern = pattern.replace(b"CDATA", _CDATA.pattern).replace(b"P:", re.escape(prefix))
    return Style(re.compile(pattern), has_ids, len(b"<" + prefix), order)


def _with_id(attributes: bytes) -> bytes:
    """Allow one id before any of these, or after the last."""
    first, space, others = attributes[1:].partition(rb"\ ")
    if not attributes:
        return b"(?:%b|)" % _ID
    return b"(?:%b%b|%b%b)" % (_ID, attributes, attributes[:1] + first, _with_id(space + others))


def match_regular(style: Style, data: bytes, position: int) -> re.Match[bytes] | None:
    match = style.record.match(data, position)
    if not match or 0x1D in (text := match[0]) or 0x1E in text or 0x1F in text:
        return None
    return match if _are_usual(match["attributes"]) else None


def _are_usual(attributes: bytes) -> bool:
    if attributes.count(b"=") < 2:
        return b":format" not in attributes
    names = _ATTRIBUTE_NAME.findall(attributes)
    return len(set(names)) == len(names) and b":format" not in attributes


class Columns(NamedTuple):
    """Regular records with their markup taken off. Their references are still in them."""

    data: bytes  # each record's leader and fields, with their terminators
    tags: Array
    bounds: Array  # of each record, in fields


def columns_of(records: list[RawRecord], style: Style) -> Columns:
    for record in records:
        record.field_lines = _FieldLines(record.raw, record.line or 1)
        if b"format" in (start_tag := record.raw[: record.raw.index(b">")]):
            record.flavour = flavour_named(read_attributes(start_tag, {}).get(b"format", b""))
    data, tags, bounds = _as_iso2709(b"".join([_without_sections(record.raw) for record in records]), style)
    return Columns(plain_line_ends(data) if b"\r" in data else data, tags, bounds)


def fill_in(records: list[RawRecord], columns: Columns) -> Iterator[bytes]:
    """Give each its fields, unless it has a reference that calls for a finding. Yield their leaders."""
    tags, bounds = columns.tags.tobytes().decode().split("\0"), pairwise(columns.bounds.tolist())
    for record, text, (first, last) in zip(records, columns.data.split(RECORD_END), bounds, strict=False):
        leader, *values = (_resolved(text, record.is_unicode) or b"").split(FIELD_END)
        record.fields = [*zip(tags[first:last], values, strict=False)]
        yield leader


def as_batch(records: list[RawRecord], columns: Columns) -> Batch | None:
    """Skip the making of rows, if all these are UTF-8 and no leader or fixed field can need mending."""
    data = _resolved(columns.data, is_utf8=True) if is_valid(columns.data) else None
    if data is None:
        return None
    texts = data.split(RECORD_END)[:-1]
    leaders = b"".join([text[: LEADER_SIZE + 1] for text in texts])
    if len(leaders) != len(texts) * (LEADER_SIZE + 1) or not _USUAL_LEADERS.fullmatch(leaders):
        return None
    fields = Fields(b"", NOWHERE, columns.tags).with_data(
        b"".join([text[LEADER_SIZE + 1 :] for text in texts])
    )
    if may_need_mending(fields):
        return None
    rows = np.frombuffer(leaders, np.uint8).reshape(-1, LEADER_SIZE + 1)[:, :LEADER_SIZE].copy()
    batch = Batch(fields, columns.bounds, rows, np.arange(len(rows)), records, np.ones(len(rows), dtype=bool))
    batch.flavours = {number: each.flavour for number, each in enumerate(records) if each.flavour}
    return batch


def _without_sections(xml: bytes) -> bytes:
    if ord("!") not in xml:
        return xml
    xml = _COMMENT.sub(b"", xml)
    return _CDATA.sub(lambda match: match[1].replace(b"&", b"&amp;"), xml) if b"]" in xml else xml


def _resolved(text: bytes, is_utf8: bool) -> bytes | None:
    if b"&" not in text:
        return text
    notes: Notes = {}
    resolved = resolve_references(text, notes, is_utf8=is_utf8)
    has_new_separators = any(resolved.count(byte) != text.count(byte) for byte in b"\x1d\x1e\x1f")
    return None if notes or has_new_separators else resolved


def _as_iso2709(xml: bytes, style: Style) -> tuple[bytes, Array, Array]:
    """Return each record's leader and fields with their terminators, all tags, and each record's first.

    Delimiters and indicators are written over the markup, and then one stretch is kept of each tag.
    """
    data = np.frombuffer(bytearray(xml), np.uint8)
    markup = where(data == ord("<"))
    is_end = data[1:].take(markup) == ord("/")
    initials = data[style.name :].take(markup + is_end)
    starts, ends = markup.copy(), markup.copy()
    closers = where(data == ord(">")) if style.has_ids else NOWHERE
    if len(closers) > len(markup):  # some are text
        closers = closers.take(closers.searchsorted(markup))

    def opening(element: str, *names: bytes) -> tuple[Array, dict[bytes, Array], Array]:
        """Return such tags, the places of their values, and those of their >."""
        rows = where((initials == ord(element[0])) & ~is_end)
        at, values = markup.take(rows) + style.name + len(element), {}
        widths = [len(b' %b=""' % name) + (3 if name == b"tag" else 1) for name in names]
        closer = closers.take(rows) if style.has_ids else at + sum(widths)
        id_width = closer - at - sum(widths)
        for name, width in zip(names, widths, strict=True):
            if style.has_ids:
                at = at + id_width * (data[2:].take(at) == ord("d"))  # only id has that second letter
            values[name], at = at + len(b' %b="' % name), at + width
        return rows, values, closer

    rows, _, closer = opening("leader")
    starts[rows], ends[rows] = closer + 1, markup[1:].take(rows)

    rows, values, closer = opening("controlfield", b"tag")
    starts[rows], ends[rows] = closer + 1, markup[1:].take(rows)
    tags = np.zeros(len(markup), np.intp)
    tags[rows] = values[b"tag"]

    rows, values, _ = opening("datafield", *style.order)
    tags[rows], first = values[b"tag"], markup.take(rows)
    data[first], data[first + 1] = data.take(values[b"ind1"]), data.take(values[b"ind2"])
    ends[rows] += 2
    fields = where(tags)
    tags = rows_at(data, tags.take(fields), 4)
    tags[:, 3] = 0

    rows, values, closer = opening("subfield", b"code")
    is_empty = (data.take(closer) != ord(">")) | (data.take(closer - 1) == ord("/"))
    data[closer] = data.take(values[b"code"])
    data[closer - 1] = SUBFIELD
    starts[rows], ends[rows] = closer - 1, np.where(is_empty, closer + 1, markup[1:].take(rows))

    rows = where(is_end & (initials != ord("s")))
    is_record = initials.take(rows) == ord("r")
    data[markup.take(rows)] = np.where(is_record, RECORD_END[0], TERMINATOR)
    ends[rows] += 1

    kept = where(ends > starts)
    text = data.take(ranges(starts.take(kept), (ends - starts).take(kept))).tobytes()
    return text, tags.view("<u4").ravel(), np.append(0, fields.searchsorted(rows[is_record]))


class _FieldLines(Sequence[int]):
    """The line of each field, counted only when a finding needs one."""

    def __init__(self, data: bytes, line: int) -> None:
        self._data, self._line = data, line

    @cached_property
    def _lines(self) -> list[int]:
        counter = LineCounter(self._data, self._line)
        return [counter.line_at(match.start()) for match in _FIELD_START.finditer(self._data) if match[1]]

    def __len__(self) -> int:
        return len(self._lines)

    def __getitem__(self, index: Any) -> Any:
        return self._lines[index]
