"""The report for a browser: one self-contained page, on which a person can decide."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable
from hashlib import blake2b
from string import Template
from typing import NamedTuple

from marcgreek.decisions import CONTEXT, Decisions
from marcgreek.display import printable, shorten
from marcgreek.findings import Finding, in_file
from marcgreek.reports.converted import Converted
from marcgreek.reports.groups import Group, GroupedReport, groups_of
from marcgreek.reports.page_files import read_page_file, read_script, read_words
from marcgreek.reports.page_repairs import as_markup, repairs_section
from marcgreek.review.cells import CUT, FORMULA_START, NUMBER_START, fitted, to_cell
from marcgreek.review.codes import CORRECTED, PLAIN_REPAIRS
from marcgreek.review.correction_rules import RULES, Applies
from marcgreek.review.subjects import Subjects
from marcgreek.summary import Summary, label_notes, listed

# In characters: about 150,000 ordinary groups, which a browser still opens in a few seconds.
MOST_TEXT = 50_000_000
MOST_REPAIRS_OF_A_KIND = 500
_LONGEST_TITLE = 120
_COLUMNS = [
    *("level", "code", "count", *CONTEXT, "other reading", "concerns", "message", "source", "file", "record"),
    *("was", "corrected by text", "correction", "accept", "key"),
]


class BlockFindings(NamedTuple):
    groups: dict[str, Group]
    repairs: list[Finding]
    digest: bytes


class HtmlReport(GroupedReport[BlockFindings]):
    def __init__(self, write: Callable[[bytes], None], decisions: Decisions | None) -> None:
        self._words = read_words()  # now, so that a slip in them is not found after a long run
        super().__init__(write, decisions)
        self._repairs: defaultdict[str, list[Finding]] = defaultdict(list)
        self._files: dict[str, None] = {}
        # The browser keeps the work on a page under this name, so another report starts afresh.
        self._identity = blake2b(digest_size=12)

    @staticmethod
    def prepare(converted: Converted) -> BlockFindings:
        repairs, counts = [], Counter[str]()
        for number, own in sorted(converted.text.findings.items()):
            for raw in own:
                if raw.code in PLAIN_REPAIRS and counts[raw.code] < MOST_REPAIRS_OF_A_KIND:
                    counts[raw.code] += 1
                    repairs += converted.publish(number, [raw])
        groups = groups_of(converted)
        _add_corrections_by_text(groups, converted)
        return BlockFindings(groups, repairs, _digest(converted))

    def add(self, prepared: BlockFindings, file: str, records_before: int) -> None:
        self._add_groups(prepared.groups, file, records_before)
        self._files[file] = None
        self._identity.update(prepared.digest)
        for found in prepared.repairs:
            if len(kept := self._repairs[found.code]) < MOST_REPAIRS_OF_A_KIND:
                kept += in_file([found], file, records_before)

    def finish(self, summary: Summary) -> None:
        head, tail = read_page_file("page.html").split("$rows")
        title = as_markup(shorten(", ".join(self._files), _LONGEST_TITLE))
        self._write(Template(head).substitute(title=title, style=read_page_file("page.css")).encode())
        is_full = self._write_rows(summary)
        # Not the notes: they tell of files left from an earlier run, and a rerun should keep the work.
        totals = {"read": summary.records, "written": summary.written, "rejected": summary.rejected}
        self._identity.update(_json([[*map(printable, self._files)], totals]).encode())
        names_files = len(self._files) > 1
        settings = {
            "identity": self._identity.hexdigest(),
            "totals": totals,
            "isFull": is_full,
            "namesFiles": names_files,
            "columns": _COLUMNS,
            "contextColumns": CONTEXT,
            "cells": {"formulaStart": FORMULA_START, "numberStart": NUMBER_START, "cut": CUT},
            "rules": [
                {
                    "name": rule.name,
                    "pattern": rule.pattern.pattern,
                    "shortens": rule.shortens,
                    "stopsConvert": rule.applies is not Applies.ON_PAGE_ONLY,
                }
                for rule in RULES
            ],
            "words": self._words,
        }
        notes = [f"Encodings: {listed(summary.encodings)}.", *label_notes(summary), *summary.notes]
        page = Template(tail).substitute(
            title=title,
            notes=as_markup(" ".join(notes)),
            verdict="" if summary.needs_review else '<p data-word="nothing-to-review"></p>',
            repairs=repairs_section(self._repairs, summary, names_files),
            settings=_json(settings),
            script=read_script(),
        )
        self._write(page.encode())

    def _write_rows(self, summary: Summary) -> bool:
        """Return whether some were left out."""
        notes_before = len(summary.notes)
        rows = self._rows_within(MOST_TEXT, lambda row: sum(map(len, row.values())), summary)
        for number, row in enumerate(rows):
            line = f"{',' if number else ''}\n{_json([row.get(name, '') for name in _COLUMNS])}".encode()
            self._identity.update(line)
            self._write(line)
        return len(summary.notes) > notes_before


def _add_corrections_by_text(groups: dict[str, Group], converted: Converted) -> None:
    """A group that was corrected by text has no decision of its own to show what it became."""
    if not (decisions := converted.transcoder.options.decisions):
        return
    for number, own in sorted(converted.text.findings.items()):
        for raw in own:
            if raw.code == CORRECTED:
                key = Subjects(converted.keyed, number).of(raw).key
                if key not in decisions.corrections:
                    groups[key].cells.setdefault("corrected by text", fitted(to_cell(raw.text or "")))


def _digest(converted: Converted) -> bytes:
    """Tell this block under these options from any other, even one with the same findings."""
    options = [
        sorted(value) if isinstance(value, frozenset) else value
        for value in vars(converted.transcoder.options).values()
        if isinstance(value, str | int | tuple | frozenset)  # the others have no stable repr
    ]
    digest = blake2b(ascii(options).encode())
    for batch in (converted.transcoder.source, converted.output):
        for part in (batch.leaders.tobytes(), batch.fields.tags.tobytes(), batch.fields.data):
            digest.update(part)
    return digest.digest()


def _json(value: object) -> str:
    """Without a <, no text can end the script element that holds it."""
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
