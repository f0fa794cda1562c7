"""Any one <record>, token by token: mending what is certain, and reporting the rest."""

import re
from collections.abc import Iterable, Iterator

from marcgreek.finding_codes import Notes, RawFinding, finding
from marcgreek.reader.common.field_shape import CHARACTER, mend_fields
from marcgreek.reader.common.leader import NO_BREAK_SPACE, read_leader
from marcgreek.reader.xml.markup import (
    BLANK,
    RECORD_END,
    TOKEN,
    LineCounter,
    Token,
    read_attributes,
    resolve_references,
    text_of,
)
from marcgreek.records.record import RawField, RawRecord, is_control

_TAG = re.compile(rb"[ -~]{3}")
_MARC_TAG = re.compile(rb"(?:leader|field)[\s>]")
_DAMAGED_MARKUP = re.compile(rb"<(?:!--|!\[|[^<>]{0,40}?(?:sub|data|control)field)")
_ENDS_A_FIELD = re.compile(rb"<[^<]*+</[\w:.-]*?(?:subfield|controlfield)>")
_LIKE_A_TAG = re.compile(rb"</?[A-Za-z!?][^<>]{0,20}")
_LIKE_A_SUBFIELD = re.compile(rb"\x1f[a-z0-9]")
# Elements of HTML that need no end tag, and those that part the words on either side.
_VOID = (b"br", b"hr")
_BREAKS = (*_VOID, b"p", b"div", b"li", b"tr", b"td", b"dt", b"dd")
# In ISO 2709 these would end the subfield. They become SUB, a control like any other.
_SEPARATORS = bytes.maketrans(b"\x1d\x1e\x1f", b"\x1a\x1a\x1a")
_LONGEST_QUOTE = 100


class _UnreadableError(Exception):
    """The record's structure cannot be told for certain."""


def read_record(record: RawRecord, *, may_be_cut: bool) -> None:
    """Fill in a record from its `raw`, or leave it without fields and say why.

    With `may_be_cut`, nothing follows it, so a missing end tag means that the file was cut off.
    """
    reader = _Reader(record, may_be_cut)
    try:
        reader.read()
    except _UnreadableError as error:
        code = "unreadable-record" if RECORD_END.search(record.raw) else "truncated-record"
        record.id = next((_shown(data) for tag, data in record.fields if tag == "001"), None)
        record.findings = [finding(code, str(error), tag=reader.tag, source=record.raw, line=reader.line)]
        record.fields = []


def _shown(data: bytes) -> str:
    return data[:_LONGEST_QUOTE].decode(errors="replace")


def _is_told_apart(pieces: list[bytes], place: int, source: bytes) -> bool:
    """Stored keys name a subfield only if it is quoted exactly, or has no other with its code."""
    own = pieces[place]
    return own[1:] == source or all(each == own or each[:1] != own[:1] for each in pieces[1:])


class _Reader:
    def __init__(self, record: RawRecord, may_be_cut: bool) -> None:
        self._record, self._data = record, record.raw
        self._is_utf8, self._may_be_cut = record.is_unicode, may_be_cut
        self._tokens = TOKEN.finditer(record.raw)
        self._lines = LineCounter(record.raw, record.line or 1)
        self._position = 0  # of the last token read
        self.tag: str | None = None  # of the field being read

    @property
    def line(self) -> int:
        return self._lines.line_at(self._position)

    def read(self) -> None:
        record, start = self._record, next(self._tokens)
        leaders, lines, leader_line = list[bytes](), [], self.line
        self._attributes(start)
        for child in self._children(start):
            if child["name"] in (b"controlfield", b"datafield"):
                lines.append(self.line)
                found: list[RawFinding] = []
                record.fields += mend_fields([self._field(child)], found, len(record.fields))
                self._add(found, lines[-1])
                self.tag = None
            elif child["name"] == b"leader" and not leaders:
                leader_line = self.line
                leaders.append(self._text(child))
            else:
                self._unlisted(child)
                leaders += [b""] * (child["name"] == b"leader")
        if not record.fields:
            raise _UnreadableError("they have no fields")
        if len(leaders) > 1 and sum(tag == "001" for tag, _ in record.fields) > 1:
            raise _UnreadableError("two records have run together")
        of_leader = RawRecord(b"", None)
        record.leader, record.field_lines = read_leader(leaders[0] if leaders else None, of_leader), lines
        self._add(of_leader.findings, leader_line)

    def _field(self, start: Token) -> RawField:
        attributes, findings = self._attributes(start), self._record.findings
        tag = attributes.get(b"tag", b"")
        if not _TAG.fullmatch(tag):
            raise _UnreadableError(f"'{_shown(tag)}' is not a tag")
        self.tag = tag.decode()
        if start["name"] == b"controlfield":
            first, data = len(findings), self._text(start)
            if is_control(self.tag, data):
                # Stored keys name a control field only for an entity in it.
                findings[first:] = [
                    each._replace(place=0) if each.code == "unknown-mnemonic" else each
                    for each in findings[first:]
                ]
            return self.tag, data
        pieces = [self._indicators(start, attributes)]
        places: dict[int, int] = {}  # of the findings about a subfield's text
        for child in self._children(start):
            if child["name"] != b"subfield":
                self._unlisted(child)
                continue
            written = self._attributes(child).get(b"code", b"")
            code = self._first_character(written) or b"a"
            if code != written:
                self._report({"bad-subfield-code": _shown(code)}, written)
            first = len(findings)
            pieces.append(code + self._text(child, code))
            places |= dict.fromkeys(range(first, len(findings)), len(pieces) - 1)
        for number, place in places.items():
            if _is_told_apart(pieces, place, findings[number].source or b""):
                findings[number] = findings[number]._replace(place=place)
        return self.tag, b"\x1f".join(pieces)

    def _indicators(self, start: Token, attributes: dict[bytes, bytes]) -> bytes:
        written = [attributes.get(name) or b" " for name in (b"ind1", b"ind2")]
        if any(map(NO_BREAK_SPACE.fullmatch, written)):
            self._report({"no-break-blanks": ""}, start[0])
            written = [NO_BREAK_SPACE.sub(b" ", each) for each in written]
        used = list(map(self._first_character, written))
        # A missing indicator is a blank, unless an unknown attribute may be its garbled name.
        names = {name for name in attributes if b":" not in name} - {b"tag", b"id", b"xmlns"}
        is_garbled = len(names & {b"ind1", b"ind2"}) < min(len(names), 2)
        if used != written or attributes.get(b"ind3") or is_garbled:
            self._report({"bad-indicator": ""}, start[0])
        return b"".join(used)

    def _first_character(self, value: bytes) -> bytes:
        return match[0] if self._is_utf8 and (match := CHARACTER.match(value)) else value[:1]

    def _attributes(self, start: Token) -> dict[bytes, bytes]:
        notes: Notes = {}
        values = read_attributes(start["attributes"], notes)
        for name, value in values.items():
            values[name] = (resolve_references(value, notes) if b"&" in value else value).translate(
                _SEPARATORS
            )
        self._report(notes, start[0])
        return values

    def _children(self, parent: Token) -> Iterator[Token]:
        """Yield the start tags in a record or a data field. The caller reads each element to its end."""
        if parent["empty"]:
            return
        for token in self._tokens:
            self._position, kind = token.start(), token.lastgroup
            if kind == "start":
                yield token
            elif kind == "end" and token["closed"] == parent["name"]:
                return
            elif kind == "end":
                return self._end_without_tag(parent, is_cut=False)
            elif kind == "broken":
                raise _UnreadableError("a tag is damaged")
            elif kind != "ignored" and not token[0].isspace():
                self._loose_text(token)
        self._position = len(self._data.rstrip())
        return self._end_without_tag(parent, is_cut=self._may_be_cut)

    def _end_without_tag(self, element: Token, *, is_cut: bool) -> None:
        """Take a record as it stands, if every field in it is whole and no more of it follows."""
        is_at_end = element["name"] == b"record" and not _MARC_TAG.search(self._data, self._position)
        if is_cut or not is_at_end:
            raise _UnreadableError(f"the tags in <{_shown(element['name'])}> do not match")
        self._report({"uncertain-text": "its end tag is missing, and so its last fields may be"}, b"")

    def _loose_text(self, token: Token) -> None:
        text = text_of(token)
        if not BLANK.fullmatch(text):
            self._position += len(token[0]) - len(token[0].lstrip())
            self._report({"unlisted-data": ""}, text.strip())

    def _unlisted(self, element: Token) -> None:
        line = self.line
        for _ in self._content(element):
            pass
        end = max(element.end(), self._data.find(b">", self._position) + 1)
        self._report({"unlisted-data": ""}, self._data[element.start() : end], line=line)

    def _content(self, element: Token) -> Iterator[Token]:
        """Yield all that lies before an element's end tag."""
        if element["empty"]:
            return
        opened = [element]
        for token in self._tokens:
            self._position = token.start()
            if token.lastgroup == "start" and not token["empty"]:
                opened.append(token)
            elif token.lastgroup == "end":
                while (
                    len(opened) > 1
                    and token["closed"] != opened[-1]["name"]
                    and opened[-1]["name"].lower() in _VOID
                ):
                    opened.pop()
                if token["closed"] != opened[-1]["name"]:
                    break
                if opened.pop() is element:
                    return
            yield token
        self._position = opened[-1].start()
        raise _UnreadableError(f"<{_shown(opened[-1]['name'])}> has no matching end tag")

    def _text(self, element: Token, code: bytes | None = None) -> bytes:
        """Read the text of a leader, a control field or a subfield."""
        notes: Notes = {}
        pieces, is_parted = list[bytes](), False
        for token in self._content(element):
            if token.lastgroup in ("cdata", "ignored") and _ENDS_A_FIELD.match(token[0]):
                notes["uncertain-text"] = "a comment or CDATA seems to lack its end, and to hide what follows"
            if token.lastgroup in ("start", "end"):
                notes.setdefault("markup-in-text", _shown(token[0]))
                is_parted |= bool(token["empty"]) or (token["name"] or token["closed"]).lower() in _BREAKS
            elif token.lastgroup != "ignored" and (piece := self._characters(token, notes)):
                if is_parted and pieces and not (pieces[-1][-1:].isspace() or piece[:1].isspace()):
                    pieces.append(b" ")
                pieces.append(piece)
                is_parted = False
        text = b"".join(pieces)
        if _LIKE_A_SUBFIELD.search(text):
            notes["uncertain-text"] = "the text holds a subfield delimiter, which was not read as one"
        if notes:
            source = self._data[element.end() : self._position]
            self._report(notes, source, code, self._lines.line_at(element.start()))
        return text.translate(_SEPARATORS)

    def _characters(self, token: Token, notes: Notes) -> bytes:
        text = text_of(token)
        if token.lastgroup == "cdata":
            return text
        if token.lastgroup == "broken" and _DAMAGED_MARKUP.match(self._data, token.start()):
            raise _UnreadableError("a tag, a comment or a CDATA section is never closed")
        if text.startswith(b"<"):
            if markup := _LIKE_A_TAG.match(self._data, token.start()):
                notes.setdefault("markup-in-text", _shown(markup[0]))
            else:
                notes.setdefault("malformed-xml", "a < is not escaped")
        return resolve_references(text, notes, is_utf8=self._is_utf8) if b"&" in text else text

    def _report(
        self, notes: Notes, source: bytes, code: bytes | None = None, line: int | None = None
    ) -> None:
        if notes:
            subfield = None if code is None else _shown(code)
            field = None if self.tag is None else len(self._record.fields)
            found = (finding(*note, self.tag, subfield, source, field=field) for note in notes.items())
            self._add(found, line or self.line)

    def _add(self, findings: Iterable[RawFinding], line: int) -> None:
        self._record.findings += (found._replace(line=line) for found in findings)
