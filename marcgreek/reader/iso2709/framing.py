"""A block cut into records, so that damage to one never costs another."""

import re
from collections.abc import Mapping

from marcgreek.finding_codes import finding
from marcgreek.reader.iso2709.boundaries import PADDING, RECORD_START
from marcgreek.reader.iso2709.record import parse_record
from marcgreek.records.record import ENTRY_SIZE, FIELD_END, LEADER_SIZE, RECORD_END, RawRecord

_LENGTH_SIZE = 5
# Pieces too small to be records make one reject together, not thousands.
_CRUMBS = re.compile(rb"(?:[^\x1d]{0,23}+\x1d){2,}+")


def split_records(data: bytes, offset: int, whole: Mapping[int, int] = {}) -> list[RawRecord]:
    """Parse the records. `whole` has the start and end of runs read already, which each give an empty one."""
    records: list[RawRecord] = []
    position = _skip_padding(data, 0)
    padding = data[:position]
    while position < len(data):
        if end := whole.get(position, 0):
            found = [RawRecord(b"", offset + position)]
        else:
            crumbs = _CRUMBS.match(data, position)
            end = crumbs.end() if crumbs else data.find(RECORD_END, position) + 1 or len(data)
            found = [parse_record(data[position:end], offset + position)]
            if found[0].findings and not found[0].is_regular:
                found, end = _split_damaged(data, position, end, offset, found[0])
        position = _skip_padding(data, end)
        padding += data[end:position]
        if padding:
            found[-1].findings.append(finding("stray-bytes", source=padding))
            padding = b""
        records += found
    return records


def _skip_padding(data: bytes, start: int) -> int:
    end = match.end() if (match := PADDING.match(data, start)) else start
    if end == start or end == len(data):
        return end
    # A blank or damaged record length looks like padding. The directory's size tells them apart.
    directory_end = data.find(FIELD_END, end, end + 200_000)
    missing = (end + LEADER_SIZE - directory_end) % ENTRY_SIZE
    is_part_of_leader = directory_end > 0 and 0 < missing <= min(_LENGTH_SIZE, end - start)
    return end - missing if is_part_of_leader and not RECORD_START.match(data, end) else end


def _split_damaged(
    data: bytes, start: int, end: int, offset: int, whole: RawRecord
) -> tuple[list[RawRecord], int]:
    """Reconsider a piece that is no regular record: it may be several, or part of one."""
    # A readable record cannot hold another's start in its leader, though a six-digit length looks like one.
    search_from = start + (LEADER_SIZE if whole.fields else 1)
    starts = [start, *(match.start() for match in RECORD_START.finditer(data, search_from, end))]
    end = _past_stray_terminator(data, starts[-1], end)
    if len(starts) == 1 and end == start + len(whole.raw):
        return [whole], end
    spans = zip(starts, [*starts[1:], end], strict=True)
    return [parse_record(data[first:last], offset + first) for first, last in spans], end


def _past_stray_terminator(data: bytes, start: int, end: int) -> int:
    """Believe the leader's length if it ends on a later terminator with no record in between."""
    length = data[start : start + _LENGTH_SIZE]
    stated_end = start + int(length) if length.isdigit() else 0
    if stated_end <= end or data[stated_end - 1 : stated_end] != RECORD_END:
        return end
    following = parse_record(data[end : data.find(RECORD_END, end) + 1].lstrip(), None)
    return end if following.fields or RECORD_START.search(data, end, stated_end) else stated_end
