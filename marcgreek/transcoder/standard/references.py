"""MARC-8's way to carry any other character: &#xXXXX;."""

import re
import sys

from marcgreek.finding_codes import Notes

REFERENCE_START = b"&#x"
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{4,6});")
_NOT_TEXT = re.compile("[\0-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def expand_references(text: str, notes: Notes) -> str:
    def expand(match: re.Match[str]) -> str:
        point = int(match[1], 16)
        if point > sys.maxunicode or _NOT_TEXT.match(chr(point)):
            notes["bad-reference"] = ""
            return match[0]
        return chr(point)

    return _REFERENCE.sub(expand, text)
