"""inspect: what a dump holds, and what converting it would do."""

from collections import Counter
from dataclasses import replace
from typing import Any, Unpack

from marcgreek.api.keywords import OptionKeywords, checked_options
from marcgreek.files import Progress, Sources, as_list, name_of
from marcgreek.options import positive
from marcgreek.pipeline.file_run import run_files
from marcgreek.pipeline.rendering import remarks_as_notes
from marcgreek.pipeline.surveying import most_telling, survey_block
from marcgreek.reports.inspection import Survey, as_dict, as_text
from marcgreek.reports.tally import Tally


class Inspection:
    """What inspect() found. str() gives one screen for a person, as_dict() the same for a program."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey

    def __str__(self) -> str:
        return as_text(self._survey)

    def as_dict(self) -> dict[str, Any]:
        return as_dict(self._survey)


def inspect(
    source: Sources, *, jobs: int = 1, progress: Progress | None = None, **options: Unpack[OptionKeywords]
) -> Inspection:
    """Convert in memory, writing nothing, and describe the result."""
    sources, checked = as_list(source), checked_options(options)
    survey = Survey([name_of(each) for each in sources], checked)
    # Unedited, so that every fix can be tried on it.
    plain, remarks = replace(checked, fix=frozenset(), errors="replace"), Counter[str]()
    tally = Tally()
    for part, file, before in run_files(sources, plain, survey_block, positive("jobs", jobs), progress):
        part.totals.add_to(survey.summary, file, before)
        remarks.update(part.totals.remarks)
        tally.add(part.totals.tally)
        survey.examples = part.examples | survey.examples
        survey.types += part.types
        survey.characters.add(part.characters, before)
        survey.greek += part.greek
        survey.fixes += part.fixes
        samples = (sample._replace(file=file, record=before + sample.record) for sample in part.samples)
        survey.samples = most_telling([*survey.samples, *samples])
    survey.summary.notes = remarks_as_notes(remarks)
    tally.finish(survey.summary, checked)
    survey.advice = tally.encodings.advice(survey.summary)
    return Inspection(survey)
