"""The pieces of XML, as bytes: tags, attributes, comments, CDATA and references.

No XML library reads damaged input without dropping some of it, or takes bytes of unknown encoding.
Namespaces are ignored, so a record means the same wherever the file is cut.
"""

import re
import sys
from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np

from marcgreek.finding_codes import Notes
from marcgreek.records.arrays import where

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
_DECLARATIONS = rb"""(?:[^<\]]++|%b|%b|<!(?!DOC)[A-Z](?:[^<>"']++|%b)*+>)*+""" % (
    COMMENT,
    INSTRUCTION,
    _QUOTED,
)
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

# What may stand between elements: also controls, a BOM, and the indents of a page copied from a browser.
BLANK = re.compile(
    rb"(?:[\0- ]++|\xef\xbb\xbf|\xc2?\xa0|&(?:nbsp|#0*(?:9|10|13|32|160|x0*(?i:[9ad]|[2a]0)));)*+"
)

_REFERENCE = re.compile(
    rb"(&(?:#[0-9]{1,12}+;|#[xX][0-9A-Fa-f]{1,12}+;|[A-Za-z][\w.-]{0,40}+;"
    rb"|#[0-9]{2,5}+|#x[0-9A-Fa-f]{2,5}+|(?:amp|lt|gt|quot|apos|nbsp)\b(?!=))?)"
)
_PREDEFINED = {b"&amp;": b"&", b"&lt;": b"<", b"&gt;": b">", b"&quot;": b'"', b"&apos;": b"'"}


def find_markup(data: bytes | bytearray, openers: Iterable[bytes]) -> Iterator[int]:
    """Yield in order where any of these stands. Each begins with <, which makes `bytes.find` slow in XML."""
    array = np.frombuffer(data, np.uint8)
    brackets, found = where(array == ord("<")), []
    for opener in openers:
        positions = brackets[: brackets.searchsorted(len(array) - len(opener), "right")]
        for step in range(len(opener) - 1, 0, -1):
            positions = positions.compress(array[step:].take(positions) == opener[step])
        found.append(positions)
    return map(int, np.sort(np.concatenate(found)))


def count_lines(data: bytes, start: int, end: int) -> int:
    """Count the line ends in a stretch: LF, CR LF, or else CR alone."""
    return data.count(b"\n", start, end) or data.count(b"\r", start, end)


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
    """Replace references by their characters. Among bytes that are not UTF-8, only ASCII can be."""
    pieces = _REFERENCE.split(text)
    meanings = {}
    for reference in dict.fromkeys(pieces[1::2]):
        meaning, code, detail = _meaning(reference)
        if not (is_utf8 or meaning.isascii()):
            # This form is MARC-8's own, which the transcoder reads wherever it applies.
            meaning = b"".join(b"&#x%04X;" % ord(char) for char in meaning.decode())
            code, detail = "uncertain-text", f"{reference.decode()} stands among bytes of another encoding"
        if code:
            notes.setdefault(code, detail)
        meanings[reference] = meaning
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
