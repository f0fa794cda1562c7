"""The text of many fields to bare ISO 5428: ASCII on the left, Greek on the right, and no escapes."""

import re
from functools import lru_cache

from marcgreek.charsets.charset import SPACING_GREEK
from marcgreek.charsets.encoder import encode_cluster
from marcgreek.charsets.iso5428 import ISO_5428
from marcgreek.writers.legacy.clusters import CLUSTER, MARKS, CharacterTable, translate

# Stands for a character that cannot be written. No set assigns it.
LACKING = b"\xff"

# Some UNIMARC files in Unicode keep the non-sorting marks at their old positions.
_CONTROLS = {char: chr(byte) for byte, char in ISO_5428.c1.items()} | {"\x88": "\x88", "\x89": "\x89"}
_SPACING = "".join(SPACING_GREEK.values())
_NEEDS_CONTEXT = re.compile(f"[{MARKS}{_SPACING}]")
_IN_CONTEXT = re.compile(f"{CLUSTER}|[{_SPACING}]")
_ANY_CLUSTER = re.compile(f"{CLUSTER}|[^ -~]")
_IOTA_AND_LETTER = re.compile(rb"\xa7[\xc1-\xfe]")


def to_iso5428(text: str, *, iota_after: bool = False) -> bytes:
    """Encode, with LACKING for each character that the set lacks. Separators stay as they are."""
    data = translate(text, _TABLE, _NEEDS_CONTEXT, _IN_CONTEXT, _encode_match).encode("latin-1")
    return _IOTA_AND_LETTER.sub(lambda match: match[0][::-1], data) if iota_after else data


def lacking_in(text: str) -> list[str]:
    """Return the characters that to_iso5428 cannot write, each with its marks."""
    return [match[0] for match in _ANY_CLUSTER.finditer(text) if ord(_encode_match(match)[0]) in LACKING]


def _encode_match(match: re.Match[str]) -> str:
    return _encode(match[0], match.string[match.end() : match.end() + 1])


@lru_cache(maxsize=4096)
def _encode(cluster: str, following: str = "") -> str:
    return _CONTROLS.get(cluster) or (encode_cluster(cluster, following) or LACKING).decode("latin-1")


_TABLE = CharacterTable(_encode)
