"""MARCXML and MarcXchange as blocks, and what holds for a whole file. block.py reads each block."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial

from marcgreek.errors import InputError
from marcgreek.files import Stream
from marcgreek.finding_codes import finding
from marcgreek.options import UTF8
from marcgreek.reader.common.blocks import FIRST_BLOCK_SIZE, RECORD_LIMIT, Block
from marcgreek.reader.common.formats import NotMarcError
from marcgreek.reader.common.wide_text import narrowed
from marcgreek.reader.xml.block import parse_block
from marcgreek.reader.xml.cutting import Cutter, Stretch
from marcgreek.reader.xml.encoding import declared_encoding, shifting_encoding
from marcgreek.reader.xml.markup import (
    COMMENT,
    FIELD_START,
    PREFIX,
    RECORD_END,
    RECORD_START,
    SECTION,
    TOKEN,
    count_lines,
    find_markup,
)
from marcgreek.records.record import RawRecord

_JOINED = "The XML has several roots or declarations, as joined files do. All its records were read."
_LONGEST_NAME, _LONGEST_DECLARATION = 100, 200

_SECTION = re.compile(SECTION, re.DOTALL)
_COMMENT = re.compile(COMMENT, re.DOTALL)
_DECLARATION = re.compile(rb"<\?xml\s")
_ROOTLESS = re.compile(rb"%b\s*+%b" % (RECORD_END.pattern, RECORD_START.pattern))
_MARC_OR_DELETED = re.compile(
    rb"""%b|record[^<>]{0,500}+>\s*+<%bleader>|status=["']deleted""" % (FIELD_START.pattern, PREFIX)
)
_SERVER_ERROR = re.compile(rb"<%b(?:message|error code=[^<>]*+)>([^<]{1,200})" % PREFIX)


def xml_blocks(stream: Stream) -> Iterator[Block]:
    text = narrowed(stream, shifting_encoding(stream.peek(FIRST_BLOCK_SIZE)))
    file = _File(stream.name, is_recoded=text is not stream)
    for piece, data in Cutter(iter(partial(text.read, FIRST_BLOCK_SIZE), b"")).pieces():
        yield from file.blocks(piece, data)


class _File:
    def __init__(self, name: str, *, is_recoded: bool) -> None:
        self._name = name
        self._declared = None if is_recoded else UTF8
        self._offset, self._line = 0, 1
        self._root = b""  # the name of the first element, with its prefix
        self._seen = Counter[str]()  # declarations, DOCTYPEs, and the root's start and end tags
        self._has_marc = False

    def blocks(self, piece: Stretch, data: bytes) -> Iterator[Block]:
        self._root = self._root or _first_element(data)[:_LONGEST_NAME]
        self._has_marc = self._has_marc or _MARC_OR_DELETED.search(_COMMENT.sub(b"", data)) is not None
        if piece is Stretch.OVERSIZE:
            too_long = [finding("record-over-limit", f"{RECORD_LIMIT >> 20} MB")]
            yield Block(records=[RawRecord(data, None, findings=too_long, is_unicode=True, line=self._line)])
        elif piece is Stretch.MORE_OF_OVERSIZE:
            yield Block(more_of_reject=data)
        if piece in (Stretch.OVERSIZE, Stretch.MORE_OF_OVERSIZE):
            self._seen["start"] = self._seen["end"] = 0
            self._pass(data)
            return
        changes = list(self._survey(data))
        if piece is Stretch.LAST_RECORDS and not self._has_marc:
            raise self._no_records(data)
        start = 0
        for end, declared in changes:
            if self._declared not in (None, declared):
                yield self._block(data[start:end])
                start, self._declared = end, declared
        is_cut_off = piece is Stretch.LAST_RECORDS and self._seen["start"] > self._seen["end"]
        yield self._block(data[start:], self._root_name if is_cut_off else None)

    @property
    def _root_name(self) -> str:
        return self._root.decode(errors="replace")

    def _survey(self, data: bytes) -> Iterator[tuple[int, str]]:
        """Count the markup of the file as a whole, and yield the place and encoding of each declaration."""
        openers = [b"<?", b"<!"]
        if not RECORD_START.fullmatch(b"<%b>" % self._root):
            openers += b"<" + self._root, b"</" + self._root
        elif (RECORD_START if self._offset else _ROOTLESS).search(data):
            self._seen["declaration"] += 2
        position = 0
        for start in find_markup(data, openers):
            if start < position:
                continue
            position = section.end() if (section := _SECTION.match(data, start)) else start
            if _DECLARATION.match(data, start):
                self._seen["declaration"] += 1
                yield start, declared_encoding(data[start : start + _LONGEST_DECLARATION])
            elif data.startswith(b"<!DOCTYPE", start):
                self._seen["doctype"] += 1
            elif data.startswith(b"<!ENTITY", start) and self._seen["doctype"]:
                raise InputError(
                    f"{self._name} declares XML entities at line {self._line + count_lines(data, 0, start)}, "
                    "which are never read. Remove its DOCTYPE, or export it without one."
                )
            elif not section and (tag := TOKEN.match(data, start)) and not tag["empty"]:
                is_root = (tag["name"] or tag["closed"]) == self._root.rpartition(b":")[2]
                self._seen[tag.lastgroup or ""] += is_root

    def _block(self, data: bytes, unclosed: str | None = None) -> Block:
        parse = partial(parse_block, declared=self._declared, unclosed=unclosed)
        block = Block(data, self._offset, parse=parse, line=self._line)
        if max(self._seen["declaration"], self._seen["start"]) > 1:
            block.remarks[_JOINED] = 1
        self._pass(data)
        return block

    def _pass(self, data: bytes) -> None:
        self._offset += len(data)
        self._line += count_lines(data, 0, len(data))

    def _no_records(self, data: bytes) -> InputError:
        error = _SERVER_ERROR.search(data)
        said = f' The server said: "{error[1].decode(errors="replace").strip()}".' if error else ""
        return NotMarcError(
            f"{self._name} is XML with no MARC records in its <{self._root_name}>.{said} "
            "Export the records as MARCXML, MarcXchange or ISO 2709."
        )


def _first_element(data: bytes) -> bytes:
    tag = next((token for token in TOKEN.finditer(data) if token.lastgroup == "start"), None)
    return data[tag.start() + 1 : tag.end("name")] if tag else b""
