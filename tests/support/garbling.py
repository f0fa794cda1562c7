"""Garbles text as wrong conversions do, with Python's codecs and pymarc's table, not marcgreek's."""

import re
import unicodedata
from collections.abc import Callable
from xml.sax.saxutils import escape

import kit
from pymarc.marc8_mapping import CODESETS

# From a text to the garbled text and whether nothing was lost; None if the encoding lacks a character.
Form = Callable[[str], tuple[str, bool] | None]

ANSEL = {byte: chr(point) for byte, (point, _) in CODESETS[ord("E")].items() if byte > 0xA0}
# ISO 5426 by columns of its code table, from A0; _ is an unassigned position.
ISO_5426 = {
    byte: char
    for byte, char in enumerate(
        "_¡„£$¥†§′‘“«♭©℗®ʻʼ‚___‡·″’”»♯ʹʺ¿"
        "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u0315\u0313\u030b\u031b\u030c"
        "\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324\u0332\u0333\u0329\u032d_\u0360__"
        "_ÆĐ___Ĳ_ŁØŒ_Þ____æđð_ıĳ_łøœßþ",
        start=0xA0,
    )
    if char != "_"
}
_MARKS_THEN_BASE = re.compile("([\u0300-\u036f\ufe20-\ufe23]+)(.?)")


def encode(text, encoding):
    return kit.ENCODERS[encoding](text) if encoding in kit.ENCODERS else text.encode(encoding)


def as_page(data, page, unassigned=chr):
    """Read bytes as a code page. Windows passes an unassigned byte through as a control."""
    return "".join(bytes([byte]).decode(page, "ignore") or unassigned(byte) for byte in data)


def as_set(data, table):
    chars = "".join(chr(byte) if byte < 0x80 else table.get(byte, "\ufffd") for byte in data)
    return _MARKS_THEN_BASE.sub(r"\2\1", chars)


def form(encoding, misread, is_whole=lambda data, text: "\ufffd" not in text):
    def garble(text):
        try:
            data = encode(text, encoding)
        except (KeyError, UnicodeEncodeError):
            return None
        garbled = misread(data)
        return garbled, is_whole(data, garbled)

    return garble


def _pages(encodings, pages, **options):
    return {
        f"{encoding} as {page}": form(encoding, lambda data, page=page: as_page(data, page, **options))
        for encoding in encodings
        for page in pages
        if encoding != page
    }


def _sets(encodings, normal_form=None):
    def misread(data, table):
        text = as_set(data, table)
        return unicodedata.normalize(normal_form, text) if normal_form else text

    def is_whole(data, text, table):
        """Lost are bytes that are unassigned or share a character, and marks at the end or sorted."""
        if "\ufffd" in text or unicodedata.combining(text[-1]):
            return False
        is_shared = table is ISO_5426 and any(byte in b"\xa4\xc8\xc9" for byte in data)
        return not is_shared and not normal_form

    return {
        f"{encoding} as {name}": form(
            encoding,
            lambda data, table=table: misread(data, table),
            lambda data, text, table=table: is_whole(data, text, table),
        )
        for encoding in encodings
        for name, table in (("ANSEL", ANSEL), ("ISO 5426", ISO_5426))
    }


def _twice(encoding, first, second):
    return form(encoding, lambda data: as_page(as_page(data, first).encode(), second))


_WESTERN, _CYRILLIC, _DOS = (
    ("latin-1", "cp1252", "mac-roman"),
    ("cp1251", "koi8-r", "cp866"),
    ("cp437", "cp850"),
)
_GREEK = ("cp1253", "iso8859-7", "cp737", "cp869", "mac-greek")
_LEGACY = ("iso5428", *_GREEK)
_COMMON = [
    *(("utf-8", page) for page in ("latin-1", "cp1252", "cp1253")),
    *(("cp1253", "cp1252"), ("cp1253", "cp1251"), ("cp737", "cp437")),
    *(("iso5428", "latin-1"), ("iso5428", "cp1253")),
]
ANSEL_AS_LATIN_1 = form("marc8", lambda data: data.decode("latin-1"))
COMMON = {name: each for written, page in _COMMON for name, each in _pages([written], [page]).items()}
FAMILIES = {
    "The eight commonest pairs": COMMON,
    "UTF-8 as any page": _pages(["utf-8"], _WESTERN + _CYRILLIC + _DOS + _GREEK),
    "ISO 5428 or a Greek page as Western": _pages(_LEGACY, _WESTERN),
    "... as Cyrillic": _pages(_LEGACY, _CYRILLIC),
    "... as DOS": _pages(_LEGACY, _DOS),
    "... as another Greek page": _pages(_LEGACY, _GREEK),
    "As ANSEL or ISO 5426": _sets(["utf-8", "iso5428", "cp1253"]),
    "The same, then NFC": _sets(["utf-8", "iso5428", "cp1253"], "NFC"),
    "Unassigned bytes replaced": _pages(
        ["utf-8", "iso5428"], ["cp1252", "cp1253"], unassigned=lambda _: "\ufffd"
    ),
    "ESC dropped": {"ESC dropped": form("escaped", lambda data: data.replace(kit.ESC, b"").decode())},
    "Twice over": {
        f"{encoding} as {first}, {second}": _twice(encoding, first, second)
        for encoding, first, second in [
            ("utf-8", "latin-1", "latin-1"),
            ("utf-8", "cp1252", "cp1252"),
            ("utf-8", "cp1253", "cp1253"),
            ("cp1253", "cp1252", "cp1252"),
            ("iso5428", "latin-1", "latin-1"),
        ]
    },
}


def record(*texts):
    """Make a Unicode record with a title, and a note for each further text."""
    title, *notes = (text.encode() for text in texts)
    return kit.marc21(title, *(("500", b"  \x1fa" + note) for note in notes), leader=kit.UTF8_LEADER)


def as_xml(text):
    return (
        f'<record xmlns="http://www.loc.gov/MARC21/slim"><leader>{kit.UTF8_LEADER.decode()}</leader>'
        f'<datafield tag="245" ind1="1" ind2="0"><subfield code="a">{escape(text)}</subfield></datafield>'
        "</record>"
    ).encode()
