"""Encodings by name. An encoding is ASCII on the left and one default set on the right."""

import codecs
import re
import warnings
from functools import cache

from marcgreek.charsets.advance import ADVANCE
from marcgreek.charsets.charset import Charset
from marcgreek.charsets.iso5426 import ISO_5426
from marcgreek.charsets.iso5428 import ISO_5428
from marcgreek.charsets.marc8 import ANSEL
from marcgreek.errors import OptionError
from marcgreek.options import UTF8

_OWN = {"marc8": ANSEL, "iso5426": ISO_5426, "iso5428": ISO_5428, "advance": ADVANCE}
# Keys are in lower case, without punctuation.
_ALIASES = {
    **{name: name for name in _OWN},
    "ansel": "marc8",
    "iso54261983": "iso5426",
    "isoir53": "iso5426",
    "iso54281980": "iso5428",
    "iso54281984": "iso5428",
    "isoir55": "iso5428",
    "advancegreek": "advance",
    "geac": "advance",
    "unicode": UTF8,
    "utf8sig": UTF8,
    **{
        maker + page: "cp" + page
        for page in ("737", "850", "869", "1251", "1252", "1253")
        for maker in ("", "cp", "codepage", "dos", "msdos", "oem", "ibm", "win", "windows")
    },
    **dict.fromkeys(("dosgreek2", "msdosgreek2", "ibmgreek"), "cp869"),
    **dict.fromkeys(("macgreek", "xmacgreek", "macosgreek", "macintoshgreek", "greekmac"), "mac-greek"),
    **dict.fromkeys(("10006", "cp10006", "windows10006"), "mac-greek"),
    "iso88597": "iso8859-7",
}
# Each piece means something else in some codec that is not ASCII at heart.
_ASCII_PROBE = bytes(range(0x80)) + b" \\u0041 .xn--4xa"


def canonical_name(name: str) -> str:
    """Resolve what a user typed after --from."""
    alias = _ALIASES.get(re.sub(r"[\W_]", "", name.lower()))
    if alias:
        return alias
    try:
        with warnings.catch_warnings(action="ignore"):
            if _ASCII_PROBE.decode(name, "replace") == _ASCII_PROBE.decode("ascii"):
                return codecs.lookup(name).name
    except (LookupError, ValueError):
        pass
    raise OptionError(
        f"'{name}' is not an ASCII-based encoding. Use auto, {', '.join(_OWN)}, utf-8, "
        "or a Python codec such as cp1253."
    )


@cache
def right_half(encoding: str) -> Charset:
    return _OWN.get(encoding) or Charset(encoding, codec=encoding)


def encoding_of(right: Charset) -> str:
    """Name the encoding whose right half is this set."""
    return next((name for name, charset in _OWN.items() if charset is right), right.name)
