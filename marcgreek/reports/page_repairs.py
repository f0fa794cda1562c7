"""The review page's tables of repairs, which need no decision. The page's script fills in their words."""

from collections.abc import Mapping
from html import escape

from marcgreek.display import printable, shorten, spell_bytes
from marcgreek.findings import Finding
from marcgreek.summary import Summary, codes_worst_first

_LONGEST_REPAIR = 400
_HEADINGS = (
    '<th data-word="record"></th><th>001</th><th data-word="field"></th>'
    '<th data-word="before"></th><th data-word="after"></th>'
)


def as_markup(value: object) -> str:
    return "" if value is None else escape(printable(str(value)))


def repairs_section(repairs: Mapping[str, list[Finding]], summary: Summary, names_files: bool) -> str:
    tables = [
        _table(repairs[code], summary.codes[code], names_files)
        for code in codes_worst_first(summary)
        if code in repairs
    ]
    return '<h2 data-word="repairs"></h2>' + "\n".join(tables) if tables else ""


def _table(kept: list[Finding], total: int, names_files: bool) -> str:
    code, message = kept[0].code, kept[0].message
    cut = f'<p data-word="first-listed" data-n="{len(kept)}"></p>' if total > len(kept) else ""
    rows = "\n".join(_row(found, message, names_files) for found in kept)
    return (
        f'<details><summary><span data-finding="{code}">{as_markup(message)}</span> '
        f'(<span data-word="times" data-n="{total}"></span>)</summary>'
        f'<p class="quiet" lang="en"><code>{code}</code>: {as_markup(message)}</p>{cut}'
        f"<table><thead><tr>{_HEADINGS}</tr></thead><tbody>\n{rows}\n</tbody></table></details>"
    )


def _row(found: Finding, usual_message: str, names_file: bool) -> str:
    place = f"{found.record}<small>{as_markup(found.file)}</small>" if names_file else found.record
    field = (found.tag or "") + (f" ${found.subfield}" if found.subfield else "")
    message = "" if found.message == usual_message else f"<small>{as_markup(found.message)}</small>"
    before, after = (as_markup(shorten(text, _LONGEST_REPAIR)) for text in (_before(found), found.text or ""))
    return (
        f"<tr><td>{place}</td><td>{as_markup(found.id)}</td><td>{as_markup(field)}</td>"
        f'<td class="source">{before}</td><td>{after}{message}</td></tr>'
    )


def _before(found: Finding) -> str:
    source = bytes.fromhex(found.source or "")
    is_text = found.code.startswith(("fix-", "utf8-")) and b"\x1b" not in source
    text = source.decode(errors="replace").replace("\x1f", "$")
    return text if is_text and "\ufffd" not in text[:-1] else spell_bytes(source)
