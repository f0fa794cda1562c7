"""Turning {acute}, {dollar}, {C7} and the like into field bytes.

A mnemonic is one of two things. MarcEdit names every high byte by its MARC-8 meaning, whatever the encoding,
so Windows-1253 "βιβλία" becomes {acute}{caron}{acute}...: such a byte must go to detection as it was. A
person who types {acute} among Greek letters means the accent: it must stay one in any encoding, so it is
wrapped in escapes to ANSEL.
"""

import re
import sys
import unicodedata
from functools import cache

from marcgreek.charsets.charset import TO_SEVEN_BITS
from marcgreek.charsets.marc8 import marc8_mapping
from marcgreek.charsets.utf8 import is_valid
from marcgreek.finding_codes import finding
from marcgreek.reader.common.field_shape import mend_fields
from marcgreek.reader.common.unicode_records import escaped_utf8
from marcgreek.reader.text.mnemonic_table import BYTES, CHARACTERS, SCRIPTS
from marcgreek.records.record import RawField, RawRecord, parts_of

_MNEMONIC = re.compile(rb"\{([\w#+]{1,24})\}")
_NUMBERED = re.compile(rb"(?:#[xX]|U\+)([0-9A-Fa-f]{2,6})|#([0-9]{2,7})")
_ANSEL = {chr(point): bytes([byte]) for byte, (point, _) in marc8_mapping.CODESETS[ord("E")].items()}
_HEXADECIMAL = {b"%02X" % byte: bytes([byte]) for byte in range(0x100)}
# No Latin word has three special characters in a row, a mark with no letter, or a sign like © inside it.
_NOT_ANSEL = re.compile(
    rb"[\x80-\xff]{4}|[\xe0-\xfe](?:[^A-Za-z\xa1-\xfe&]|\Z)|[\xe0-\xfe]{3}|[\xc0-\xc4][a-z\xc0-\xfe]"
)
_GRAPHIC = re.compile(rb"[\xa1-\xfe]+")
# A writer that leaves escapes raw leaves braces so too, and in a Greek run they are χ and ω.
_GREEK_RUN = re.compile(rb"\x1b\(S[^\x1b]*+")


def _in_marc8(char: str) -> bytes | None:
    base, *marks = list(unicodedata.normalize("NFD", char))
    pieces = [*map(_ANSEL.get, marks), base.encode() if base.isascii() else _ANSEL.get(base)]
    return None if None in pieces else b"".join(filter(None, pieces))


_MARC8 = {
    **{name.encode(): data for name, char in CHARACTERS.items() if (data := _in_marc8(char))},
    **{name.encode(): data for name, data in (BYTES | SCRIPTS).items()},
    **_HEXADECIMAL,
}
_UNICODE_ONLY = {
    name.encode(): char.encode() for name, char in CHARACTERS.items() if name.encode() not in _MARC8
}


@cache
def _in_any_encoding() -> dict[bytes, bytes]:
    def escaped(match: re.Match[bytes]) -> bytes:
        return b"\x1b(E%b\x1b(B" % match[0].translate(TO_SEVEN_BITS)

    joiners = (b"joiner", b"nonjoin")  # they are controls, which no escape reaches
    return {
        name: _GRAPHIC.sub(escaped, data) for name, data in _MARC8.items() if name not in joiners
    } | _HEXADECIMAL


@cache
def _in_utf8() -> dict[bytes, bytes]:
    return _in_any_encoding() | _UNICODE_ONLY | {b"joiner": "\u200d".encode(), b"nonjoin": "\u200c".encode()}


def expand_mnemonics(
    record: RawRecord, fields: list[RawField], lines: list[int], may_be_legacy: bool
) -> list[RawField]:
    """`may_be_legacy`: nothing around the record says that its encoding is any but the mnemonics' own."""
    names = {name for _, data in fields if b"{" in data for name in _MNEMONIC.findall(data)}
    numbered = {name: escaped_utf8(char) for name in names if (char := _numbered_character(name))}
    names -= numbered.keys()
    expanded, table = _expanded(fields, _MARC8), _MARC8
    is_ascii = all(_MARC8.get(name, b"\x80").isascii() for name in names)
    if not is_ascii and not _are_bytes(fields, expanded, names, may_be_legacy):
        is_utf8 = is_valid(record.raw)
        table = _in_utf8() if is_utf8 else _in_any_encoding()
        expanded = _expanded(fields, table)
        record.is_unicode |= is_utf8 and not names.isdisjoint(table.keys() - _in_any_encoding().keys())
    if numbered:
        expanded = _expanded(fields, table := table | numbered)
    if not names <= table.keys():
        _report_unknown(record, fields, expanded, lines, table)
    return expanded


def _numbered_character(name: bytes) -> str | None:
    """Read Perl's {#x2019} and {#8217}, or MarcEdit's {U+2019}, unless it names a control or no character."""
    number = _NUMBERED.fullmatch(name)
    point = (int(number[1], 16) if number[1] else int(number[2])) if number else 0
    return chr(point) if 0x20 <= point <= sys.maxunicode and not 0xD800 <= point <= 0xDFFF else None


def _expanded(fields: list[RawField], table: dict[bytes, bytes]) -> list[RawField]:
    def expand(match: re.Match[bytes]) -> bytes:
        return table.get(match[1], match[0])

    return [(tag, _MNEMONIC.sub(expand, data) if b"{" in data else data) for tag, data in fields]


def _are_bytes(
    fields: list[RawField], expanded: list[RawField], names: set[bytes], may_be_legacy: bool
) -> bool:
    """Evidence: escapes; or no raw high byte, and mnemonics that make no Latin words or have no rival."""
    text = b"\x1e".join(data for _, data in expanded)
    if b"\x1b" in text or b"\x0e" in text:
        return True
    if not all(data.isascii() for _, data in fields):
        return False
    has_high_byte = any(not _HEXADECIMAL.get(name, b"").isascii() for name in names)
    return (
        has_high_byte or bool(_NOT_ANSEL.search(text)) or (may_be_legacy and names.isdisjoint(_UNICODE_ONLY))
    )


def _report_unknown(
    record: RawRecord,
    fields: list[RawField],
    expanded: list[RawField],
    lines: list[int],
    table: dict[bytes, bytes],
) -> None:
    for index, ((tag, data), line) in enumerate(zip(fields, lines, strict=True)):
        for name in dict.fromkeys(_MNEMONIC.findall(_GREEK_RUN.sub(b"", data))):
            if name in table:
                continue
            typed = f"{{{name.decode()}}}"
            if name in _in_utf8():
                found = finding(
                    "uncertain-text", f"its encoding cannot hold {typed}, which was left as typed"
                )
            else:
                found = finding("unknown-mnemonic", typed, place=_only_place(expanded[index], typed.encode()))
            record.findings.append(
                found._replace(tag=tag, source=data, line=line, field=index, concerns=(typed,))
            )


def _only_place(field: RawField, wanted: bytes) -> int | None:
    """Return the subfield that holds these bytes, unless several that differ do."""
    places = {part: place for place, part in parts_of(*mend_fields([field], [])[0]) if wanted in part}
    return places.popitem()[1] if len(places) == 1 else None
