"""A record's fields from bytes to text, with the findings made on the way."""

import re
import unicodedata

from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.encodings import UTF8, right_half
from marcgreek.charsets.marc8 import ASCII
from marcgreek.coded_data import content_of
from marcgreek.detection import utf8
from marcgreek.detection.examination import Verdict, default_sets
from marcgreek.detection.labels import Labels
from marcgreek.finding_codes import Notes, finding
from marcgreek.findings import Finding
from marcgreek.options import Options
from marcgreek.record import DELIMITER, MARC21, RawField, TextField, is_control
from marcgreek.transcoder.habits import Habits
from marcgreek.transcoder.normalization import normalize
from marcgreek.transcoder.subfield import SubfieldDecoder

_NOT_PLAIN = re.compile(rb"[^\x1f -~]|&#x")
_NOT_PLAIN_UTF8 = re.compile(rb"[\0-\x1e\x7f]|\x1f[^ -~]|\xef\xbf[\xbe\xbf]")
# The Latin letter on the same key, for a code typed with the keyboard left in Greek.
_SAME_KEY = dict(zip("αβψδεφγηιξκλμνοπρστθωςχυζ", "abcdefghijklmnoprstuvwxyz", strict=True))
# Past this many, a record's findings of one kind are not repeated.
_MOST_FINDINGS = 500


class FieldTranscoder:
    """Transcodes the fields of one record. The text is not yet normalised; that in findings is."""

    def __init__(self, verdict: Verdict, habits: Habits, options: Options) -> None:
        self.findings: list[Finding] = []
        self._verdict = verdict
        self._flavour = verdict.labels.flavour
        self._habits = habits
        self._form = options.normalize
        self._codes_seen: set[str] = set()

    def transcode(self, fields: list[RawField]) -> list[TextField]:
        verdict = self._verdict
        is_wide = not all(data.isascii() for _, data in fields)
        sets = default_sets(verdict.labels, verdict.encoding, has_high_bytes=is_wide)
        result = []
        for index, (tag, data) in enumerate(fields):
            encoding = verdict.exceptions.get(index)
            text = self._field(
                tag, data, sets._replace(g0=ASCII, g1=right_half(encoding)) if encoding else sets
            )
            if notes := verdict.notes.get(index):
                self._report(notes, tag, None, data, text.replace(DELIMITER, "$"))
            result.append((tag, text))
        return result

    def _field(self, tag: str, data: bytes, sets: Labels) -> str:
        plain_data = is_control(tag, data)
        if sets.g0 is ASCII and not (plain_data and 0x1F in data):
            if not _NOT_PLAIN.search(data):
                return data.decode("ascii")
            if sets.g1.codec == UTF8 and not _NOT_PLAIN_UTF8.search(data) and utf8.is_valid(data):
                return data.decode()
        references = self._flavour == MARC21 and bool(sets.g1.chars)
        decoder = SubfieldDecoder((sets.g0, sets.g1, sets.g2, sets.g3), self._habits, references=references)
        notes: Notes = {}
        if plain_data:
            text = decoder.decode(data, notes, content_of(self._flavour, tag, None))
            self._report(notes, tag, None, data, text)
            return text
        indicators, *subfields = data.split(b"\x1f")
        pieces = [indicators.decode("ascii")]
        for subfield in subfields:
            notes = {}
            code, value = _split_code(subfield, sets, notes)
            text = decoder.decode(value, notes, content_of(self._flavour, tag, code))
            if notes:
                self._report(notes, tag, code, subfield if "bad-subfield-code" in notes else value, text)
            pieces.append(code + text)
        return DELIMITER.join(pieces)

    def _report(self, notes: Notes, tag: str, code: str | None, source: bytes, text: str) -> None:
        for name, detail in notes.items():
            if len(self.findings) < _MOST_FINDINGS or name not in self._codes_seen:
                self._codes_seen.add(name)
                result = normalize(text, self._form)
                self.findings.append(
                    finding(name, detail, tag=tag, subfield=code, source=source, text=result)
                )


def _split_code(subfield: bytes, sets: Labels, notes: Notes) -> tuple[str, bytes]:
    """Take the code off a subfield. One that is not ASCII becomes the nearest letter, or else a."""
    if 0x20 <= subfield[0] < 0x7F:
        return chr(subfield[0]), subfield[1:]
    # Even a legacy field may have had its code typed in UTF-8.
    size = next((n for n in (2, 3, 4) if subfield[0] >= 0xC2 and utf8.is_valid(subfield[:n])), 1)
    is_utf8 = size > 1 and (sets.g1.codec == UTF8 or utf8.is_valid(subfield))
    typed = subfield[:size].decode() if is_utf8 else decode_halves(subfield[:1], ASCII, sets.g1)
    base = unicodedata.normalize("NFD", typed)[:1].lower()
    code = _SAME_KEY.get(base) or (base if base.isascii() and base.isalnum() else "a")
    notes["bad-subfield-code"] = code
    return code, subfield if subfield[0] == 0x1B else subfield[size if is_utf8 else 1 :]
