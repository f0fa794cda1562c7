"""Finding the fields of a record whose directory and data disagree."""

import re
from itertools import accumulate, pairwise
from typing import NamedTuple

from marcgreek.finding_codes import RawFinding, finding
from marcgreek.records.record import ENTRY_SIZE, FIELD_END, LEADER_SIZE, LONGEST_RECORD, RawField

_ENTRIES = re.compile(rb"(?:[ -~]{3}\d{9})*+")
_TAG = re.compile(rb"[ -~]{3}")
_TERMINATOR = FIELD_END[0]


class UnreadableError(Exception):
    """The fields cannot be told for certain, so the record is rejected."""

    def __init__(self, reason: str, *, is_cut_short: bool = False, id: str | None = None) -> None:
        super().__init__(reason)
        self.is_cut_short = is_cut_short
        self.id = id


class Entry(NamedTuple):
    tag: str
    length: int | None
    address: int | None


def locate_fields(leader: bytes, rest: bytes, findings: list[RawFinding]) -> tuple[int, list[RawField]]:
    """Return the true base address and the fields, from all that follows the leader."""
    directory, body = _split_off_directory(leader, rest, findings)
    entries = _overflowed_entries(directory, body) or _entries(directory)
    base = LEADER_SIZE + len(directory) + 1
    for strategy in (_by_addresses, _by_terminators, _by_addresses_with_gaps, _by_lengths):
        pieces = strategy(entries, body, findings)
        if pieces is not None:
            break
    else:
        first, _, more = body.partition(FIELD_END)
        identifier = first.decode("ascii", "replace") if more and entries[0].tag == "001" else None
        is_short = len(body) < sum(entry.length or 0 for entry in entries)
        raise UnreadableError("the directory does not match the data", is_cut_short=is_short, id=identifier)
    if leader[:5] == b"%05d" % (base + sum(entry.length or 0 for entry in entries) + 1):
        # Two lengths that agree are likelier to be right than the data.
        for entry, data in zip(entries, pieces, strict=True):
            if len(data) + 1 < (entry.length or 0):
                findings.append(finding("short-field", tag=entry.tag, source=data))
    return base, [(entry.tag, data) for entry, data in zip(entries, pieces, strict=True)]


def _split_off_directory(leader: bytes, rest: bytes, findings: list[RawFinding]) -> tuple[bytes, bytes]:
    directory, terminator, body = rest.partition(FIELD_END)
    if not terminator:
        raise UnreadableError("they have no directory", is_cut_short=True)
    size = int(leader[12:17]) - LEADER_SIZE - 1 if leader[12:17].isdigit() else 0
    if 0 < size < len(directory) and _ENTRIES.fullmatch(directory, 0, size):
        # The directory's own terminator is gone, or overwritten, if the first field then fits.
        first_length = int(directory[3:7])
        for start in (size, size + 1):
            if len(directory) + 1 - start == first_length:
                findings.append(finding("missing-terminator"))
                return directory[:size], rest[start:]
    return directory, body


def _entries(directory: bytes) -> list[Entry]:
    if not directory or len(directory) % ENTRY_SIZE:
        raise UnreadableError("the directory is damaged" if directory else "they have no fields")
    entries = []
    for start in range(0, len(directory), ENTRY_SIZE):
        tag, length, address = (
            directory[start : start + 3],
            directory[start + 3 : start + 7],
            directory[start + 7 : start + 12],
        )
        if not _TAG.fullmatch(tag):
            raise UnreadableError("a tag is damaged")
        entries.append(Entry(tag.decode("ascii"), _number(length), _number(address)))
    # Text that happens to be as long as a directory is not one.
    if 2 * sum(
        entry.tag.isalnum() and (entry.tag.isdigit() or entry.length is not None) for entry in entries
    ) <= len(entries):
        raise UnreadableError("they have no directory")
    return entries


def _number(digits: bytes) -> int | None:
    return int(digits) if digits.strip().isdigit() else None


def _overflowed_entries(directory: bytes, body: bytes) -> list[Entry] | None:
    """Read a directory whose writer let large numbers take more digits than an entry has."""
    entries, position, address = [], 0, 0
    for data in body.split(FIELD_END)[:-1]:
        numbers = b"%04d%05d" % (len(data) + 1, address)
        if not (_TAG.match(directory, position) and directory.startswith(numbers, position + 3)):
            return None
        entries.append(Entry(directory[position : position + 3].decode("ascii"), len(data) + 1, address))
        position += 3 + len(numbers)
        address += len(data) + 1
    return entries if position == len(directory) > ENTRY_SIZE * len(entries) else None


def _spans(entries: list[Entry], body: bytes) -> list[tuple[int, int]] | None:
    """Return what each entry points at, if that is always a whole, terminated field."""
    spans = []
    for _, length, start in entries:
        if not length or start is None or body[start + length - 1 : start + length] != FIELD_END:
            return None
        if start and body[start - 1] != _TERMINATOR:
            return None
        spans.append((start, start + length))
    return spans


def _by_addresses(entries: list[Entry], body: bytes, _: list[RawFinding]) -> list[bytes] | None:
    """The directory is right, though perhaps not in the order of the data."""
    spans = _spans(entries, body)
    if spans is None:
        return None
    starts, ends = zip(*sorted(spans), strict=True)
    return [body[start : end - 1] for start, end in spans] if (*starts, len(body)) == (0, *ends) else None


def _by_terminators(entries: list[Entry], body: bytes, findings: list[RawFinding]) -> list[bytes] | None:
    """The numbers are wrong, but there are as many fields as entries."""
    *pieces, tail = body.split(FIELD_END)
    if tail or len(pieces) != len(entries):
        return None
    findings.append(finding("wrong-directory"))
    if len(body) > LONGEST_RECORD:
        return pieces  # its addresses have wrapped round
    order = sorted(range(len(entries)), key=lambda index: entries[index].address or 0)
    by_address = [entries[index] for index in order]
    # One wrong address must not shuffle the fields: reorder only if that order fits better.
    is_chained = all(
        a.address is not None and a.address + (a.length or 0) == b.address for a, b in pairwise(by_address)
    )
    misfits = _misfits(entries, pieces)
    if is_chained or _misfits(by_address, pieces) < misfits:
        return [data for _, data in sorted(zip(order, pieces, strict=True))]
    if misfits > 2:
        findings.append(finding("uncertain-directory"))
    return pieces


def _misfits(entries: list[Entry], pieces: list[bytes]) -> int:
    """Count the wrong numbers in entries that have no right one. Blanks and zeros claim nothing."""
    count = address = 0
    for entry, data in zip(entries, pieces, strict=True):
        if entry.length != len(data) + 1 and entry.address != address:
            count += bool(entry.length) + bool(entry.address)
        address += len(data) + 1
    return count


def _by_addresses_with_gaps(
    entries: list[Entry], body: bytes, findings: list[RawFinding]
) -> list[bytes] | None:
    """The directory is right as far as it goes, but some data belongs to no entry."""
    spans = _spans(entries, body)
    if spans is None or sum(end - start for start, end in spans) > len(body):
        return None
    covered, unlisted = 0, []
    for start, end in [*sorted(spans), (len(body), len(body))]:
        unlisted.append(body[covered:start])
        covered = max(covered, end)
    gaps = b"".join(unlisted)
    findings.append(
        finding("unlisted-data" if gaps.strip(b" \0\r\n\x1a\x1e") else "stray-bytes", source=gaps)
    )
    return [body[start : end - 1] for start, end in spans]


def _by_lengths(entries: list[Entry], body: bytes, findings: list[RawFinding]) -> list[bytes] | None:
    """The lengths are right, but field terminators were dropped, or else one was overwritten."""
    lengths = [entry.length or 0 for entry in entries]
    if not all(lengths) or [entry.address for entry in entries] != list(accumulate(lengths[:-1], initial=0)):
        return None
    dropped = sum(lengths) - len(body)
    pieces, position, unterminated = [], 0, 0
    for length in lengths:
        data = body[position : position + length]
        if len(data) < length - 1:
            return None
        if data[length - 1 :] == FIELD_END:
            data, position = data[:-1], position + length
        else:
            unterminated += 1
            data = data[: length - 1] if dropped else data
            position += len(data)
        if FIELD_END in data:
            return None
        pieces.append(data)
    if position != len(body) or unterminated != (dropped or 1):
        return None
    findings.append(finding("missing-terminator"))
    return pieces
