"""One ISO 2709 record's leader and fields."""

import re

from marcgreek.finding_codes import finding
from marcgreek.reader.common.field_shape import mend_fields
from marcgreek.reader.common.leader import mend_leader, read_leader
from marcgreek.reader.iso2709.directory import UnreadableError, locate_fields
from marcgreek.records.record import (
    ENTRY_SIZE,
    FIELD_END,
    LEADER_SIZE,
    LONGEST_RECORD,
    RECORD_END,
    RawField,
    RawRecord,
)

_TRAILING_PADDING = b"\0\r\n\x1a"
# What a leader may shrink or grow to, when a program trims it or recodes some of its bytes.
_LEADER_SIZES = range(LEADER_SIZE - 5, 2 * LEADER_SIZE)
_LOOKS_LIKE_LEADER = re.compile(rb"[\d ]{5}[a-z ][a-z]|\d{1,5}[a-z]?$")


def parse_record(raw: bytes, offset: int | None) -> RawRecord:
    record = RawRecord(raw, offset)
    fields = _regular_fields(raw)
    leader = raw[:LEADER_SIZE]
    record.is_regular = fields is not None
    if fields is None and (fields := _regular_fields(joined := raw.translate(None, b"\r\n"))):
        # A few wrapped records among others: the lengths prove that the line ends are no data.
        leader = joined[:LEADER_SIZE]
        record.findings.append(finding("malformed-text", "it was wrapped in lines", source=raw))
    if fields is None and (resized := _after_resized_leader(raw)):
        record.findings.append(finding("wrong-length", source=resized[0]))
        record.leader = read_leader(resized[0], record)
        record.fields = mend_fields(resized[1], record.findings)
        return record
    if fields is None:
        try:
            leader, fields = _recover(record)
        except UnreadableError as error:
            is_cut_short = error.is_cut_short and _LOOKS_LIKE_LEADER.match(raw)
            code = "truncated-record" if is_cut_short else "unreadable-record"
            record.findings = [finding(code, str(error), source=raw)]
            record.id = error.id
            return record
    record.leader = mend_leader(leader, record)
    record.fields = mend_fields(fields, record.findings)
    return record


def _regular_fields(raw: bytes) -> list[RawField] | None:
    """Return the fields if every length, address and terminator is as it should be."""
    head, *pieces = raw.split(FIELD_END)
    if len(pieces) < 2 or pieces.pop() != RECORD_END or len(head) != LEADER_SIZE + ENTRY_SIZE * len(pieces):
        return None
    if head[:5] + head[12:17] != b"%05d%05d" % (len(raw), len(head) + 1) or raw.count(RECORD_END) > 1:
        return None
    fields, address = [], 0
    for start, data in zip(range(LEADER_SIZE, len(head), ENTRY_SIZE), pieces, strict=True):
        tag = head[start : start + 3]
        if (
            head[start + 3 : start + ENTRY_SIZE] != b"%04d%05d" % (len(data) + 1, address)
            or not tag.isalnum()
        ):
            return None
        fields.append((tag.decode("ascii"), data))
        address += len(data) + 1
    return fields


def _after_resized_leader(raw: bytes) -> tuple[bytes, list[RawField]] | None:
    """Return a leader that is not 24 bytes long, and the fields.

    Evidence: the directory after it is right, and it has 24 characters, a true base address or its usual end.
    """
    base = raw.find(FIELD_END) + 1
    size = base - 1 - ENTRY_SIZE * (raw.count(FIELD_END) - 1)
    if size == LEADER_SIZE or size not in _LEADER_SIZES:
        return None
    leader, rest = raw[:size], raw[size:]
    is_certain = (
        len(leader.decode(errors="replace")) == LEADER_SIZE
        or leader[12:17] == b"%05d" % base
        or (size < LEADER_SIZE and leader.endswith((b"4500", b"450 ")))
    )
    shift = LEADER_SIZE - size
    fields = _regular_fields(b"%05d%012d%7s" % (len(raw) + shift, base + shift, b"") + rest)
    return (leader, fields) if is_certain and fields else None


def _recover(record: RawRecord) -> tuple[bytes, list[RawField]]:
    raw = record.raw
    is_terminated = raw.endswith(RECORD_END)
    content = raw[:-1] if is_terminated else raw.rstrip(_TRAILING_PADDING)
    if not is_terminated:
        record.findings.append(finding("missing-terminator"))
        if content[-2:-1] == FIELD_END and content[-1:] != FIELD_END and raw[:5] == b"%05d" % len(content):
            content = content[:-1]  # the terminator was overwritten
    # Some writers let a length over 99,999 take more digits, which shifts the whole leader.
    size = len(content) + 1
    excess = len(str(size)) - 5 if size > LONGEST_RECORD and raw[:6].isdigit() else 0
    leader = content[excess : excess + LEADER_SIZE]
    base, fields = locate_fields(leader, content[excess + LEADER_SIZE :], record.findings)
    if leader[:5] + leader[12:17] != b"%05d%05d" % (size, base):
        if FIELD_END in leader and b"\x1f" in leader:
            raise UnreadableError("the leader is missing")
        record.findings.insert(0, finding("wrong-length", source=raw[: excess + LEADER_SIZE]))
    return leader, fields
