"""Unicode to ISO 5428, with ASCII beside it."""

import codecs
import re
import unicodedata

from marcgreek.charsets.charset import GREEK_MARKS, SPACING_GREEK, TO_SEVEN_BITS
from marcgreek.charsets.iso5428 import TABLE
from marcgreek.errors import EncodeError

_POSITIONS = {char: position for position, char in TABLE.items()}
# Normalisation replaces the numeral sign and the ano teleia with these.
_POSITIONS |= {"\N{MODIFIER LETTER PRIME}": 0x34, "\N{MIDDLE DOT}": 0x3B}
_SPACING = {spacing: _POSITIONS[mark] for mark, spacing in SPACING_GREEK.items()}
_CLUSTER = re.compile("[^\u0300-\u036f][\u0300-\u036f]*|[\u0300-\u036f]+")
# These would be read as escapes and shifts.
_RESERVED = "\x1b\x0e\x0f"
# A space stays in a run only between words: beside a quote it could pass for a number's.
_GREEK_RUN = re.compile(rb"[\x80-\xff]+(?:(?<=[\xc1-\xfe]) (?=[\xa1-\xa7\xc1-\xfe])[\x80-\xff]+)*")


def encode_bare(text: str, errors: str = "strict") -> bytes:
    """Put ISO 5428 in the right half, marks before their letters. `errors` is as for str.encode."""
    result, position = bytearray(), 0
    while match := _CLUSTER.match(text, position):
        position = match.end()
        encoded = encode_cluster(match[0], text[position : position + 1])
        if encoded is None:
            error = EncodeError(
                "iso5428", text, match.start(), position, "ISO 5428 and ASCII have no such character"
            )
            replacement, position = codecs.lookup_error(errors)(error)
            encoded = replacement if isinstance(replacement, bytes) else encode_bare(replacement)
        result += encoded
    return bytes(result)


def encode_escaped(text: str, errors: str = "strict") -> bytes:
    """Put ISO 5428 in G0 by escapes, as MARC-8 does."""
    bare = encode_bare(text, errors)
    return _GREEK_RUN.sub(lambda match: b"\x1b(S%b\x1b(B" % match[0].translate(TO_SEVEN_BITS), bare)


def encode_cluster(cluster: str, following: str) -> bytes | None:
    """Encode one character and its marks, bare, if ISO 5428 or ASCII can."""
    if cluster.isascii():
        return None if cluster in _RESERVED else cluster.encode()
    if cluster in _SPACING:
        # Before a letter it would be read as that letter's mark.
        return None if following.isalpha() else bytes([_SPACING[cluster] | 0x80])
    base, *marks = list(cluster if cluster in _POSITIONS else unicodedata.normalize("NFD", cluster))
    if base not in _POSITIONS or base in GREEK_MARKS or any(mark not in GREEK_MARKS for mark in marks):
        return None
    if marks and not base.isalpha():
        return None
    return bytes(_POSITIONS[char] | 0x80 for char in (*marks, base))
