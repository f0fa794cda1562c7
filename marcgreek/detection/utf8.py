"""UTF-8 that is really UTF-8, and UTF-8 that holds an earlier conversion's mistake."""

import re

from marcgreek.charsets.charset import GREEK_LETTERS
from marcgreek.spelling.costs import GREEK_ENCODINGS, packed_costs, unpack

_ACCENTED = "À-ſ\u0300-\u036f"
# Legacy bytes are valid UTF-8 by chance only when very few: Λ΄ in ISO 5428 is δ in UTF-8.
_BEYOND_CHANCE = re.compile(
    rf"(?!δ)[{GREEK_LETTERS}]|[A-Za-z][{_ACCENTED}]|[{_ACCENTED}][A-Za-z]|[^\0-\x7f](?:[\0-\x7f]*+[^\0-\x7f]){{3}}"
)

_TAIL = "\x80-\xbf‘-›€™ŒœŠšŸŽžƒˆ˜–—"
MOJIBAKE_HINT = re.compile(f"[Â-ÐÑá-ãΞΟ][{_TAIL}΄-Ώ―]|[Á-þ]{{4}}")
# ANSEL's acute, macron and diaeresis before a vowel, in pairs that real words hardly have.
_ANSEL_AS_LATIN_1 = re.compile("â[aeioAEIOU]|å[aeiouAEIOU]|è[aeiouAOU]")
_LATIN_RUN = re.compile("[Á-þ]{4}")
# Bytes that Windows leaves undefined come through as the control of the same number.
_AS_BYTES = {
    codec: {ord(bytes([byte]).decode(codec, "ignore") or chr(byte)): byte for byte in range(0x80, 0x100)}
    for codec in ("cp1252", "cp1253")
}
_PLAUSIBLE_BITS_A_PAIR = 5


def is_valid(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def is_surely_utf8(data: bytes) -> bool:
    """Evidence: valid UTF-8 with a Greek letter, an accented Latin word or four wide characters."""
    return is_valid(data) and _BEYOND_CHANCE.search(data.decode()) is not None


def earlier_mistake(text: str, label: str) -> str | None:
    """Say how text was garbled before it reached us, if it was.

    Evidence: turned back into the bytes of a code page, it is valid UTF-8 or well-spelt Greek,
    or every accent is ANSEL's in a record still labelled MARC-8.
    """
    if label == "marc8":
        rest, accents = _ANSEL_AS_LATIN_1.subn("", text)
        if accents > 1 and rest.isascii():
            return "MARC-8 that was taken for Latin-1 and then encoded as UTF-8"
    if not MOJIBAKE_HINT.search(text):
        return None
    western, greek = (_bytes_behind(text, codec) for codec in _AS_BYTES)
    if (western and is_valid(western)) or (greek and is_surely_utf8(greek) and text.count("Ξ") > 1):
        return "encoded as UTF-8 twice"
    if western and _LATIN_RUN.search(text):
        costs, pairs = unpack(packed_costs(western))
        encoding = min(GREEK_ENCODINGS, key=costs.__getitem__)
        if costs[encoding] <= _PLAUSIBLE_BITS_A_PAIR * pairs:
            return f"{encoding} Greek that was taken for Latin-1 and then encoded as UTF-8"
    return None


def _bytes_behind(text: str, codec: str) -> bytes | None:
    try:
        return text.translate(_AS_BYTES[codec]).encode("latin-1")
    except UnicodeEncodeError:
        return None
