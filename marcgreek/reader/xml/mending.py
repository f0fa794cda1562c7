"""A record's bytes written again as well-formed XML, with notes on what was mended and where."""

import codecs
import re
from dataclasses import dataclass, field
from urllib.parse import quote_from_bytes

from marcgreek.finding_codes import Notes
from marcgreek.reader.xml.markup import (
    BLANK,
    TOKEN,
    LineCounter,
    Namespaces,
    Token,
    read_attributes,
    resolve_references,
    text_of,
)
from marcgreek.reader.xml.parsing import Element, in_scope

# A comment or CDATA that takes in the end tag of its field.
HIDES_AN_END = re.compile(rb"<(?:!--|!\[|\?)[^<]*+</[\w:.-]*?(?:subfield|controlfield)>")

_HOLD_ELEMENTS = (b"datafield", b"embeddeddata")
_HOLD_TEXT = (b"leader", b"controlfield", b"subfield")
_MARC_TAG = re.compile(rb"(?:leader|field)[\s>]")
_DAMAGED_MARKUP = re.compile(rb"<(?:!--|!\[|[^<>]{0,40}?(?:sub|data|control)field)")
_LIKE_A_TAG = re.compile(rb"</?[A-Za-z!?][^<>]{0,20}")
# Elements of HTML that need no end tag, and those that part the words on either side.
_VOID = (b"br", b"hr")
_BREAKS = (*_VOID, b"p", b"div", b"li", b"tr", b"td", b"dt", b"dd")
_LONGEST_QUOTE = 100
_DEEPEST = 20
# Controls and high bytes pass through lxml as the letters from U+0100, which XML allows even in names.
_STAND_INS = "".join(chr(byte if 0x20 <= byte < 0x80 else 0x100 + byte) for byte in range(0x100))
_FROM_STAND_INS = codecs.charmap_build(_STAND_INS)


class UnreadableError(Exception):
    """The record's structure cannot be told for certain."""

    def __init__(self, reason: str, line: int | None = None) -> None:
        super().__init__(reason)
        self.line = line


@dataclass(slots=True)
class Source:
    """An element as it was written."""

    start: Token
    line: int
    content: bytes = b""  # of one that holds text
    end: int = 0
    tag_notes: Notes = field(default_factory=dict)
    text_notes: Notes = field(default_factory=dict)
    left_out: list[tuple[bytes, int]] = field(default_factory=list)  # text between its children, and lines
    missing_end: int | None = None  # the line where its end tag should be


def mended(
    data: bytes, line: int, namespaces: Namespaces, defaults: bytes, *, is_utf8: bool, may_be_cut: bool
) -> dict[Element, Source]:
    """Return the record's elements in order. Their text is to be read with `original_bytes`."""
    mender = _Mender(data, line, is_utf8, may_be_cut)
    xml = mender.record()
    # A rejects file has no declarations, so a prefix that lacks one is taken for MARC's.
    bound = {b"xmlns:" + prefix: b"marc-" + prefix for prefix in mender.prefixes} | namespaces
    root = in_scope(*map(_with_stand_ins, (xml, _attributes(bound), defaults)))
    if root is None:
        raise UnreadableError("the XML is not well formed")
    return dict(zip(root.iter(), mender.sources, strict=True))


def original_bytes(text: str) -> bytes:
    return codecs.charmap_encode(text, "xmlcharrefreplace", _FROM_STAND_INS)[0]


def shown(data: bytes) -> str:
    return data[:_LONGEST_QUOTE].decode(errors="replace")


def _with_stand_ins(data: bytes) -> str:
    return codecs.charmap_decode(data, "strict", _STAND_INS)[0]


def _escaped(text: bytes) -> bytes:
    return text.replace(b"&", b"&amp;").replace(b"<", b"&lt;").replace(b">", b"&gt;").replace(b'"', b"&quot;")


def _attributes(values: dict[bytes, bytes]) -> bytes:
    """Namespaces are only compared, so each is written in a form that lxml cannot object to."""
    return b"".join(
        b' %b="%b"'
        % (name, b"ns-" + quote_from_bytes(value, "").encode() if is_namespace else _escaped(value))
        for name, value in values.items()
        if not name.startswith((b"xml:", b"xmlns:xml"))
        if not (is_namespace := name.partition(b":")[0] == b"xmlns") or value
    )


class _Mender:
    def __init__(self, data: bytes, line: int, is_utf8: bool, may_be_cut: bool) -> None:
        self._data, self._is_utf8, self._may_be_cut = data, is_utf8, may_be_cut
        self._tokens, self._line_at = TOKEN.finditer(data), LineCounter(data, line).line_at
        self.sources: list[Source] = []
        self.prefixes: set[bytes] = set()

    def record(self) -> bytes:
        xml, record = self._element(next(self._tokens), 0), self.sources[0]
        if record.missing_end is None and record.end < len(self._data):
            raise UnreadableError("more follows their end tag", self._line_at(record.end))
        return xml

    def _element(self, start: Token, depth: int) -> bytes:
        source = Source(start, self._line_at(start.start()), end=start.end())
        self.sources.append(source)
        name = self._data[start.start() + 1 : start.end("name")]
        values = read_attributes(start["attributes"], source.tag_notes)
        for key, value in values.items():
            values[key] = resolve_references(value, source.tag_notes) if b"&" in value else value
        self.prefixes.update(each.partition(b":")[0] for each in (name, *values) if b":" in each)
        if start["empty"]:
            content = b""
        elif depth > _DEEPEST:
            raise UnreadableError("fields are embedded too deep", source.line)
        elif not depth or start["name"] in _HOLD_ELEMENTS:
            content = self._children(source, depth)
        else:
            content = _escaped(self._text(source))
        return b"<%b%b>%b</%b>" % (name, _attributes(values), content, name)

    def _children(self, parent: Source, depth: int) -> bytes:
        children, name = [], parent.start["name"]
        position, is_cut = len(self._data.rstrip()), self._may_be_cut
        for token in self._tokens:
            kind = token.lastgroup
            if kind == "start":
                children.append(self._element(token, depth + 1))
            elif kind == "end" and token["closed"] == name:
                parent.end = token.end()
                return b"".join(children)
            elif kind == "end":
                position, is_cut = token.start(), False
                break
            elif kind == "broken":
                raise UnreadableError("a tag is damaged", self._line_at(token.start()))
            elif kind != "ignored" and not token[0].isspace() and not BLANK.fullmatch(text := text_of(token)):
                parent.left_out.append((text.strip(), self._line_at(token.end() - len(token[0].lstrip()))))
        # A record is taken as it stands, if every field in it is whole and no more of it follows.
        if is_cut or depth or _MARC_TAG.search(self._data, position):
            raise UnreadableError(f"the tags in <{shown(name)}> do not match", self._line_at(position))
        parent.missing_end = self._line_at(position)
        return b"".join(children)

    def _text(self, source: Source) -> bytes:
        """Read an element to its end, and leave out any markup in it."""
        notes, opened, pieces, is_parted = source.text_notes, [source.start], list[bytes](), False
        for token in self._tokens:
            kind = token.lastgroup
            if kind == "start" and not token["empty"]:
                opened.append(token)
            elif kind == "end":
                while (
                    opened[1:]
                    and token["closed"] != opened[-1]["name"]
                    and opened[-1]["name"].lower() in _VOID
                ):
                    opened.pop()
                if token["closed"] != opened[-1]["name"]:
                    break
                if opened.pop() is source.start:
                    source.content, source.end = self._data[source.start.end() : token.start()], token.end()
                    return b"".join(pieces)
            if kind in ("cdata", "ignored") and HIDES_AN_END.match(token[0]):
                notes["uncertain-text"] = "a comment or CDATA seems to lack its end, and to hide what follows"
            if kind in ("start", "end"):
                notes.setdefault("markup-in-text", shown(token[0]))
                is_parted |= bool(token["empty"]) or (token["name"] or token["closed"]).lower() in _BREAKS
            elif kind != "ignored" and (piece := self._characters(token, source)):
                if is_parted and pieces and not (pieces[-1][-1:].isspace() or piece[:1].isspace()):
                    pieces.append(b" ")
                pieces.append(piece)
                is_parted = False
        unclosed = opened[-1]
        raise UnreadableError(
            f"<{shown(unclosed['name'])}> has no matching end tag", self._line_at(unclosed.start())
        )

    def _characters(self, token: Token, source: Source) -> bytes:
        text, notes = text_of(token), source.text_notes
        if token.lastgroup == "cdata" or source.start["name"] not in _HOLD_TEXT:
            return text
        if token.lastgroup == "broken" and _DAMAGED_MARKUP.match(self._data, token.start()):
            reason = "a tag, a comment or a CDATA section is never closed"
            raise UnreadableError(reason, self._line_at(token.start()))
        if text.startswith(b"<"):
            if markup := _LIKE_A_TAG.match(self._data, token.start()):
                notes.setdefault("markup-in-text", shown(markup[0]))
            else:
                notes.setdefault("malformed-xml", "a < is not escaped")
        return resolve_references(text, notes, is_utf8=self._is_utf8) if b"&" in text else text
