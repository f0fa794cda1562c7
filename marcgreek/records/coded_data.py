"""Which subfields hold codes, numbers and links rather than words."""

from enum import IntEnum
from functools import lru_cache

from marcgreek.records.record import UNIMARC

_LINKS = frozenset("0123456789uw")


class Content(IntEnum):
    """Each kind has the rules of those before it too."""

    WORDS = 0
    CODED = 1  # starts in ASCII whatever G0 is, and is never edited
    FIXED = 2  # a control character becomes a space, to keep the positions
    LABEL = 3  # a mark is a damaged byte, and must not merge with its neighbour


@lru_cache(maxsize=4096)
def content_of(flavour: str, tag: str, code: str | None) -> Content:
    """Classify a subfield or, with no code, a field of plain data."""
    if tag in ("006", "007", "008") or (flavour == UNIMARC and tag == "100"):
        return Content.LABEL
    if code is None or (flavour == UNIMARC and tag.startswith("1")):
        return Content.FIXED
    is_coded = code in _LINKS or tag.startswith("0") or tag == "856" or (flavour == UNIMARC and tag == "801")
    return Content.CODED if is_coded else Content.WORDS
