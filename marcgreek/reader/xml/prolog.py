"""What XML says before its first record: an encoding, namespaces, and defaults for attributes."""

import codecs
import re
from typing import NamedTuple

from marcgreek.charsets.encodings import canonical_name
from marcgreek.errors import OptionError
from marcgreek.options import UTF8
from marcgreek.reader.xml.markup import DECLARATION, IN_DOCTYPE, TOKEN, Namespaces, namespaces_in
from marcgreek.reader.xml.parsing import well_formed

_DECLARED = re.compile(rb"\s*+<\?xml\s[^>]{0,100}?encoding\s*=\s*[\"']([\w.:-]{1,40})")
_SHIFTING = re.compile(r"(?i)(?:cs)?iso.?2022.?(?:jp|kr)(?:.?[123])?|hz(?:-gb-2312)?")


class Prolog(NamedTuple):
    encoding: str = UTF8  # its canonical name, if it has one
    is_known: bool = True  # that encoding
    defaults: bytes = b""  # the DOCTYPE's own ATTLIST declarations


def read_prolog(data: bytes, position: int) -> tuple[Prolog, Namespaces]:
    """Read from the start of a file, which may be joined to another, up to its first record."""
    defaults, namespaces = b"", Namespaces()
    for token in TOKEN.finditer(data, position):
        if token["name"] == b"record" or (token.start() > position and DECLARATION.match(token[0])):
            break
        if token.lastgroup == "start":
            namespaces |= namespaces_in(token)
        elif token[0].startswith(b"<!DOCTYPE"):
            lists = (each for each in IN_DOCTYPE.findall(token[0], 2) if each.startswith(b"<!ATTLIST"))
            defaults = b"".join(re.sub(rb"\r\n|\s", b" ", each) for each in lists if _is_sound(each))
    return Prolog(*_encoding(data, position), defaults), namespaces


def _is_sound(attribute_list: bytes) -> bool:
    return well_formed(f"<!DOCTYPE a [{attribute_list.decode('latin-1')}]><a/>") is not None


def _encoding(data: bytes, position: int) -> tuple[str, bool]:
    """A declaration that can be read as ASCII is not truly in UTF-16."""
    name = match[1].decode() if (match := _DECLARED.match(data, position)) else UTF8
    try:
        is_utf8 = name.lower().startswith(("utf", "ucs")) or canonical_name(name) == "ascii"
        return UTF8 if is_utf8 else canonical_name(name), True
    except OptionError:
        return name, False


def shifting_encoding(head: bytes) -> str | None:
    """Name a declared codec such as ISO-2022-JP, whose bytes look like markup until they are decoded."""
    name, _ = _encoding(head, 0)
    try:
        return codecs.lookup(name).name if _SHIFTING.fullmatch(name) and head.isascii() else None
    except LookupError:
        return None
