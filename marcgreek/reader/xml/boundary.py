"""Where XML may be cut: after the end tag of a record, outside comments and CDATA."""

import re
from bisect import bisect

from marcgreek.reader.xml.markup import RECORD_END, RECORD_START, SECTION, SECTION_OPENERS, find_markup

_SECTION = re.compile(SECTION, re.DOTALL)
# The next such tag must be a start: else this is inside an OAI-PMH entry, or is the last record of a file
# that may have to say that it is cut off.
_END = re.compile(
    rb"%b(?=(?:[^<]++|(?!%b|%b)<)*+%b)"
    % (RECORD_END.pattern, RECORD_END.pattern, RECORD_START.pattern, RECORD_START.pattern)
)
_NEAR = 64 * 1024


class XmlBoundary:
    def last_cut(self, data: bytes, searched: int, *, is_overdue: bool) -> int:
        bounds = _section_bounds(data, may_grow=not is_overdue)
        for position in (max(0, len(data) - _NEAR), 0):
            ends = _END.finditer(data, position)
            if last := max((end.end() for end in ends if bisect(bounds, end.start()) % 2 == 0), default=0):
                return last
        return max((tag.start() for tag in RECORD_START.finditer(data)), default=0) if is_overdue else 0

    def first_end(self, data: bytes) -> int:
        return following.start() if (following := RECORD_START.search(data, 1)) else 0


def _section_bounds(data: bytes, *, may_grow: bool) -> list[int]:
    """Return where each section starts and ends. The last may close in what is yet to be read."""
    bounds: list[int] = []
    for start in find_markup(data, SECTION_OPENERS):
        if bounds and start < bounds[-1]:
            continue
        if section := _SECTION.match(data, start):
            bounds += section.span()
        elif may_grow:
            opener = next(each for each in SECTION_OPENERS if data.startswith(each, start))
            if data.find(opener, start + 1) < 0:
                return [*bounds, start]
    return bounds
