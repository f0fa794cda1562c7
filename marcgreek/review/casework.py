"""A converted block's findings as cases for a report."""

import re
from collections import Counter
from collections.abc import Callable

from marcgreek.charsets.charset import NON_SORT_BEGIN, NON_SORT_END
from marcgreek.display import shorten
from marcgreek.finding_codes import QUOTE_LIMIT, RawFinding
from marcgreek.findings import Finding
from marcgreek.pipeline.converted import Converted
from marcgreek.review.cases import MOST_REPAIRS_OF_A_KIND, REVIEWED_CODES, Case, Detail
from marcgreek.review.cells import LONGEST_CELL
from marcgreek.review.readings import other_reading
from marcgreek.review.subjects import Part, Subject, Subjects, code_before_accepting
from marcgreek.transcoder.normalization import normalize

# The title, or else the heading of an authority record.
_TITLE_TAGS = {True: ("245", "1"), False: ("200", "2")}
_TITLE_WORDS = re.compile("\x1f[abenp]([^\x1f]*)")
_LONGEST_TITLE = 120


def cases_of(converted: Converted, detail: Detail) -> list[Case]:
    cases, repairs = [], Counter[str]()
    for number, own in sorted(converted.text.findings.items()):
        record = RecordCases(converted, number)
        if detail is Detail.GROUPS:
            own = [found for found in own if found.code in REVIEWED_CODES or _is_example(found, repairs)]
        for raw, found in zip(own, converted.publish(number, own) if own else [], strict=True):
            if detail is Detail.KEYS:
                cases.append(record.keyed(raw, found))
            elif detail is Detail.GROUPS and raw.code in REVIEWED_CODES:
                cases.append(record.shown(raw, found))
            else:
                cases.append(Case(found))
    return cases


def _is_example(found: RawFinding, counts: Counter[str]) -> bool:
    counts[found.code] += 1
    return counts[found.code] <= MOST_REPAIRS_OF_A_KIND


class RecordCases:
    def __init__(self, converted: Converted, number: int) -> None:
        self._converted, self._record = converted, converted.records.get(number)
        self._source = converted.transcoder.source
        self._subjects = Subjects(self._source, converted.text, number)
        self._title: str | None = None
        self._pieces: dict[tuple[str, int], list[str]] = {}

    def keyed(self, raw: RawFinding, found: Finding) -> Case:
        return Case(found, self._subjects.of(raw).key, text=(raw.text or "")[: LONGEST_CELL + 1])

    def shown(self, raw: RawFinding, found: Finding) -> Case:
        subject, converted = self._subjects.of(raw), self._converted
        fields, code = converted.uncorrected.fields, code_before_accepting(raw)
        tag, subfield, other = raw.tag, raw.subfield, ""
        if not subject.parts:
            source, text = (raw.source or b"")[:QUOTE_LIMIT], raw.text or self._field_text(raw)
        else:
            text = self._read(subject, "", lambda field: fields[field].decode())
            other = self._read(
                subject,
                code,
                lambda field: other_reading(code, field, converted.transcoder, converted.verdicts),
            )
            other = normalize(other, converted.transcoder.options.normalize)
            source = subject.data
            if len(subject.parts) == 1:
                tag, subfield = subject.tag, self._piece(subject.parts[0], "")[0] or None
                source = source.removeprefix((subfield or "").encode())
        end = LONGEST_CELL + 1
        other = "" if other == text else other[:end]
        return Case(found, subject.key, tag, subfield, source[:end], text[:end], self.title(), other)

    def _read(self, subject: Subject, reading: str, read_field: Callable[[int], str | None]) -> str:
        """Return the text of one part, or of several, each after its tag and code."""
        for field, place in subject.parts:
            if (reading, field) not in self._pieces:
                text = read_field(field) or ""
                self._pieces[reading, field] = text.split("\x1f") if place else [text]
        pieces = [self._piece(part, reading) for part in subject.parts]
        if len(pieces) == 1 or not any(text for _, text in pieces):
            return pieces[0][1]
        return " | ".join(
            f"{self._source.fields.tag(part.field)} {code and f'${code} '}{text}"
            for part, (code, text) in zip(subject.parts, pieces, strict=True)
        )

    def _piece(self, part: Part, reading: str) -> tuple[str, str]:
        piece = "".join(self._pieces[reading, part.field][part.place : part.place + 1])
        return (piece[:1], piece[1:]) if part.place else ("", piece)

    def _field_text(self, raw: RawFinding) -> str:
        """A reader names only the tag, so among several fields the one that ends alike is meant."""
        fields = self._subjects.fields(raw.tag) if raw.tag else []
        if len(fields) > 1:
            source = (raw.source or b"").rstrip(b"\x1f")
            fields = [field for field in fields if source.endswith(self._source.fields[field][4:])]
        text = self._converted.uncorrected.fields[fields[0]].decode() if fields else ""
        return re.sub("\x1f(.)", r" $\1 ", text)

    def title(self) -> str:
        if self._title is None:
            self._title = "" if self._record is None else self._find_title(self._record)
        return self._title

    def _find_title(self, record: int) -> str:
        batch = self._converted.text
        for start in _TITLE_TAGS[bool(batch.is_marc21[record])]:
            for field in batch.fields_of(record):
                if batch.fields.tag(field).startswith(start):
                    title = " ".join(_TITLE_WORDS.findall(batch.fields[field].decode()))
                    title = title.replace(NON_SORT_BEGIN, "").replace(NON_SORT_END, "").rstrip(" /:;,")
                    return shorten(normalize(title, "nfc"), _LONGEST_TITLE)
        return ""
