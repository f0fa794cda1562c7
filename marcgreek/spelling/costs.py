"""The candidate encodings, and the spelling model of each."""

import unicodedata
from collections import Counter
from functools import cache

from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.encodings import right_half
from marcgreek.charsets.marc8 import ASCII
from marcgreek.options import UTF8
from marcgreek.spelling.cyrillic import cyrillic_model
from marcgreek.spelling.greek import greek_model
from marcgreek.spelling.latin import latin_model
from marcgreek.spelling.model import Model
from marcgreek.spelling.utf8 import utf8_model

GREEK, LATIN, CYRILLIC = "GREEK", "LATIN", "CYRILLIC"
GREEK_ENCODINGS = ("iso5428", "cp1253", "iso8859-7", "advance", "cp737", "cp869", "mac-greek")
LATIN_ENCODINGS = ("marc8", "iso5426", "cp1252", "cp850")
# Ties go to the earlier.
CANDIDATES = (*LATIN_ENCODINGS, *GREEK_ENCODINGS, "cp1251", UTF8)


@cache
def script_of(encoding: str) -> str | None:
    """Name the script of an encoding's right half, if it has one byte a character and a model here."""
    try:
        chars = decode_halves(bytes(range(0x80, 0x100)), ASCII, right_half(encoding))
    except LookupError:  # a set that only a label can name
        return None
    scripts = Counter(unicodedata.name(char).split()[0] for char in chars if char.isalpha())
    script = max(scripts, key=scripts.__getitem__, default=None)
    return script if len(chars) == 0x80 and script in (GREEK, LATIN, CYRILLIC) else None


def has_model(encoding: str) -> bool:
    return encoding == UTF8 or script_of(encoding) is not None


def model_of(encoding: str) -> Model:
    script = script_of(encoding)
    if script == GREEK:
        return greek_model(encoding, any_capitals=True)
    if script == LATIN:
        return latin_model(encoding)
    return cyrillic_model(encoding) if script == CYRILLIC else utf8_model()
