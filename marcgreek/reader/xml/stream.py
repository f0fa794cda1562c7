"""MARCXML and MarcXchange as blocks, and what holds for a whole file. block.py reads each block."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial

from marcgreek.errors import InputError
from marcgreek.files import Stream
from marcgreek.reader.common.blocks import FIRST_BLOCK_SIZE, Block
from marcgreek.reader.common.cutter import count_lines, cut_blocks, pieces
from marcgreek.reader.common.formats import Content, NotMarcError
from marcgreek.reader.common.wide_text import narrowed
from marcgreek.reader.xml.block import parse_block
from marcgreek.reader.xml.boundary import XmlBoundary
from marcgreek.reader.xml.markup import (
    COMMENT,
    DECLARATION,
    FIELD_START,
    PREFIX,
    RECORD_END,
    RECORD_START,
    SECTION,
    TOKEN,
    Namespaces,
    find_markup,
)
from marcgreek.reader.xml.prolog import Prolog, read_prolog, shifting_encoding

_JOINED = "The XML has several roots or declarations, as joined files do. All its records were read."
_LONGEST_NAME = 100

_SECTION = re.compile(SECTION, re.DOTALL)
_COMMENT = re.compile(COMMENT, re.DOTALL)
_ROOTLESS = re.compile(rb"%b\s*+%b" % (RECORD_END.pattern, RECORD_START.pattern))
_MARC_OR_DELETED = re.compile(
    rb"""%b|record[^<>]{0,500}+>\s*+<%bleader>|status=["']deleted""" % (FIELD_START.pattern, PREFIX)
)
_SERVER_ERROR = re.compile(rb"<%b(?:message|error code=[^<>]*+)>([^<]{1,200})" % PREFIX)


def xml_blocks(stream: Stream) -> Iterator[Block]:
    text = narrowed(stream, shifting_encoding(stream.peek(FIRST_BLOCK_SIZE)))
    file = _File(stream.name, is_recoded=text is not stream)
    for block in cut_blocks(text, XmlBoundary(), partial(parse_block, Prolog(), {}, None)):
        yield from file.blocks(block)


class _File:
    def __init__(self, name: str, *, is_recoded: bool) -> None:
        self._name, self._is_recoded = name, is_recoded
        self._prolog, self._namespaces = Prolog(), Namespaces()
        self._root = b""  # the name of the first element, with its prefix
        self._seen = Counter[str]()  # declarations, DOCTYPEs, and the root's start and end tags
        self._has_marc = False

    def blocks(self, block: Block) -> Iterator[Block]:
        """Tell a block what it needs of the file, and split it where a joined file declares otherwise."""
        data = block.data or block.more_of_reject or b"".join(record.raw for record in block.records)
        is_first = not self._root
        self._root = self._root or _first_element(data)[:_LONGEST_NAME]
        self._has_marc = self._has_marc or _MARC_OR_DELETED.search(_COMMENT.sub(b"", data)) is not None
        if not block.data:
            self._seen["start"] = self._seen["end"] = 0
            yield block
            return
        namespaces, prologs = self._namespaces, {0: self._prolog}
        for start in sorted({*[0] * is_first, *self._survey(block, is_first)}):
            prolog, declared = read_prolog(data, start)
            self._namespaces = self._namespaces | declared
            prolog = Prolog(defaults=prolog.defaults) if self._is_recoded else prolog
            if prolog != self._prolog:
                prologs[start] = self._prolog = prolog
        is_cut_off = block.is_last and self._seen["start"] > self._seen["end"]
        if block.is_last and not self._has_marc:
            raise self._no_records(data, is_cut_off)
        for (piece, offset, line), prolog in zip(pieces(block, prologs), prologs.values(), strict=True):
            is_last = offset + len(piece) == block.offset + len(data)
            unclosed = self._root_name if is_cut_off and is_last else None
            part = Block(piece, offset, parse=partial(parse_block, prolog, namespaces, unclosed), line=line)
            part.declared = prolog.encoding if prolog.is_known else None
            if max(self._seen["declaration"], self._seen["start"]) > 1:
                part.remarks[_JOINED] = 1
            yield part

    @property
    def _root_name(self) -> str:
        return self._root.decode(errors="replace")

    def _survey(self, block: Block, is_first: bool) -> Iterator[int]:
        """Count the markup of the file as a whole, and yield the place of each declaration."""
        data, openers = block.data, [b"<?", b"<!"]
        if not RECORD_START.fullmatch(b"<%b>" % self._root):
            openers += b"<" + self._root, b"</" + self._root
        elif (_ROOTLESS if is_first else RECORD_START).search(data):
            self._seen["declaration"] += 2
        position, may_have_marc = 0, self._has_marc or not block.is_last
        for start in find_markup(data, openers):
            if start < position:
                continue
            position = section.end() if (section := _SECTION.match(data, start)) else start
            if DECLARATION.match(data, start):
                self._seen["declaration"] += 1
                yield start
            elif data.startswith(b"<!DOCTYPE", start):
                self._seen["doctype"] += 1
            elif data.startswith(b"<!ENTITY", start) and self._seen["doctype"] and may_have_marc:
                raise InputError(
                    f"{self._name} declares XML entities at line {block.line + count_lines(data, 0, start)}, "
                    "which are never read. Remove its DOCTYPE, or export it without one."
                )
            elif not section and (tag := TOKEN.match(data, start)) and not tag["empty"]:
                is_root = (tag["name"] or tag["closed"]) == self._root.rpartition(b":")[2]
                self._seen[tag.lastgroup or ""] += is_root

    def _no_records(self, data: bytes, is_cut_off: bool) -> InputError:
        error = _SERVER_ERROR.search(data)
        said = f' The server said: "{error[1].decode(errors="replace").strip()}".' if error else ""
        return NotMarcError(
            f"{self._name} is XML with no MARC records in its <{self._root_name}>.{said} "
            "Export the records as MARCXML, MarcXchange or ISO 2709.",
            "XML with no MARC records",
            Content.UNCLEAR if is_cut_off else Content.TEXT,
        )


def _first_element(data: bytes) -> bytes:
    tag = next((token for token in TOKEN.finditer(data) if token.lastgroup == "start"), None)
    return data[tag.start() + 1 : tag.end("name")] if tag else b""
