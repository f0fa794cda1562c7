"""A person's decisions applied to a batch. Each use is a finding."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import repeat

import numpy as np

from marcgreek.charsets.normalization import normalize
from marcgreek.decisions import ACCEPT, Decisions
from marcgreek.finding_codes import ENCODING_DOUBTS, OPEN_CODES, RawFinding
from marcgreek.records.batch import Batch
from marcgreek.review.codes import CORRECTED, accepted
from marcgreek.review.fingerprints import fingerprints_of
from marcgreek.review.keys import Scope, make_key, scope_of
from marcgreek.review.subjects import Subjects


def correct(source: Batch, text: Batch, decisions: Decisions, form: str, matched: set[str]) -> Batch:
    """Replace every subfield or control field that has a correction, and what was found in it."""
    values, uses = dict[int, bytes](), defaultdict[int, list[RawFinding]](list)
    for scope, number, field, place, tag, data in _candidates(source, decisions):
        if (correction := decisions.corrections.get(key := make_key(scope, tag, data))) is None:
            continue
        matched.add(key)
        if correction == ACCEPT:
            continue
        correction = normalize(correction, form)
        if place:
            pieces = (values.get(field) or text.fields[field]).split(b"\x1f")
            code = pieces[place][:1]
            pieces[place] = code + correction.encode()
            values[field] = b"\x1f".join(pieces)
            use = RawFinding(
                CORRECTED, "", tag, code.decode(), data.removeprefix(code), correction, None, field, place
            )
        else:
            values[field] = correction.encode()
            use = RawFinding(CORRECTED, "", tag, None, data, correction, None, field, place)
        uses[number].append(use)
    for number, own in uses.items():
        subjects, replaced = Subjects(source, number), {((use.field, use.place),) for use in own}
        others = [each for each in text.findings[number] if subjects.of(each).parts not in replaced]
        text.findings[number] = others + own
    return text.with_fields(values)


def _candidates(source: Batch, decisions: Decisions) -> Iterator[tuple[Scope, int, int, int, str, bytes]]:
    """Yield each part that may have a decision: its scope, record number, field, place, tag and bytes."""
    fields, screen = source.fields, fingerprints_of(decisions)
    plain = screen.control_fields(fields)
    for scope, (indexes, places, parts) in (
        (Scope.SUBFIELD, screen.subfields(fields)),
        (Scope.CONTROL_FIELD, (plain, np.zeros_like(plain), fields.values(plain))),
    ):
        numbers = source.numbers.take(source.field_records.take(indexes)).tolist()
        yield from zip(
            repeat(scope), numbers, indexes.tolist(), places.tolist(), fields.tag_names(indexes), parts
        )


def accept(source: Batch, decisions: Decisions, matched: set[str]) -> None:
    """Turn the accepted doubts and losses into repairs."""
    of_accepted_encoding = _fields_of_accepted_encoding(source, decisions, matched)
    for number, own in source.findings.items():
        subjects = None
        for place, found in enumerate(own):
            if found.code in OPEN_CODES:
                subjects = subjects or Subjects(source, number)
                if decisions.corrections.get(key := subjects.of(found).key) == ACCEPT:
                    matched.add(key)
                    own[place] = accepted(found)
                elif found.code in ENCODING_DOUBTS and found.field in of_accepted_encoding:
                    own[place] = accepted(found)


def _fields_of_accepted_encoding(source: Batch, decisions: Decisions, matched: set[str]) -> set[int]:
    """Such an acceptance counts as applied even if the doubt is gone, so every record is looked at."""
    fields = set[int]()
    if Scope.ACCEPT_ONLY in fingerprints_of(decisions).scopes:
        for record in np.unique(source.field_records.compress(source.fields.is_wide)).tolist():
            for key, covered in Subjects(source, source.numbers.item(record)).of_encoding().items():
                if scope_of(key) == Scope.ACCEPT_ONLY and key in decisions.corrections:
                    matched.add(key)
                    fields.update(covered)
    return fields
