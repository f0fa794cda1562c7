"""Finding the records in a stretch of XML, whatever holds them: a collection, OAI-PMH, SRU or nothing."""

import re
from collections import Counter
from typing import NamedTuple

from marcgreek.reader.xml.markup import (
    BLANK,
    FIELD_START,
    PREFIX,
    RECORD_END,
    RECORD_START,
    SECTION,
    TOKEN,
    LineCounter,
    Namespaces,
    Token,
    namespaces_in,
    read_attributes,
    text_of,
    unpack_string,
)
from marcgreek.reader.xml.regular import Style, match_regular, style_of

_MARC_ELEMENTS = (b"leader", b"controlfield", b"datafield", b"subfield")
_WRAPPERS = (b"recordData", b"metadata", b"collection")
_DELETED = "Deleted OAI-PMH entries left out: {count}."
_DIAGNOSTICS = "SRU diagnostics and OAI-PMH errors left out: {count}."

_RECORD_TAG = re.compile(
    rb"%b|%b(?P<start>)|%b(?P<end>)" % (SECTION, RECORD_START.pattern, RECORD_END.pattern), re.DOTALL
)
_PACKED = re.compile(rb"(?:[^<]++|%b)*+" % SECTION, re.DOTALL)
# What may be left of a record: the start of its first tag, or a damaged tag of a field.
_REMNANT = re.compile(
    rb"<%b(?:r(?:e(?:c(?:o(?:rd?)?)?)?)?|%b)(?![\w.-])" % (PREFIX, b"|".join(_MARC_ELEMENTS))
)
# Another vocabulary's element of the same name, with no MARC and no other record in it.
_FOREIGN_RECORD = re.compile(
    rb"<(%b)record(?:\s[^<>]*+)?(?:(?<=/)>|>(?:[^<]++|(?!</?%b(?:record|leader|\w+field)\b)<)*+</\1record\s*+>)"
    % (PREFIX, PREFIX)
)
_CUT_END_TAG = re.compile(rb"<(?:/[\w:.-]*+)?[\0- ]*+\Z")


class Span(NamedTuple):
    """A record's bytes, or those of something that stands in a record's place."""

    data: bytes
    start: int
    line: int
    is_last: bool  # nothing at all follows it
    fault: str  # why it is no record, if that is plain already
    style: Style | None  # of a regular record
    namespaces: Namespaces


def find_spans(data: bytes, line: int, namespaces: Namespaces, remarks: Counter[str]) -> list[Span]:
    return _Search(data, line, namespaces, remarks, is_packed=False).run()


class _Outer(NamedTuple):
    """A <record> that was still open at the next. It is an OAI-PMH or SRU entry, or is cut short."""

    start: int
    end: int
    children: list[bytes]  # the names of the elements that opened in it

    @property
    def has_wrapper(self) -> bool:
        return any(name in _WRAPPERS for name in self.children)


class _Search:
    def __init__(
        self, data: bytes, line: int, namespaces: Namespaces, remarks: Counter[str], *, is_packed: bool
    ) -> None:
        self._data, self._remarks, self._is_packed = data, remarks, is_packed
        self._namespaces, self._spans = namespaces, list[Span]()
        self._lines = LineCounter(data, line)
        self._record: int | None = None  # the start of a <record> that has shown no MARC yet
        self._children: list[bytes] = []  # of that record
        self._outer: _Outer | None = None
        self._is_deleted = False
        self._is_between_records = True  # where no envelope has text of its own
        self._stray: tuple[int, int] | None = None

    def run(self) -> list[Span]:
        data, position, style = self._data, 0, style_of(self._data)
        while position < len(data):
            if regular := match_regular(style, data, position):
                position = regular.end()
                self._open(regular.start("record"))
                self._add_marc(position, style)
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
            elif has_fields or self._is_between_records or _REMNANT.match(data, token.start()):
                if _CUT_END_TAG.match(data, token.start()):
                    break
                if not BLANK.fullmatch(text_of(token)):
                    self._note_stray(token)
        if self._record is not None:
            self._add(self._record, len(data))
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
        if name == b"record" and (end := self._foreign_end(tag.start())):
            return end
        if declared := namespaces_in(tag):
            self._namespaces = self._namespaces | declared
        self._is_between_records = name in (b"record", b"collection")
        if name != b"record" and self._record is not None:
            # An entry inside an entry would not begin as that one did.
            if self._outer and not self._children and self._outer.children[:1] in ([name], []):
                self._add_outer()
            self._children.append(name)
        if name == b"record":
            self._open(tag.start())
            if tag["empty"]:
                self._add(tag.start(), tag.end(), "they have no fields")
        elif name == b"header" and self._record is not None:
            self._is_deleted = read_attributes(tag["attributes"], {}).get(b"status") == b"deleted"
            if self._is_deleted:
                self._remarks[_DELETED] += 1
        elif name == b"diagnostic" or (name == b"error" and b"code" in tag["attributes"]):
            self._remarks[_DIAGNOSTICS] += 1
            self._record = self._outer = None
        elif name in (b"recordData", b"metadata") and self._record is not None and self._may_unpack:
            return self._unpack(tag.end())
        return tag.end()

    def _end_tag(self, tag: Token) -> None:
        self._is_between_records = tag["closed"] in (b"record", b"collection")
        if tag["closed"] in _MARC_ELEMENTS:
            self._note_stray(tag)
        elif tag["closed"] == b"record":
            if self._record is not None:
                self._add(self._record, tag.end(), "they hold no MARC fields")
            self._is_deleted = False

    def _open(self, start: int) -> None:
        self._add_stray()
        if self._outer and not self._outer.has_wrapper:
            self._add_outer()
        self._outer = None if self._record is None else _Outer(self._record, start, self._children)
        self._record, self._children = start, []

    def _marc(self, first: Token) -> int:
        end = self._record_end(first.end())
        if self._record is None:
            self._add(self._stray[0] if self._stray else first.start(), end, "no <record> opens them")
            self._is_between_records, self._is_deleted = True, False
        else:
            self._add_marc(end)
        return end

    def _add_marc(self, end: int, style: Style | None = None) -> None:
        if self._outer and not self._outer.has_wrapper and self._starts_record_next(end):
            self._add_outer()
        self._add(self._record or 0, end, style=style)
        self._is_between_records, self._is_deleted = True, False

    def _starts_record_next(self, position: int) -> bool:
        kinds = filter(None, (tag.lastgroup for tag in _RECORD_TAG.finditer(self._data, position)))
        return next(kinds, "start") == "start"

    def _add_outer(self) -> None:
        if self._outer:
            record, self._is_deleted = self._record, False
            self._add(self._outer.start, self._outer.end, "the next record starts before they end")
            self._record = record

    def _record_end(self, start: int) -> int:
        """Find the record's end tag or, if that is missing, the start of the next record."""
        while tag := _RECORD_TAG.search(self._data, start):
            if tag.lastgroup == "end":
                return tag.end()
            start = self._foreign_end(tag.start()) if tag.lastgroup else tag.end()
            if not start:
                return tag.start()
        return len(self._data)

    def _foreign_end(self, start: int) -> int:
        """Evidence: inside a record, an element has the same name with another prefix, and no MARC in it."""
        match = None if self._record is None else _FOREIGN_RECORD.match(self._data, start)
        if not match or FIELD_START.search(match[0]):
            return 0
        return 0 if self._data.startswith(b"<%brecord" % match[1], self._record) else match.end()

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
        spans = _Search(
            text, self._lines.line_at(start), self._namespaces, self._remarks, is_packed=True
        ).run()
        if spans or self._remarks[_DIAGNOSTICS] > diagnostics:
            self._spans += (span._replace(start=start) for span in spans)
            self._record = self._outer = None
        return end

    def _note_stray(self, token: Token) -> None:
        start = token.start() if self._record is None else self._record
        self._stray = self._stray[0] if self._stray else start, token.end()

    def _add_stray(self) -> None:
        if self._stray:
            self._add(*self._stray, "they stand outside any record")

    def _add(self, start: int, end: int, fault: str = "", style: Style | None = None) -> None:
        if not self._is_deleted:
            line, is_last = self._lines.line_at(start), end == len(self._data)
            self._spans.append(
                Span(self._data[start:end], start, line, is_last, fault, style, self._namespaces)
            )
        self._record = self._stray = self._outer = None
