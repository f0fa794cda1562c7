"""inspect: what a dump holds, and what converting it would do."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Unpack

from marcgreek.charsets.charset import GREEK_LETTER
from marcgreek.detection.evidence import Evidence
from marcgreek.errors import RecordError
from marcgreek.findings import Finding
from marcgreek.options import FIXES, OptionKeywords, Options, positive
from marcgreek.pipeline.block import convert_block
from marcgreek.pipeline.careful import Outcome, finish
from marcgreek.pipeline.converted import Converted
from marcgreek.pipeline.file_run import Progress, run_files
from marcgreek.reader.blocks import Block
from marcgreek.reader.source import Sources, as_list, name_of
from marcgreek.record import DELIMITER, MARC21, Provenance, TextRecord, role_of
from marcgreek.reports.inspection import Sample, Survey, as_dict, as_text
from marcgreek.summary import count_findings, count_provenances
from marcgreek.writers.iso2709 import serialize

_POLYTONIC = re.compile("[\u1f00-\u1fff]")
_SAMPLES = 3
_RIVALS = 3


class Inspection:
    """What inspect() found. str() gives one screen for a person, as_dict() the same for a program."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey

    def __str__(self) -> str:
        return as_text(self._survey)

    def as_dict(self) -> dict[str, Any]:
        return as_dict(self._survey)


@dataclass
class _BlockSurvey:
    count: int
    findings: list[Finding] = field(default_factory=list)
    provenances: Counter[Provenance] = field(default_factory=Counter)
    greek: Counter[str] = field(default_factory=Counter)
    fixes: Counter[str] = field(default_factory=Counter)
    samples: list[Sample] = field(default_factory=list)


def inspect(
    source: Sources, *, jobs: int = 1, progress: Progress | None = None, **options: Unpack[OptionKeywords]
) -> Inspection:
    """Convert in memory, writing nothing, and describe the result."""
    sources, checked = as_list(source), Options.from_keywords(options)
    survey = Survey([name_of(each) for each in sources], checked)
    # Unnormalised and unedited, so that every fix can be tried on it.
    plain = replace(checked, normalize="none", fix=frozenset(), errors="replace")
    for part, file, before in run_files(
        sources, plain, partial(_survey, checked), positive("jobs", jobs), progress
    ):
        survey.summary.records += part.count
        located = (replace(found, file=file, record=before + (found.record or 0)) for found in part.findings)
        count_findings(survey.summary, located)
        count_provenances(survey.summary, part.provenances)
        survey.greek += part.greek
        survey.fixes += part.fixes
        samples = (sample._replace(file=file, record=before + sample.record) for sample in part.samples)
        survey.samples = _most_telling([*survey.samples, *samples])
    return Inspection(survey)


def _survey(options: Options, converted: Converted) -> _BlockSurvey:
    part = _BlockSurvey(converted.count)
    as_asked, every_fix = replace(options, fix=frozenset()), replace(options, fix=frozenset(FIXES))
    for number, outcome in enumerate(converted.each_outcome(), 1):
        if outcome.record and outcome.provenance:
            record = finish(outcome.record, as_asked, [])
            edits: list[Finding] = []
            finish(outcome.record, every_fix, edits)
            part.fixes.update({edit.code.removeprefix("fix-") for edit in edits} & set(FIXES))
            part.provenances[outcome.provenance] += 1
            text = unicodedata.normalize("NFC", "".join(data for _, data in record.fields))
            if GREEK_LETTER.search(text):
                part.greek["polytonic" if _POLYTONIC.search(text) else "monotonic"] += 1
            try:
                serialize(record)
            except RecordError as error:
                outcome.findings.append(error.finding)
            if len(part.samples) < _SAMPLES or _rank(part.samples[-1]) > (not outcome.rivals, text.isascii()):
                part.samples = _most_telling([*part.samples, _sample(outcome, record, number, as_asked)])
        part.findings += outcome.located_findings(None, number)
    part.findings = [
        replace(found, text=found.text and unicodedata.normalize("NFC", found.text))
        for found in part.findings
    ]
    return part


def _rank(sample: Sample) -> tuple[bool, bool]:
    return len(sample.readings) == 1, all(text.isascii() for text in sample.readings.values())


def _most_telling(samples: list[Sample]) -> list[Sample]:
    """Prefer records in doubt, then those with more than ASCII."""
    return sorted(samples, key=_rank)[:_SAMPLES]


def _sample(outcome: Outcome, record: TextRecord, number: int, options: Options) -> Sample:
    assert outcome.provenance
    title = "245" if record.flavour == MARC21 else "200"

    def interest(index: int) -> tuple[bool, bool, bool, int]:
        tag, data = record.fields[index]
        return (
            GREEK_LETTER.search(data) is not None,
            not data.isascii(),
            role_of(tag, data) == title,
            len(data),
        )

    index = max(range(len(record.fields)), key=interest)
    readings = {outcome.provenance.encoding: record}
    for rival in outcome.rivals[:_RIVALS]:
        converted, _ = convert_block(
            Block(records=[outcome.source]), replace(options, encoding=rival), Evidence()
        )
        readings[rival] = converted.outcomes[0].record or record
    texts = {name: _words(reading.fields[index][1]) for name, reading in readings.items()}
    return Sample("", number, record.fields[index][0], texts)


def _words(data: str) -> str:
    subfields = data.split(DELIMITER)[1:]
    return (
        " ".join(subfield[1:] for subfield in subfields if not subfield[0].isdigit()) if subfields else data
    )
