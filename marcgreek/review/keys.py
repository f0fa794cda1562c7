"""The key of a decision, such as k1s-0a1b2c3d-00112233445566778899aabb.

Keys are stored in people's files, so nothing here may change: a new recipe needs a new version
beside this one. After the version come the scope, a fingerprint and a digest. The digest alone
identifies the bytes. The fingerprint lets NumPy pass over nearly all other subfields unread.
"""

import re
from collections.abc import Iterable
from enum import StrEnum
from hashlib import blake2b

VERSION = "k1"
KEY = re.compile(rf"{VERSION}[sfan]-[0-9a-f]{{8}}-[0-9a-f]{{24}}")

WORD_SIZE = 8
MULTIPLIER = 0x9E3779B97F4A7C15  # any large odd number would do


class Scope(StrEnum):
    """What a key stands for, and so what can be decided."""

    SUBFIELD = "s"  # the bytes are its code and its data
    CONTROL_FIELD = "f"
    ACCEPT_ONLY = "a"  # indicators, a leader, several subfields: there is no one text to replace
    NOTHING = "n"  # a reject, or a repair of structure: the key only groups equal findings


_CORRECTABLE = frozenset({Scope.SUBFIELD, Scope.CONTROL_FIELD})


def make_key(scope: Scope, tag: str, data: bytes) -> str:
    digest = blake2b(b"%b\x1e%b" % (tag.encode(errors="replace"), data), digest_size=12)
    return f"{VERSION}{scope}-{fingerprint(data):08x}-{digest.hexdigest()}"


def fingerprint(data: bytes) -> int:
    """Hash the length and the middle word. In escaped text, both ends are much alike."""
    start = max(len(data) - WORD_SIZE, 0) // 2
    middle = int.from_bytes(data[start : start + WORD_SIZE], "little")
    return (middle + len(data)) * MULTIPLIER >> 32 & 0xFFFFFFFF


def fingerprints_in(keys: Iterable[str]) -> bytes:
    return bytes.fromhex("".join([key[4:12] for key in keys]))


def scope_of(key: str) -> str:
    return key[len(VERSION)]


def is_correctable(key: str) -> bool:
    return scope_of(key) in _CORRECTABLE
