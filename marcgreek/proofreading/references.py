"""Letters that another program wrote as codes: {u03B1}, &#945;, &alpha;, <U+03B1>, \\U+03B1\\.

Evidence: the code names a letter or accent beyond ASCII, and stands in no link. Codes for signs,
such as &laquo;, prove nothing, but are expanded with the letters beside them.
"""

import re
import sys
import unicodedata
from html.entities import html5

from marcgreek.proofreading.links import outside_links

_HEX = "[0-9A-Fa-f]"
_REFERENCE = re.compile(
    rf"\{{(?:u|U\+?)({_HEX}{{4,6}})\}}|<U\+({_HEX}{{4,8}})>|\\u({_HEX}{{4}})|\\U\+({_HEX}{{4,6}})\\"
    rf"|&(?:amp;)*+(?:#[xX]({_HEX}{{1,8}})|#(?P<decimal>[0-9]{{1,8}})|(?P<name>[A-Za-z][A-Za-z0-9]{{1,31}}));"
)


def expand_letters(text: str) -> tuple[str, str] | None:
    """Return the first code that names a letter, and the text expanded; None if there is no such code."""
    letters = []

    def expand(match: re.Match[str]) -> str:
        char = _named(match)
        kind = unicodedata.category(char[0])
        if char[0].isascii() or kind in ("Cc", "Cs", "Cn", "Co"):
            return match[0]
        if kind[0] in "LM":
            letters.append(match[0])
        return char

    if not _REFERENCE.search(text):
        return None
    expanded = outside_links(lambda part: _REFERENCE.sub(expand, part), text)
    return (letters[0], expanded) if letters else None


def _named(match: re.Match[str]) -> str:
    if match["name"]:
        return html5.get(match["name"] + ";", "&")
    point = int(match[match.lastindex or 0], 10 if match["decimal"] else 16)
    return chr(point) if point <= sys.maxunicode else "&"
