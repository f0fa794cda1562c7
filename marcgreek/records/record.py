"""A record inside the pipeline: before decoding, and after.

A field is its tag and its data as in ISO 2709, indicators and delimiters included.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from marcgreek.finding_codes import RawFinding

RECORD_END = b"\x1d"
FIELD_END = b"\x1e"
DELIMITER = "\x1f"
LEADER_SIZE = 24
ENTRY_SIZE = 12
LONGEST_FIELD = 9_999
LONGEST_RECORD = 99_999

MARC21 = "marc21"
UNIMARC = "unimarc"
AUTHORITY_TYPES = "xyz"  # UNIMARC's, in leader/06

_LINKED_TAG = re.compile(r"\x1f6([0-9]{3})-")

RawField = tuple[str, bytes]
TextField = tuple[str, str]


@dataclass(slots=True)
class RawRecord:
    """What a reader found. Without fields, the record is a reject and a finding says why."""

    raw: bytes
    offset: int | None
    leader: str = ""
    fields: list[RawField] = field(default_factory=list)
    findings: list[RawFinding] = field(default_factory=list)
    id: str | None = None  # the 001 of a reject, if it could be seen
    is_unicode: bool = False  # it came from XML or from Python strings
    is_regular: bool = False  # `raw` is exactly what writing these fields would give
    flavour: str | None = None  # where its format names one
    line: int | None = None  # where it starts, in a text format
    field_lines: Sequence[int] = ()  # the same for each field; looked at only for a finding


class TextRecord(NamedTuple):
    leader: str
    fields: list[TextField]
    flavour: str


def is_control(tag: str, data: str | bytes) -> bool:
    """Tell a field of plain data (00X, Aleph's FMT) from one of indicators and subfields."""
    first_delimiter = data.find(DELIMITER) if isinstance(data, str) else data.find(0x1F)
    if tag.startswith("00"):
        return first_delimiter != 2
    return first_delimiter < 0 and not tag.isdigit()


def parts_of(tag: str, data: bytes) -> list[tuple[int, bytes]]:
    """Return each subfield with its code, counted from 1; or, at place 0, a field of plain data."""
    return [(0, data)] if is_control(tag, data) else [*enumerate(data.split(b"\x1f"))][1:]


def role_of(tag: str, data: str) -> str:
    """Return the tag whose rules a field follows: for an 880, the one that its $6 names."""
    link = _LINKED_TAG.search(data) if tag == "880" else None
    return link[1] if link else tag
