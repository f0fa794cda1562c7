"""The character sets that an earlier conversion may have taken bytes for, and the way back to the bytes."""

import codecs
import re
import unicodedata
from contextlib import suppress
from functools import cache
from itertools import chain
from typing import NamedTuple

from marcgreek.charsets.charset import LOST, NON_SORT_BEGIN, NON_SORT_END, PREFIXES, is_prefix, mark_of
from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.encodings import right_half
from marcgreek.charsets.marc8 import ASCII
from marcgreek.charsets.marks import place_marks
from marcgreek.charsets.normalization import normalize
from marcgreek.finding_codes import Notes
from marcgreek.options import UTF8
from marcgreek.spelling.text_costs import GONE

WESTERN = "cp1252"
# Of two that give the same text, the earlier is named.
_CODE_PAGES = (
    *(WESTERN, "cp1253", "iso8859-7", "cp1251", "cp437", "cp850", "cp737", "cp869", "mac-greek"),
    *("iso8859-15", "mac-roman", "cp1250", "cp866", "koi8-r", "iso8859-5"),
)
_SETS_WITH_MARKS = ("marc8", "iso5426", "iso5428")
# Stands for a byte that is gone. No decoded text holds this control.
GONE_BYTE = "\x1a"
_PRECOMPOSED = (range(0xC0, 0x220), range(0x386, 0x3CF), range(0x1E00, 0x2000))
_HORNED = re.compile("[OUou]\u031b")
_PREFIX = re.compile(f"[{PREFIXES}]")
_DESIGNATIONS_OF_G1 = re.compile(rb"[)-]S(?=[\xa1-\xfe])|(?<=[\xa1-\xfe])\)!?E")
# ANSEL has no CE or CF, which open nearly every Greek letter in UTF-8, but the byte after tells which it was.
TAIL_WITHOUT_LEAD = re.compile(rb"[\x1a ]?([\xb1-\xbf\xa1-\xa9])")
WESTERN_WORD = re.compile("[À-ÿ][\x80-\xffŒœŠšŸŽžƒˆ˜–-›€™]{3}")
_NAMES = {
    **{UTF8: "UTF-8", WESTERN: "Latin-1 or Windows-1252", "marc8": "MARC-8 (ANSEL)", "koi8-r": "KOI8-R"},
    **{"mac-greek": "Mac Greek", "mac-roman": "Mac Roman", "advance": "Advance Greek"},
}
# Bits that each encoding of a mistake takes from its evidence, for being seldom met in a Greek library.
_RARITY = {
    **dict.fromkeys((UTF8, WESTERN, "cp1253", "iso5428", "marc8"), 0),
    **dict.fromkeys(("iso8859-7", "cp737", "cp437", "cp1251", "iso5426"), 1),
}
_RARE = 6


class Mending(NamedTuple):
    """What a garbled text should have been."""

    mistake: str  # goes on from "The text seems to have been"
    text: str | None  # None if it is beyond reading
    is_certain: bool  # nothing is lost, and no other reading comes close


def chars_of(encoding: str) -> str:
    """Return the character of each byte, LOST where there is none, with marks as prefixes."""
    return "".join(decode_halves(bytes([byte]), ASCII, right_half(encoding)) for byte in range(0x100))


class CodePage:
    """A set of one character a byte. Windows and Latin-1 pass a byte with no character through."""

    has_marks = False

    def __init__(self, encoding: str) -> None:
        self.encoding = encoding
        # With ASCII too, as translate() is slow on a character that it does not find.
        self._bytes = {point: chr(point) for point in range(0x80)} | self._table() | {0xFFFD: GONE_BYTE}
        self.run = re.compile(f"[{re.escape(''.join(map(chr, self._bytes)))}]+")

    def _table(self) -> dict[int, str]:
        chars = (bytes([byte]).decode(self.encoding, "ignore") or chr(byte) for byte in range(0x80, 0x100))
        controls = range(0x80, 0xA0) if self.encoding == WESTERN else ()
        return {point: chr(point) for point in controls} | {
            ord(char): chr(byte) for byte, char in enumerate(chars, 0x80)
        }

    def to_bytes(self, run: str) -> bytes:
        return run.translate(self._bytes).encode("latin-1")

    def is_reversible(self, text: str) -> bool:
        return True


class SetWithMarks(CodePage):
    """A set whose marks come before their letter. Most converters move them, and a few do not."""

    has_marks = True

    def __init__(self, encoding: str, *, marks_moved: bool) -> None:
        self._chars = chars_of(encoding)
        super().__init__(encoding)
        marks = "".join(chr(byte) for byte, char in enumerate(self._chars) if is_prefix(char))
        self._cluster = re.compile(f"([^{marks}])([{marks}]+)") if marks_moved else None
        # Characters that two bytes give, and the joined halves of a double mark.
        twice = {mark_of(char) for char in self._chars if is_prefix(char) and self._chars.count(char) > 1}
        self._ambiguous = {*twice, "\u0360", "\u0361"}

    def _table(self) -> dict[int, str]:
        table = {
            ord(form): chr(byte)
            for byte, char in enumerate(self._chars)
            if char != LOST
            for plain in [mark_of(char) if is_prefix(char) else char]
            for form in (plain, unicodedata.normalize("NFC", plain))
            if not form.isascii()
        }
        for whole, half in (("\u0361", "\ufe20"), ("\u0360", "\ufe22")):
            with suppress(KeyError):
                table.setdefault(ord(whole), table[ord(half)])
        for point in chain(*_PRECOMPOSED):
            parts = unicodedata.normalize("NFD", chr(point))
            if self.encoding == "marc8":
                parts = _HORNED.sub(lambda letter: unicodedata.normalize("NFC", letter[0]), parts)
            if all(part.isascii() or ord(part) in table for part in parts):
                table.setdefault(point, parts.translate(table))
        return table

    def to_bytes(self, run: str) -> bytes:
        in_place = run.translate(self._bytes)
        parts = self._cluster.split(in_place) if self._cluster else [in_place]
        parts[1::3], parts[2::3] = parts[2::3], parts[1::3]
        return "".join(parts).encode("latin-1")

    def is_reversible(self, text: str) -> bool:
        """Tell whether only one string of bytes gives this text."""
        decomposed = normalize(text, "nfd")
        if not self._ambiguous.isdisjoint(decomposed):
            return False
        # Marks that end a text have no letter. A converter drops them, or piles them on the last character.
        if decomposed.endswith(" ") or any(map(unicodedata.combining, decomposed[0] + decomposed[-1])):
            return False
        classes = bytes(map(unicodedata.combining, decomposed)).split(b"\0")
        may_be_sorted = text in (decomposed, normalize(text, "nfc"))
        return not (may_be_sorted and any(len(set(pile)) > 1 for pile in classes))


@cache
def misreadings() -> list[CodePage]:
    with_marks = (
        SetWithMarks(name, marks_moved=moved) for name in _SETS_WITH_MARKS for moved in (True, False)
    )
    return [*map(CodePage, _CODE_PAGES), *with_marks]


class Mistake(NamedTuple):
    written: str
    read_as: CodePage

    def __str__(self) -> str:
        return f"{_name(self.written)} read as {_name(self.read_as.encoding)}"

    @property
    def rarity(self) -> int:
        return _RARITY.get(self.written, _RARE) + _RARITY.get(self.read_as.encoding, _RARE)

    def undo(self, run: str, notes: Notes) -> str:
        """Turn characters of `read_as` back into bytes, and read those as they were written."""
        data = self.read_as.to_bytes(run)
        if self.written == UTF8:
            if self.read_as.encoding == "marc8":
                data = TAIL_WITHOUT_LEAD.sub(b"\xce\\1", data)
            return data.replace(GONE_BYTE.encode(), b"\xff").decode(errors="replace").replace(GONE * 2, GONE)
        if self.written == "iso5428" and (b"S" in data or b")" in data):
            data = _DESIGNATIONS_OF_G1.sub(b"", data)
        chars = codecs.charmap_decode(data, "strict", decoding_table(self.written))[0]
        return place_marks(chars, notes).replace(LOST, GONE) if _PREFIX.search(chars) else chars


@cache
def decoding_table(encoding: str) -> str:
    chars = list(chars_of(encoding).replace(LOST, GONE).replace(GONE_BYTE, GONE))
    # Non-sorting marks come through a wrong conversion as they were.
    for byte, mark in zip(b"\x88\x89\x98\x9c", (NON_SORT_BEGIN, NON_SORT_END) * 2, strict=True):
        if chars[byte] == GONE:
            chars[byte] = mark
    return "".join(chars)


def _name(encoding: str) -> str:
    family = "ISO " if encoding.startswith("iso") else "Windows-" if encoding.startswith("cp125") else "DOS "
    return _NAMES.get(encoding) or family + encoding.lstrip("isocp")
