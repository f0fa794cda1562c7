"""Patterns over left-half ISO 5428, written in Greek and compiled to its seven-bit bytes.

A Greek letter or one of « » “ ” stands for its byte, and {NAME} for one of CLASSES, alone or inside [...].
Ranges follow the order of the table. ASCII stands for itself, so "[" and "Χ" match the same byte,
and a pattern has whichever it means.
"""

import re
import unicodedata

from marcgreek.charsets.charset import TO_SEVEN_BITS
from marcgreek.charsets.encoder import encode_bare
from marcgreek.charsets.iso5428 import TABLE
from marcgreek.charsets.marc8 import GREEK_SYMBOLS

_POSITIONS = {char: position for position, char in TABLE.items()}


def seven_bit(text: str) -> bytes:
    """Return Greek words as a left-half run has them, each mark before its letter."""
    return encode_bare(text).translate(TO_SEVEN_BITS)


def _each(chars: str) -> bytes:
    return bytes(_POSITIONS[char] for char in chars)


def _span(first: str, last: str) -> bytes:
    """Take in the unassigned positions between them, since a Latin word has its C and W there."""
    return bytes(range(_POSITIONS[first], _POSITIONS[last] + 1))


# Marks cannot be seen alone, and normalising would turn these four signs into others.
_GRAVE, _ACUTE = "\N{COMBINING GRAVE ACCENT}", "\N{COMBINING ACUTE ACCENT}"
_DIAERESIS, _PERISPOMENI = "\N{COMBINING DIAERESIS}", "\N{COMBINING GREEK PERISPOMENI}"
_BREATHINGS = "\N{COMBINING COMMA ABOVE}\N{COMBINING REVERSED COMMA ABOVE}"
_IOTA_SUBSCRIPT = "\N{COMBINING GREEK YPOGEGRAMMENI}"
_KERAIA, _LOWER_KERAIA = "\N{GREEK NUMERAL SIGN}", "\N{GREEK LOWER NUMERAL SIGN}"
_ANO_TELEIA, _QUESTION_MARK = "\N{GREEK ANO TELEIA}", "\N{GREEK QUESTION MARK}"
_MARKS = "".join(filter(unicodedata.combining, _POSITIONS))

CLASSES = {
    "LETTER": _span("Α", "ϡ"),
    "CAPITAL": _span("Α", "Ϡ"),
    "SMALL": _span("α", "ϡ"),
    "VOWEL": _each("αεηιουωΑΕΗΙΟΥΩ"),
    "SMALL_VOWEL": _each("αεηιουω"),
    "CARRIER": _each("αηωΑΗΩ"),  # of iota subscript
    "ARCHAIC": _each("ϛϝϟϚϜϞ"),  # on the ASCII letters g, h and t
    "MARK": _each(_MARKS),
    "MARK_ABOVE": _each(_MARKS.replace(_IOTA_SUBSCRIPT, "")),
    "MARK_BUT_ACUTE": _each(_MARKS.replace(_ACUTE, "")),
    "GRAVE": _each(_GRAVE),
    "ACUTE": _each(_ACUTE),
    "DIAERESIS": _each(_DIAERESIS),
    "PERISPOMENI": _each(_PERISPOMENI),
    "BREATHING": _each(_BREATHINGS),
    "IOTA_SUBSCRIPT": _each(_IOTA_SUBSCRIPT),
    "SIGN": _each("«»“”" + _KERAIA + _LOWER_KERAIA),  # on the ASCII digits 0-5
    "KERAIA": _each(_KERAIA),
    "LOWER_KERAIA": _each(_LOWER_KERAIA),
    "ANO_TELEIA": _each(_ANO_TELEIA),
    "QUESTION_MARK": _each(_QUESTION_MARK),
    # From the other sets that stand beside Greek.
    "RIGHT_HALF": bytes(range(0x80, 0x100)),
    "ANSEL_MARK": bytes(range(0xE0, 0xFF)),
    "GREEK_SYMBOL": bytes(byte for byte, char in GREEK_SYMBOLS.chars.items() if char.isalpha()),
}


def _inside_brackets(members: bytes) -> str:
    """Write a range where there is one, since it compiles faster than its members."""
    if len(members) > 2 and members == bytes(range(members[0], members[-1] + 1)):
        return f"{re.escape(chr(members[0]))}-{re.escape(chr(members[-1]))}"
    return re.escape(members.decode("latin-1"))


_SOURCES = {name: _inside_brackets(members) for name, members in CLASSES.items()}
_ESCAPED = {ord(char): re.escape(chr(position)) for char, position in _POSITIONS.items()}
_NAME = re.compile(r"\{([A-Z_]+)\}")
# An escape and a set are passed over, so the group is set only for a name outside any set.
_LONE_NAME = re.compile(r"\\.|\[(?:\\.|[^\]\\])+\]|(\{[A-Z_]+\})")


def greek_pattern(pattern: str) -> re.Pattern[bytes]:
    """Compile a pattern written in Greek. Marks go by their names, and an ASCII ] needs its backslash."""
    pattern = _LONE_NAME.sub(lambda token: f"[{token[1]}]" if token[1] else token[0], pattern)
    pattern = _NAME.sub(lambda name: _SOURCES[name[1]], pattern)
    return re.compile(pattern.translate(_ESCAPED).encode("latin-1"))
