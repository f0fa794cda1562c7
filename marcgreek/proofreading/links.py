"""Links and addresses inside a text, which no fix may edit."""

import re
from collections.abc import Callable

_SIGN = re.compile(r"://|@\w|[Ww]{3}\.|[Uu][Rr][Nn]:|[Dd][Oo][Ii]:")
_LINK = re.compile(rf"((?<!\S)(?=\S{{0,200}}?(?:{_SIGN.pattern}))\S+)")


def outside_links(fix: Callable[[str], str], text: str) -> str:
    if not _SIGN.search(text):
        return fix(text)
    return "".join(part if index % 2 else fix(part) for index, part in enumerate(_LINK.split(text)))
