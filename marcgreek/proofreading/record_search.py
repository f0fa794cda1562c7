"""The search of one suspect record: it reports what earlier programs did to the text, or mends it."""

from collections import defaultdict
from typing import NamedTuple

from marcgreek.charsets.normalization import normalize, normalize_field
from marcgreek.display import differing_words
from marcgreek.finding_codes import RawFinding, finding
from marcgreek.proofreading.damage import Damage, find_damage
from marcgreek.proofreading.dropped_escapes import find_dropped_escapes
from marcgreek.proofreading.misreadings import Mending
from marcgreek.proofreading.mojibake import find_mojibake
from marcgreek.proofreading.references import expand_letters
from marcgreek.records.arrays import Array
from marcgreek.records.batch import Batch
from marcgreek.records.record import DELIMITER, is_control, parts_of
from marcgreek.spelling.text_costs import GONE
from marcgreek.transcoder.sloppy.greek_run import ACCENTS, ESCAPING, POLYTONIC, SLOPPY
from marcgreek.transcoder.stage import Transcoder

_RETYPE = "Export it again, or retype it."
_SHOWN = 200  # characters of the mended text in a message


class _Subfield(NamedTuple):
    field: int
    place: int
    tag: str
    code: str | None  # None for a field of plain data
    source: bytes
    text: str


class Search:
    def __init__(self, transcoder: Transcoder, text: Batch, record: int, *, has_ascii_suspect: bool) -> None:
        self._source, self._options, self._habit = (
            transcoder.source.fields,
            transcoder.options,
            transcoder.habit,
        )
        self._has_ascii_suspect, self.subfields = has_ascii_suspect, list[_Subfield]()
        for index in text.fields_of(record):
            data = self._source[index]
            if has_ascii_suspect or text.fields.is_wide[index]:
                unnormalised = data.decode() if data == text.fields[index] else transcoder.decode(index)
                self.subfields += _split(index, self._source.tag(index), data, unnormalised)
        self.texts = {key: each.text for key, each in enumerate(self.subfields)}
        self._findings: list[tuple[int, RawFinding]] = []

    def run(self, may_be_misread: Array | None) -> list[RawFinding]:
        """`may_be_misread` tells the batch's fields to search for a mistake, if one here is suspect."""
        searched = set()
        if may_be_misread is not None:
            searched = {key for key, each in enumerate(self.subfields) if may_be_misread[each.field]}
        if self._has_ascii_suspect:
            self._report(find_dropped_escapes(self.texts))
            # Letters that were written as codes may be garbled in their turn.
            searched |= self._expand_references()
        self._report(
            find_mojibake({key: self.texts[key] for key in sorted(searched) if self._is_searchable(key)})
        )
        self._report_damage()
        return [found for _, found in sorted(self._findings, key=lambda each: each[0])]

    def _report_damage(self) -> None:
        """Whatever no mistake of the whole subfield explains, and whatever a mending left."""
        doubted = {key for key, found in self._findings if found.code == "double-encoded"}
        normal, fields = (
            {key: normalize(text, "nfc") for key, text in self.texts.items()},
            defaultdict[int, str](str),
        )
        for key, text in normal.items():
            fields[self.subfields[key].field] += text
        for key, text in normal.items():
            if key not in doubted and self._is_searchable(key):
                found = find_damage(text, fields[self.subfields[key].field], self._is_sloppy_and_monotonic)
                if isinstance(found, Mending):
                    self._report({key: found})
                    # A mending must not hide other damage.
                    found = (
                        find_damage(self.texts[key], text, bool) if self.texts[key] == found.text else None
                    )
                if isinstance(found, Damage):
                    self._note(key, "damaged-text", found.what, found.guess, found.concerns)
                elif found:
                    self._report({key: found})

    def _is_sloppy_and_monotonic(self) -> bool:
        return self._habit(ESCAPING) == SLOPPY and self._habit(ACCENTS) != POLYTONIC

    def _is_searchable(self, key: int) -> bool:
        """Leave out text in which the transcoder has just marked a loss, which it reports itself."""
        text = self.texts[key]
        is_lossy = GONE in text and text.count(GONE) > self.subfields[key].source.count(GONE.encode())
        return not (is_lossy or text.isascii())

    def _expand_references(self) -> set[int]:
        expanded = set()
        for key, text in self.texts.items():
            # In MARC-8, &#x0026; is how a writer says that an ampersand opens no reference.
            is_literal = self.subfields[key].source.count(b"&#x0026;") > text.count("&#x0026;")
            if found := expand_letters(text.replace("&", DELIMITER) if is_literal else text):
                letters = found[1].replace(DELIMITER, "&") if is_literal else found[1]
                if "references" in self._options.fix:
                    self.texts[key] = letters
                    expanded.add(key)
                if key in expanded:
                    self._note(key, "fix-references", found[0])
                else:
                    self._note(key, "unexpanded-reference", found[0], letters)
        return expanded

    def _report(self, mendings: dict[int, Mending]) -> None:
        for key, (mistake, text, is_certain) in mendings.items():
            if text is None:
                self._note(key, "double-encoded", f"{mistake}, and bytes are gone. {_RETYPE}")
            elif is_certain and "mojibake" in self._options.fix:
                self.texts[key] = text
                self._note(key, "fix-mojibake", mistake)
            else:
                shown = normalize(text, "nfc")
                shown = shown if len(shown) <= _SHOWN else shown[:_SHOWN] + "…"
                advice = (
                    f"Mended, it reads “{shown}”. If that is right, use --fix mojibake."
                    if is_certain
                    else f"It may have read “{shown}”, but cannot be mended safely. {_RETYPE}"
                )
                self._note(key, "double-encoded", f"{mistake}. {advice}", text)

    def _note(
        self, key: int, code: str, detail: str, other: str = "", concerns: tuple[str, ...] = ()
    ) -> None:
        field, place, tag, subfield, source, _ = self.subfields[key]
        text, other = (normalize(each, self._options.normalize) for each in (self.texts[key], other))
        concerns = concerns or (differing_words(text, other) if other else ())
        self._findings.append(
            (key, finding(code, detail, tag, subfield, source, text, None, field, place, concerns, other))
        )

    def mended(self) -> dict[int, bytes]:
        changed = {each.field for key, each in enumerate(self.subfields) if self.texts[key] != each.text}
        texts: dict[int, str] = {}
        for key, (field, _, _, code, _, _) in enumerate(self.subfields):
            if field in changed:
                start = (
                    ""
                    if code is None
                    else texts.get(field, self._source[field][:2].decode()) + DELIMITER + code
                )
                texts[field] = start + self.texts[key]
        form = self._options.normalize
        return {
            field: normalize_field(self._source.tag(field), text, form).encode()
            for field, text in texts.items()
        }


def _split(index: int, tag: str, data: bytes, text: str) -> list[_Subfield]:
    if is_control(tag, data):
        return [_Subfield(index, 0, tag, None, data, text)]
    # A code that had to be guessed stays in the source, as in the transcoder's findings.
    return [
        _Subfield(index, place, tag, part[0], source.removeprefix(part[0].encode()), part[1:])
        for part, (place, source) in zip(text.split(DELIMITER)[1:], parts_of(tag, data), strict=True)
    ]
