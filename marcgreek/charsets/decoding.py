"""Bytes to characters, given the set in each half. No escapes, and marks stay where they were."""

import codecs
import re
from functools import lru_cache

from marcgreek.charsets.charset import LOST, NON_SORT_BEGIN, NON_SORT_END, Charset
from marcgreek.charsets.marc8 import ASCII

_ONE_HALF = re.compile(rb"[\x00-\x7f]+|[\x80-\xff]+")
# A space or control stands alone between wide characters, but may also be a later byte of one.
_WIDE_CHARACTER = re.compile(rb"[\x00-\x20\x80-\xa0]|\x7f..|[\x21-\xff][\x20-\xff]{0,2}")
# At MARC-8's positions, or at those that Unicode has for them.
_NON_SORTING = re.compile(rb"\x88([^\x88\x89]*)\x89|\x98([^\x98\x9c]*)\x9c")
# The ISO 8859 codecs pass 80-9F through as controls, of which MARC has only these.
_C1 = re.compile("[\x80-\x9f]")
_C1_MEANINGS = {"\x88": NON_SORT_BEGIN, "\x89": NON_SORT_END}


def decode_halves(data: bytes, left: Charset, right: Charset) -> str:
    """Decode, with LOST for whatever the sets do not assign."""
    if right.codec and left is ASCII:
        return _by_codec(data, right.codec)
    if not right.codec and left.width == right.width == 1:
        return codecs.charmap_decode(data, "strict", _code_table(left, right))[0]
    return "".join(_one_half(part[0], left, right) for part in _ONE_HALF.finditer(data))


@lru_cache(maxsize=256)
def _code_table(left: Charset, right: Charset) -> str:
    # Space and the C0 controls are the same in every set.
    low = (left.chars.get(byte, LOST) if 0x20 < byte < 0x7F else chr(byte) for byte in range(0x80))
    high = (right.c1.get(byte) or right.chars.get(byte & 0x7F, LOST) for byte in range(0x80, 0x100))
    return "".join(low) + "".join(high)


def may_have_non_sorting_marks(codec: str) -> bool:
    """In these, no text has such a pair of bytes with any other meaning."""
    return codec.startswith(("cp1252", "cp1253", "iso8859"))


def _by_codec(data: bytes, codec: str) -> str:
    if may_have_non_sorting_marks(codec) and _NON_SORTING.search(data):
        pieces, position = [], 0
        for pair in _NON_SORTING.finditer(data):
            before, inside = _by_codec(data[position : pair.start()], codec), _by_codec(pair[0][1:-1], codec)
            pieces.append(f"{before}{NON_SORT_BEGIN}{inside}{NON_SORT_END}")
            position = pair.end()
        return "".join(pieces) + _by_codec(data[position:], codec)
    text = _strictly_or_lost(data, codec)
    return text if codec == "utf-8" else _C1.sub(lambda match: _C1_MEANINGS.get(match[0], LOST), text)


def _strictly_or_lost(data: bytes, codec: str) -> str:
    try:
        return data.decode(codec)
    except UnicodeDecodeError:
        return data.decode(codec, "replace").replace("\ufffd", LOST)


def _one_half(data: bytes, left: Charset, right: Charset) -> str:
    charset = left if data.isascii() else right
    if charset.codec:
        return _by_codec(data, charset.codec)
    narrow = _code_table(left, right)
    if charset.width == 1:
        return codecs.charmap_decode(data, "strict", narrow)[0]
    return "".join(
        narrow[wide[0]] if len(wide) == 1 else charset.chars.get(int.from_bytes(wide) & 0x7F7F7F, LOST)
        for wide in _WIDE_CHARACTER.findall(data)
    )
