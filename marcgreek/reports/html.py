"""The report for a cataloguer: one self-contained page."""

from collections import defaultdict
from html import escape
from importlib import resources
from string import Template

from marcgreek.display import counted, plural, printable, spell_bytes
from marcgreek.findings import WORST_FIRST, Finding, Level
from marcgreek.summary import Summary, codes_worst_first, label_notes, listed

# A browser slows down long before it has 100,000 rows.
MOST_ROWS_OF_A_KIND = 500


class HtmlReport:
    def __init__(self) -> None:
        self._kept: defaultdict[str, list[Finding]] = defaultdict(list)

    def header(self) -> str:
        return ""

    def add(self, found: Finding) -> str:
        if len(self._kept[found.code]) < MOST_ROWS_OF_A_KIND:
            self._kept[found.code].append(found)
        return ""

    def footer(self, summary: Summary) -> str:
        totals = {"read": summary.records, "written": summary.written}
        totals |= {plural(level, summary.levels[level]): summary.levels[level] for level in WORST_FIRST}
        notes = [f"Encodings: {listed(summary.encodings)}.", *label_notes(summary), *summary.notes]
        left_out = summary.codes.total() - sum(map(len, self._kept.values()))
        if left_out:
            notes.append(
                f"This page leaves out {counted(left_out, 'finding')}: it lists the first "
                f"{MOST_ROWS_OF_A_KIND} of each kind. A .csv or .jsonl report has them all."
            )
        files = {found.file for kept in self._kept.values() for found in kept}
        sections = (
            _section(self._kept[code], summary.codes[code], len(files) > 1)
            for code in codes_worst_first(summary)
        )
        page = Template(resources.files("marcgreek.reports").joinpath("page.html").read_text("utf-8"))
        return page.substitute(
            title=_text(", ".join(sorted(filter(None, files))) or "no findings"),
            totals="".join(f"<li><b>{count:,}</b> {name}</li>" for name, count in totals.items()),
            notes="".join(f"<p>{_text(note)}</p>" for note in notes),
            sections="\n".join(sections) or "<p>There is nothing to review.</p>",
        )


def _text(value: object) -> str:
    return "" if value is None else escape(printable(str(value)))


def _section(kept: list[Finding], total: int, names_files: bool) -> str:
    first = kept[0]
    shown = (
        f"; the first {len(kept):,} are listed, {total - len(kept):,} left out" if total > len(kept) else ""
    )
    rows = "\n".join(_row(found, first.message, names_files) for found in kept)
    return (
        f'<details class="{first.level}"{"" if first.level is Level.REPAIR else " open"}>'
        f'<summary><span class="level">{first.level}</span> <b>{first.code}</b> ({total:,}{shown})</summary>'
        f"<p>{_text(first.message)}</p><table><thead><tr><th>Record</th><th>001</th><th>Field</th>"
        f"<th>Before</th><th>After</th></tr></thead><tbody>\n{rows}\n</tbody></table></details>"
    )


def _row(found: Finding, usual_message: str, names_file: bool) -> str:
    place = f"{found.record}<small>{_text(found.file)}</small>" if names_file else found.record
    field = (found.tag or "") + (f" ${found.subfield}" if found.subfield else "")
    message = "" if found.message == usual_message else f"<small>{_text(found.message)}</small>"
    return (
        f"<tr><td>{place}</td><td>{_text(found.id)}</td><td>{_text(field)}</td>"
        f'<td class="source">{_text(_before(found))}</td><td>{_text(found.text)}{message}</td></tr>'
    )


def _before(found: Finding) -> str:
    source = bytes.fromhex(found.source or "")
    is_text = found.code.startswith(("fix-", "nonfiling-")) or found.code in ("utf8-field", "double-encoded")
    return source.decode(errors="replace").replace("\x1f", "$") if is_text else spell_bytes(source)
