"""UTF-8 ISO 2709, with lengths counted in bytes."""

import re

from marcgreek.errors import RecordError
from marcgreek.finding_codes import finding
from marcgreek.record import ENTRY_SIZE, LEADER_SIZE, LONGEST_FIELD, LONGEST_RECORD, TextRecord

_TAG_OF_ENTRY = re.compile("(...).{9}")


def serialize(record: TextRecord) -> bytes:
    directory, pieces, address = [], [], 0
    for tag, text in record.fields:
        data = f"{text}\x1e".encode()
        if len(data) > LONGEST_FIELD:
            raise RecordError(finding("too-long", f"the field has {len(data):,} bytes", tag=tag))
        directory.append(f"{tag}{len(data):04}{address:05}")
        pieces.append(data)
        address += len(data)
    base, length = _sizes(len(pieces), address)
    if length > LONGEST_RECORD:
        raise RecordError(finding("too-long", f"the record has {length:,} bytes"))
    head = "".join([_with_sizes(record.leader, base, length), *directory, "\x1e"])
    return b"".join([head.encode(), *pieces, b"\x1d"])


def sized_leader(record: TextRecord) -> str:
    """Return the leader as ISO 2709 would have it, so every format has the same. Too long is 00000."""
    data_size = sum(len(text.encode()) + 1 for _, text in record.fields)
    base, length = _sizes(len(record.fields), data_size)
    return _with_sizes(record.leader, *((base, length) if length <= LONGEST_RECORD else (0, 0)))


def deserialize(data: bytes, flavour: str) -> TextRecord:
    """Read back what serialize wrote."""
    head, *texts, _ = data.decode().split("\x1e")
    tags = _TAG_OF_ENTRY.findall(head, LEADER_SIZE)
    return TextRecord(head[:LEADER_SIZE], list(zip(tags, texts, strict=True)), flavour)


def _sizes(field_count: int, data_size: int) -> tuple[int, int]:
    base = LEADER_SIZE + ENTRY_SIZE * field_count + 1
    return base, base + data_size + 1


def _with_sizes(leader: str, base: int, length: int) -> str:
    return f"{length:05}{leader[5:12]}{base:05}{leader[17:]}"
