"""The key of a decision, such as k1s-0a1b2c3d-00112233445566778899aabb.

Keys are stored in people's files, so nothing here may change: a new recipe needs a new version
beside this one. After the version come the scope, a fingerprint and a digest. The digest alone
identifies the bytes. The fingerprint lets NumPy pass over nearly all other subfields unread.
"""

import re
from enum import StrEnum
from hashlib import blake2b

VERSION = "k1"
KEY = re.compile(rf"{VERSION}[sfan]-[0-9a-f]{{8}}-[0-9a-f]{{24}}")

WORD_SIZE = 8
# For the length and the first, middle and last word. Any large odd numbers would do.
MULTIPLIERS = (0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9, 0xD6E8FEB86659FD93)


class Scope(StrEnum):
    """What a key stands for, and so what can be decided."""

    SUBFIELD = "s"  # the bytes are its code and its data
    CONTROL_FIELD = "f"
    ACCEPT_ONLY = "a"  # indicators, a leader, several subfields: there is no one text to replace
    NOTHING = "n"  # a reject, or a repair of structure: the key only groups equal findings


def make_key(scope: Scope, tag: str, data: bytes) -> str:
    digest = blake2b(b"%b\x1e%b" % (tag.encode(errors="replace"), data), digest_size=12)
    return f"{VERSION}{scope}-{fingerprint(data):08x}-{digest.hexdigest()}"


def fingerprint(data: bytes) -> int:
    last = max(len(data) - WORD_SIZE, 0)
    middle = last // 2
    mixed = (
        len(data) * MULTIPLIERS[0]
        + int.from_bytes(data[:WORD_SIZE], "little") * MULTIPLIERS[1]
        + int.from_bytes(data[middle : middle + WORD_SIZE], "little") * MULTIPLIERS[2]
        + int.from_bytes(data[last:], "little") * MULTIPLIERS[3]
    )
    return mixed >> 32 & 0xFFFFFFFF


def fingerprint_in(key: str) -> int:
    return int(key[4:12], 16)


def scope_of(key: str) -> str:
    return key[len(VERSION)]


def is_correctable(key: str) -> bool:
    return scope_of(key) in (Scope.SUBFIELD, Scope.CONTROL_FIELD)
