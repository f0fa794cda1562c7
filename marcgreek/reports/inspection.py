"""The result of inspect, as data and as one screen of text."""

import re
from collections import Counter
from dataclasses import asdict, dataclass, field
from pathlib import PurePath
from typing import Any, NamedTuple

from marcgreek.charsets.encodings import UTF8
from marcgreek.display import counted, printable, shorten
from marcgreek.options import AUTO, FIXES, Options
from marcgreek.record import PLAIN_ASCII, UNIMARC
from marcgreek.summary import Summary, codes_worst_first, label_notes, listed

_WIDTH = 100
_HEIGHT = 24
_LABEL_WIDTH = 11


class Sample(NamedTuple):
    """A field to judge by eye: its text by encoding, the chosen one first."""

    file: str
    record: int
    tag: str
    readings: dict[str, str]


@dataclass
class Survey:
    files: list[str]
    options: Options
    summary: Summary = field(default_factory=Summary)
    greek: Counter[str] = field(default_factory=Counter)
    fixes: Counter[str] = field(default_factory=Counter)
    samples: list[Sample] = field(default_factory=list)


def as_dict(survey: Survey) -> dict[str, Any]:
    summary = survey.summary
    return {
        "files": survey.files,
        "records": summary.records,
        "flavours": dict(summary.flavours),
        "encodings": dict(summary.encodings),
        "mislabelled": [
            {"labelled": labelled, "found": found, "records": count}
            for (labelled, found), count in sorted(summary.mislabelled.items())
        ],
        "greek": {kind: survey.greek[kind] for kind in ("monotonic", "polytonic")},
        "findings": [
            {"code": code, "count": summary.codes[code], "example": asdict(summary.examples[code])}
            for code in codes_worst_first(summary)
        ],
        "samples": [sample._asdict() for sample in survey.samples],
        "fixes": {name: survey.fixes[name] for name in FIXES},
        "command": _command(survey),
    }


def as_text(survey: Survey) -> str:
    summary = survey.summary
    has_labels_to_check = summary.encodings.keys() - {PLAIN_ASCII}
    greek = (
        f"{counted(survey.greek['monotonic'], 'record')} monotonic, {survey.greek['polytonic']:,} polytonic"
    )
    sections = {
        "Records": [f"{summary.records:,}" + (f" ({listed(summary.flavours)})" if summary.flavours else "")],
        "Encodings": [listed(summary.encodings) or "none"],
        "Labels": _fitted(label_notes(summary), 3)
        or ["as found" if has_labels_to_check else "nothing to check"],
        "Greek": [greek],
        "Findings": [],
        "Text": _fitted([line for sample in survey.samples for line in _sample_lines(sample)], 8),
        "--fix": ["would change: " + ", ".join(f"{name} {survey.fixes[name]:,}" for name in FIXES)],
    }
    room = _HEIGHT - 2 - sum(map(len, sections.values()))
    sections["Findings"] = _fitted(
        [_finding_line(summary, code) for code in codes_worst_first(summary)], room
    ) or ["none"]
    lines = [
        shorten(printable(f"{'' if index else label:{_LABEL_WIDTH}}{line}"), _WIDTH)
        for label, section in sections.items()
        for index, line in enumerate(section)
    ]
    return "\n".join([*lines, printable(f"{'Next':{_LABEL_WIDTH}}{_command(survey)}")])


def _fitted(lines: list[str], room: int) -> list[str]:
    return (
        lines if len(lines) <= room else [*lines[: room - 1], f"and {len(lines) - room + 1} more: see --json"]
    )


def _finding_line(summary: Summary, code: str) -> str:
    example = summary.examples[code]
    place = f"record {example.record}" + (f" {example.tag}" if example.tag else "")
    return f"{summary.codes[code]:,} {example.level} {code}, as in {place}: {example.text or example.message}"


def _sample_lines(sample: Sample) -> list[str]:
    place = f"record {sample.record} {sample.tag}"
    if len(sample.readings) == 1:
        return [f"{place}: {text}" for text in sample.readings.values()]
    return [f"{place} as {encoding}: {text}" for encoding, text in sample.readings.items()]


def _command(survey: Survey) -> str:
    summary, options = survey.summary, survey.options
    files = ["-" if name.startswith("<") else name for name in survey.files]
    stem = PurePath(files[0].removesuffix(".gz")).stem if len(files) == 1 and files != ["-"] else "records"
    is_too_long = "too-long" in summary.codes
    words = ["marcgreek", "convert", *files, "-o", f"{stem}-utf8.{'xml' if is_too_long else 'mrc'}"]
    if is_too_long and UNIMARC in summary.flavours:
        words += "--format", "marcxchange"
    legacy = summary.encodings.keys() - {PLAIN_ASCII, UTF8}
    if options.encoding != AUTO:
        words += "--from", options.encoding
    elif "unknown-encoding" in summary.codes and legacy in ({"cp1251"}, {"cp1252"}):
        words += "--from", *legacy
    if options.flavour != AUTO:
        words += "--flavour", options.flavour
    if summary.codes:
        words += "--report", f"{stem}-report.html"
    return " ".join(map(_quoted, words))


def _quoted(word: str) -> str:
    """Double quotes work in every shell, Windows' too, unless the name holds what a shell expands."""
    if re.fullmatch(r"[\w./:+,=@\\-]+", word):
        return word
    return "'" + word.replace("'", "'\\''") + "'" if re.search(r'["$`!]', word) else f'"{word}"'
