"""The result of inspect, as data and as one screen of text."""

import re
from collections import Counter
from dataclasses import asdict, dataclass, field
from pathlib import PurePath
from textwrap import wrap
from typing import Any, NamedTuple

from marcgreek.display import counted, printable, shorten
from marcgreek.finding_codes import RawFinding
from marcgreek.findings import Level
from marcgreek.labels.record_types import RECORD_TYPES
from marcgreek.options import AUTO, FIXES, Options
from marcgreek.records.record import UNIMARC
from marcgreek.reports.converted import Converted
from marcgreek.reports.excerpts import Excerpts
from marcgreek.reports.rare_characters import RareCharacters
from marcgreek.summary import Summary, codes_worst_first, decisions_note, label_notes, listed

_HEIGHT = 24
_LABEL_WIDTH, _TEXT_WIDTH = 11, 69


class Sample(NamedTuple):
    """A field to judge by eye: its text by encoding, the chosen one first."""

    file: str
    record: int
    tag: str
    readings: dict[str, str]


class Example(NamedTuple):
    """The first finding of a code, as a person would know it."""

    title: str
    text: str  # with its tag and code, if it is about text


def example_of(converted: Converted, number: int, found: RawFinding) -> Example:
    excerpts = Excerpts(converted, number)
    subject = excerpts.subjects.of(found)
    tag, code, _, text = excerpts.of(found, subject)
    place = "" if len(subject.parts) > 1 else f"{tag} ${code}: " if code else f"{tag}: "
    return Example(excerpts.title(), place + text if subject.parts else "")


@dataclass
class Survey:
    files: list[str]
    options: Options
    summary: Summary = field(default_factory=Summary)
    types: Counter[str] = field(default_factory=Counter)
    greek: Counter[str] = field(default_factory=Counter)
    characters: RareCharacters = field(default_factory=RareCharacters)
    fixes: Counter[str] = field(default_factory=Counter)
    samples: list[Sample] = field(default_factory=list)
    examples: dict[str, Example] = field(default_factory=dict)  # by code
    advice: str | None = None  # a value of --from that suits every record


def as_dict(survey: Survey) -> dict[str, Any]:
    summary = survey.summary
    return {
        "files": survey.files,
        "records": summary.records,
        "types": {name: survey.types[name] for name in RECORD_TYPES},
        "flavours": dict(summary.flavours),
        "encodings": dict(summary.encodings),
        "mislabelled": [
            {"labelled": labelled, "found": found, "records": count}
            for (labelled, found), count in sorted(summary.mislabelled.items())
        ],
        "greek": {kind: survey.greek[kind] for kind in ("monotonic", "polytonic")},
        "characters": survey.characters.rarest_first(),
        "findings": [
            {
                "code": code,
                "count": summary.codes[code],
                "example": asdict(summary.examples[code]),
                "title": survey.examples[code].title,
            }
            for code in codes_worst_first(summary)
        ],
        "decisions_left": summary.decisions_left,
        "decisions_unmatched": summary.decisions_unmatched,
        "notes": summary.notes,
        "samples": [sample._asdict() for sample in survey.samples],
        "fixes": {name: survey.fixes[name] for name in FIXES},
        "command": _command(survey),
    }


def as_text(survey: Survey) -> str:
    summary, greek = survey.summary, survey.greek
    flavours = f" ({listed(summary.flavours)})" if summary.flavours else ""
    sections = {
        "Records": [f"{summary.records:,}{flavours}"],
        "Types": [listed(survey.types)] if survey.types else [],
        "Encodings": _fitted(wrap(listed(summary.encodings) or "none", _TEXT_WIDTH), 2),
        "Labels": _fitted(label_notes(summary) or ["no record contradicts its labels"], 3),
        "Greek": [f"{counted(greek['monotonic'], 'record')} monotonic, {greek['polytonic']:,} polytonic"],
        "Findings": [],
        "Review": [decisions_note(summary)] if summary.decisions_left or survey.options.decisions else [],
        "Notes": _fitted([line for note in summary.notes for line in wrap(note, _TEXT_WIDTH)], 4),
        "Text": [],
        "Rarest": [],
        "--fix": wrap(
            f"records: {', '.join(f'{name} {survey.fixes[name]:,}' for name in FIXES)}", _TEXT_WIDTH
        ),
    }
    room = _HEIGHT - 2 - sum(map(len, sections.values()))
    samples = [line for sample in survey.samples for line in _sample_lines(sample)]
    characters = [*map(_character_line, survey.characters.rarest_first())]
    room -= (least := min(len(characters), 2))
    sections["Text"] = _fitted(samples, max(1, min(8, room - 3)))
    sections["Findings"] = _finding_lines(survey, max(1, room - len(sections["Text"])))
    sections["Rarest"] = _fitted(
        characters, least + max(0, room - len(sections["Text"] + sections["Findings"]))
    )
    lines = [
        f"{'' if index else label:{_LABEL_WIDTH}}{shorten(printable(line), _TEXT_WIDTH)}"
        for label, section in sections.items()
        for index, line in enumerate(section)
    ]
    return "\n".join([*lines, printable(f"{'Next':{_LABEL_WIDTH}}{_command(survey)}")])


def _fitted(lines: list[str], room: int) -> list[str]:
    if len(lines) <= room:
        return lines
    return [*lines[: room - 1], f"and {len(lines) - room + 1} more: see --json"]


def _finding_lines(survey: Survey, room: int) -> list[str]:
    """Give each code its first example: the title, and under it the text, as far as there is room."""
    summary, lines = survey.summary, []
    spare = room - len(summary.codes)
    for code in codes_worst_first(summary):
        found, example = summary.examples[code], survey.examples[code]
        title = f": {example.title}" if example.title else ""
        lines.append(f"{summary.codes[code]:,} {found.level} {code}, record {found.record}{title}")
        if spare > 0 and example.text and found.level is not Level.REPAIR:
            lines.append(f"  {example.text}")
            spare -= 1
    return _fitted(lines or ["none"], room)


def _character_line(each: dict[str, Any]) -> str:
    place = f"001 {shorten(each['id'], 20)}" if each["id"] else f"record {each['record']}"
    start, end = f"{each['count']:,} × {printable(each['character'])} ", f", in {place}"
    return start + shorten(each["name"], _TEXT_WIDTH - len(start + end)) + end


def _sample_lines(sample: Sample) -> list[str]:
    if len(sample.readings) == 1:
        return [f"record {sample.record}: {text}" for text in sample.readings.values()]
    return [f"record {sample.record} as {encoding}: {text}" for encoding, text in sample.readings.items()]


def _command(survey: Survey) -> str:
    summary, options = survey.summary, survey.options
    files = ["-" if name.startswith("<") else name for name in survey.files]
    stem = PurePath(files[0].removesuffix(".gz")).stem if len(files) == 1 and files != ["-"] else "records"
    is_too_long = "too-long" in summary.codes
    words = ["marcgreek", "convert", *files, "-o", f"{stem}-utf8.{'xml' if is_too_long else 'mrc'}"]
    if is_too_long and UNIMARC in summary.flavours:
        words += "--format", "marcxchange"
    if told := ",".join(options.candidates) or (
        options.encoding if options.encoding != AUTO else survey.advice
    ):
        words += "--from", told
    if options.flavour != AUTO:
        words += "--flavour", options.flavour
    if options.decisions and not options.decisions.name.startswith("<"):
        words += "--corrections", options.decisions.name
    if summary.codes:
        words += "--report", f"{stem}-report.html"
    return " ".join(map(_quoted, words))


def _quoted(word: str) -> str:
    """Double quotes work in every shell, Windows' too, unless the name holds what a shell expands."""
    if re.fullmatch(r"[\w./:+,=@\\-]+", word):
        return word
    return "'" + word.replace("'", "'\\''") + "'" if re.search(r'["$`!]', word) else f'"{word}"'
