"""The candidate encodings, and the spelling model of each."""

from functools import cache

from marcgreek.options import UTF8
from marcgreek.spelling.cyrillic import cyrillic_model
from marcgreek.spelling.greek import greek_model
from marcgreek.spelling.latin import latin_model
from marcgreek.spelling.model import Model
from marcgreek.spelling.utf8 import utf8_model

GREEK_ENCODINGS = ("iso5428", "cp1253", "iso8859-7", "advance", "cp737", "cp869", "mac-greek")
LATIN_ENCODINGS = ("marc8", "iso5426", "cp1252", "cp850")
# Ties go to the earlier.
CANDIDATES = (*LATIN_ENCODINGS, *GREEK_ENCODINGS, "cp1251", UTF8)


@cache
def models() -> list[Model]:
    """Return a model for each of CANDIDATES."""
    latin = map(latin_model, LATIN_ENCODINGS)
    greek = (greek_model(encoding, any_capitals=True) for encoding in GREEK_ENCODINGS)
    return [*latin, *greek, cyrillic_model(), utf8_model()]
