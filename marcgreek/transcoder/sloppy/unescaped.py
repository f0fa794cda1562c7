"""ASCII typed inside a Greek run without escaping back.

ISO 5428 has no digits, comma or full stop. Most of them fall on unassigned positions, which makes
them certain and shows the field to be sloppy. The rest are left to a rule for each kind.
"""

import re
from itertools import pairwise

from marcgreek.charsets.charset import Charset
from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.iso5428 import ISO_5428
from marcgreek.charsets.marc8 import ASCII
from marcgreek.detection.habits import Habits
from marcgreek.finding_codes import Notes
from marcgreek.transcoder.sloppy import latin_words
from marcgreek.transcoder.sloppy.brackets import find_brackets
from marcgreek.transcoder.sloppy.digits import find_numbers, has_only_numbers
from marcgreek.transcoder.sloppy.greek_run import (
    ACCENTS,
    ESCAPING,
    MONOTONIC,
    NUMBER,
    POLYTONIC,
    PUNCTUATION,
    SLOPPY,
    UNCERTAIN,
    GreekRun,
    is_polytonic,
)
from marcgreek.transcoder.sloppy.pairing import PairMatcher
from marcgreek.transcoder.sloppy.patterns import greek_pattern
from marcgreek.transcoder.sloppy.punctuation import find_punctuation
from marcgreek.transcoder.standard.iso2022 import Run

_UNASSIGNED_PUNCTUATION = b"()*+,-./:<=>"
# Also unassigned, but alone they are likelier to be damage.
_RARE_PUNCTUATION = re.compile(rb"[@_`]")
_WITH_PUNCTUATION, _WITH_DIGITS = (
    Charset(ISO_5428.name, {**ISO_5428.chars, **{byte: chr(byte) for byte in as_ascii}})
    for as_ascii in (_UNASSIGNED_PUNCTUATION, _UNASSIGNED_PUNCTUATION + b"0123456789")
)
_PUNCTUATION = re.compile(b"[%b]" % re.escape(_UNASSIGNED_PUNCTUATION))
_DIGIT = re.compile(rb"[0-9]")
_TIMES = re.compile(rb"[0-9] ?([xX]) ?(?=[0-9])")  # e.g. 96 σ. ; 17 x 24 εκ.
_SURE_DIGIT = re.compile(rb"[6-9]")
_CAPITALS = greek_pattern("{SMALL} [A-Z]{2}")  # perhaps an acronym, e.g. Τα αρχεία του FBI
# What the rules for punctuation start from: any mark but a plain accent on a vowel, or a ; or ?.
_SIGN = greek_pattern("[{MARK};?](?<!{ACUTE}(?={VOWEL}))")


class GreekRunReader:
    """Decodes the left-half Greek runs of one field, remembering how it was typed."""

    def __init__(self, habits: Habits) -> None:
        self._habits = habits
        self._pairs = PairMatcher()
        self._is_sloppy = self._has_run_on = False

    def note_ascii(self, data: bytes) -> None:
        self._pairs.note_ascii(data)

    def runs_on(self, data: bytes, notes: Notes) -> bool:
        """Tell whether a subfield that the standard reads as ASCII goes on in the last one's Greek."""
        lead = latin_words.greek_lead(data)
        if lead < (1 if self._is_sloppy else latin_words.RUN_ON_LEAD):
            return False
        is_sure = lead >= (latin_words.SURE_LEAD if self._is_sloppy else latin_words.SURE_RUN_ON_LEAD)
        notes["misplaced-escape" if is_sure else "greek-run-on"] = ""
        self._is_sloppy = self._has_run_on = True
        return True

    def decode(self, source: Run, following: bytes, notes: Notes, *, follows_text: bool) -> str:
        data = source.data
        has_punctuation = _PUNCTUATION.search(data) is not None
        if has_punctuation:
            notes[PUNCTUATION] = ""
        has_digits = _DIGIT.search(data) is not None
        has_sure_digit = has_digits and _SURE_DIGIT.search(data) is not None  # e.g. Αθήνα, 1984
        is_sloppy = self._is_sloppy or has_punctuation or has_sure_digit
        run = GreekRun(data, source.is_closed, following, is_sloppy, self._habits, notes, [])
        left = _WITH_PUNCTUATION
        if has_digits and has_only_numbers(run, self._pairs):
            notes[NUMBER], left = "", _WITH_DIGITS
        elif has_digits:
            find_numbers(run, self._pairs, follows_text=follows_text)
        for match in _TIMES.finditer(data) if has_digits and run.is_sloppy else ():
            run.read_sign_as_ascii(match.start(1))
        if b"[" in data or b"]" in data:
            find_brackets(run, self._pairs)
        if _SIGN.search(data):
            find_punctuation(run, self._pairs)
        if _RARE_PUNCTUATION.search(data) and run.is_in_sloppy_file():
            for match in _RARE_PUNCTUATION.finditer(data):
                run.read_sign_as_ascii(match.start(), is_certain=run.is_sloppy)
        _find_latin(run, was_escaped=source.start > 0, has_run_on=self._has_run_on)
        self._is_sloppy = run.is_sloppy
        if run.is_sloppy and notes:
            self._habits.vote(ESCAPING, SLOPPY)
            self._habits.vote(ACCENTS, POLYTONIC if is_polytonic(data) else MONOTONIC)
        return _decode_spans(run, left, source.right)


def _find_latin(run: GreekRun, *, was_escaped: bool, has_run_on: bool) -> None:
    is_suspect = run.is_sloppy or not was_escaped
    looks_valid = run.is_closed and not is_suspect
    if looks_valid and not latin_words.NOT_GREEK_SPELLING.search(run.data):
        return
    data = _without_ascii(run)
    if not latin_words.may_hold_latin(data):
        return
    is_only_unclosed = not is_suspect and not run.is_closed  # e.g. Ελλάς in Europe
    has_acronym = is_only_unclosed and _CAPITALS.search(data) and run.is_in_sloppy_file()
    is_worth_weighing = is_suspect or has_acronym or _has_odd_spelling(run.data)
    if not is_worth_weighing:
        return
    is_sloppy = run.is_sloppy or (not run.is_closed and run.is_in_sloppy_file())
    words = latin_words.latin_words(data, is_valid=False, was_escaped=was_escaped, is_sloppy=is_sloppy)
    needs_more_proof = bool(words) and looks_valid and not run.is_in_sloppy_file()
    if needs_more_proof:
        words = latin_words.latin_words(data, is_valid=True, was_escaped=was_escaped)
    never_escaped_back = has_run_on or (was_escaped and not looks_valid)
    for start, end, lead in words:
        if lead > 0:
            is_sure = lead >= latin_words.SURE_LEAD and never_escaped_back
            end += data[end : end + 1] in (b"?", b";")
            run.read_as_ascii(start, end, "misplaced-escape" if is_sure else "unescaped-latin")
        elif is_sloppy:
            run.notes[UNCERTAIN] = ""


def _has_odd_spelling(data: bytes) -> bool:
    if latin_words.NOT_GREEK_SPELLING.search(data):
        return True
    return any(latin_words.is_rare_pair(*pair) for pair in set(pairwise(data + b" ")))


def _without_ascii(run: GreekRun) -> bytes:
    """Blank what is known to be ASCII, so that it is no part of any word."""
    if not run.ascii_spans:
        return run.data
    data = bytearray(run.data)
    for start, end in run.ascii_spans:
        data[start:end] = (b"." if data[start] == ord("'") else b"*") * (end - start)
    return bytes(data)


def _decode_spans(run: GreekRun, left: Charset, right: Charset) -> str:
    if not run.ascii_spans:
        return decode_halves(run.data, left, right)
    data, pieces, position = run.data, [], 0
    for start, end in sorted(run.ascii_spans):
        if start > position:
            pieces.append(decode_halves(data[position:start], left, right))
        pieces.append(decode_halves(data[max(start, position) : end], ASCII, right))
        position = max(end, position)
    return "".join(pieces) + decode_halves(data[position:], left, right)
