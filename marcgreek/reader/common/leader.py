"""A leader made usable: it may be missing, trimmed, indented, or have no-break spaces or wrong counts."""

import re

from marcgreek.finding_codes import finding
from marcgreek.records.record import AUTHORITY_TYPES, LEADER_SIZE, RawRecord

DEFAULT_LEADER = b"00000nam a2200000   4500"
# As a reference among legacy bytes, in UTF-8, in the Windows and ISO code pages, and in those of DOS.
NO_BREAK_SPACE = re.compile(rb"\x1b%G\xc2\xa0\x1b%@|\xc2\xa0|(?<![\xc2-\xf4])[\xa0\xff]")

_NOT_PRINTABLE = re.compile(rb"[^ -~]")
_UTF8_CHARACTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}")
# A record type at 06, and in its own place "22" at 10 or "45" at 20.
_ALIGNED = re.compile(
    rb"[^A-Za-z]{5}[A-Za-z ][A-Za-z]...(?:(?:22|00|  )[^A-Za-z]{5}...45..|22\d{5}.\D\D    )"
)
# Runs of blanks changed in length, around codes that each have only one possible position.
_RESPACED = re.compile(
    rb"(\d*+) *+([a-z]{3})([a-z012]?) *+([a-z]?)22(\d{5}| ) *+([1-8A-Z]?) *+([acin]?) *+(450.?)",
)
_STATUS_AND_TYPE = re.compile(rb"([^A-Za-z]*+)([acdnop][a-z].*)", re.DOTALL)
_COUNTS_AND_BASE = re.compile(rb"22\d{5}")


def read_leader(text: bytes | None, record: RawRecord) -> str:
    """Return 24 characters, and add to the record's findings whatever it took to get them."""
    source = text or b""
    leader = source if source.isascii() else _one_byte_a_position(source, record)
    if not leader.strip():
        record.findings.append(finding("missing-leader", text=DEFAULT_LEADER.decode()))
        leader = DEFAULT_LEADER
    elif len(leader) != LEADER_SIZE or leader[10:12] != b"22":
        aligned, code = _realigned(leader.strip()), "realigned-leader"
        if not aligned and len(leader) != LEADER_SIZE:
            aligned, code = _likeliest(leader.strip()), "uncertain-leader"
        if aligned and aligned != leader:
            record.findings.append(finding(code, source=source, text=aligned.decode("ascii", "replace")))
            leader = aligned
    return mend_leader(leader, record)


def mend_leader(leader: bytes, record: RawRecord) -> str:
    """Make the leader printable and its structural counts true. How it ends depends on the flavour."""
    text = _NOT_PRINTABLE.sub(b" ", leader).decode("ascii").ljust(LEADER_SIZE)
    may_be_unimarc_authority = text[6] in AUTHORITY_TYPES and text.endswith("  ")
    mended = f"{text[:10]}22{text[12:20]}45{' ' if may_be_unimarc_authority else '0'}{text[23]}"
    if mended[5:].encode() != leader[5:]:
        record.findings.append(finding("wrong-leader", source=leader, text=mended))
    return mended


def _one_byte_a_position(source: bytes, record: RawRecord) -> bytes:
    """Other characters than no-break spaces stay unprintable, for `mend_leader` to report."""
    leader = _UTF8_CHARACTER.sub(lambda match: match[0] if match[0] == b"\xc2\xa0" else b"\x80", source)
    leader, count = NO_BREAK_SPACE.subn(b" ", leader)
    if count:
        record.findings.append(finding("no-break-blanks", source=source))
    return leader


def _realigned(text: bytes) -> bytes | None:
    """Return the leader, if its fixed values leave only one way to put the blanks back."""
    shifted = ((b" " * shift + text).ljust(LEADER_SIZE) for shift in range(LEADER_SIZE - len(text) + 1))
    fitting = list(filter(_ALIGNED.fullmatch, shifted))
    if len(fitting) == 1:
        return fitting[0]
    match = _RESPACED.fullmatch(text)
    if not match or match.end(2) + 1 == match.end(3) == match.end(4):  # a lone code could be 08 or 09
        return None
    return b"%5.5s%s%1s%1s22%5s%1s%1s %-4s" % match.groups()


def _likeliest(text: bytes) -> bytes:
    """Put what looks like the status and type at 05, since those matter most, and "22" at 10."""
    if match := _STATUS_AND_TYPE.match(text):
        text = match[1][:5].rjust(5) + match[2]
    if match := _COUNTS_AND_BASE.search(text, 7):
        text = text[: match.start()][:10].ljust(10) + text[match.start() :]
    return text[:LEADER_SIZE].ljust(LEADER_SIZE)
