"""A converted block as what inspect says of it."""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from marcgreek.charsets.charset import GREEK_LETTER, GREEK_LETTERS
from marcgreek.charsets.normalization import normalize
from marcgreek.detection.verdicts import FieldEncoding, in_encoding
from marcgreek.finding_codes import KINDS, RawFinding
from marcgreek.fixes.stage import apply_fixes
from marcgreek.labels.record_types import record_types
from marcgreek.options import FIXES
from marcgreek.pipeline.rendering import Totals, first_findings
from marcgreek.records.arrays import any_within, char_class, where
from marcgreek.records.batch import Batch
from marcgreek.records.iso2709_numbers import too_long
from marcgreek.records.record import DELIMITER, role_of
from marcgreek.reports.converted import Converted
from marcgreek.reports.inspection import Example, Sample, example_of
from marcgreek.reports.rare_characters import RareCharacters

# As many as fit on inspect's one screen.
_SAMPLES = _RIVALS = 3


class BlockSurvey(NamedTuple):
    totals: Totals
    types: Counter[str]
    greek: Counter[str]
    characters: RareCharacters
    fixes: Counter[str]
    samples: list[Sample]
    examples: dict[str, Example]  # by code


def survey_block(converted: Converted) -> BlockSurvey:
    text, transcoder = converted.text, converted.transcoder
    converted.output.rejecting(too_long(converted.output))
    trial = replace(text, findings=defaultdict(list))
    apply_fixes(trial, transcoder.decode, replace(transcoder.options, fix=frozenset(FIXES)))
    codes = Counter(code for own in trial.findings.values() for code in {found.code for found in own})
    fixes = Counter({name: codes[f"fix-{name}"] for name in FIXES})
    for name in ("mojibake", "references"):  # each doubt says whether its fix would mend it
        fixes[name] = sum(any(_advises(name, found) for found in own) for own in text.findings.values())
    wide = text.field_records.compress(text.fields.is_wide)
    telling = (
        [*converted.verdicts.rivals][:_SAMPLES],
        where(np.bincount(wide))[:_SAMPLES].tolist(),
        range(len(text))[:_SAMPLES],
    )
    samples = [_sample(converted, record) for record in sorted(set().union(*telling))]
    totals = Totals.of(converted)
    examples = {raw.code: example_of(converted, n, raw) for n, raw in first_findings(converted, totals.codes)}
    return BlockSurvey(
        totals,
        record_types(text),
        _greek(text, transcoder.options.normalize),
        RareCharacters.of(text),
        fixes,
        most_telling(samples),
        examples,
    )


def _advises(fix: str, found: RawFinding) -> bool:
    return f"--fix {fix}" in found.detail or f"--fix {fix}" in KINDS[found.code].message


def _greek(batch: Batch, form: str) -> Counter[str]:
    fields = batch.fields
    if form != "nfc":
        fields = fields.with_data(normalize(fields.data.decode(), "nfc").encode())
    points, bounds = fields.points, fields.point_bounds.take(batch.bounds)
    has_greek = np.logical_or.reduceat(char_class(GREEK_LETTERS).take(points), bounds[:-1])
    is_polytonic = has_greek & any_within(where(points >> 8 == 0x1F), bounds)
    return Counter(monotonic=int((has_greek & ~is_polytonic).sum()), polytonic=int(is_polytonic.sum()))


def most_telling(samples: list[Sample]) -> list[Sample]:
    """Prefer records in doubt, then those with more than ASCII."""

    def rank(sample: Sample) -> tuple[bool, bool]:
        return len(sample.readings) == 1, all(text.isascii() for text in sample.readings.values())

    return sorted(samples, key=rank)[:_SAMPLES]


def _sample(converted: Converted, record: int) -> Sample:
    text, transcoder = converted.text, converted.transcoder
    title = "245" if text.is_marc21[record] else "200"

    def interest(index: int) -> tuple[bool, bool, bool, int]:
        tag, data = text.fields.tag(index), text.fields[index].decode()
        return (
            GREEK_LETTER.search(data) is not None,
            not data.isascii(),
            role_of(tag, data) == title,
            len(data),
        )

    index, verdict = max(text.fields_of(record), key=interest), converted.verdicts.records[record]
    readings = {verdict.provenance.encoding: text.fields[index].decode()}
    for rival in converted.verdicts.rivals.get(record, ())[:_RIVALS]:
        other = transcoder.normalized(index, FieldEncoding(in_encoding(verdict.sets, rival)))
        if _words(other) not in map(_words, readings.values()):
            readings[rival] = other
    texts = {name: _words(data) for name, data in readings.items()}
    return Sample("", text.numbers.item(record) + 1, text.fields.tag(index), texts)


def _words(data: str) -> str:
    subfields = data.split(DELIMITER)[1:]
    return (
        " ".join(subfield[1:] for subfield in subfields if not subfield[0].isdigit()) if subfields else data
    )
