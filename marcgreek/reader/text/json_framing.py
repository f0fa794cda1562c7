"""Where MARC-in-JSON records start, and whether the JSON around them is whole."""

import re
from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

# A key that only a record has. A string cannot hold one, as its quotes are escaped, so damage hides none.
_RECORD_KEY = re.compile(
    rb""""(?:leader"\s*+:\s*+(?:"|null)|fields"\s*+:\s*+(?:\[\s*+)?\{\s*+"[0-9A-Z]{3}"\s*+:)"""
)
# Read backwards from such a key: the members before it, and the brace that opens their object.
_STRING_BACKWARDS = rb'"(?:[^"]++|"(?=\\))*+"'
_DEEPEST = 30
_MEMBERS = rb'(?:[^][{}"]++|%b|%%b)*+' % _STRING_BACKWARDS
_BACK_TO_BRACE = re.compile(
    reduce(lambda inner, _: _MEMBERS % (rb"[]}]%b[{[]" % inner), range(_DEEPEST), _MEMBERS % b"(?!)") + rb"\{"
)

PADDING = rb"[\s\x1a\x1e\0]|\xef\xbb\xbf"
_STRING = rb'"(?:[^"\\\r\n]++|\\.)*+"'
# `lastgroup` tells the kind.
_TOKEN = re.compile(
    rb"(?:%b)*+(?:(?P<key>%b\s*+:)|(?P<value>%b|-?\d[\d.eE+-]*+|true|false|null|NaN)"
    rb"|(?P<opener>[{[])|(?P<closer>[]}])|(?P<comma>,)|(?P<junk>.)|\Z)" % (PADDING, _STRING, _STRING),
    re.DOTALL,
)
_OPENS_ENVELOPE = re.compile(rb'"\s*+:[\s\[]*+\Z')
_FIRST_KEY = re.compile(rb"\{ ?%b" % _STRING)
_MARC_KEY = re.compile(rb'"(?:leader|subfields|ind1|ind2)\\?"\s*+:|"fields\\?"\s*+:[\s[]*+\{\s*+\\?"\d')
_CLOSERS = {b"{": b"}", b"[": b"]"}


def record_starts(data: bytes, position: int) -> Iterator[int]:
    """Yield where each object opens that has a record's key. A record's second key finds no brace."""
    for key in _RECORD_KEY.finditer(data, position):
        if data[key.start() - 1 : key.start()] == b"{":
            yield key.start() - 1
        elif members := _BACK_TO_BRACE.match(data[position : key.start()][::-1]):
            yield key.start() - members.end()
        position = key.start()


class Envelope(NamedTuple):
    """What a file has around its records, as shown by all that precedes the first."""

    has_keys: bool  # it is more than an array
    first_key: bytes | None  # with the brace before it
    depth: int  # of the first record, among arrays and objects

    @classmethod
    def of(cls, head: bytes) -> "Envelope":
        opening = head[: next(record_starts(head, 0), 0)]
        first_key = _FIRST_KEY.search(opening)
        envelope = cls(bool(_OPENS_ENVELOPE.search(opening)), first_key and first_key[0], _deepening(opening))
        if envelope.allows(opening, follows_record=False, precedes_record=True):
            return envelope
        return envelope._replace(depth=int(opening.count(b"[") > opening.count(b"]")))

    def is_left_open(self, gap: bytes, *, ends_file: bool) -> bool:
        """Tell whether what holds a record is still open at the file's end, or where another array opens."""
        if ends_file:
            return self.depth + _deepening(gap) > 0
        return not self.has_keys and gap.count(b"[") > gap.count(b"]")

    def allows(self, gap: bytes, *, follows_record: bool, precedes_record: bool) -> bool:
        """Tell whether this could be JSON between records, with nothing of a record or a cut entry in it."""
        if not self.has_keys or _MARC_KEY.search(gap):
            return False
        opened: list[bytes] = []  # in this gap; what was opened before it is not known
        last = "value" if follows_record else "comma"
        for token in _TOKEN.finditer(gap + b"0" * precedes_record):
            kind = token.lastgroup
            if kind is None:
                break
            text, start = token[kind], token.start(kind)
            if not _may_follow(last, kind, opened[-1] if opened else None):
                return False
            if kind == "opener":
                # A line that opens as the file did is a new entry, so the last should have been closed.
                if opened and self.first_key and gap.startswith(b"\n" + self.first_key, start - 1):
                    return False
                opened.append(text)
            elif kind == "closer" and (_CLOSERS[opened.pop()] != text if opened else not follows_record):
                return False
            last = "value" if kind == "closer" else kind
        return precedes_record or (last == "value" and not opened)


def _deepening(gap: bytes) -> int:
    return sum(
        (token.lastgroup == "opener") - (token.lastgroup == "closer") for token in _TOKEN.finditer(gap)
    )


def _may_follow(last: str, kind: str, inside: bytes | None) -> bool:
    """JSON's grammar. With `inside` unknown, one whole value may also follow another, as in JSON lines."""
    if kind in ("comma", "closer"):
        return last == "value" or (kind == "closer" and last != "key")
    if kind == "key":
        return last in ("comma", "opener") and inside != b"["
    if last == "value":
        return kind == "opener" and inside is None
    return kind != "junk" and (last == "key" or inside != b"{")
