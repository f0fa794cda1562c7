"""A block's records as columns: the one type that every stage takes and returns."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from marcgreek.finding_codes import LONGEST_ID, RawFinding
from marcgreek.records.arrays import (
    NOWHERE,
    Array,
    bounds_of,
    code_points,
    is_printable,
    ranges,
    sizes,
    slices,
    where,
)
from marcgreek.records.record import FIELD_END, LEADER_SIZE, MARC21, UNIMARC, RawField, RawRecord, TextRecord

ESCAPE, TERMINATOR, SUBFIELD = 0x1B, 0x1E, 0x1F
# Lets any test look a few bytes past either end without leaving the array.
_MARGIN = b" " * 16


def tag_number(tag: str) -> int:
    return int.from_bytes(tag.encode(), "little")


class Fields:
    """Fields as ISO 2709 has them, in one buffer. Each ends in a terminator; `bounds` says where."""

    def __init__(self, data: bytes, bounds: Array, tags: Array) -> None:
        self.data, self.bounds, self.tags = data, bounds, tags
        self.starts = bounds[:-1]

    @classmethod
    def of(cls, fields: list[RawField]) -> "Fields":
        tags, values = zip(*fields, strict=True) if fields else ((), ())
        return cls(
            FIELD_END.join([*values, b""]),
            bounds_of([len(value) + 1 for value in values]),
            np.frombuffer("\0".join([*tags, ""]).encode(), "<u4"),
        )

    def with_data(self, data: bytes) -> "Fields":
        """Return the same fields with new bytes, which have a terminator only at the end of each."""
        ends = where(np.frombuffer(data, np.uint8) == TERMINATOR) + 1
        return Fields(data, np.append(0, ends), self.tags)

    def __len__(self) -> int:
        return len(self.tags)

    def __getitem__(self, index: int) -> bytes:
        return self.data[self.bounds.item(index) : self.bounds.item(index + 1) - 1]

    def __add__(self, other: "Fields") -> "Fields":
        bounds = np.concatenate((self.starts, other.bounds + len(self.data)))
        return Fields(self.data + other.data, bounds, np.concatenate((self.tags, other.tags)))

    def tag(self, index: int) -> str:
        return self.tags[index : index + 1].tobytes()[:3].decode()

    def tag_names(self, indexes: Array) -> list[str]:
        return self.tags.take(indexes).tobytes().decode().split("\0")[:-1]

    def values(self, indexes: Array) -> list[bytes]:
        return slices(self.data, self.starts.take(indexes), self.bounds[1:].take(indexes) - 1)

    def tagged(self, tag: str) -> Array:
        return where(self.tags == tag_number(tag)) if tag.encode() in self.tags.tobytes() else NOWHERE

    def at(self, positions: Array) -> Array:
        """Return the field in which each byte lies."""
        return self.bounds[1:].searchsorted(positions, "right")

    def find(self, wanted: bytes) -> Array:
        """Return every position of these bytes, the first of which should be rare."""
        if wanted[0] not in self.data:
            return NOWHERE
        positions = where(self.array == wanted[0])
        for step, byte in enumerate(wanted[1:], 1):
            positions = positions.compress(self.array[step:].take(positions) == byte)
        return positions

    def with_code(self, code: str) -> Array:
        """Return the field of each subfield that has this code."""
        return self.at(self.codes.compress(self.array.take(self.codes) == ord(code)))

    def take(self, indexes: Array) -> "Fields":
        """Return these fields, in this order."""
        if not len(indexes):
            return Fields.of([])
        breaks = where(sizes(indexes) != 1)
        firsts, lasts = indexes[np.append(0, breaks + 1)], indexes[np.append(breaks, -1)]
        data = b"".join(slices(self.data, self.bounds[firsts], self.bounds[lasts + 1]))
        return Fields(data, bounds_of(sizes(self.bounds).take(indexes)), self.tags.take(indexes))

    def replace(self, values: Mapping[int, bytes]) -> "Fields":
        if not values:
            return self
        order = sorted(values)
        new = [*map(values.__getitem__, order)]
        if len(new) == len(self):
            bounds = bounds_of([len(value) + 1 for value in new])
            return Fields(FIELD_END.join([*new, b""]), bounds, self.tags)
        indexes = np.array(order)
        # What is kept runs from one replaced field's terminator to the start of the next.
        starts, ends = [0, *(self.bounds[indexes + 1] - 1).tolist()], self.starts[indexes].tolist()
        data, pieces = memoryview(self.data), list[bytes | memoryview]([b""]) * (2 * len(order) + 1)
        pieces[::2] = [data[start:end] for start, end in zip(starts, [*ends, None], strict=True)]
        pieces[1::2] = new
        lengths = sizes(self.bounds)
        lengths[indexes] = [len(value) + 1 for value in new]
        return Fields(b"".join(pieces), bounds_of(lengths), self.tags)

    @cached_property
    def array(self) -> Array:
        return np.frombuffer(self.data + _MARGIN, np.uint8)

    @cached_property
    def points(self) -> Array:
        """The code points of fields in UTF-8."""
        return code_points(self.data)

    @cached_property
    def point_bounds(self) -> Array:
        """The bounds of each field among its code points."""
        return np.append(0, where(self.points == TERMINATOR) + 1)

    @cached_property
    def controls(self) -> Array:
        """The positions of terminators, delimiters, escapes and other C0 bytes."""
        return where(self.array < 0x20)

    @cached_property
    def control_bytes(self) -> Array:
        return self.array.take(self.controls)

    @cached_property
    def codes(self) -> Array:
        """The position of each subfield's code."""
        positions: Array = self.controls.compress(self.control_bytes == SUBFIELD) + 1
        return positions

    @cached_property
    def stray_terminators(self) -> Array:
        """The positions of terminators that end no field."""
        is_terminator = self.control_bytes == TERMINATOR
        if np.count_nonzero(is_terminator) == len(self):
            return NOWHERE
        return np.setdiff1d(self.controls.compress(is_terminator), self.bounds - 1)

    @cached_property
    def is_wide(self) -> Array:
        """Whether each field has a byte above 7F."""
        if self.data.isascii():
            return np.zeros(len(self), dtype=bool)
        result: Array = np.maximum.reduceat(self.array, self.starts) >= 0x80
        return result

    @cached_property
    def has_subfields(self) -> Array:
        result: Array = (self.array[2:].take(self.starts) == SUBFIELD) & (sizes(self.bounds) > 3)
        return result

    @cached_property
    def is_control(self) -> Array:
        """What `record.is_control` says of each field that is not misshapen."""
        # Only a digit has 3 for its upper half both before and after 6 is added.
        is_number = (self.tags & 0xF0F0F0 == 0x303030) & (self.tags + 0x060606 & 0xF0F0F0 == 0x303030)
        may_be = (self.tags & 0xFFFF == tag_number("00")) | ~is_number
        result: Array = may_be & ~self.has_subfields
        return result

    @cached_property
    def is_misshapen(self) -> Array:
        """Whether each field may be neither plain data, nor indicators and subfields with ASCII codes."""
        first, second = self.array.take(self.starts), self.array[1:].take(self.starts)
        result: Array = ~(self.is_control | (self.has_subfields & is_printable(first) & is_printable(second)))
        plain = where(self.is_control)
        before, after = (self.codes.searchsorted(self.bounds.take(plain + step)) for step in (0, 1))
        result[plain.compress(after > before)] = True
        result[self.at(self.codes.compress(~is_printable(self.array.take(self.codes))) - 1)] = True
        return result


@dataclass
class Batch:
    """The records of a block that are not rejected, and beside them what was found in all.

    A record's index is its row here. Its number is its place in the block, from 0.
    """

    fields: Fields
    bounds: Array  # of each record, in fields
    leaders: Array  # a row of bytes each
    numbers: Array
    sources: Sequence[RawRecord]  # by number
    is_unicode: Array  # whether the reader knows the record to be UTF-8
    is_marc21: Array = field(default_factory=lambda: NOWHERE)  # set once the labels are read
    findings: defaultdict[int, list[RawFinding]] = field(default_factory=lambda: defaultdict(list))
    remarks: Counter[str] = field(default_factory=Counter)  # for the summary, as in Block
    declared: str | None = None  # the code page that its file names, as in Block
    flavours: dict[int, str] = field(default_factory=dict)  # by number, where a record names its own

    @classmethod
    def of(cls, sources: list[RawRecord]) -> "Batch":
        counts = [len(source.fields) for source in sources]
        fields = Fields.of([each for source in sources for each in source.fields])
        numbers = [number for number, count in enumerate(counts) if count]
        leaders = "".join([sources[number].leader for number in numbers]).encode()
        batch = cls(
            fields,
            bounds_of([count for count in counts if count]),
            np.frombuffer(leaders, np.uint8).reshape(-1, LEADER_SIZE),
            np.array(numbers, dtype=np.intp),
            sources,
            np.array([sources[number].is_unicode for number in numbers], dtype=bool),
        )
        batch.findings.update((n, [*each.findings]) for n, each in enumerate(sources) if each.findings)
        batch.flavours = {n: each.flavour for n, each in enumerate(sources) if each.flavour}
        return batch

    def number_fields_in_findings(self) -> None:
        """A reader counts fields within their record. From here on they are counted through the batch."""
        for number, own in self.findings.items():
            if any(found.field is not None for found in own):
                first = self.bounds.item(self.numbers.searchsorted(number))
                own[:] = [
                    each if each.field is None else each._replace(field=first + each.field) for each in own
                ]

    def __len__(self) -> int:
        return len(self.numbers)

    @cached_property
    def field_records(self) -> Array:
        """The record of each field."""
        return np.arange(len(self)).repeat(sizes(self.bounds))

    @cached_property
    def byte_bounds(self) -> Array:
        """The bounds of each record in the buffer."""
        return self.fields.bounds.take(self.bounds)

    def fields_of(self, record: int) -> range:
        return range(self.bounds.item(record), self.bounds.item(record + 1))

    def first_tagged(self, tag: str) -> tuple[Array, Array]:
        """Return the records that have this tag, and the first such field of each."""
        fields = self.fields.tagged(tag)
        records = self.field_records.take(fields)
        if len(fields) > 1:
            is_first = np.append(True, sizes(records) > 0)
            return records.compress(is_first), fields.compress(is_first)
        return records, fields

    @cached_property
    def _id_fields(self) -> dict[int, int]:
        return dict(zip(*(each.tolist() for each in self.first_tagged("001")), strict=True))

    def id_of(self, record: int) -> str | None:
        """Return the 001 of a record in UTF-8."""
        index = self._id_fields.get(record)
        return (
            None if index is None else unicodedata.normalize("NFC", self.fields[index].decode()[:LONGEST_ID])
        )

    def report(self, record: int, findings: Iterable[RawFinding]) -> None:
        self.findings[self.numbers.item(record)] += findings

    def with_fields(self, values: Mapping[int, bytes]) -> "Batch":
        return self.revised(self.fields.replace(values)) if values else self

    def revised(self, fields: Fields, leaders: Array | None = None) -> "Batch":
        """Return the same records and fields with other bytes, keeping what is known of their layout."""
        batch = object.__new__(Batch)
        vars(batch).update(vars(self), fields=fields, leaders=self.leaders if leaders is None else leaders)
        vars(batch).pop("byte_bounds", None)
        return batch

    def without_fields(self, indexes: Array) -> "Batch":
        is_kept = np.ones(len(self.fields), dtype=bool)
        is_kept[indexes] = False
        return replace(self, fields=self.fields.take(where(is_kept)), bounds=bounds_of(is_kept)[self.bounds])

    def rejecting(self, reasons: Mapping[int, RawFinding]) -> "Batch":
        """Take out these records, each with the finding that says why."""
        if not reasons:
            return self
        for record, reason in reasons.items():
            self.report(record, [reason])
        kept = np.delete(np.arange(len(self)), list(reasons))
        counts = sizes(self.bounds)[kept]
        columns = {
            name: getattr(self, name)[kept] for name in ("leaders", "numbers", "is_unicode", "is_marc21")
        }
        fields = self.fields.take(ranges(self.bounds[kept], counts))
        return replace(self, fields=fields, bounds=bounds_of(counts), **columns)

    def text_records(self) -> Iterator[TextRecord]:
        """Make rows of a UTF-8 batch."""
        tags = self.fields.tags.tobytes().decode().split("\0")
        fields = list(zip(tags, self.fields.data.decode().split("\x1e"), strict=True))
        leaders, bounds = self.leaders.tobytes().decode(), self.bounds.tolist()
        for record, is_marc21 in enumerate(self.is_marc21.tolist()):
            leader = leaders[record * LEADER_SIZE : (record + 1) * LEADER_SIZE]
            yield TextRecord(
                leader, fields[bounds[record] : bounds[record + 1]], MARC21 if is_marc21 else UNIMARC
            )
