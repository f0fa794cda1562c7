"""Signs that a text cannot be what was meant, whatever made it so. They are the net under all guesses.

Evidence: the text alone. Scientific names, units, music and look-alike letters are no such signs.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from marcgreek.proofreading.latin_words import find_greek_in_latin, find_utf8_in_ansel
from marcgreek.proofreading.misreadings import Mending
from marcgreek.records.record import DELIMITER

# All but MARC's non-sorting marks, and UNIMARC's partial line down and up.
_C1 = re.compile("[\x80-\x87\x8a\x8d-\x97\x99-\x9b\x9d-\x9f]")
_WINDOWS_SIGNS = {
    byte: bytes([byte]).decode("cp1252") for byte in b"\x80\x85\x91\x92\x93\x94\x95\x96\x97\x99"
}
# What ANSEL, Latin-1 and DOS have on the bytes of Greek letters. Stars, arrows and mathematics are not here.
_SYMBOLS = "ℓ℗©♯♭¿¡®±°£¢¤¥¦§¨¬¯¶¸÷×\u2500-\u2593"
# A repeated symbol is tried only where it starts, or a long rule of them would take quadratic time.
_ROW_OF_SYMBOLS = re.compile(rf"([{_SYMBOLS}])(?<!\1\1)\1*+[{_SYMBOLS}]{{2,}}|ℓ[{_SYMBOLS}]|[℗©♯¿¡]ℓ")
_POLYTONIC_OR_SMALL = re.compile("[α-ωά-ώ]|(?![ᾼῌῼ])[ἀ-ῼ]")
_GREEK_CAPITAL = re.compile("[Α-Ωᾼῌῼ]")
# ISO 5428 has these on the bytes of Α' Η' Ω' and the digits 1 to 3.
_MEANT_BY_TYPISTS = {"ᾼ": "Α'", "ῌ": "Η'", "ῼ": "Ω'", "»": "1", "“": "2", "”": "3"}
_MATES = {"»": "«", "“": "”", "”": "“"}
# These two open with one class, which lets the search skip to it.
_ANY_SIGN = re.compile(f"[\ufffdᾼῌῼ\x80-\x9f{_SYMBOLS}{''.join(_MATES)}]")
# ISO 5428 has its archaic letters on the bytes of ANSEL's accents.
_ARCHAIC_BEFORE_LATIN = re.compile("[ϛϝ][a-z]")
_GREEK_BESIDE_LATIN = re.compile("[A-Za-z](?:(?<=[Ά-ϡ].)|[a-z][Ά-ϡ])")
_MAY_BE_DAMAGED = re.compile(rf"[\ufffdᾼῌῼ]|{_C1.pattern}|[{_SYMBOLS}](?:[^\0-@]|(?<=[a-z].))")
_SUBFIELD_START = re.compile(f"{DELIMITER}.")


class Damage(NamedTuple):
    what: str  # goes on from "The text cannot be what was meant:"
    concerns: tuple[str, ...]
    guess: str = ""  # too unsure to be a mending


def may_be_damaged(fields: list[str]) -> bool:
    """Tell cheaply whether any subfield of a record could have one of the signs."""
    for field in filter(_ANY_SIGN.search, fields):
        if _MAY_BE_DAMAGED.search(field) or any(
            sign in field and mate not in field for sign, mate in _MATES.items()
        ):
            return True
    # Most Greek letters beside Latin ones are look-alikes, which are not worth a search.
    return any(map(_GREEK_BESIDE_LATIN.search, fields)) and any(
        _ARCHAIC_BEFORE_LATIN.search(text) or find_greek_in_latin(text)[0]
        for field in fields
        for text in _SUBFIELD_START.split(field)
    )


def find_damage(text: str, field: str, is_sloppy: Callable[[], bool]) -> Mending | Damage | None:
    """Take a subfield and its whole field, in NFC. `is_sloppy` tells whether the file is, and monotonic."""
    if "\ufffd" in text:
        return Damage("an earlier conversion left U+FFFD for characters that it could not read", ("\ufffd",))
    if controls := _C1.findall(text):
        if _WINDOWS_SIGNS.keys() >= {*map(ord, controls)} and not re.search(f"{_C1.pattern}{{3}}", text):
            return Mending("Windows-1252 read as Latin-1", text.translate(_WINDOWS_SIGNS), True)
        return Damage("an earlier conversion left control characters in it", tuple(dict.fromkeys(controls)))
    if mending := find_utf8_in_ansel(text):
        return mending
    if rows := [match[0] for match in _ROW_OF_SYMBOLS.finditer(text)]:
        return Damage("a row of symbols stands where a word should", tuple(dict.fromkeys(rows)))
    words, mending = find_greek_in_latin(text)
    if words:
        return mending or Damage("a Greek letter stands inside a Latin word", words)
    if pairs := _ARCHAIC_BEFORE_LATIN.findall(text):
        return Damage("an archaic Greek letter stands where an accent was meant", tuple(dict.fromkeys(pairs)))
    if (signs := _lone_signs_among_capitals(text, field)) and is_sloppy():
        guess = text.translate({ord(sign): _MEANT_BY_TYPISTS[sign] for sign in signs})
        return Damage(f"a lone {signs[0]} stands among capitals", signs, guess)
    return None


def _lone_signs_among_capitals(text: str, field: str) -> tuple[str, ...]:
    if _POLYTONIC_OR_SMALL.search(text) or not _GREEK_CAPITAL.search(text):
        return ()
    return tuple(sign for sign in _MEANT_BY_TYPISTS if sign in text and _MATES.get(sign, "\0") not in field)
