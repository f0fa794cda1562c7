"""Links and addresses inside a text, which no fix may edit."""

import re
from collections.abc import Callable

_LINK = re.compile(r"((?<!\S)(?=\S{0,200}?(?:://|www\.|@\w|urn:|doi:))\S+)", re.IGNORECASE)


def outside_links(fix: Callable[[str], str], text: str) -> str:
    return "".join(part if index % 2 else fix(part) for index, part in enumerate(_LINK.split(text)))
