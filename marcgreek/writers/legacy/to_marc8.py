"""The text of many fields to MARC-8.

ANSEL stays in G1, and each other set takes its turn in G0. Until the escapes are in, a byte is
held as a character whose high byte numbers its set, so that a pattern can find the runs.
"""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from marcgreek.charsets import marc8
from marcgreek.charsets.charset import GREEK_LETTERS, Charset, is_prefix, mark_of, other_prefix
from marcgreek.charsets.designations import BY_FINAL, BY_SHORT_ESCAPE, designated
from marcgreek.charsets.iso5428 import ISO_5428
from marcgreek.charsets.marks import DOUBLE_MARKS, place_marks
from marcgreek.charsets.normalization import normalize
from marcgreek.finding_codes import Notes
from marcgreek.writers.legacy.clusters import BASE, CLUSTER, MARKS, MOST_MARKS, CharacterTable, translate

# Each set's escape, without the ESC. A character that two sets have is taken from the first.
_ESCAPES = ("(B", "(S", "(N", "(Q", "(2", "(3", "(4", "p", "b", "$1")
_LATIN, _GREEK, _EAST_ASIAN = map(_ESCAPES.index, ("(B", "(S", "$1"))
_FIRST_EAST_ASIAN = "\u3000"


def _held(number: int, data: Iterable[int]) -> str:
    return "".join(chr(number << 8 | byte) for byte in data)


def _number_of(held: str) -> int:
    return ord(held[-1]) >> 8


def _table(number: int, charset: Charset) -> dict[str, str]:
    return {char: _held(number, [position]) for position, char in charset.chars.items()}


_ANSEL = {char: chr(position | 0x80) for position, char in marc8.ANSEL.chars.items()}
_IN_GREEK = _table(_GREEK, ISO_5428)
# Marks are here as the decoder's prefixes, so a combining character by itself is in no set.
_CHARACTERS = {
    char: held
    for table in reversed(
        [
            {chr(byte): chr(byte) for byte in range(0x1D, 0x7F)},
            {char: chr(byte) for byte, char in marc8.ANSEL.c1.items() if byte in b"\x88\x89\x8d\x8e"},
            _ANSEL,
            *(
                _table(number, BY_SHORT_ESCAPE.get(escape.encode()) or BY_FINAL[escape[1:].encode()])
                for number, escape in enumerate(_ESCAPES[:_EAST_ASIAN])
            ),
        ]
    )
    for char, held in table.items()
}
_GREEK_PREFIXES = {mark_of(char): char for char in _IN_GREEK if is_prefix(char)}
_OTHER_PREFIXES = {mark_of(char): char for char in _CHARACTERS.keys() - _IN_GREEK.keys() if is_prefix(char)}


class _Set(NamedTuple):
    run: re.Pattern[str]
    enter: str
    leave: str


@cache
def _set(number: int) -> _Set:
    escape = _ESCAPES[number]
    span = "{}-{}".format(*_held(number, [0, 0xFF]))
    # A run takes in the spaces between its words. Not in EACC, where pymarc would lose count of the
    # bytes, nor beside a Greek sign, which could then pass for a digit.
    signs = "{}-{}".format(*_held(number, b"0?")) if number == _GREEK else " "
    more_words = "" if number == _EAST_ASIAN else f"(?:(?<![{signs}]) (?![{signs}])[{span}]+)*"
    leave = "\x1bs" if escape.encode() in BY_SHORT_ESCAPE else "\x1b(B"
    return _Set(re.compile(f"([{span}][{span}]*{more_words})"), f"\x1b{escape}", leave)


_LIKE_A_REFERENCE = re.compile("&(?<!\x1f&)(?=#[xX][0-9A-Fa-f]+;)")
_HAS_MARK = re.compile(f"[{MARKS}]")
_LETTER = f"(?=[^\\W\\d_]){BASE}[\u0300-\u035f]{{0,4}}"
_HALVES = {mark: (first, second) for first, second, whole in DOUBLE_MARKS for mark in (first, whole)}
_SPANNING = "|".join(f"{whole}{_LETTER}|{first}{_LETTER}{second}" for first, second, whole in DOUBLE_MARKS)
_CLUSTERS = re.compile(f"({_LETTER})({_SPANNING})(?![{MARKS}])|{CLUSTER}")
_ENDS_IN_GREEK = re.compile(f"[{GREEK_LETTERS}][{MARKS}]*$")
# Normalisation turns the numeral sign and the ano teleia into characters of ANSEL.
_GREEK_SIGNS = {_ANSEL[normalize(sign, "nfc")]: _IN_GREEK[sign] for sign in "\u0374\u0387"}
_SIGN_AFTER_GREEK = re.compile(f"[{''.join(_GREEK_SIGNS)}](?<=[{''.join(_IN_GREEK.values())}].)")


def to_marc8(text: str) -> bytes:
    """Encode any text. Separators stay as they are, and the default sets are back before each."""
    text = _LIKE_A_REFERENCE.sub(_reference("&"), text)
    held = translate(text, _TABLE, _HAS_MARK, _CLUSTERS, _encode_match)
    numbers = held.encode("utf-16-le")[1::2]
    if _GREEK in numbers:
        held = _SIGN_AFTER_GREEK.sub(lambda match: _GREEK_SIGNS[match[0]], held)
    for number in range(_GREEK, len(_ESCAPES)):
        if number in numbers:
            run, enter, leave = _set(number)
            parts = run.split(held)
            parts[1::2] = [f"{enter}{part}{leave}" for part in parts[1::2]]
            held = "".join(parts)
    return held.encode("utf-16-le")[::2].replace(b"\x1b(B\x1b(", b"\x1b(")


def escape_of(char: str) -> str:
    """Return the escape, without its ESC, of the set that a character is written in."""
    return _ESCAPES[_number_of(_TABLE[ord(char)])]


def _encode_match(match: re.Match[str]) -> str:
    if match[1]:
        return _spanned(match[1], match[2])
    if match[0][0].isalpha():
        return _encode(match[0])
    # After Greek, a mark on a space or a sign would be read as one that has lost its letter.
    before = normalize(match.string[max(0, match.start() - MOST_MARKS - 1) : match.start()], "nfd")
    return _encode(match[0], letters_only=_ENDS_IN_GREEK.search(before) is not None)


def _spanned(letter: str, rest: str) -> str:
    """Encode two letters under a ligature or double tilde, which MARC-8 writes in two halves."""
    first, second = _HALVES[rest[0]]
    pair = [_from_sets(each, letters_only=True) for each in (letter, rest[1:].removesuffix(second))]
    if pair[0] and pair[1] and _number_of(pair[0]) == _number_of(pair[1]) == _LATIN:
        return _ANSEL[other_prefix(first)] + pair[0] + _ANSEL[other_prefix(second)] + pair[1]
    return _encode(letter) + _reference(rest[0]) + _encode(rest[1:])


@lru_cache(maxsize=4096)
def _encode(cluster: str, *, letters_only: bool = True) -> str:
    return _from_sets(cluster, letters_only=letters_only) or "".join(
        _from_sets(char, letters_only=True) or _reference(char) for char in normalize(cluster, "nfc")
    )


def _from_sets(cluster: str, *, letters_only: bool) -> str | None:
    """Encode a character and its marks, if the sets have them all and the decoder gives them back."""
    if whole := _find(cluster) or _find(normalize(cluster, "nfc")):
        return whole
    base, *marks = _decomposed(cluster)
    held = _find(base)
    can_carry = base.isalpha() or (not letters_only and base.isascii() and base != "&")
    if not held or not can_carry or _number_of(held) == _EAST_ASIAN:
        return None
    number = _number_of(held)
    available = _OTHER_PREFIXES | _GREEK_PREFIXES if number == _GREEK else _OTHER_PREFIXES
    prefixes = "".join(available.get(mark, "") for mark in marks)
    notes: Notes = {}
    if normalize(place_marks(prefixes + base, notes), "nfc") != normalize(cluster, "nfc") or notes:
        return None
    # ANSEL is on the right whichever set is on the left, so its marks need not end the run.
    return (
        "".join(_held(number, [ord(_ANSEL[p])]) if p in _ANSEL else _CHARACTERS[p] for p in prefixes) + held
    )


def _decomposed(cluster: str) -> list[str]:
    """Decompose, but no further than the sets do: they hold й and ơ whole."""
    base, *marks = list(normalize(cluster, "nfd"))
    for mark in marks:
        if (whole := normalize(base + mark, "nfc")) in _CHARACTERS:
            marks.remove(mark)
            return [whole, *marks]
    return [base, *marks]


def _find(char: str) -> str | None:
    return _CHARACTERS.get(char) or (_east_asian().get(char) if char >= _FIRST_EAST_ASIAN else None)


@cache
def _east_asian() -> dict[str, str]:
    """Of a character's codes take the lowest, as the others are variants. Leave out private ones."""
    codes = sorted(designated(b"1", multibyte=True).chars.items(), reverse=True)
    wide = ((char, code.to_bytes(3)) for code, char in codes if not "\ue000" <= char <= "\uf8ff")
    return {char: _held(_EAST_ASIAN, data) for char, data in wide if min(data) > 0x20 and max(data) < 0x7F}


def _reference(char: str) -> str:
    return f"&#x{ord(char):04X};"


_TABLE = CharacterTable(_encode)
