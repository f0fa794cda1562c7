"""A stream of XML cut after end tags of records, with little look at what lies between."""

import re
from collections.abc import Iterator
from enum import Enum, auto

from marcgreek.reader.blocks import BLOCK_SIZE, FIRST_BLOCK_SIZE, RECORD_LIMIT
from marcgreek.reader.xml.markup import RECORD_END, RECORD_START, SECTION, SECTION_OPENERS

_SECTION = re.compile(SECTION, re.DOTALL)
# Kept back at each cut: so no tag is missed at a seam, and a cut-off file has a last record to say so on.
_KEPT_BACK = 32 * 1024


class Piece(Enum):
    RECORDS = auto()
    LAST_RECORDS = auto()
    OVERSIZE = auto()  # the start of a record past RECORD_LIMIT
    MORE_OF_OVERSIZE = auto()


class Cutter:
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._pending = bytearray()

    def pieces(self) -> Iterator[tuple[Piece, bytes]]:
        size = FIRST_BLOCK_SIZE
        while self._has(size + _KEPT_BACK):
            if cut := self._cut(size):
                yield Piece.RECORDS, self._take(cut)
            elif len(self._pending) < RECORD_LIMIT:
                break
            elif following := RECORD_START.search(self._pending, 1):
                yield Piece.RECORDS, self._take(following.start())
            else:
                yield from self._oversize()
            size = min(2 * size, BLOCK_SIZE)
        yield Piece.LAST_RECORDS, bytes(self._pending)

    def _has(self, size: int) -> bool:
        while len(self._pending) < size and (chunk := next(self._chunks, None)) is not None:
            self._pending += chunk
        return len(self._pending) >= size

    def _take(self, size: int) -> bytes:
        data = bytes(memoryview(self._pending)[:size])
        del self._pending[:size]
        return data

    def _cut(self, size: int) -> int:
        """Find the first end of a record past `size` and outside comments and CDATA, or return 0."""
        start, may_grow = size, True
        while True:
            end = RECORD_END.search(self._pending, start, len(self._pending) - _KEPT_BACK)
            closed = self._sections_end(end.start(), may_grow) if end else None
            if end and closed is not None:
                if closed <= end.start():
                    return end.end()
                start = closed
            elif may_grow:
                may_grow = len(self._pending) < RECORD_LIMIT and self._has(
                    min(2 * len(self._pending), RECORD_LIMIT)
                )
            else:
                return 0

    def _sections_end(self, position: int, may_grow: bool) -> int | None:
        """Return where the sections opened before `position` close, or None if it takes more input to tell."""
        pending, end = self._pending, 0
        for opener in SECTION_OPENERS:
            if (start := pending.rfind(opener, 0, position)) < 0:
                continue
            if section := _SECTION.match(pending, start):
                end = max(end, section.end())
            elif may_grow and pending.find(opener, start + 1) < 0:
                return None
        return end

    def _oversize(self) -> Iterator[tuple[Piece, bytes]]:
        kind = Piece.OVERSIZE
        while not (following := RECORD_START.search(self._pending, 1)) and self._has(2 * _KEPT_BACK):
            yield kind, self._take(len(self._pending) - _KEPT_BACK)
            kind = Piece.MORE_OF_OVERSIZE
            self._has(BLOCK_SIZE)
        yield kind, self._take(following.start() if following else len(self._pending))
