"""What a person needs to see of a record, to decide one of its findings."""

import re
from collections.abc import Callable
from typing import NamedTuple

from marcgreek.charsets.charset import NON_SORT_BEGIN, NON_SORT_END
from marcgreek.charsets.normalization import normalize
from marcgreek.display import shorten
from marcgreek.finding_codes import QUOTE_LIMIT, RawFinding
from marcgreek.records.record import RawField
from marcgreek.reports.converted import Converted
from marcgreek.review.subjects import Part, Subject, Subjects

# By whether it is MARC 21: the title, or else the heading of an authority record.
_TITLE_TAGS = {True: ("245", "1"), False: ("200", "2")}
_TITLE_WORDS = re.compile("\x1f[abenp]([^\x1f]*)")
_LONGEST_TITLE = 120


class Excerpt(NamedTuple):
    """What a decision would cover, which may be more or less than the finding quotes."""

    tag: str | None
    subfield: str | None
    source: bytes
    text: str


class Excerpts:
    """Those of one record."""

    def __init__(self, converted: Converted, number: int) -> None:
        self._converted, self._record = converted, converted.records.get(number)
        self._fields = converted.transcoder.source.fields
        self.subjects = Subjects(converted.keyed, number)
        self._title: str | None = None
        self._pieces: dict[tuple[str, int], list[str]] = {}

    def of(self, found: RawFinding, subject: Subject) -> Excerpt:
        if not subject.parts:
            source = (found.source or b"")[:QUOTE_LIMIT]
            return Excerpt(found.tag, found.subfield, source, found.text or self._field_text(found))
        text = self._read(subject, "", self._converted_field)
        if len(subject.parts) > 1:
            return Excerpt(found.tag, None, subject.data, text)
        code = self._piece(subject.parts[0], "")[0]
        return Excerpt(subject.tag, code or None, subject.data.removeprefix(code.encode()), text)

    def title(self) -> str:
        if self._title is None:
            self._title = "" if self._record is None else self._find_title(self._record)
        return self._title

    def _converted_field(self, field: int) -> str:
        return self._converted.uncorrected.fields[field].decode()

    def _read(self, subject: Subject, reading: str, read_field: Callable[[int], str]) -> str:
        """Return the text of one part, or of several, each after its tag and code."""
        for field, place in subject.parts:
            if (reading, field) not in self._pieces:
                text = read_field(field)
                self._pieces[reading, field] = text.split("\x1f") if place else [text]
        pieces = [self._piece(part, reading) for part in subject.parts]
        if len(pieces) == 1 or not any(text for _, text in pieces):
            return pieces[0][1]
        return " | ".join(
            f"{self._fields.tag(part.field)} {code and f'${code} '}{text}"
            for part, (code, text) in zip(subject.parts, pieces, strict=True)
        )

    def _piece(self, part: Part, reading: str) -> tuple[str, str]:
        piece = "".join(self._pieces[reading, part.field][part.place : part.place + 1])
        return (piece[:1], piece[1:]) if part.place else ("", piece)

    def _field_text(self, found: RawFinding) -> str:
        head, *subfields = [""] if found.field is None else self._converted_field(found.field).split("\x1f")
        indicators = head.replace(" ", "#") if subfields else head
        return indicators + "".join(f" ${each[:1]} {each[1:]}" for each in subfields)

    def _find_title(self, record: int) -> str:
        batch = self._converted.text
        fields = [(batch.fields.tag(field), batch.fields[field]) for field in batch.fields_of(record)]
        return title_of(fields, bool(batch.is_marc21[record]))


def title_of(fields: list[RawField], is_marc21: bool) -> str:
    """Take a record's fields in UTF-8."""
    for start in _TITLE_TAGS[is_marc21]:
        for tag, data in fields:
            if tag.startswith(start):
                title = " ".join(_TITLE_WORDS.findall(data.decode()))
                title = title.replace(NON_SORT_BEGIN, "").replace(NON_SORT_END, "")
                title = re.sub(r"(?: [/:;=]|,) *$", "", title)
                return shorten(normalize(title, "nfc"), _LONGEST_TITLE)
    return ""
