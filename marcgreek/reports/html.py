"""The report for a browser: one self-contained page, on which a person can decide."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable
from hashlib import blake2b
from html import escape
from importlib import resources
from string import Template

from marcgreek.decisions import CONTEXT, Decisions
from marcgreek.display import plural, printable, shorten, spell_bytes
from marcgreek.findings import WORST_FIRST, Finding, in_file
from marcgreek.reports.converted import Converted
from marcgreek.reports.groups import Group, GroupedReport, groups_of
from marcgreek.review.cells import FORMULA_START, NUMBER_START
from marcgreek.review.codes import PLAIN_REPAIRS
from marcgreek.review.correction_rules import CONTROL
from marcgreek.summary import Summary, codes_worst_first, label_notes, listed

# In characters: about 150,000 ordinary groups, which a browser still opens in a few seconds.
MOST_TEXT = 50_000_000
MOST_REPAIRS_OF_A_KIND = 500
_LONGEST_REPAIR, _LONGEST_TITLE = 400, 120
_COLUMNS = [
    *("level", "code", "count", *CONTEXT, "other reading", "message", "source", "file", "record"),
    *("correction", "accept", "key"),
]


class HtmlReport(GroupedReport[tuple[dict[str, Group], list[Finding]]]):
    def __init__(self, write: Callable[[bytes], None], decisions: Decisions | None) -> None:
        super().__init__(write, decisions)
        self._repairs: defaultdict[str, list[Finding]] = defaultdict(list)
        self._files: dict[str, None] = {}

    @staticmethod
    def prepare(converted: Converted) -> tuple[dict[str, Group], list[Finding]]:
        repairs, counts = [], Counter[str]()
        for number, own in sorted(converted.text.findings.items()):
            for raw in own:
                if raw.code in PLAIN_REPAIRS and counts[raw.code] < MOST_REPAIRS_OF_A_KIND:
                    counts[raw.code] += 1
                    repairs += converted.publish(number, [raw])
        return groups_of(converted), repairs

    def add(self, prepared: tuple[dict[str, Group], list[Finding]], file: str, records_before: int) -> None:
        groups, repairs = prepared
        self._add_groups(groups, file, records_before)
        self._files[file] = None
        for found in repairs:
            if len(kept := self._repairs[found.code]) < MOST_REPAIRS_OF_A_KIND:
                kept += in_file([found], file, records_before)

    def finish(self, summary: Summary) -> None:
        head, tail = _resource("page.html").split("$groups")
        title = _text(shorten(", ".join(self._files), _LONGEST_TITLE))
        self._write(Template(head).substitute(title=title, style=_resource("page.css")).encode())
        # The browser keeps the work on a page under this name, so another report starts afresh.
        identity = blake2b(digest_size=12)
        rows = self._rows_within(MOST_TEXT, lambda row: sum(map(len, row.values())), summary)
        for number, row in enumerate(rows):
            identity.update(f"{row['key']}{row['accept']}{row['correction']}".encode())
            self._write(
                f"{',' if number else ''}\n{_json([row.get(name, '') for name in _COLUMNS])}".encode()
            )
        settings = {
            "identity": identity.hexdigest(),
            "columns": _COLUMNS,
            "downloadColumns": [*CONTEXT, "correction", "accept", "key"],
            "patterns": {"formula": FORMULA_START, "number": NUMBER_START, "control": CONTROL.pattern},
        }
        totals = {"read": summary.records, "written": summary.written}
        totals |= {plural(level, summary.levels[level]): summary.levels[level] for level in WORST_FIRST}
        notes = [f"Encodings: {listed(summary.encodings)}.", *label_notes(summary), *summary.notes]
        repairs = (
            _repairs(self._repairs[code], summary.codes[code], len(self._files) > 1)
            for code in codes_worst_first(summary)
            if code in self._repairs
        )
        page = Template(tail).substitute(
            title=title,
            totals=", ".join(f"<b>{count:,}</b> {name}" for name, count in totals.items()),
            notes=_text(" ".join(notes)),
            verdict="" if summary.needs_review else "<p>There is nothing to review.</p>",
            repairs="<h2>Repairs</h2>" * bool(self._repairs) + "\n".join(repairs),
            settings=_json(settings),
            script=_resource("page.js"),
        )
        self._write(page.encode())


def _resource(name: str) -> str:
    return resources.files("marcgreek.reports").joinpath(name).read_text("utf-8")


def _json(value: object) -> str:
    """Without a <, no text can end the script element that holds it."""
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


def _text(value: object) -> str:
    return "" if value is None else escape(printable(str(value)))


def _repairs(kept: list[Finding], total: int, names_files: bool) -> str:
    first = kept[0]
    shown = f"; the first {len(kept):,} are listed" if total > len(kept) else ""
    rows = "\n".join(_row(found, first.message, names_files) for found in kept)
    return (
        f"<details><summary><b>{first.code}</b> ({total:,}{shown})</summary>"
        f"<p>{_text(first.message)}</p><table><thead><tr><th>Record</th><th>001</th><th>Field</th>"
        f"<th>Before</th><th>After</th></tr></thead><tbody>\n{rows}\n</tbody></table></details>"
    )


def _row(found: Finding, usual_message: str, names_file: bool) -> str:
    place = f"{found.record}<small>{_text(found.file)}</small>" if names_file else found.record
    field = (found.tag or "") + (f" ${found.subfield}" if found.subfield else "")
    message = "" if found.message == usual_message else f"<small>{_text(found.message)}</small>"
    before, after = (_text(shorten(text, _LONGEST_REPAIR)) for text in (_before(found), found.text or ""))
    return (
        f"<tr><td>{place}</td><td>{_text(found.id)}</td><td>{_text(field)}</td>"
        f'<td class="source">{before}</td><td>{after}{message}</td></tr>'
    )


def _before(found: Finding) -> str:
    source = bytes.fromhex(found.source or "")
    is_text = found.code.startswith(("fix-", "utf8-")) and b"\x1b" not in source
    text = source.decode(errors="replace").replace("\x1f", "$")
    return text if is_text and "\ufffd" not in text[:-1] else spell_bytes(source)
