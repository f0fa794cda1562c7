"""Finding the records in a stretch of XML, whatever holds them: a collection, OAI-PMH, SRU or nothing."""

import re
from collections import Counter
from typing import NamedTuple

from marcgreek.reader.xml.markup import (
    BLANK,
    FIELD_START,
    RECORD_END,
    RECORD_START,
    SECTION,
    TOKEN,
    LineCounter,
    Token,
    read_attributes,
    text_of,
    unpack_string,
)
from marcgreek.reader.xml.regular import Style, match_regular, style_of

_MARC_ELEMENTS = (b"leader", b"controlfield", b"datafield", b"subfield")
_DELETED = "Deleted OAI-PMH entries left out: {count}."
_DIAGNOSTICS = "SRU diagnostics and OAI-PMH errors left out: {count}."

_RECORD_TAG = re.compile(
    rb"%b|%b(?P<start>)|%b(?P<end>)" % (SECTION, RECORD_START.pattern, RECORD_END.pattern), re.DOTALL
)
_PACKED = re.compile(rb"(?:[^<]++|%b)*+" % SECTION, re.DOTALL)
_CUT_END_TAG = re.compile(rb"<(?:/[\w:.-]*+)?[\0- ]*+\Z")


class Span(NamedTuple):
    """A record's bytes, or those of something that stands in a record's place."""

    data: bytes
    start: int
    line: int
    is_last: bool  # nothing at all follows it
    fault: str  # why it is no record, if that is plain already
    style: Style | None  # of a regular record


def find_spans(data: bytes, line: int, remarks: Counter[str]) -> list[Span]:
    return _Search(data, line, remarks, is_packed=False).run()


class _Search:
    def __init__(self, data: bytes, line: int, remarks: Counter[str], *, is_packed: bool) -> None:
        self._data, self._remarks, self._is_packed = data, remarks, is_packed
        self._spans: list[Span] = []
        self._lines = LineCounter(data, line)
        self._record: Token | None = None  # an open <record> that has shown no MARC yet
        self._is_deleted = False
        self._is_between_records = True  # where no envelope has text of its own
        self._stray: tuple[int, int] | None = None

    def run(self) -> list[Span]:
        data, position, style = self._data, 0, style_of(self._data)
        while position < len(data):
            if regular := match_regular(style, data, position):
                position = regular.end()
                self._add_stray()
                self._add(regular.start("record"), position, style=style)
                self._is_between_records, self._is_deleted = True, False
                continue
            token = TOKEN.match(data, position)
            assert token  # every byte belongs to one
            position = token.end()
            if token.lastgroup == "start":
                position = self._start_tag(token)
            elif token.lastgroup == "end":
                self._end_tag(token)
            elif token.lastgroup == "ignored":
                continue
            elif (has_fields := FIELD_START.search(token[0])) and self._may_unpack:
                position = max(position, self._unpack(token.start()))
            elif has_fields or self._is_between_records:
                if _CUT_END_TAG.match(data, token.start()):
                    break
                if not BLANK.fullmatch(text_of(token)):
                    self._stray = self._stray[0] if self._stray else token.start(), position
        if self._record:
            self._add(self._record.start(), len(data))
        self._add_stray()
        return self._spans

    @property
    def _may_unpack(self) -> bool:
        return not (self._is_packed or self._is_deleted)

    def _start_tag(self, tag: Token) -> int:
        """Return where to go on."""
        name = tag["name"]
        if name.lower() in _MARC_ELEMENTS:
            return self._marc(tag)
        self._is_between_records = name in (b"record", b"collection")
        if name == b"record":
            self._add_stray()
            self._record = tag  # one that was open already is an OAI-PMH or SRU entry
            if tag["empty"]:
                self._add(tag.start(), tag.end(), "they have no fields")
        elif name == b"header" and self._record:
            self._is_deleted = read_attributes(tag["attributes"], {}).get(b"status") == b"deleted"
            if self._is_deleted:
                self._remarks[_DELETED] += 1
        elif name == b"diagnostic" or (name == b"error" and b"code" in tag["attributes"]):
            self._remarks[_DIAGNOSTICS] += 1
            self._record = None
        elif name in (b"recordData", b"metadata") and self._record and self._may_unpack:
            return self._unpack(tag.end())
        return tag.end()

    def _end_tag(self, tag: Token) -> None:
        self._is_between_records = tag["closed"] in (b"record", b"collection")
        if tag["closed"] == b"record":
            if self._record:
                self._add(self._record.start(), tag.end(), "they hold no MARC fields")
            self._is_deleted = False

    def _marc(self, first: Token) -> int:
        end = self._record_end(first.end())
        if self._record:
            self._add(self._record.start(), end)
        else:
            self._add(self._stray[0] if self._stray else first.start(), end, "no <record> opens them")
        self._is_between_records, self._is_deleted = True, False
        return end

    def _record_end(self, start: int) -> int:
        """Find the record's end tag or, if that is missing, the start of the next record."""
        for tag in _RECORD_TAG.finditer(self._data, start):
            if tag.lastgroup:
                return tag.end() if tag.lastgroup == "end" else tag.start()
        return len(self._data)

    def _unpack(self, start: int) -> int:
        """Read records packed as a string: escaped, or in CDATA."""
        end = match.end() if (match := _PACKED.match(self._data, start)) else start
        text = b"".join(
            text_of(token) if token.lastgroup == "cdata" else unpack_string(token[0])
            for token in TOKEN.finditer(self._data, start, end)
        )
        if BLANK.fullmatch(text):
            return end
        self._add_stray()
        diagnostics = self._remarks[_DIAGNOSTICS]
        spans = _Search(text, self._lines.line_at(start), self._remarks, is_packed=True).run()
        if spans or self._remarks[_DIAGNOSTICS] > diagnostics:
            self._spans += (span._replace(start=start) for span in spans)
            self._record = None
        return end

    def _add_stray(self) -> None:
        if self._stray:
            self._add(*self._stray, "they stand outside any record")

    def _add(self, start: int, end: int, fault: str = "", style: Style | None = None) -> None:
        if not self._is_deleted:
            line, is_last = self._lines.line_at(start), end == len(self._data)
            self._spans.append(Span(self._data[start:end], start, line, is_last, fault, style))
        self._record = self._stray = None
