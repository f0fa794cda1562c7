"""Telling UTF-8 from legacy bytes that are valid UTF-8 by chance."""

import re

from marcgreek.charsets.charset import GREEK_LETTERS

_ACCENTED = "À-ſ\u0300-\u036f"
# Legacy bytes are valid UTF-8 by chance only when very few: Λ΄ in ISO 5428 is δ in UTF-8.
_BEYOND_CHANCE = re.compile(
    rf"(?!δ)[{GREEK_LETTERS}]|(?<!\x1f)[A-Za-z][{_ACCENTED}]|[{_ACCENTED}][A-Za-z]|[^\0-\x7f](?:[\0-\x7f]*+[^\0-\x7f]){{3}}"
)


def is_valid(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def is_surely_utf8(data: bytes) -> bool:
    """Evidence: valid UTF-8 with a Greek letter, an accented Latin word or four wide characters."""
    return is_valid(data) and _BEYOND_CHANCE.search(data.decode()) is not None
