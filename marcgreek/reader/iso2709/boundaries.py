"""Where records begin, when lengths and terminators cannot be trusted."""

import re

from marcgreek.records.record import LEADER_SIZE, RECORD_END

# A leader and its first directory entry. Strict, since it is searched for in damaged data.
# It takes only one byte, because a record that is cut short may run into the next one's leader.
RECORD_START = re.compile(
    rb"[\d ](?=[\d ]{4}[^\x1d-\x1f][A-Za-z][^\x1d-\x1f]{3}[20 ]{2}[\d ]{5}[^\x1d-\x1f]{3}(?:45|  )"
    rb"[^\x1d-\x1f]{2}\w{3}(?:\d{4}00000|\d{9}\w{3}\d{9}| {9}))"
)
# The same for any leader, CDS/ISIS's too, found by its "45". It captures 05-11 and the base address.
LEADER_AND_ENTRY = re.compile(rb"45(?<=\d{5}(.{7})(\d{5})...45)(?=..\w{3}\d{4}00000)")
BEFORE_45 = 20
# What editors, FTP in text mode and tape blocking leave between records.
PADDING = re.compile(rb"(?:[\0\t\n\r\x1a\x1d ]+|\xef\xbb\xbf)*+")
# How many terminators are tried, from the last, before the whole of the new data is searched.
_ENDS_TRIED = 8


class Iso2709Boundary:
    def last_cut(self, data: bytes, searched: int, *, is_overdue: bool) -> int:
        end, searched = len(data), max(searched, LEADER_SIZE)
        for _ in range(_ENDS_TRIED):
            end = data.rfind(RECORD_END, searched, end)
            if end < 0:
                break
            start = match.end() if (match := PADDING.match(data, end + 1)) else end + 1
            if RECORD_START.match(data, start):
                return start
        start = max((match.start() for match in RECORD_START.finditer(data, searched)), default=0)
        return start or (data.rfind(RECORD_END) + 1 if is_overdue else 0)

    def first_end(self, data: bytes) -> int:
        start = match.start() if (match := RECORD_START.search(data)) else 0
        return min(filter(None, (data.find(RECORD_END) + 1, start)), default=0)
