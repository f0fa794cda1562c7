"""MARC-8's way to carry any other character: &#xXXXX;."""

import re
import sys
import unicodedata

from marcgreek.finding_codes import Notes

REFERENCE_START = b"&#x"
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{4,6});")


def expand_references(text: str, notes: Notes) -> str:
    def expand(match: re.Match[str]) -> str:
        point = int(match[1], 16)
        if (
            point > sys.maxunicode
            or point in (0xFFFE, 0xFFFF)
            or unicodedata.category(chr(point)) in ("Cc", "Cs")
        ):
            notes["bad-reference"] = ""
            return match[0]
        return chr(point)

    return _REFERENCE.sub(expand, text)
