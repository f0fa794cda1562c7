"""ASCII punctuation on the positions where ISO 5428 has its marks, ano teleia and question mark.

Evidence: a mark needs a vowel, iota subscript needs α, η or ω, and quotes pair up.
"""

from collections.abc import Iterator

from marcgreek.transcoder.sloppy.greek_run import (
    INNER_ACCENT,
    QUESTION_MARK,
    STANDARD,
    GreekRun,
    is_polytonic,
)
from marcgreek.transcoder.sloppy.pairing import (
    CERTAIN,
    CLEAR_MARGIN,
    STRAIGHT_QUOTES,
    Closer,
    Opener,
    PairMatcher,
    Settled,
    Sign,
)
from marcgreek.transcoder.sloppy.patterns import CLASSES, greek_pattern
from marcgreek.transcoder.sloppy.question_marks import find_question_marks

_NO_VOWEL = "(?![{MARK}{RIGHT_HALF}]{0,3}{VOWEL})"
_NO_CARRIER = "(?![{MARK}{RIGHT_HALF}]{0,4}{CARRIER})"
# A lone Ω is a bracket.
_WORD_ENDS = "(?!{MARK}{0,3}[Α-ΨϠ-ϡ{RIGHT_HALF}]|Ω[{MARK}{LETTER}])"

# Each pattern opens with its sign, which lets the search skip to it.
_CERTAINLY_ASCII = greek_pattern(
    "|".join(
        (
            r";(?<=[ .6-9)];)",  # e.g. 532 σ. ; 24 εκ.
            # e.g. Εστία, [199-?]
            r"\?(?:(?<=[(.-]\?)|(?=[)-]|\](?![{MARK}{LETTER}]))(?<=[0-9]\?)|(?=\](?![{MARK}{LETTER}])))",
            r"%(?:(?<=[0-9]%)|(?<=[0-9] %))" + _WORD_ENDS,  # e.g. το 25% των πόλεων
            # Alone, or before a capital that takes no breathing, e.g. Νικολάου & Σία
            r"&(?:(?<= &)(?![{MARK}{LETTER}{RIGHT_HALF}])"
            r"|(?<=[.Α-Φ]&)(?=[ΒΓΔΖΘΚΛΜΝΞΠΣΤΦ])|(?<=\.&)(?=[Α-Φ]{2}))",
            r"\$(?:(?=[0-9])|(?<=[0-9]\$)" + _WORD_ENDS + ")",
            r"#(?=[0-9])",  # e.g. Το Ημερολόγιο Της Μυρτώς #3
            # e.g. Ζήτω, η πόλη!
            r"!(?<=[^ {DIAERESIS}{PERISPOMENI}{BREATHING}{IOTA_SUBSCRIPT}]!)"
            r"(?!{MARK}{0,3}[{LETTER}{RIGHT_HALF}])",
        )
    )
)
_STANDARD_QUESTION_MARK = greek_pattern(r"{QUESTION_MARK}(?<={LETTER}{QUESTION_MARK})(?!\])")
_QUESTION_MARK_AFTER_YEAR = greek_pattern(r"\?(?<=[0-9]{3}\?)(?![)\]-])")

_STRAY_QUOTE = greek_pattern('"' + _NO_VOWEL)  # e.g. το "Στενό", 1990
# The group is the word that it may open.
_QUOTE = greek_pattern(
    r'"(?:(?<![^ (\[«:/-]")(?=([{MARK}0-9{LETTER}{RIGHT_HALF}]{1,40}))|(?<=[^ ]")' + _WORD_ENDS + ")"
)
_TAKES_NO_ACCENT = greek_pattern(
    "[^{VOWEL}]"  # e.g. το "Στενό", 1990
    "|.*[{GRAVE}{ACUTE}{DIAERESIS}{PERISPOMENI}].*{LETTER}"  # it has one, e.g. η "Ελλάδα"
    "|{CAPITAL}{2}"  # e.g. "ΑΘΗΝΑ"
)
# e.g. Θέμα, "Ας δούμε την πόλη"
_MONOSYLLABLE = greek_pattern(r"(?i:[αεο][ιυ]|{VOWEL})[^{MARK}{VOWEL}]?\Z")
_CLOSES_IN_ASCII = greek_pattern(r'\x1b\(B[0-9A-Za-z][^"\x1b]*(?<! )(?:\x1b\(S)?"(?![{MARK}0-9{LETTER}\x1b])')
# Only their order matters, and that each is clear of the next.
_TAKES_NO_ACCENT_LEAD, _MONOSYLLABLE_LEAD = 2 * CLEAR_MARGIN, CLEAR_MARGIN

# With no letter to carry an iota, e.g. Απ' όλα, σ' αυτό
_APOSTROPHE = greek_pattern("'(?<![{MARK}{CARRIER}{RIGHT_HALF}]')(?:" + _NO_CARRIER + "|(?={BREATHING}))")
# e.g. Τόμος ΙΑ', 1990
_NUMERAL = greek_pattern("(?<![{MARK}{LETTER}])(?:[ΙΚΛΜΝΞΟΠ]?[ΑΗ]|[ικλ]?[αη])'" + _WORD_ENDS)
_AFTER_CARRIER = greek_pattern("'(?<={CARRIER}')" + _WORD_ENDS)  # e.g. Ρόδα και Μήλα, Τόμος Α'
# A word that elides, or none, straight before a letter that could carry an iota, e.g. Μπουένος 'Αιρες
_ELISION = greek_pattern(
    "(?<![{MARK}{LETTER}{RIGHT_HALF}])(?i:[σμντθ]|[γδ]ι|[αευ]π|[αε]φ|κα[τθ]|μετ|παρ|αντ|αλλ)?'"
    "(?={ACUTE}?{CARRIER}[{ACUTE}{LETTER}]{2})"
)


def find_punctuation(run: GreekRun, pairs: PairMatcher) -> None:
    data = run.data
    for match in _CERTAINLY_ASCII.finditer(data):
        run.read_sign_as_ascii(match.start())
    if _STRAY_QUOTE.search(data):
        pairs.match(run, _quotes(run, pairs))
    if b"'" in data:
        _find_apostrophes(run)
    if run.is_sloppy and b"?" in data:
        for match in _QUESTION_MARK_AFTER_YEAR.finditer(data):
            run.read_sign_as_ascii(match.start())
        if _STANDARD_QUESTION_MARK.search(data):
            run.habits.vote(QUESTION_MARK, STANDARD)
    may_ask_in_ascii = not run.is_well_formed() or data.endswith(b";")
    if may_ask_in_ascii and b";" in data:
        find_question_marks(run)


def _quotes(run: GreekRun, pairs: PairMatcher) -> Iterator[Sign]:
    """A closing quote has no letter. Of the words before it, the one that least needs an accent opens."""
    data = run.data
    is_accented = INNER_ACCENT.search(data) is not None
    for match in _QUOTE.finditer(data):
        place, word = match.start(), match[1]
        if not word:
            may_be_late_accent = data[place - 1] in CLASSES["VOWEL"] and not pairs.is_open(STRAIGHT_QUOTES)
            lead_alone = 0 if may_be_late_accent else CERTAIN
            yield Closer(STRAIGHT_QUOTES, place, CERTAIN, lead_alone, is_invalid_greek=True)
            continue
        lead = _opening_lead(word)
        needs_accent = is_accented and not lead  # e.g. Εφημερίδα "Φάρος της Όθρυος"
        if not needs_accent:
            is_stray = _STRAY_QUOTE.match(data, place) is not None
            yield Opener(STRAIGHT_QUOTES, place, lead, needs_no_closer=is_stray, is_guess=not lead)
    may_open_next_run = data.endswith((b' "', b'("')) and not pairs.is_open(STRAIGHT_QUOTES)
    if may_open_next_run and _CLOSES_IN_ASCII.match(run.following):
        run.read_sign_as_ascii(len(data) - 1)  # e.g. Οδηγός, για το "Windows"
        yield Settled(STRAIGHT_QUOTES, opens=True)


def _opening_lead(word: bytes) -> int:
    if _TAKES_NO_ACCENT.match(word):
        return _TAKES_NO_ACCENT_LEAD
    return _MONOSYLLABLE_LEAD if _MONOSYLLABLE.match(word) else 0


def _find_apostrophes(run: GreekRun) -> None:
    data, is_quoting = run.data, False
    for match in _APOSTROPHE.finditer(data):
        place = match.start()
        before, after = data[place - 1 : place], data[place + 1 : place + 2]
        opens_quote = before in b" (" and after.isalpha()  # e.g. Γυριχίδου, 'Εφη
        is_quoting = is_quoting or opens_quote
        # Next to an escape or a breathing, it may yet be the iota of a well-formed word.
        precedes_breathing = bool(after) and after in CLASSES["BREATHING"]
        may_be_iota = not run.is_sloppy and (not before or precedes_breathing)
        is_inside_word = bool(after) and (before + after).isalpha()  # e.g. Δούκας d'Espernon
        if not may_be_iota:
            run.read_sign_as_ascii(place, is_certain=run.is_sloppy or not is_inside_word)
    if not is_polytonic(data):
        _find_apostrophes_beside_carriers(run, is_quoting)


def _find_apostrophes_beside_carriers(run: GreekRun, is_quoting: bool) -> None:
    """These could be iota subscripts, but monotonic Greek has none."""
    data, is_well_formed = run.data, run.is_well_formed()
    for match in () if is_well_formed else _ELISION.finditer(data):
        opens_quote = match[0] == b"'"
        is_quoting = is_quoting or opens_quote
        run.read_sign_as_ascii(match.end() - 1, is_certain=run.is_in_sloppy_monotonic())
    numerals = {match.end() - 1: match[0] for match in _NUMERAL.finditer(data)}
    for match in _AFTER_CARRIER.finditer(data):
        place = match.start()
        numeral = numerals.get(place, b"")
        is_sound_iota = is_well_formed and not numeral.isupper()
        if is_sound_iota:
            continue
        is_one_letter = len(numeral.removesuffix(b"'")) == 1  # e.g. ΤΟΜΟΣ Α', 1990
        is_likely_numeral = is_one_letter or (bool(numeral) and not is_well_formed)
        if run.is_in_sloppy_monotonic():
            run.read_sign_as_ascii(place, is_certain=bool(numeral) or is_quoting)
        elif is_likely_numeral:
            run.read_sign_as_ascii(place, is_certain=False)
