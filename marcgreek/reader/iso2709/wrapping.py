"""Telling ISO 2709 that was cut into lines."""

import codecs
from collections import Counter

from marcgreek.records.record import LEADER_SIZE, RECORD_END

# Lines are cut for a terminal or a printer. A longer one needs others like it to count as wrapped.
_WIDEST_LONE_LINE = 132


def wrap_width(head: bytes) -> int | None:
    """Return the width that ISO 2709 was wrapped at, if it was.

    Evidence: most lines that end inside a record have one width, hardly any line is longer,
    and the records' lengths do not count the line ends, as they would if those were data.
    """
    records = [record.lstrip(b"\r\n") for record in head.split(RECORD_END)]
    broken = [record for record in records if b"\n" in record or b"\r" in record]
    if 2 * sum(record[:5] == b"%05d" % (len(record) + 1) for record in broken) >= len(broken):
        return None
    lines = head.replace(codecs.BOM_UTF8, b"").splitlines()
    # An editor counts characters, and other tools bytes.
    for size in (len, lambda line: len(line.decode(errors="replace"))):
        widths = [size(line) for line in lines[:-1] if line and not line.endswith(RECORD_END)]
        width, count = Counter(widths).most_common(1)[0] if widths else (0, 0)
        longer = sum(size(line) > width for line in lines)
        is_repeated = count > 1 or width <= _WIDEST_LONE_LINE
        if width >= LEADER_SIZE and is_repeated and 2 * count > len(widths) and 3 * longer < count:
            return width
    return None
