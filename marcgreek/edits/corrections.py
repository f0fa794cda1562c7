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
    values, uses = {}, defaultdict[int, list[RawFinding]](list)
    corrected: set[tuple[Scope, str, bytes]] = set()
    for field, tag, record, is_control, candidates in decisions.fingerprints.candidates(source):
        scope, corrections = Scope.CONTROL_FIELD if is_control else Scope.SUBFIELD, {}
        for data in candidates:
            if (correction := decisions.corrections.get(key := make_key(scope, tag, data))) is not None:
                matched.add(key)
                if correction != ACCEPT:
                    corrections[data] = normalize(correction, form)
                    corrected.add((scope, tag, data))
        if corrections and is_control:
            ((data, correction),) = corrections.items()
            values[field] = correction.encode()
            uses[record].append(RawFinding(CORRECTED, "", tag, None, data, correction, field=field))
        elif corrections:
            pieces = text.fields[field].split(b"\x1f")
            for place, data in enumerate(source.fields[field].split(b"\x1f")):
                if place and (correction := corrections.get(data)):
                    code = pieces[place][:1]
                    pieces[place] = code + correction.encode()
                    use = RawFinding(
                        CORRECTED, "", tag, code.decode(), data.removeprefix(code), correction, None, field
                    )
                    uses[record].append(use)
            values[field] = b"\x1f".join(pieces)
    for record, own in uses.items():
        number = source.numbers.item(record)
        subjects = Subjects(source, text, number)
        others = [found for found in text.findings[number] if subjects.of(found)[:3] not in corrected]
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
