"""What earlier programs did to a record's text: one step that reports it and, if asked, mends it."""

from collections.abc import Container
from typing import NamedTuple

from marcgreek.edits.dropped_escapes import find_dropped_escapes
from marcgreek.edits.mojibake import Reading, find_mojibake
from marcgreek.edits.references import expand_letters
from marcgreek.edits.suspects import ascii_suspects, misread_suspects
from marcgreek.finding_codes import finding
from marcgreek.findings import Finding
from marcgreek.options import Options
from marcgreek.record import DELIMITER, FIELD_END, RawField, TextField, is_control
from marcgreek.transcoder.normalization import normalize

_SHOWN = 200  # characters of the mended text in a message


class _Subfield(NamedTuple):
    field: int
    tag: str
    code: str | None  # None for a field of plain data
    source: bytes
    text: str


def check_garbled(
    fields: list[TextField], sources: list[RawField], unicode_fields: Container[int], options: Options
) -> tuple[list[Finding], dict[int, TextField]]:
    """Return the findings, and the mended fields by index.

    `fields` are decoded from `sources` but not yet normalised. `unicode_fields` has the indexes of
    those that were Unicode already.
    """
    unicode_data = (data for index, (_, data) in enumerate(sources) if index in unicode_fields)
    has_triggers = ascii_suspects(FIELD_END.join(data for _, data in sources)).size > 0
    is_odd = misread_suspects(FIELD_END.join(unicode_data)).size > 0
    if not has_triggers and not is_odd:
        return [], {}
    step = _Step(_split(fields, sources), options)
    searched = {key for key, each in enumerate(step.subfields) if is_odd and each.field in unicode_fields}
    if has_triggers:
        step.report(find_dropped_escapes(step.texts))
        # Letters that were written as codes may be garbled in their turn.
        searched |= step.expand_references()
    step.report(find_mojibake({key: step.texts[key] for key in sorted(searched) if step.is_searchable(key)}))
    return [found for _, found in sorted(step.findings, key=lambda each: each[0])], step.mended(fields)


def _split(fields: list[TextField], sources: list[RawField]) -> list[_Subfield]:
    subfields = []
    for index, ((tag, text), (_, data)) in enumerate(zip(fields, sources, strict=True)):
        if is_control(tag, data):
            subfields.append(_Subfield(index, tag, None, data, text))
            continue
        for part, source in zip(text.split(DELIMITER)[1:], data.split(b"\x1f")[1:], strict=True):
            # A code that had to be guessed stays in the source, as in the transcoder's findings.
            subfields.append(_Subfield(index, tag, part[0], source.removeprefix(part[0].encode()), part[1:]))
    return subfields


class _Step:
    def __init__(self, subfields: list[_Subfield], options: Options) -> None:
        self.subfields, self._options = subfields, options
        self.texts = {key: each.text for key, each in enumerate(subfields)}
        self.findings: list[tuple[int, Finding]] = []

    def is_searchable(self, key: int) -> bool:
        """Leave out text in which the transcoder has just marked a loss, which it reports itself."""
        text = self.texts[key]
        return not text.isascii() and text.count("\ufffd") <= self.subfields[key].source.count(
            "\ufffd".encode()
        )

    def expand_references(self) -> set[int]:
        expanded = set()
        for key, text in self.texts.items():
            if found := expand_letters(text):
                if "references" in self._options.fix:
                    self.texts[key] = found[1]
                    expanded.add(key)
                self._note(key, "fix-references" if key in expanded else "unexpanded-reference", found[0])
        return expanded

    def report(self, readings: dict[int, Reading]) -> None:
        for key, (mistake, text, is_certain) in readings.items():
            if text is None:
                self._note(
                    key, "double-encoded", f"{mistake}, and bytes are gone. Export it again, or retype it."
                )
            elif is_certain and "mojibake" in self._options.fix:
                self.texts[key] = text
                self._note(key, "fix-mojibake", mistake)
            else:
                shown = normalize(text, "nfc")
                shown = shown if len(shown) <= _SHOWN else shown[:_SHOWN] + "…"
                advice = (
                    f"Mended, it reads “{shown}”. If that is right, use --fix mojibake."
                    if is_certain
                    else f"It may have read “{shown}”, but cannot be mended safely. Export it again, or retype it."
                )
                self._note(key, "double-encoded", f"{mistake}. {advice}")

    def _note(self, key: int, code: str, detail: str) -> None:
        subfield, text = self.subfields[key], normalize(self.texts[key], self._options.normalize)
        found = finding(
            code, detail, tag=subfield.tag, subfield=subfield.code, source=subfield.source, text=text
        )
        self.findings.append((key, found))

    def mended(self, fields: list[TextField]) -> dict[int, TextField]:
        changed = {each.field: "" for key, each in enumerate(self.subfields) if self.texts[key] != each.text}
        for key, each in enumerate(self.subfields):
            if each.field in changed:
                if each.code is not None:
                    changed[each.field] = (
                        (changed[each.field] or fields[each.field][1][:2]) + DELIMITER + each.code
                    )
                changed[each.field] += self.texts[key]
        return {index: (fields[index][0], data) for index, data in changed.items()}
