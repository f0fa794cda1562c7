"""CDS/ISIS's ISO 2709: lines of 80 columns, "#" for terminators, "^a" for subfields, no MARC leader."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from marcgreek.files import Stream
from marcgreek.finding_codes import finding
from marcgreek.labels.reading import labels_of
from marcgreek.reader.common.blocks import BLOCK_SIZE, Block
from marcgreek.reader.common.cutter import AtStarts, cut_blocks, pieces
from marcgreek.reader.common.field_shape import mend_fields
from marcgreek.reader.common.leader import mend_leader
from marcgreek.reader.iso2709.boundaries import BEFORE_45, LEADER_AND_ENTRY
from marcgreek.reader.iso2709.directory import UnreadableError, locate_fields
from marcgreek.reader.text.assembly import is_blank
from marcgreek.reader.text.wrapped import unwrapped
from marcgreek.records.arrays import where
from marcgreek.records.record import (
    ENTRY_SIZE,
    FIELD_END,
    LEADER_SIZE,
    RECORD_END,
    UNIMARC,
    RawField,
    RawRecord,
)

_WIDTH = 80
_CODE_PAGE = "cp850"  # the one that CDS/ISIS comes with
_PADDING = b" \0\r\n\x1a"
# Leader/05-11 as ISIS or MARC has them. Other digits there are common inside a directory.
_USUAL_CODES = re.compile(rb"0{7}|[a-z]{2}")
# WinISIS lets the user choose the terminators.
_DIRECTORY = re.compile(rb"(?:\w{3}\d{9})++(?=\W)")
_DELIMITER = re.compile(rb"\^(?=[0-9A-Za-z\x80-\xff])")
_CAPITAL_CODE = re.compile(rb"\x1f[A-Z]")
_INDICATORS = re.compile(rb"[0-9 #_|]{2}(?=\x1f)")
_BLANKS = bytes.maketrans(b"#_", b"  ")
_MARC21_LEADER, _UNIMARC_LEADER = "00000nam  2200000   4500", "00000nam  2200000   450 "
_LEADERS = (
    "CDS/ISIS records have no MARC leader, so a book's was supplied: {count}. Their tags are as they were."
)
_SHAPES = "Blank indicators, and $a for text outside any subfield, were supplied where CDS/ISIS had none."


def isis_blocks(stream: Stream) -> Iterator[Block]:
    parse = partial(_parse, _has_indicators(stream.peek(BLOCK_SIZE)))
    for block in cut_blocks(stream, AtStarts([record_starts]), parse):
        block.declared = _CODE_PAGE
        yield block


def record_starts(data: bytes, position: int) -> list[int]:
    """A line may end after any character, so leaders are looked for with the line ends taken out."""
    text, starts = data[position:].translate(None, b"\r\n"), []
    for leader in LEADER_AND_ENTRY.finditer(text):
        start = leader.start() - BEFORE_45
        if _USUAL_CODES.match(leader[1]) or _ends_directory(text, start, start + int(leader[2]) - 1):
            starts.append(start)
    array = np.frombuffer(data, np.uint8)[position:]
    places: list[int] = (position + where((array != ord("\r")) & (array != ord("\n"))).take(starts)).tolist()
    return places


def _ends_directory(text: bytes, start: int, end: int) -> bool:
    directory = _DIRECTORY.match(text, start + LEADER_SIZE, end + 1)
    return directory is not None and directory.end() == end


def _has_indicators(head: bytes) -> bool:
    """Evidence: most fields with subfields have them, in the first megabyte of the file."""
    subfielded = [data for record in _records(Block(head)) for _, data in record.fields if 0x1F in data]
    return 2 * sum(map(bool, map(_INDICATORS.match, subfielded))) > len(subfielded)


def _parse(has_indicators: bool, block: Block) -> list[RawRecord]:
    records = _records(block)
    for record in records:
        if record.fields:
            fields = [(tag, _shaped(tag, data, has_indicators, block)) for tag, data in record.fields]
            record.fields = mend_fields(fields, record.findings)
            record.leader = _leader(record, block)
    return records


def _records(block: Block) -> list[RawRecord]:
    parts = pieces(block, _by_lengths(block.data, record_starts(block.data, 0)))
    return [
        _located(RawRecord(data, offset, line=line)) for data, offset, line in parts if not is_blank(data)
    ]


def _by_lengths(data: bytes, starts: list[int]) -> Iterator[int]:
    """What follows an intact record's stated end is another, even if its leader could not be found."""
    for start, end in pairwise([0, *starts, len(data)]):
        yield start
        text, first, position = data[start:end].translate(None, b"\r\n").rstrip(_PADDING), 0, start
        while (digits := text[first : first + 5]).isdigit() and first + int(digits) < len(text):
            if not _intact_fields(text[first : first + int(digits)]):
                break
            first, missing = first + int(digits), int(digits)
            while missing:
                step = data[position : position + missing]
                position, missing = position + missing, step.count(b"\r") + step.count(b"\n")
            while data[position] in b"\r\n":
                position += 1
            yield position


def _located(record: RawRecord) -> RawRecord:
    """Find the leader and fields, and the subfields in them."""
    data = unwrapped(record.raw, _WIDTH).rstrip(_PADDING)
    record.leader = data[:LEADER_SIZE].decode("latin-1")
    record.fields = _intact_fields(data)
    if not record.fields:
        rest = data[LEADER_SIZE:].removesuffix(RECORD_END)
        if FIELD_END not in rest:
            rest = (rest[:-1] if rest.endswith(b"##") else rest).replace(b"#", FIELD_END)
        try:
            record.fields = locate_fields(data[:LEADER_SIZE], rest, record.findings)[1]
        except UnreadableError as error:
            code = "truncated-record" if error.is_cut_short and data[:5].isdigit() else "unreadable-record"
            record.findings, record.id = [finding(code, str(error), source=record.raw)], error.id
    record.fields = [(tag, _delimited(data)) for tag, data in record.fields]
    return record


def _intact_fields(data: bytes) -> list[RawField]:
    """Go by the lengths, if they are right: "#" is a terminator only where they put one."""
    directory = _DIRECTORY.match(data, LEADER_SIZE)
    if not directory:
        return []
    fields, base = [], directory.end() + 1
    start, terminator = base, data[base - 1 : base]
    for entry in range(LEADER_SIZE, base - 1, ENTRY_SIZE):
        end = start + int(data[entry + 3 : entry + 7])
        if (
            end == start
            or base + int(data[entry + 7 : entry + ENTRY_SIZE]) != start
            or data[end - 1 : end] != terminator
        ):
            return []
        fields.append((data[entry : entry + 3].decode(), data[start : end - 1]))
        start = end
    return fields if len(data) == start + 1 and not data[start:].isalnum() else []


def _delimited(data: bytes) -> bytes:
    """Where a field has real delimiters, a caret is text. ISIS takes ^A and ^a for the same."""
    if 0x1F in data:
        return data
    data = _DELIMITER.sub(b"\x1f", data)
    return _CAPITAL_CODE.sub(lambda match: match[0].lower(), data)


def _shaped(tag: str, data: bytes, has_indicators: bool, block: Block) -> bytes:
    """Two digits before a subfield are indicators if $a follows, or if most fields of the file have such."""
    if _INDICATORS.match(data) and (has_indicators or data[3:4] == b"a" or not data[:2].isdigit()):
        return data[:2].translate(_BLANKS) + data[2:]
    is_subfielded = 0x1F in data
    if not is_subfielded and (tag.startswith("00") or not tag.isdigit()):
        return data
    block.remarks[_SHAPES] += 1
    return (b"  " if data[:1] in b"\x1f" else b"  \x1fa") + data


def _leader(record: RawRecord, block: Block) -> str:
    if record.leader[6].isalpha():
        # Its counts of indicators and codes are ISIS's, and no fault of the record.
        leader = record.leader.encode("latin-1").translate(_BLANKS)
        return mend_leader(leader[:10] + b"22" + leader[12:], record)
    block.remarks[_LEADERS] += 1
    is_unimarc = labels_of(_MARC21_LEADER, record.fields).flavour == UNIMARC
    return _UNIMARC_LEADER if is_unimarc else _MARC21_LEADER
