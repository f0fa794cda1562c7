"""Whether [ and ] in a Greek run are brackets, or the Χ and Ω that ISO 5428 has there.

Evidence: brackets pair up, and the words at their edges are better spelt without those letters.
"""

from collections.abc import Iterator

from marcgreek.transcoder.sloppy.greek_run import GreekRun
from marcgreek.transcoder.sloppy.latin_words import greek_cost
from marcgreek.transcoder.sloppy.pairing import BRACKETS, CERTAIN, Closer, Opener, PairMatcher, Sign
from marcgreek.transcoder.sloppy.patterns import greek_pattern, seven_bit

_CHI, _OMEGA = seven_bit("Χ"), seven_bit("Ω")
# At either edge of a word. The group is the word that it may open.
_BRACKET = greek_pattern(
    r"\[(?<![{MARK_BUT_ACUTE}{LETTER}]\[)(?=([{MARK}{LETTER}]{0,40}))"
    r"|\](?<=[^ ]\])(?![{DIAERESIS}{PERISPOMENI}{BREATHING}{LETTER}]|{ACUTE}{LETTER})"
)
_NEVER_AFTER_CHI = greek_pattern(
    r"[0-9?]|\.\."  # a number or an ellipsis, e.g. Αθήνα : Εστία, [1958].
    r"|{MARK}*{CAPITAL}{MARK}*{SMALL}"  # e.g. [Αθήνα] : Εστία
    r"|[βϐγδζκξπσφχψ]"  # e.g. Αθήνα : Gutenberg, [χ.χ.]
    r"|ΗΛΕΚΤΡ|ΗΧΟΓΡ"  # the commonest designations of material, e.g. ΤΟ ΝΗΣΙ [ΗΛΕΚΤΡΟΝΙΚΟΣ ΠΟΡΟΣ]
)
# Anything but a capital, or the full stop of an initial, e.g. Εστία, [199-?]
_NEVER_BEFORE_OMEGA = greek_pattern(r"(?<=[0-9?!){SMALL}-])|(?<=[0-9{SMALL}.]\.)|(?<=\.)(?!Ω\.)")
_CLOSES_IN_ASCII = greek_pattern(r"\x1b\(B[0-9A-Za-z][^\[]*\]")
_AFTER_BREAK = greek_pattern(r"\A|(?<=[,.:;=/] )")
_BEFORE_BREAK = greek_pattern(r" ?(?:[(),.:;=/0-9-]|\Z)")
_LAST_WORD = greek_pattern(r"[{MARK}{LETTER}]*\Z")
_LONGEST_WORD = 40
# In bits, set with benchmarks/real_text.py. What a cataloguer supplies is mostly a whole element.
_AT_BREAK, _MID_ELEMENT = 4, 12


def find_brackets(run: GreekRun, pairs: PairMatcher) -> None:
    pairs.match(run, _signs(run, pairs))


def _signs(run: GreekRun, pairs: PairMatcher) -> Iterator[Sign]:
    for match in _BRACKET.finditer(run.data):
        place, word = match.start(), match[1]
        yield _closer(run.data, place) if word is None else _opener(run, pairs, place, word)


def _opener(run: GreekRun, pairs: PairMatcher, place: int, word: bytes) -> Opener:
    may_open_next_run = place + 1 == len(run.data) and not pairs.is_open(BRACKETS)
    opens_next_run = may_open_next_run and _CLOSES_IN_ASCII.match(run.following)  # e.g. Εστία, [1958].
    if opens_next_run or _NEVER_AFTER_CHI.match(run.data, place + 1):
        lead = CERTAIN
    else:
        follows_break = _AFTER_BREAK.match(run.data, place) is not None  # e.g. ΤΕΥΧΟΣ, [ΑΘΗΝΑ] : ΕΣΤΙΑ
        lead = _lead(_CHI + word, word) + _AT_BREAK * follows_break
    return Opener(BRACKETS, place, lead, needs_no_closer=lead == CERTAIN)


def _closer(data: bytes, place: int) -> Closer:
    if _NEVER_BEFORE_OMEGA.match(data, place):
        lead = CERTAIN
    else:
        found = _LAST_WORD.search(data, max(place - _LONGEST_WORD, 0), place)
        word = found[0].removeprefix(b"[") if found else b""
        lead = _lead(word + _OMEGA, word)
    is_mid_element = not _BEFORE_BREAK.match(data, place + 1)  # e.g. Χίος, Κως : ΑΝΩ ΧΩΡΑ
    return Closer(BRACKETS, place, lead_in_pair=lead - _MID_ELEMENT * is_mid_element, lead_alone=lead)


def _lead(with_letter: bytes, without: bytes) -> int:
    return greek_cost(with_letter) - greek_cost(without) if without else 0
