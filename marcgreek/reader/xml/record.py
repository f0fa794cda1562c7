"""Any one <record>, read from lxml's tree.

A sound record goes to lxml as it is. A finding quotes the bytes that it is about, which a tree does not keep,
so any other goes by way of mending.py, whose sources have them.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache, partial

from marcgreek.finding_codes import Notes, RawFinding, finding
from marcgreek.reader.common.field_shape import CHARACTER, mend_fields
from marcgreek.reader.common.leader import NO_BREAK_SPACE
from marcgreek.reader.xml.markup import RECORD_END, Namespaces, flavour_named, plain_line_ends
from marcgreek.reader.xml.mending import HIDES_AN_END, Source, UnreadableError, mended, original_bytes, shown
from marcgreek.reader.xml.parsing import Element, in_scope
from marcgreek.records.record import RawField, RawRecord, is_control

_TAG = re.compile(rb"[ -~]{3}")
_IDENTIFIER = re.compile(rb"""tag=["']001["'][^<>]*+>([^<]*+)</""")
_LIKE_A_SUBFIELD = re.compile(rb"\x1f[a-z0-9]")
# In ISO 2709 these would end the subfield. They become SUB, a control like any other.
_SEPARATORS = bytes.maketrans(b"\x1d\x1e\x1f", b"\x1a\x1a\x1a")
_FIELDS = ("controlfield", "datafield")
_MORE_INDICATORS = frozenset(f"ind{number}" for number in range(3, 10))  # MarcXchange allows them
_SPACE = " \t\n\r"


class _NeedsSourcesError(Exception):
    """There is something to report."""


def read_record(
    record: RawRecord, namespaces: Namespaces, defaults: bytes, *, may_be_cut: bool
) -> bytes | None:
    """Fill in a record's fields from its `raw` and return its leader, or leave it without any and say why.

    With `may_be_cut`, nothing follows it, so a missing end tag means that the file was cut off.
    """
    codec = "utf-8" if record.is_unicode else "latin-1"
    if (root := _as_it_is(record, codec, namespaces, defaults)) is not None:
        with suppress(_NeedsSourcesError, UnreadableError, RecursionError):
            return _Reader(
                record, root, partial(str.encode, encoding=codec, errors="xmlcharrefreplace"), {}
            ).read()
    try:
        sources = mended(
            record.raw,
            record.line or 1,
            namespaces,
            defaults,
            is_utf8=record.is_unicode,
            may_be_cut=may_be_cut,
        )
        return _Reader(record, next(iter(sources)), original_bytes, sources).read()
    except UnreadableError as error:
        code = "unreadable-record" if RECORD_END.search(record.raw) else "truncated-record"
        record.id = shown(match[1]) if (match := _IDENTIFIER.search(record.raw)) else None
        record.findings, record.fields = [finding(code, str(error), source=record.raw, line=error.line)], []
        return None


def _as_it_is(record: RawRecord, codec: str, namespaces: Namespaces, defaults: bytes) -> Element | None:
    """Legacy bytes pass as Latin-1, unless there are references, which could not then be told from them."""
    if (not record.is_unicode and b"&#" in record.raw) or HIDES_AN_END.search(record.raw):
        return None
    declarations = b"".join(b' %b="%b"' % pair for pair in namespaces.items())
    parts = plain_line_ends(record.raw), declarations, defaults
    return in_scope(*(part.decode(codec, "replace") for part in parts))


@lru_cache(maxsize=1024)
def _marc_name(name: str, own: tuple[str, ...]) -> str | None:
    """Return the name without its namespace, unless that is neither the record's own nor one of MARC."""
    namespace, _, local = name.rpartition("}")
    return local if not namespace or namespace in own or "marc" in namespace.lower() else None


def _is_told_apart(pieces: list[bytes], place: int, source: bytes) -> bool:
    """Stored keys name a subfield only if it is quoted exactly, or has no other with its code."""
    own = pieces[place]
    return own[1:] == source or all(each == own or each[:1] != own[:1] for each in pieces[1:])


class _Reader:
    def __init__(
        self, record: RawRecord, root: Element, encode: Callable[[str], bytes], sources: dict[Element, Source]
    ) -> None:
        self._record, self._root, self._encode, self._sources = record, root, encode, sources
        named = (each for each in (root, root.find("{*}leader")) if each is not None)
        self._own = tuple(str(each.tag).rpartition("}")[0] for each in named)
        self._tag: str | None = None  # of the field being read
        record.fields, record.findings = [], []

    def read(self) -> bytes | None:
        record, leaders, lines = self._record, list[bytes](), []
        record.flavour = flavour_named(self._attributes(self._root).get("format", b""))
        for name, child in self._children(self._root):
            if name in _FIELDS:
                lines.append(self._line(child))
                found: list[RawFinding] = []
                record.fields += mend_fields([self._field(name, child)], found, len(record.fields))
                record.findings += (each._replace(line=lines[-1]) for each in found)
                self._tag = None
            elif name == "leader" and not leaders:
                leaders.append(self._text(child))
            else:
                self._unlisted(child)
                leaders += leaders[:1] * (name == "leader")
        if not record.fields:
            raise UnreadableError("they have no fields")
        if len(leaders) > 1 and sum(tag == "001" for tag, _ in record.fields) > 1:
            raise UnreadableError("two records have run together")
        if self._sources and (line := self._source(self._root).missing_end):
            self._report(
                {"uncertain-text": "its end tag is missing, and so its last fields may be"}, b"", line
            )
        record.field_lines = lines
        return leaders[0] if leaders else None

    def _field(self, name: str, element: Element) -> RawField:
        attributes, findings = self._attributes(element), self._record.findings
        self._tag = self._tag_in(attributes, element).decode()
        if name == "controlfield":
            first, data = len(findings), self._text(element)
            if findings[first:] and is_control(self._tag, data):
                # Stored keys name a control field only for an entity in it.
                findings[first:] = [
                    each._replace(place=0) if each.code == "unknown-mnemonic" else each
                    for each in findings[first:]
                ]
            return self._tag, data
        pieces = [self._indicators(attributes, element)]
        places: dict[int, int] = {}  # of the findings about a subfield's text
        self._add_subfields(element, pieces, places)
        for number, place in places.items():
            if _is_told_apart(pieces, place, findings[number].source or b""):
                findings[number] = findings[number]._replace(place=place)
        return self._tag, b"\x1f".join(pieces)

    def _add_subfields(self, element: Element, pieces: list[bytes], places: dict[int, int]) -> None:
        findings = self._record.findings
        for name, child in self._children(element):
            if (
                name == "subfield"
                and not (self._sources or len(child))
                and len(usual := child.get("code", "")) == 1
            ):
                pieces.append(self._encode(usual + (child.text or "")))  # as below, in a third of the time
            elif name == "subfield":
                written = self._attributes(child).get("code", b"")
                code = self._first_character(written) or b"a"
                if code != written:
                    self._report({"bad-subfield-code": shown(code)}, written, self._line(child))
                first = len(findings)
                pieces.append(code + self._text(child, code))
                for number in range(first, len(findings)):
                    places[number] = len(pieces) - 1
            elif name == "embeddeddata":
                self._add_embedded(child, pieces, places)
            else:
                self._unlisted(child)

    def _add_embedded(self, element: Element, pieces: list[bytes], places: dict[int, int]) -> None:
        """In ISO 2709, each embedded field opens with a $1 that holds its tag, and its indicators or data."""
        for name, child in self._children(element):
            if name not in _FIELDS:
                self._unlisted(child)
                continue
            attributes = self._attributes(child)
            opening = b"1" + self._tag_in(attributes, child)
            if name == "controlfield":
                pieces.append(opening + self._text(child, b"1"))
            else:
                pieces.append(opening + self._indicators(attributes, child))
                self._add_subfields(child, pieces, places)

    def _tag_in(self, attributes: dict[str, bytes], element: Element) -> bytes:
        tag = attributes.get("tag", b"")
        if not _TAG.fullmatch(tag):
            raise UnreadableError(f"'{shown(tag)}' is not a tag", self._line(element))
        return tag

    def _indicators(self, attributes: dict[str, bytes], element: Element) -> bytes:
        written = [attributes.get("ind1") or b" ", attributes.get("ind2") or b" "]
        if any(map(NO_BREAK_SPACE.fullmatch, written)):
            self._report_tag({"no-break-blanks": ""}, element)
            written = [NO_BREAK_SPACE.sub(b" ", each) for each in written]
        used = list(map(self._first_character, written))
        # A missing indicator is a blank, unless an unknown attribute may be its garbled name.
        names = attributes.keys() - {"tag", "id"}
        is_garbled = len(names & {"ind1", "ind2"}) < min(len(names), 2)
        if used != written or is_garbled or any(map(attributes.get, names & _MORE_INDICATORS)):
            self._report_tag({"bad-indicator": ""}, element)
        return b"".join(used)

    def _first_character(self, value: bytes) -> bytes:
        is_wide = len(value) > 1 and self._record.is_unicode
        return match[0] if is_wide and (match := CHARACTER.match(value)) else value[:1]

    def _attributes(self, element: Element) -> dict[str, bytes]:
        """Return those that are MARC's. One with no prefix counts before one with."""
        if self._sources:
            self._report_tag(self._source(element).tag_notes, element)
        values: dict[str, bytes] = {}
        for name, value in element.items():
            local = _marc_name(name, self._own)
            if local == name or (local and local not in values):
                values[local] = self._encode(value).translate(_SEPARATORS)
        return values

    def _children(self, parent: Element) -> Iterator[tuple[str | None, Element]]:
        has_text = bool((parent.text or "").strip(_SPACE))
        for child in parent:
            has_text = has_text or bool((child.tail or "").strip(_SPACE))
            yield _marc_name(str(child.tag), self._own), child
        for text, line in self._source(parent).left_out if has_text or self._sources else ():
            self._report({"unlisted-data": ""}, text, line)

    def _text(self, element: Element, code: bytes | None = None) -> bytes:
        """Read the text of a leader, a control field or a subfield."""
        text = self._encode(element.text or "")
        if not (self._sources or len(element)):
            return text
        source = self._source(element)
        if _LIKE_A_SUBFIELD.search(text):
            source.text_notes["uncertain-text"] = (
                "the text holds a subfield delimiter, which was not read as one"
            )
        self._report(source.text_notes, source.content, source.line, code)
        return text.translate(_SEPARATORS)

    def _unlisted(self, element: Element) -> None:
        source = self._source(element)
        self._report({"unlisted-data": ""}, self._record.raw[source.start.start() : source.end], source.line)

    def _source(self, element: Element) -> Source:
        if not self._sources:
            raise _NeedsSourcesError
        return self._sources[element]

    def _line(self, element: Element) -> int:
        if self._sources:
            return self._sources[element].line
        return (self._record.line or 1) + (element.sourceline or 1) - 1

    def _report_tag(self, notes: Notes, element: Element) -> None:
        source = self._source(element)
        self._report(notes, source.start[0], source.line)

    def _report(self, notes: Notes, source: bytes, line: int, code: bytes | None = None) -> None:
        subfield = None if code is None else shown(code)
        field = None if self._tag is None else len(self._record.fields)
        self._record.findings += (
            finding(*note, self._tag, subfield, source, line=line, field=field) for note in notes.items()
        )
