"""The text of one subfield: every step from bytes to characters, in order."""

import re
from collections.abc import Sequence

from marcgreek.charsets import marks
from marcgreek.charsets.charset import LOST, PREFIXES, Charset
from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.iso5428 import ISO_5428
from marcgreek.charsets.marc8 import ANSEL, ASCII, GREEK_SYMBOLS
from marcgreek.detection.habits import Habits
from marcgreek.finding_codes import Notes
from marcgreek.records.coded_data import Content
from marcgreek.transcoder.sloppy.marc4j import mend_escapes
from marcgreek.transcoder.sloppy.unescaped import GreekRunReader
from marcgreek.transcoder.standard.iota import IOTA, place_iotas
from marcgreek.transcoder.standard.iso2022 import BadEscape, Machine, Run
from marcgreek.transcoder.standard.references import REFERENCE_START, expand_references

_CONTROLS = re.compile("[\0-\x1f\x7f]")
_LINE_BREAKS = re.compile("[\t-\r]+")
_NOT_CHARACTERS = re.compile(f"[{LOST}\ufffe\uffff]")
_HAS_PREFIX = re.compile(f"[{PREFIXES}]")
_NEEDS_WORK = re.compile("[\0-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_GREEK_SYMBOLS_ONLY = re.compile(rb"[abc -'\x80-\xff]*")
_LOOKAHEAD = 80  # bytes: room for a phrase in brackets or quotes


class SubfieldDecoder:
    """Decodes the subfields of one field in turn, since each leaves state for the next."""

    def __init__(
        self,
        sets: Sequence[Charset | None],
        habits: Habits,
        *,
        references: bool,
        second: Charset | None = None,
    ) -> None:
        self._machine = Machine(sets, second)
        self._g0 = sets[0] or ASCII
        self._habits = habits
        self._references = references
        self._greek = GreekRunReader(habits)
        self._left_in_greek = False

    def decode(self, data: bytes, notes: Notes, content: Content) -> str:
        """Decode, without normalising."""
        is_coded = content >= Content.CODED
        self._machine.start_subfield(ASCII if is_coded else self._g0)
        if data.rfind(b"\x1b") > 0:
            data = mend_escapes(data, self._habits, notes)
        pieces: list[str] = []
        for run in self._machine.read(data):
            if isinstance(run, BadEscape):
                notes["bad-escape"] = ""
                pieces.append("\ufffd")
            else:
                follows_text = bool(pieces) and not pieces[-1].endswith(" ")
                end = run.start + len(run.data)
                following = data[end : end + _LOOKAHEAD]
                pieces.append(self._decode_run(run, following, notes, is_coded, follows_text))
        text = "".join(pieces)
        if 0x1B in data or 0x0E in data or 0x0F in data:
            self._left_in_greek = self._machine.left is ISO_5428
        return self._finish(text, notes, content) if _NEEDS_WORK.search(text) else text

    def _decode_run(
        self, run: Run, following: bytes, notes: Notes, is_coded: bool, follows_text: bool
    ) -> str:
        left, opens_subfield = run.left, run.start == 0
        if left is GREEK_SYMBOLS and not _GREEK_SYMBOLS_ONLY.fullmatch(run.data):
            notes["greek-by-symbol-escape"] = ""
            left = ISO_5428
        may_run_on = opens_subfield and self._left_in_greek and left is ASCII and not is_coded
        if may_run_on and self._greek.runs_on(run.data, notes):
            left = ISO_5428
        if left is ISO_5428:
            text = self._greek.decode(run, following, notes, follows_text=follows_text)
        else:
            text = decode_halves(run.data, left, run.right)
            if left is ASCII and run.is_closed:
                self._greek.note_ascii(run.data)
        if LOST in text:
            _note_loss(run.data, left, run.right, notes)
        if left is ASCII and (self._references or run.right is ANSEL) and REFERENCE_START in run.data:
            text = expand_references(text, notes)
        return text

    def _finish(self, text: str, notes: Notes, content: Content) -> str:
        if _CONTROLS.search(text):
            notes["control-character"] = ""
            is_fixed = content >= Content.FIXED
            text = _CONTROLS.sub(" ", text) if is_fixed else _CONTROLS.sub("", _LINE_BREAKS.sub(" ", text))
        if content is Content.LABEL:
            text = _HAS_PREFIX.sub(LOST, text)
        elif _HAS_PREFIX.search(text):
            # The one system known to misuse ESC g also puts its marks after their letters.
            if marks.marks_follow_letters(text, expected="greek-by-symbol-escape" in notes):
                notes["marks-after-letters"] = ""
                text = marks.move_before_letters(text)
            elif IOTA in text:
                text = place_iotas(text, self._habits, notes)
            text = marks.place_marks(text, notes)
        text, lost = _NOT_CHARACTERS.subn("\ufffd", text)
        if lost and "unsupported-charset" not in notes:
            notes.setdefault("undecodable", self._machine.right.name)
        return text


def _note_loss(data: bytes, left: Charset, right: Charset, notes: Notes) -> None:
    lost_on_right = LOST in decode_halves(data, ASCII, right)
    charset = right if lost_on_right else left
    notes["undecodable" if charset.is_supported else "unsupported-charset"] = charset.name
