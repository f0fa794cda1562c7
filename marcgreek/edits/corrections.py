"""A person's decisions applied to a batch. Each use is a finding."""

from collections import defaultdict

from marcgreek.batch import Batch
from marcgreek.finding_codes import RawFinding
from marcgreek.review.codes import CORRECTED, OPEN_CODES, accepted
from marcgreek.review.decisions import ACCEPT, Decisions
from marcgreek.review.keys import Scope, make_key
from marcgreek.review.subjects import Subjects
from marcgreek.transcoder.normalization import normalize


def correct(source: Batch, text: Batch, decisions: Decisions, form: str, matched: set[str]) -> Batch:
    """Replace every subfield or control field that has a correction, and what was found in it."""
    keys: dict[tuple[Scope, str, bytes], str] = {}
    corrected = set()
    by_field = defaultdict[tuple[int, Scope, str], dict[bytes, str]](dict)
    for scope, field, tag, data in decisions.fingerprints.candidates(source.fields):
        key = keys.get(part := (scope, tag, data)) or keys.setdefault(part, make_key(*part))
        if (correction := decisions.corrections.get(key)) is not None:
            matched.add(key)
            if correction != ACCEPT:
                corrected.add(part)
                by_field[field, scope, tag][data] = normalize(correction, form)
    values, uses = {}, defaultdict[int, list[RawFinding]](list)
    for (field, scope, tag), corrections in by_field.items():
        own = uses[source.numbers.item(source.field_records.item(field))]
        if scope is Scope.CONTROL_FIELD:
            ((data, correction),) = corrections.items()
            values[field] = correction.encode()
            own.append(RawFinding(CORRECTED, "", tag, None, data, correction, field=field))
            continue
        pieces = text.fields[field].split(b"\x1f")
        for place, data in enumerate(source.fields[field].split(b"\x1f")):
            if place and (correction := corrections.get(data)):
                code = pieces[place][:1]
                pieces[place], data = code + correction.encode(), data.removeprefix(code)
                own.append(RawFinding(CORRECTED, "", tag, code.decode(), data, correction, field=field))
        values[field] = b"\x1f".join(pieces)
    for number, own in uses.items():
        # Most findings name just what was corrected; the rest must be looked up.
        named = {(use.tag, use.subfield, use.source) for use in own if use.subfield}
        others = [
            each for each in text.findings[number] if (each.tag, each.subfield, each.source) not in named
        ]
        if others:
            subjects = Subjects(source, text, number)
            others = [each for each in others if subjects.of(each)[:3] not in corrected]
        text.findings[number] = others + own
    return text.with_fields(values)


def accept(source: Batch, text: Batch, decisions: Decisions, matched: set[str]) -> None:
    """Turn the accepted doubts and losses into repairs."""
    for number, own in text.findings.items():
        subjects = None
        for place, found in enumerate(own):
            if found.code in OPEN_CODES:
                subjects = subjects or Subjects(source, text, number)
                if decisions.corrections.get(key := subjects.of(found).key) == ACCEPT:
                    matched.add(key)
                    own[place] = accepted(found)
