"""Which source bytes a finding is about. One decision covers all findings about the same bytes.

What goes into a key is settled here, so this too is part of the stored format.
"""

from collections.abc import Container, Iterator, Sequence
from hashlib import blake2b
from typing import NamedTuple

from marcgreek.finding_codes import RawFinding
from marcgreek.records.batch import Batch
from marcgreek.records.record import is_control
from marcgreek.review.codes import OPEN_CODES, before_accepting
from marcgreek.review.keys import Scope, make_key

# These are reported on one field, but are about every byte above 7F in the record, or in the field.
_OF_RECORD = ("uncertain-encoding", "unknown-encoding")
_OF_ENCODING = (*_OF_RECORD, "mixed-encodings", "utf8-field")


class Part(NamedTuple):
    """What a correction can replace: a subfield, counted from 1, or at place 0 a whole control field."""

    field: int
    place: int


class Subject(NamedTuple):
    scope: Scope
    tag: str
    data: bytes
    parts: Sequence[Part] = ()

    @property
    def key(self) -> str:
        return make_key(self.scope, self.tag, self.data)


def open_subjects(source: Batch, text: Batch, codes: Container[str]) -> bytearray:
    """Return 8 bytes for each distinct subject of a doubt or loss, for counting. They are not stored."""
    names, has_true_codes = set(), "bad-subfield-code" not in codes
    for number, own in text.findings.items():
        subjects = None
        for found in own:
            if found.code not in OPEN_CODES:
                continue
            if has_true_codes and found.subfield and found.field is not None and found.source is not None:
                # The usual kind, which needs no search.
                names.add((found.tag, found.subfield.encode() + found.source))
            else:
                subjects = subjects or Subjects(source, text, number)
                names.add(subjects.of(found)[1:3])
    return bytearray().join(
        [blake2b(f"{tag}".encode() + data, digest_size=8).digest() for tag, data in names]
    )


class Subjects:
    """The subjects of one record's findings. `text` has the same fields and subfields as `source`."""

    def __init__(self, source: Batch, text: Batch, number: int) -> None:
        self._source, self._text, self._number = source, text, number
        self._parts: dict[int, dict[bytes, int]] = {}
        self._by_text: dict[str | None, dict[bytes, Subject]] = {}
        self._tags: list[tuple[int, str]] | None = None
        self._content: bytes | None = None

    def of(self, found: RawFinding) -> Subject:
        if found.subfield and found.field is not None and found.source is not None:
            data = found.subfield.encode() + found.source
            if place := self._places(found.field).get(data):
                return Subject(Scope.SUBFIELD, found.tag or "", data, [Part(found.field, place)])
        code = (found := before_accepting(found)).code
        scope = Scope.ACCEPT_ONLY if code in OPEN_CODES else Scope.NOTHING
        if found.subfield:
            if subject := self._subfield_of(found):
                return subject
        elif code in _OF_ENCODING and found.field is not None:
            fields = self.fields() if code in _OF_RECORD else [found.field]
            wide = [each for field in fields for each in self._each(field) if not each.data.isascii()]
            if len(wide) == 1:
                return wide[0]
            data = b" | ".join(b"%b \x1f%b" % (each.tag.encode(), each.data) for each in wide)
            return Subject(scope, "", data or self._all_fields(), [each.parts[0] for each in wide])
        elif found.field is not None and self._places(found.field).get(found.source or b"") == 0:
            return next(self._each(found.field))
        elif code == "too-long" and found.tag:
            # Shortening its longest subfield may save the record.
            if subjects := [each for field in self.fields(found.tag) for each in self._each(field)]:
                return max(subjects, key=lambda each: len(each.data))
        elif code == "unknown-mnemonic":
            parts = (each for field in self.fields_meant(found) for each in self._each(field))
            if len(subjects := [each for each in parts if found.detail.encode() in each.data]) == 1:
                return subjects[0]
        elif code == "rejected-for-loss":
            return Subject(scope, "", code.encode())  # it is the loss that is decided
        # With no bytes of its own, a finding is about this one record.
        return Subject(scope, found.tag or "", code.encode() + b"\x1e" + (found.source or self._all_fields()))

    def fields(self, tag: str | None = None) -> list[int]:
        if self._tags is None:
            source, record = self._source, int(self._source.numbers.searchsorted(self._number))
            is_read = record < len(source) and source.numbers.item(record) == self._number
            indexes = source.fields_of(record) if is_read else range(0)
            tags = source.fields.tags[indexes.start : indexes.stop].tobytes().decode().split("\0")
            self._tags = list(zip(indexes, tags, strict=False))
        return [index for index, each in self._tags if tag in (None, each)]

    def fields_meant(self, found: RawFinding) -> list[int]:
        """A reader names only the tag. Of several fields, it means the one on its line or that ends alike."""
        fields = self.fields(found.tag) if found.tag else []
        if len(fields) < 2:
            return fields
        if found.line and (lines := self._source.sources[self._number].field_lines):
            first = self.fields()[0]
            return [field for field in fields if lines[field - first] <= found.line][-1:]
        source = (found.source or b"").rstrip(b"\x1f")
        return [field for field in fields if source.endswith(self._source.fields[field][4:])]

    def _places(self, field: int) -> dict[bytes, int]:
        """Return the place of each distinct part of a field."""
        if (places := self._parts.get(field)) is None:
            data = self._source.fields[field]
            if data[2:3] != b"\x1f" and is_control(self._source.fields.tag(field), data):
                places = {data: 0}
            else:
                places = {piece: place for place, piece in enumerate(data.split(b"\x1f")) if place}
            self._parts[field] = places
        return places

    def _each(self, field: int) -> Iterator[Subject]:
        tag = self._source.fields.tag(field)
        for data, place in self._places(field).items():
            yield Subject(Scope.SUBFIELD if place else Scope.CONTROL_FIELD, tag, data, [Part(field, place)])

    def _subfield_of(self, found: RawFinding) -> Subject | None:
        """Find it for a reader, which gives no index, or for an edit, whose source is text."""
        code, source = (found.subfield or "").encode(), found.source or b""
        if found.field is not None and (place := self._places(found.field).get(source)):
            # Its code was not ASCII, and so the source includes it.
            return Subject(Scope.SUBFIELD, found.tag or "", source, [Part(found.field, place)])
        if (index := self._by_text.get(found.tag)) is None:
            index = self._by_text[found.tag] = self._index_by_text(found.tag)
        if subject := index.get(code + source) or (found.text and index.get(code + found.text.encode())):
            return subject
        # XML quotes its markup, which is not in the subfield.
        parts = (each for field in self.fields_meant(found) for each in self._each(field))
        subjects = [each for each in parts if each.data.startswith(code)]
        return subjects[0] if len(subjects) == 1 else None

    def _index_by_text(self, tag: str | None) -> dict[bytes, Subject]:
        by_text, by_source = {}, {}
        for field in self.fields(tag):
            texts = self._text.fields[field].split(b"\x1f")
            for subject in self._each(field):
                by_source[subject.data] = by_text[texts[subject.parts[0].place]] = subject
        index = by_source | by_text
        # One edit's result is the next one's source.
        for found in reversed(self._text.findings.get(self._number, [])):
            if found.tag == tag and found.subfield and found.source and found.text is not None:
                code = found.subfield.encode()
                if edited := index.get(code + found.text.encode()):
                    index.setdefault(code + found.source, edited)
        return index

    def _all_fields(self) -> bytes:
        if self._content is None:
            fields = self._source.fields
            content = b"\x1e".join(fields.tag(index).encode() + fields[index] for index in self.fields())
            self._content = content or self._source.sources[self._number].raw
        return self._content
