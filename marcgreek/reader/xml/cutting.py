"""A stream of XML cut after end tags of records, with little look at what lies between."""

import re
from collections import deque
from collections.abc import Iterator
from enum import Enum, auto

from marcgreek.reader.common.blocks import BLOCK_SIZE, FIRST_BLOCK_SIZE, RECORD_LIMIT
from marcgreek.reader.xml.markup import RECORD_END, RECORD_START, SECTION, SECTION_OPENERS, find_markup

_SECTION = re.compile(SECTION, re.DOTALL)
# Kept back at each cut: so no tag is missed at a seam, and a cut-off file has a last record to say so on.
_KEPT_BACK = 32 * 1024


class Stretch(Enum):
    RECORDS = auto()
    LAST_RECORDS = auto()
    OVERSIZE = auto()  # the start of a record past RECORD_LIMIT
    MORE_OF_OVERSIZE = auto()


class Cutter:
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._pending = bytearray()

    def pieces(self) -> Iterator[tuple[Stretch, bytes]]:
        size = FIRST_BLOCK_SIZE
        while self._has(size + _KEPT_BACK):
            if cut := self._cut(size):
                yield Stretch.RECORDS, self._take(cut)
            elif len(self._pending) < RECORD_LIMIT:
                break
            elif last := deque((tag.start() for tag in RECORD_START.finditer(self._pending, 1)), maxlen=1):
                yield Stretch.RECORDS, self._take(last.pop())
            else:
                yield from self._oversize()
            size = min(2 * size, BLOCK_SIZE)
        yield Stretch.LAST_RECORDS, bytes(self._pending)

    def _has(self, size: int) -> bool:
        while len(self._pending) < size and (chunk := next(self._chunks, None)) is not None:
            self._pending += chunk
        return len(self._pending) >= size

    def _take(self, size: int) -> bytes:
        data = bytes(memoryview(self._pending)[:size])
        del self._pending[:size]
        return data

    def _cut(self, size: int) -> int:
        """Find the first end of a record past `size`, reading on as far as RECORD_LIMIT, or return 0."""
        may_grow = len(self._pending) < RECORD_LIMIT
        while not (cut := self._record_end(size, may_grow)) and may_grow:
            wanted = min(2 * len(self._pending), RECORD_LIMIT)
            may_grow = self._has(wanted) and wanted < RECORD_LIMIT
        return cut

    def _record_end(self, size: int, may_grow: bool) -> int:
        """Pass over comments and CDATA. One that is still open may close in what is yet to be read."""
        pending, passed = self._pending, 0
        end = RECORD_END.search(pending, size, len(pending) - _KEPT_BACK)
        for start in find_markup(pending, SECTION_OPENERS):
            if not end or start > end.start():
                break
            if start < passed:
                continue
            if section := _SECTION.match(pending, start):
                passed = section.end()
                if passed > end.start():
                    end = RECORD_END.search(pending, passed, len(pending) - _KEPT_BACK)
            elif may_grow:
                opener = next(each for each in SECTION_OPENERS if pending.startswith(each, start))
                if pending.find(opener, start + 1) < 0:
                    return 0
        return end.end() if end else 0

    def _oversize(self) -> Iterator[tuple[Stretch, bytes]]:
        kind = Stretch.OVERSIZE
        while not (following := RECORD_START.search(self._pending, 1)) and self._has(2 * _KEPT_BACK):
            yield kind, self._take(len(self._pending) - _KEPT_BACK)
            kind = Stretch.MORE_OF_OVERSIZE
            self._has(BLOCK_SIZE)
        yield kind, self._take(following.start() if following else len(self._pending))
