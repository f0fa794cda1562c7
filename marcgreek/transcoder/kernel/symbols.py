"""The table from a state and a byte to a 16-bit code point: a character, a prefix, or DROP."""

import unicodedata
from functools import cache

import numpy as np

from marcgreek.charsets import marc8
from marcgreek.charsets.charset import FIRST_PREFIX, LOST, Charset, is_prefix
from marcgreek.charsets.decoding import decode_halves, may_have_non_sorting_marks
from marcgreek.charsets.encodings import right_half
from marcgreek.charsets.iso5426 import ISO_5426
from marcgreek.charsets.iso5428 import ISO_5428
from marcgreek.charsets.normalization import normalize
from marcgreek.records.arrays import Array
from marcgreek.records.batch import SUBFIELD, TERMINATOR

DROP = 0
REFUSE = ord(LOST)
# Plus the byte: a left-half Greek sign that is only certain beside the right neighbours.
CHECK = FIRST_PREFIX + 0x600

_NOTHING = Charset("nothing", c1={})
_NO_LETTERS = Charset("ASCII without letters", {byte: chr(byte) for byte in range(0x21, 0x41)})
ISO_2022_SETS = (marc8.ANSEL, ISO_5426, ISO_5428)
_EITHER_HALF = (marc8.ASCII, marc8.BASIC_CYRILLIC, marc8.EXTENDED_CYRILLIC)
_LEFT_ONLY = (_NO_LETTERS, marc8.GREEK_SYMBOLS, marc8.SUBSCRIPTS, marc8.SUPERSCRIPTS)
_RIGHT_ONLY = tuple(
    map(right_half, ("advance", "cp1253", "iso8859-7", "cp737", "cp869", "mac-greek", "cp1252", "cp850"))
)
SETS = (_NOTHING, *ISO_2022_SETS, *_EITHER_HALF, *_LEFT_ONLY, *_RIGHT_ONLY)
NOTHING, NO_LETTERS, ASCII, GREEK = map(SETS.index, (_NOTHING, _NO_LETTERS, marc8.ASCII, ISO_5428))
SUBSCRIPTS, SUPERSCRIPTS = map(SETS.index, (marc8.SUBSCRIPTS, marc8.SUPERSCRIPTS))
ANSEL, LATIN_5426 = map(SETS.index, (marc8.ANSEL, ISO_5426))

# Archaic letters are the commonest letters of English, and 8E may be a single shift.
_ARCHAIC, _SINGLE_SHIFT = b"ghtGHT", 0x8E
_NON_SORT_BEGINS = b"\x88\x98"
CHECKED = b"012345;]w"


def set_number(charset: Charset | None) -> int:
    return SETS.index(charset) if charset in SETS else NOTHING


def point_of(char: str, form: str) -> int:
    if is_prefix(char):
        return ord(char)
    normal = normalize(char, form)
    is_simple = len(normal) == 1 and not unicodedata.combining(normal) and " " <= normal != "\x7f"
    return ord(normal) if is_simple else REFUSE


@cache
def symbol_table(form: str) -> Array:
    """Return code points indexed by (left set * len(SETS) + right set) * 256 + byte."""
    table = np.full((len(SETS), len(SETS), 0x100), REFUSE, dtype=np.uint16)
    for number, charset in enumerate(SETS):
        if charset in (ISO_5428, *_EITHER_HALF, *_LEFT_ONLY):
            low = decode_halves(bytes(range(0x80)), charset, _NOTHING)
            table[number, :, :0x80] = [point_of(char, form) for char in low]
        high = (decode_halves(bytes([byte]), marc8.ASCII, charset) for byte in range(0x80, 0x100))
        table[:, number, 0x80:] = [point_of(char, form) for char in high]
        if charset not in _RIGHT_ONLY:
            table[:, number, _SINGLE_SHIFT] = REFUSE
        elif may_have_non_sorting_marks(charset.codec or ""):
            table[:, number, list(_NON_SORT_BEGINS)] = REFUSE
    table[GREEK, :, list(_ARCHAIC)] = REFUSE
    for byte in CHECKED:
        table[GREEK, :, byte] = CHECK + byte
    table[:, :, :0x20] = [*[DROP] * TERMINATOR, TERMINATOR, SUBFIELD]
    return table.ravel()
