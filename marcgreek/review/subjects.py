"""Which source bytes a finding is about. One decision covers all findings about the same bytes.

What goes into a key is settled here, so this too is part of the stored format.
"""

from collections.abc import Sequence
from hashlib import blake2b
from typing import NamedTuple

from marcgreek.finding_codes import OPEN_CODES, RawFinding
from marcgreek.records.batch import Batch
from marcgreek.records.record import parts_of
from marcgreek.review.codes import before_accepting
from marcgreek.review.keys import Scope, make_key


class Part(NamedTuple):
    """What a correction can replace: a subfield, counted from 1, or at place 0 a whole control field."""

    field: int
    place: int


class Subject(NamedTuple):
    scope: Scope
    tag: str
    data: bytes
    parts: tuple[Part, ...] = ()

    @property
    def key(self) -> str:
        return make_key(self.scope, self.tag, self.data)


def open_subjects(source: Batch) -> bytearray:
    """Return 8 bytes for each distinct subject of a doubt or loss, for counting. They are not stored."""
    names = set()
    for number, own in source.findings.items():
        if still_open := [found for found in own if found.code in OPEN_CODES]:
            subjects = Subjects(source, number)
            names |= {subject.tag.encode() + subject.data for subject in map(subjects.of, still_open)}
    return bytearray().join([blake2b(name, digest_size=8).digest() for name in names])


class Subjects:
    """The subjects of one record's findings."""

    def __init__(self, source: Batch, number: int) -> None:
        self._source, self._number = source, number
        self._by_field: dict[int, dict[int, bytes]] = {}
        self._content: bytes | None = None

    def of(self, found: RawFinding) -> Subject:
        if found.field is not None and found.place is not None:
            return self._part(found.field, found.place)
        code = before_accepting(found).code
        scope = Scope.ACCEPT_ONLY if code in OPEN_CODES else Scope.NOTHING
        if code == "utf8-field" and found.field is not None:
            return self._beyond_ascii([found.field], scope)
        if code == "too-long" and (longest := self._longest_subfield(found.tag)):
            return longest  # shortening it may save the record
        if code == "rejected-for-loss":
            return Subject(scope, "", code.encode())  # it is the loss that is decided
        # With no bytes of its own, a finding is about this one record.
        return Subject(scope, found.tag or "", code.encode() + b"\x1e" + (found.source or self._all_fields()))

    def of_encoding(self) -> dict[str, Sequence[int]]:
        """Return the keys that an earlier release gave to a doubt about the encoding of several subfields.

        Each is for the whole record or for one field, and comes with the fields that it covers.
        """
        wide = [field for field in self._fields() if self._source.fields.is_wide[field]]
        covered = [[field] for field in wide] + [wide] * (len(wide) > 1)
        return {self._beyond_ascii(fields, Scope.ACCEPT_ONLY).key: fields for fields in covered}

    def _beyond_ascii(self, fields: list[int], scope: Scope) -> Subject:
        wide = [each for field in fields for each in self._each(field) if not each.data.isascii()]
        if len(wide) == 1:
            return wide[0]
        data = b" | ".join(b"%b \x1f%b" % (each.tag.encode(), each.data) for each in wide)
        return Subject(scope, "", data or self._all_fields(), tuple(each.parts[0] for each in wide))

    def _fields(self) -> range:
        source, record = self._source, int(self._source.numbers.searchsorted(self._number))
        is_read = record < len(source) and source.numbers.item(record) == self._number
        return source.fields_of(record) if is_read else range(0)

    def _parts(self, field: int) -> dict[int, bytes]:
        if field not in self._by_field:
            self._by_field[field] = dict(parts_of(self._source.fields.tag(field), self._source.fields[field]))
        return self._by_field[field]

    def _part(self, field: int, place: int) -> Subject:
        scope = Scope.SUBFIELD if place else Scope.CONTROL_FIELD
        return Subject(
            scope, self._source.fields.tag(field), self._parts(field)[place], (Part(field, place),)
        )

    def _each(self, field: int) -> list[Subject]:
        """Return the field's distinct parts."""
        places = {data: place for place, data in self._parts(field).items()}
        return [self._part(field, place) for place in places.values()]

    def _longest_subfield(self, tag: str | None) -> Subject | None:
        fields = (field for field in self._fields() if self._source.fields.tag(field) == tag)
        parts = (each for field in fields for each in self._each(field))
        return max(parts, key=lambda each: len(each.data), default=None)

    def _all_fields(self) -> bytes:
        if self._content is None:
            fields = self._source.fields
            content = b"\x1e".join(fields.tag(index).encode() + fields[index] for index in self._fields())
            self._content = content or self._source.sources[self._number].raw
        return self._content
