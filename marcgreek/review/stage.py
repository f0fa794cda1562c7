"""A person's decisions applied to a batch. Each use is a finding."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import repeat

import numpy as np

from marcgreek.charsets.normalization import normalize
from marcgreek.decisions import ACCEPT, Decisions, Key
from marcgreek.finding_codes import ENCODING_DOUBTS, OPEN_CODES, RawFinding
from marcgreek.records.batch import Batch, Fields
from marcgreek.review.by_text import decided_by_text
from marcgreek.review.codes import CORRECTED, accepted
from marcgreek.review.fingerprints import fingerprints_of
from marcgreek.review.keyed_bytes import in_declared_page
from marcgreek.review.keys import Scope, make_key, scope_of
from marcgreek.review.subjects import Part, Subjects


class Review:
    def __init__(self, source: Batch, decisions: Decisions, form: str) -> None:
        self._source, self._decisions, self._form = source, decisions, form
        self._by_key, self._by_text = dict[Part, str](), dict[Part, str]()
        self._before_keys = source.fields
        self.matched = set[Key]()

    def correct_by_key(self, text: Batch) -> Batch:
        self._before_keys = text.fields
        earlier = in_declared_page(self._source)
        for fields in [self._source.fields] if earlier is None else [earlier, self._source.fields]:
            for scope, field, place, tag, data in self._candidates(fields):
                if (key := make_key(scope, tag, data)) in self._decisions.corrections:
                    self.matched.add(key)
                    self._by_key[Part(field, place)] = self._decisions.corrections[key]
        return self._replace(text, self._by_key)

    def correct_by_text(self, text: Batch) -> Batch:
        """Take the text as it would be written. What a key has decided is left alone."""
        if self._decisions.by_text:
            uncorrected = self._without_keyed_corrections(text)
            self._by_text.update(
                decided_by_text(uncorrected, self._decisions, self._form, self.matched, self._by_key)
            )
        return self._replace(text, self._by_text)

    def accept(self) -> None:
        """Turn the accepted doubts and losses into repairs."""
        of_accepted_encoding, by_part = self._fields_of_accepted_encoding(), self._by_text | self._by_key
        for number, own in self._source.findings.items():
            subjects = None
            for place, found in enumerate(own):
                if found.code in OPEN_CODES:
                    subjects = subjects or Subjects(self._source, number)
                    subject = subjects.of(found)
                    if self._decisions.corrections.get(key := subject.key) == ACCEPT:
                        self.matched.add(key)
                        own[place] = accepted(found)
                    elif ACCEPT in map(by_part.get, subject.parts) or (
                        found.code in ENCODING_DOUBTS and found.field in of_accepted_encoding
                    ):
                        own[place] = accepted(found)

    def _without_keyed_corrections(self, text: Batch) -> Batch:
        """So that a row which a key overrules is not said to have matched nothing."""
        values = dict[int, bytes]()
        for field, place in (part for part, decision in self._by_key.items() if decision != ACCEPT):
            old = self._before_keys[field]
            if place:
                pieces = values.get(field, text.fields[field]).split(b"\x1f")
                pieces[place] = old.split(b"\x1f")[place]
                old = b"\x1f".join(pieces)
            values[field] = old
        return text.with_fields(values)

    def _replace(self, text: Batch, decided: Mapping[Part, str]) -> Batch:
        """Replace each subfield or control field that has a correction, and what was found in it."""
        source, values, uses = self._source, dict[int, bytes](), defaultdict[int, list[RawFinding]](list)
        for (field, place), correction in decided.items():
            if correction == ACCEPT:
                continue
            correction, code, data = normalize(correction, self._form), None, source.fields[field]
            if place:
                pieces = (values.get(field) or text.fields[field]).split(b"\x1f")
                code, data = (
                    pieces[place][:1].decode(),
                    data.split(b"\x1f")[place].removeprefix(pieces[place][:1]),
                )
                pieces[place] = (code + correction).encode()
            values[field] = b"\x1f".join(pieces) if place else correction.encode()
            use = RawFinding(
                CORRECTED, "", source.fields.tag(field), code, data, correction, None, field, place
            )
            uses[source.numbers.item(source.field_records.item(field))].append(use)
        for number, own in uses.items():
            subjects, replaced = Subjects(source, number), {((use.field, use.place),) for use in own}
            others = [each for each in text.findings[number] if subjects.of(each).parts not in replaced]
            text.findings[number] = others + own
        return text.with_fields(values)

    def _candidates(self, fields: Fields) -> Iterator[tuple[Scope, int, int, str, bytes]]:
        """Yield each part that may have a key's decision: its scope, field, place, tag and bytes."""
        screen = fingerprints_of(self._decisions)
        plain = screen.control_fields(fields)
        for scope, (indexes, places, parts) in (
            (Scope.SUBFIELD, screen.subfields(fields)),
            (Scope.CONTROL_FIELD, (plain, np.zeros_like(plain), fields.values(plain))),
        ):
            yield from zip(repeat(scope), indexes.tolist(), places.tolist(), fields.tag_names(indexes), parts)

    def _fields_of_accepted_encoding(self) -> set[int]:
        """Such an acceptance counts as applied even if the doubt is gone, so every record is looked at."""
        source, fields = self._source, set[int]()
        if Scope.ACCEPT_ONLY in fingerprints_of(self._decisions).scopes:
            for record in np.unique(source.field_records.compress(source.fields.is_wide)).tolist():
                for key, covered in Subjects(source, source.numbers.item(record)).of_encoding().items():
                    if scope_of(key) == Scope.ACCEPT_ONLY and key in self._decisions.corrections:
                        self.matched.add(key)
                        fields.update(covered)
        return fields
