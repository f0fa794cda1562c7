"""The pieces of XML, as bytes: tags, attributes, comments, CDATA and references.

They serve to cut records apart and to mend them. What well-formed XML means is for lxml to say.
"""

import re
import sys
from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np

from marcgreek.finding_codes import Notes
from marcgreek.reader.common.cutter import count_lines
from marcgreek.reader.common.unicode_records import escaped_utf8
from marcgreek.records.arrays import NOWHERE, where
from marcgreek.records.record import MARC21, UNIMARC

_NAME = rb"[A-Za-z_\x80-\xff][\w.\x80-\xff-]*+"
PREFIX = rb"(?:%b:)?+" % _NAME
RECORD_START = re.compile(rb"<%brecord[\s/>]" % PREFIX)
RECORD_END = re.compile(rb"</%brecord\s*+>" % PREFIX)
# Also in a record that is packed as a string.
FIELD_START = re.compile(rb"(?:<|&lt;|&#60;|&#x3[Cc];)%b(?:control|data)field\s" % PREFIX)
_VALUE = rb""""[^"<]*+"(?!")|'[^'<]*+'|"[<"]"|[^\s"'<>/]++"""
_ATTRIBUTE = re.compile(rb"(\s*+)((?:%b:)?+%b)\s*+=\s*+(%b)" % (_NAME, _NAME, _VALUE))

# In a section (comment, CDATA or instruction) tags are not tags. One that opens again in another record
# before it has closed is damaged, and must not swallow the records that lie between.
SECTION_OPENERS = (b"<!--", b"<![CDATA[", b"<?")
# The bound on openings keeps the time linear.
_INSIDE = rb"(?:(?:[^<%(first)b]++|(?!%(open)b|%(close)b|%(tag)b).)*+%(open)b){0,20}+"
_INSIDE += rb"(?:[^<%(first)b]++|(?!%(open)b|%(close)b).)*+%(close)b"


def _inside(opener: bytes, closer: bytes) -> bytes:
    parts = {b"open": opener, b"close": closer, b"first": closer[:1]}
    return _INSIDE % {b"tag": rb"</?%brecord[\s>]" % PREFIX, **{k: re.escape(v) for k, v in parts.items()}}


COMMENT = rb"<!--(?:[^<-]++|(?!<!--(?!>)|-->).)*+-->"
INSTRUCTION = rb"<\?[A-Za-z_\x80-\xff]" + _inside(b"<?", b"?>")
_PACKED_START = rb"(?:(?:\s|<\?xml[^<>]*+>|<%bcollection[^<>]*+>)*+%b)?+" % (PREFIX, RECORD_START.pattern)
CDATA = rb"<!\[CDATA\[" + _PACKED_START + _inside(b"<![CDATA[", b"]]>")
SECTION = b"|".join([COMMENT, INSTRUCTION, CDATA])
_QUOTED = rb""""[^"<]*+"|'[^'<]*+'"""
IN_DOCTYPE = re.compile(
    rb"""%b|%b|<!(?!DOC)[A-Z](?:[^<>"']++|%b)*+>""" % (COMMENT, INSTRUCTION, _QUOTED), re.DOTALL
)
_DECLARATIONS = rb"(?:[^<\]]++|%b)*+" % IN_DOCTYPE.pattern
DECLARATION = re.compile(rb"<\?xml\s")
_DOCTYPE = rb"""<!(?i:DOCTYPE)(?:[^<>\["']++|%b)*+(?:\[%b\]\s*+)?+>""" % (_QUOTED, _DECLARATIONS)

# Every byte belongs to a token, and `lastgroup` tells its kind. <<Ο>> marks a non-filing article.
TOKEN = re.compile(
    rb"(?P<text>[^<]++|<<[^<>/]++>>)"
    rb"|(?P<start><(?:%(name)b:)?+(?P<name>%(name)b)"
    rb"(?P<attributes>(?:\s*+%(name)b(?::%(name)b)?+\s*+=\s*+(?:%(value)b))*+)\s*+(?P<empty>/)?>)"
    rb"|(?P<end></(?:%(name)b:)?+(?P<closed>%(name)b)\s*+>)"
    rb"|(?P<cdata>%(cdata)b)|(?P<ignored>%(ignored)b)|(?P<broken><)"
    % {
        b"name": _NAME,
        b"value": _VALUE,
        b"cdata": CDATA,
        b"ignored": b"|".join([COMMENT, INSTRUCTION, _DOCTYPE]),
    },
    re.DOTALL,
)
Token = re.Match[bytes]
Namespaces = dict[bytes, bytes]  # by attribute, such as xmlns:marc

# What may stand between elements: also controls, a BOM, and the indents of a page copied from a browser.
BLANK = re.compile(
    rb"(?:[\0- ]++|\xef\xbb\xbf|\xc2?\xa0|&(?:nbsp|#0*(?:9|10|13|32|160|x0*(?i:[9ad]|[2a]0)));)*+"
)

_REFERENCE = re.compile(
    rb"(&(?:#[0-9]{1,12}+;|#[xX][0-9A-Fa-f]{1,12}+;|[A-Za-z][\w.-]{0,40}+;"
    rb"|#[0-9]{2,5}+|#x[0-9A-Fa-f]{2,5}+|(?:amp|lt|gt|quot|apos|nbsp)\b(?!=))?)"
)
_PREDEFINED = {b"&amp;": b"&", b"&lt;": b"<", b"&gt;": b">", b"&quot;": b'"', b"&apos;": b"'"}


def flavour_named(format_attribute: bytes) -> str | None:
    """Read MarcXchange's `format`, whose values are not standardised."""
    name = format_attribute.lower().translate(None, b" -_")
    return (
        UNIMARC
        if name.startswith(b"unimarc")
        else MARC21
        if name.startswith((b"marc21", b"usmarc"))
        else None
    )


def namespaces_in(start: Token) -> Namespaces:
    values = read_attributes(start["attributes"], {}) if b"xmlns:" in start["attributes"] else {}
    return {name: value for name, value in values.items() if name.startswith(b"xmlns:")}


def find_markup(data: bytes, openers: Iterable[bytes]) -> Iterator[int]:
    """Yield in order where any of these stands. Each begins with <, which makes `bytes.find` slow in XML."""
    array, found = np.frombuffer(data, np.uint8), [NOWHERE]
    if not (openers := [each for each in openers if 1 < len(each) <= len(data) and each[1] in data]):
        return iter(())
    tags = where(array[:-1] == ord("<"))
    seconds = array[1:].take(tags)
    for opener in openers:
        positions = tags.compress(seconds == opener[1])
        positions = positions[: positions.searchsorted(len(data) - len(opener), "right")]
        for step in range(2, len(opener)):
            positions = positions.compress(array[step:].take(positions) == opener[step])
        found.append(positions)
    return map(int, np.sort(np.concatenate(found)))


class LineCounter:
    """Lines by position. Each answer is counted from the last, so near ones are cheap."""

    def __init__(self, data: bytes, first_line: int) -> None:
        self._data, self._line, self._position = data, first_line, 0

    def line_at(self, position: int) -> int:
        if position >= self._position:
            self._line += count_lines(self._data, self._position, position)
        else:
            self._line -= count_lines(self._data, position, self._position)
        self._position = position
        return self._line


def plain_line_ends(text: bytes) -> bytes:
    return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def text_of(token: Token) -> bytes:
    """Return what text or CDATA holds, with any references still in it."""
    return plain_line_ends(
        token[0][len(b"<![CDATA[") : -len(b"]]>")] if token.lastgroup == "cdata" else token[0]
    )


def read_attributes(source: bytes, notes: Notes) -> dict[bytes, bytes]:
    """Return the values, with their references still in them."""
    values: dict[bytes, bytes] = {}
    for space, name, written in _ATTRIBUTE.findall(source):
        is_quoted = written[0] in b"\"'"
        value = re.sub(rb"\r\n|[\t\n\r]", b" ", written[1:-1] if is_quoted else written)
        if name in values:
            is_certain = value == values[name] or name.startswith(b"xmlns")
            notes["malformed-xml" if is_certain else "uncertain-text"] = "an attribute is repeated"
        elif not (space and is_quoted) or b"<" in value or written == b'"""':
            notes["malformed-xml"] = "an attribute is not quoted or spaced as it must be"
        values.setdefault(name, value)
    return values


def resolve_references(text: bytes, notes: Notes, *, is_utf8: bool = True) -> bytes:
    """Replace references by their characters. Among bytes that are not UTF-8, these go in escapes."""
    pieces = _REFERENCE.split(text)
    meanings = {}
    for reference in dict.fromkeys(pieces[1::2]):
        meaning, code, detail = _meaning(reference)
        if code:
            notes.setdefault(code, detail)
        meanings[reference] = meaning if is_utf8 else escaped_utf8(meaning.decode())
    pieces[1::2] = map(meanings.__getitem__, pieces[1::2])
    return b"".join(pieces)


@lru_cache(maxsize=4096)
def _meaning(reference: bytes) -> tuple[bytes, str, str]:
    """Return the text in UTF-8, and the code and detail of a finding, if it calls for one."""
    if reference in _PREDEFINED:
        return _PREDEFINED[reference], "", ""
    if reference == b"&":
        return reference, "malformed-xml", "an & is not escaped"
    written = reference.decode()
    if not written.endswith(";"):
        return reference, "uncertain-text", f"{written} lacks its semicolon, and was left as typed"
    if written[1] != "#":
        from html.entities import html5

        if written[1:] not in html5:
            return reference, "unknown-mnemonic", written
        return html5[written[1:]].encode(), "malformed-xml", f"{written} is an entity of HTML"
    point = int(written[3:-1], 16) if written[2] in "xX" else int(written[2:-1])
    if point > sys.maxunicode or 0xD800 <= point <= 0xDFFF:
        return reference, "bad-reference", ""
    if written[2] == "X" or point in (0x0E, 0x0F, 0x1B):  # the transcoder reports the other controls
        return chr(point).encode(), "malformed-xml", f"XML forbids {written}"
    return chr(point).encode(), "", ""


def unpack_string(text: bytes) -> bytes:
    """Undo one level of escaping, but leave the references that the inner XML can read as they are."""

    def markup(match: Token) -> bytes:
        meaning = _meaning(match[0])[0]
        return meaning if meaning in (*_PREDEFINED.values(), b"\r") else match[0]

    return _REFERENCE.sub(markup, text)
