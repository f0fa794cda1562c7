"""ASCII punctuation on the positions where ISO 5428 has its marks, ano teleia and question mark.

Evidence: a mark needs a vowel, iota subscript needs α, η or ω, and quotes pair up.
"""

import re

from marcgreek.transcoder.sloppy.greek_run import (
    INNER_ACCENT,
    QUESTION_MARK,
    STANDARD,
    VOWELS,
    GreekRun,
    is_polytonic,
)
from marcgreek.transcoder.sloppy.question_marks import find_question_marks

_NO_VOWEL = rb"(?![!-'\x80-\xff]{0,3}[%b])" % VOWELS
_WORD_ENDS = rb"(?![!-']{0,3}[A-\\^-~\x80-\xff]|\][!-'A-~])"
_NO_CARRIER = rb"(?![!-'\x80-\xff]{0,4}[aj}AJ\]])"

# Each pattern opens with its sign, which lets the search skip to it.
_CERTAIN = re.compile(
    b"|".join(
        (
            rb";(?<=[ .6-9)];)",  # ISBD
            rb"\?(?:(?<=[(.-]\?)|(?=[)-]|\](?![!-'A-~]))(?<=[0-9]\?)|(?=\](?![!-'A-~])))",  # [199-?], 1850?-
            rb"%(?:(?<=[0-9]%)|(?<=[0-9] %))" + _WORD_ENDS,
            rb"&(?:(?<= &)(?![!-'A-~\x80-\xff])|(?<=[.A-Z]&)(?=[BDEIKM-QSVXZ])|(?<=\.&)(?=[A-Z]{2}))",
            rb"\$(?:(?=[0-9])|(?<=[0-9]\$)" + _WORD_ENDS + b")",
            rb"#(?=[0-9])",
            rb"!(?<=[^ #-']!)(?![!-']{0,3}[A-~\x80-\xff])",
        )
    )
)
_STANDARD_QUESTION_MARK = re.compile(rb"\?(?<=[A-~]\?)(?!\])")
_QUESTION_MARK_AFTER_YEAR = re.compile(rb"\?(?<=[0-9]{3}\?)(?![)\]-])")

_STRAY_QUOTE = re.compile(b'"' + _NO_VOWEL)
# The group is the word that it may open.
_QUOTE = re.compile(rb"\"(?:(?<![^ (\[0:/-]\")(?=([!-'0-9A-~\x80-\xff]{1,40}))|(?<=[^ ]\")%b)" % _WORD_ENDS)
_TAKES_NO_ACCENT = re.compile(rb"[^%b]|.*[!-$].*[A-~]|[A-^]{2}" % VOWELS)
_MONOSYLLABLE = re.compile(rb"(?i:[afr][ly]|[%b])[^!-'%b]?\Z" % (VOWELS, VOWELS))
_CLOSES_IN_ASCII = re.compile(rb'\x1b\(B[0-9A-Za-z][^"\x1b]*(?<! )(?:\x1b\(S)?"(?![!-\'0-9A-~\x1b])')
_VOWEL = re.compile(rb"[%b]" % VOWELS)

_APOSTROPHE = re.compile(rb"'(?<![!-'aj}AJ\]\x80-\xff]')(?:%b|(?=[%%&]))" % _NO_CARRIER)
_NUMERAL = re.compile(rb"(?<![!-'A-~])(?:[LMNOPQRS]?[AJ]|[lmn]?[aj])'" + _WORD_ENDS)
_AFTER_CARRIER = re.compile(rb"'(?<=[aj}AJ\]]')" + _WORD_ENDS)
# σ', μ', ν', τ', θ', γι', δι', απ', επ', υπ', αφ', εφ', κατ', μετ', παρ', καθ', αντ', αλλ', or no word.
_ELISION = re.compile(
    rb"(?<![!-'A-~\x80-\xff])(?i:[vopxk]|[de]l|[afy]s|[af]z|ma[xk]|ofx|sau|apx|ann)?'"
    rb"(?=\"?[aj}AJ\]][\"A-~]{2})"
)


def find_punctuation(run: GreekRun) -> None:
    data = run.data
    for match in _CERTAIN.finditer(data):
        run.read_sign_as_ascii(match.start())
    if _STRAY_QUOTE.search(data):
        _find_quotes(run)
    if b"'" in data:
        _find_apostrophes(run)
    if run.is_sloppy and b"?" in data:
        for match in _QUESTION_MARK_AFTER_YEAR.finditer(data):
            run.read_sign_as_ascii(match.start())
        if _STANDARD_QUESTION_MARK.search(data):
            run.habits.vote(QUESTION_MARK, STANDARD)
    if b";" in data and (run.is_sloppy or not run.is_closed or data.endswith(b";")):
        find_question_marks(run)


def _find_quotes(run: GreekRun) -> None:
    """A closing quote has no letter. Of the words before it, the one that least needs an accent opens."""
    openers: list[tuple[int, int]] = []
    is_accented = INNER_ACCENT.search(run.data) is not None
    for match in _QUOTE.finditer(run.data):
        place, word = match.start(), match[1]
        if word:
            rank = 0 if _TAKES_NO_ACCENT.match(word) else 1 if _MONOSYLLABLE.match(word) else 2
            if rank < 2 or not is_accented:
                openers.append((rank, place))
            continue
        if openers and b'"' not in run.open_quotes:
            (rank, opener), *others = sorted(openers)
            is_certain = rank < 2 and not (others and others[0][0] == rank)
            run.read_sign_as_ascii(opener, is_certain=is_certain)
            run.read_sign_as_ascii(place)
        elif b'"' in run.open_quotes or (run.is_sloppy and not _VOWEL.match(run.data, place - 1)):
            run.read_sign_as_ascii(place)
        run.open_quotes.discard(b'"')
        openers = []
    # Before an escape, a quote may open words in the next set.
    opens_next_run = run.data.endswith((b' "', b'("')) and b'"' not in run.open_quotes
    if opens_next_run and _CLOSES_IN_ASCII.match(run.following):
        run.read_sign_as_ascii(len(run.data) - 1)
        run.open_quotes.add(b'"')
    for _, place in openers if run.is_sloppy else ():
        if _STRAY_QUOTE.match(run.data, place):
            run.read_sign_as_ascii(place)
            run.open_quotes.add(b'"')


def _find_apostrophes(run: GreekRun) -> None:
    data, is_quoting = run.data, False
    for match in _APOSTROPHE.finditer(data):
        place = match.start()
        before, after = data[place - 1 : place], data[place + 1 : place + 2]
        is_quoting = is_quoting or (before in b" (" and after.isalpha())
        # Next to an escape or a breathing, it may yet be the iota of a well-formed word.
        if run.is_sloppy or (before and after not in (b"%", b"&")):
            run.read_sign_as_ascii(
                place, is_certain=run.is_sloppy or not (before + after).isalpha() or not after
            )
    if is_polytonic(data):
        return
    is_well_formed = run.is_closed and not run.is_sloppy
    for match in () if is_well_formed else _ELISION.finditer(data):
        is_quoting = is_quoting or len(match[0]) == 1
        run.read_sign_as_ascii(match.end() - 1, is_certain=run.is_in_sloppy_monotonic())
    numerals = {match.end() - 1: match[0] for match in _NUMERAL.finditer(data)}
    for match in _AFTER_CARRIER.finditer(data):
        place = match.start()
        numeral = numerals.get(place, b"")
        if is_well_formed and not numeral.isupper():
            continue
        if run.is_in_sloppy_monotonic():
            run.read_sign_as_ascii(place, is_certain=bool(numeral) or is_quoting)
        elif len(numeral) == 2 or (numeral and not is_well_formed):
            run.read_sign_as_ascii(place, is_certain=False)
