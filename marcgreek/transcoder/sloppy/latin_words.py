"""Which words of a Greek run are really Latin, and whether Greek runs on into a subfield.

Evidence: each word's spelling in both scripts, and that a change of script is itself unlikely.
A lead is by how many bits the Latin reading is the likelier.
"""

import re
from functools import cache, lru_cache
from itertools import filterfalse
from typing import NamedTuple

from marcgreek.spelling.greek import greek_model
from marcgreek.spelling.latin import ascii_word_cost
from marcgreek.spelling.letter_pairs import LATIN_PAIRS
from marcgreek.spelling.model import chain_cost
from marcgreek.transcoder.sloppy.greek_run import INNER_ACCENT
from marcgreek.transcoder.sloppy.patterns import CLASSES, greek_pattern, seven_bit

# With the full stop of an abbreviation. Letters before a numeral sign are no word.
_WORD = greek_pattern(
    r"(?<![{MARK}{CAPITAL}{SMALL}{RIGHT_HALF}])[{MARK}{RIGHT_HALF}]*+[{CAPITAL}{SMALL}]"
    r"[{MARK}{CAPITAL}{SMALL}{RIGHT_HALF}]*+(?!{KERAIA}(?![0-9]))\.?"
)
# An archaic letter or ς inside a word, or the unassigned W or C, e.g. Ιστορία with the history of the north
NOT_GREEK_SPELLING = greek_pattern(
    "[{ARCHAIC}ςWC](?:(?<=[{ARCHAIC}ς])[A-Za-z]|(?<=[A-Za-z]{ARCHAIC})|(?<=[WC])[a-z]|(?<=W)W)"
)
# "of" is also με, and a cheap word in both scripts.
_ENGLISH_THAT_READS_AS_GREEK = b"of the "
# Short words that letter pairs misjudge: the commonest of Greek, and the abbreviations of cataloguing.
_GREEK_WORDS = """και για του το τα στο στα στη στην στον να θα τον την τη της των μας σας σε αν δεν μη μην
μια οι ο η εν εκ εικ σελ τομ τευχ εκδ αρ ναι χλμ κλπ απ αι ος ου ης"""
_GREEK = {seven_bit(word) for word in _GREEK_WORDS.split()}
# These and Roman numerals stand among Greek words, and say nothing about their neighbours,
# e.g. Τόμος 2, xii, 310 σ. ; 21 cm.
_LATIN = re.compile(
    rb"(?:(?i:cm?)|ill|CD|DVD|ROM|IS[BS]N|VHS|USB|PDF|EPUB|HTML|XML|URL|DOI|SQL|DNA|AIDS|USA|NATO|UNESCO|BBC|IBM"
    rb"|(?=[ivx]{2})x{0,3}(?:ix|iv|v?i{0,3})|(?=.?.?I)(?=[IVX]{2})X{0,3}(?:IX|IV|V?I{0,3}))\.?"
)
# These are no letters in ASCII, e.g. Ζήτω
_ONLY_GREEK = greek_pattern(r"[χψω]|\A[ΧΩ]\Z")
_FOREIGN = greek_pattern("[{ARCHAIC}ϐCW]|ς(?=[a-z])")  # e.g. Οδηγός Windows
# An accent inside it, and no foreign letter, e.g. Ιστορία
_PLAINLY_GREEK = greek_pattern(
    r"{MARK}*+[^{MARK}{ARCHAIC}ϐςCW]++{MARK_ABOVE}++{VOWEL}[^{ARCHAIC}ϐςCW]*+ς?\.?"
)
_MARKED_VOWEL = greek_pattern("{MARK_ABOVE}{VOWEL}")
_SIGMA, _FINAL_SIGMA = seven_bit("σ"), seven_bit("ς")
_LISTED_LEAD = 24
# Estimated bits for each letter of a Greek acronym. Ε stands for Greek, national, European and union.
_IN_GREEK_ACRONYM = {
    letter: bits
    for bits, letters in enumerate(("Ε", "ΑΟ", "ΔΚΠΣΤ", "ΙΜΝ", "ΒΓΛΥΦ", "ΗΘΡ"), 2)
    for letter in seven_bit(letters)
}
_ACRONYM = re.compile(rb"[A-Z]{3,5}\.?")
_ISBD_BREAK = re.compile(rb"[=:/(.,;*0-9]")
# Or a one-letter word, such as A or Η. It is in the script of the next word.
# e.g. Ποιήματα / Κ. Π. Καβάφης
_INITIAL = greek_pattern(r"{CAPITAL}(?:\. ?[{MARK}{CAPITAL}]| [{MARK}{SMALL}])")
# Two syllables in small letters, with no mark.
_LACKS_ACCENT = greek_pattern("(?=.{SMALL}){LETTER}*?{VOWEL}[^{MARK}{VOWEL}]+{VOWEL}{LETTER}*")
_TO_SMALL = bytes(byte | 0x20 if byte in CLASSES["CAPITAL"] else byte for byte in range(0x100))
# In a Greek run, a byte above 7F is a Latin accent that either script may carry.
_HIGH_BYTES = CLASSES["RIGHT_HALF"]

# In bits, set with benchmarks/real_text.py.
_SWITCH, _SWITCH_AT_BREAK, _SWITCH_IN_NAME, _SWITCH_IN_VALID_RUN = 6, 4, 12, 22
_LATIN_AFTER_ESCAPE = 14
_ACCENT, _MISSING_ACCENT, _FOREIGN_LETTER = 12, 10, 8
_RANDOM_LETTER, _ABBREVIATION = 6, 4
_AS_INITIALS, _RARE_INITIAL, _ACRONYM_IS_LATIN = 2, 9, 3
SURE_LEAD, _DOUBTFUL_LEAD, _LONE_LEAD = 6, -3, 5
RUN_ON_LEAD, SURE_RUN_ON_LEAD = 7, 16
_RARE_PAIR, _RARE_ENDING = 14, 10
# Longer than any word; more of it would only cost time.
_LONGEST_WORD = 64
_LONGEST_ACRONYM, _LONGEST_ABBREVIATION = 3, 5


class Word(NamedTuple):
    start: int
    end: int
    lead: int  # given the words around it


@cache
def _pair_costs() -> list[list[int]]:
    """Return the costs of ISO 5428 in the left half."""
    on_right = [byte if byte in b" ." else byte | 0x80 for byte in range(0x80)]
    costs: list[list[int]] = greek_model("iso5428").pair_costs()[on_right][:, on_right].tolist()
    return costs


def greek_cost(word: bytes, stop: bytes = b" ") -> int:
    """Cost a word as Greek. Capitals are costed as small letters, whose pairs say more."""
    if word.isupper() or word[1:].islower():
        word = word.translate(_TO_SMALL)
        needs_final_sigma = word.endswith(_SIGMA) and stop == b" "  # e.g. ΟΔΗΓΟΣ, ΜΕ [ΝΕΟΣ ΠΟΡΟΣ]
        word = word[:-1] + _FINAL_SIGMA if needs_final_sigma else word
    costs, word = _pair_costs(), b" " + word
    ending = costs[word[-1]][stop[0]]
    return chain_cost(costs, word) + (min(ending, _ABBREVIATION) if stop == b"." else ending)


@lru_cache(maxsize=1 << 15)
def _lead(typed: bytes, is_accented: bool = False, is_valid: bool = False) -> int:
    word = typed.rstrip(b".").translate(None, _HIGH_BYTES)
    # Before a full stop it may be an abbreviation.
    stop = b"." if typed.endswith(b".") else b" "
    if word.lower() in _GREEK:
        return -_LISTED_LEAD if len(word) > 1 else -_SWITCH_AT_BREAK
    if _ONLY_GREEK.search(word):
        return -_LISTED_LEAD
    if _LATIN.fullmatch(typed) and not is_valid:
        return _LISTED_LEAD
    foreign = 0 if is_valid else _FOREIGN_LETTER * len(_FOREIGN.findall(word))
    is_initial = len(word) == 1 and (stop == b"." or word.isupper())  # e.g. Ποιήματα / T. S. Eliot
    if is_initial:
        # An initial suits either script. A small letter is mostly σ., τ. or κ.
        return 2 * foreign - _SWITCH_AT_BREAK * word.islower()
    is_short_acronym = len(word) <= _LONGEST_ACRONYM and word.isupper()  # e.g. Η ΔΕΗ, ο ΟΤΕ και το ΙΚΑ
    if is_short_acronym and (is_valid or not is_accented):
        return 2 * foreign
    is_cut_short = stop == b"." and word.islower() and len(word) <= _LONGEST_ABBREVIATION
    lacks_accent = is_accented and not is_cut_short and _LACKS_ACCENT.fullmatch(word) is not None
    greek = greek_cost(word, stop) + _MISSING_ACCENT * lacks_accent
    if is_valid:
        # Odd Greek is not thereby English.
        greek = min(greek, _RANDOM_LETTER * (len(word) + 1))
    lead = greek - ascii_word_cost(word.lower() if word.isupper() or word.istitle() else word)
    if _MARKED_VOWEL.search(word):
        lead -= _ACCENT
    # A word in capitals may be a longer acronym, which follows no spelling.
    may_be_acronym = word.isupper() and lead > 0
    return foreign + (lead // 2 if may_be_acronym else lead)


def _acronym_lead(word: bytes) -> int:
    """Weigh capitals among small letters, in each script as a word or as the initials of words."""
    word = word.rstrip(b".")
    greek = sum(_IN_GREEK_ACRONYM.get(letter, _RARE_INITIAL) for letter in word)
    latin = sum(int(LATIN_PAIRS["_"][letter - ord("A")], 16) for letter in word)
    lead = min(greek + _AS_INITIALS, greek_cost(word)) - min(
        latin + _AS_INITIALS, ascii_word_cost(word.lower())
    )
    return lead + _FOREIGN_LETTER * len(_FOREIGN.findall(word)) - _ACRONYM_IS_LATIN


@lru_cache(maxsize=1 << 15)
def _most_lead(typed: bytes) -> int:
    as_acronym = _acronym_lead(typed) + _SWITCH_AT_BREAK if _ACRONYM.fullmatch(typed) else 0
    return max(_lead(typed[:_LONGEST_WORD], is_accented=True), as_acronym, 0)


def is_rare_pair(first: int, second: int) -> bool:
    """Tell whether Greek seldom has this left-half letter before that letter, or before a space."""
    is_digit_or_sign = first <= 0x40 or 0x20 < second <= 0x40
    if is_digit_or_sign:
        return False
    model = greek_model("iso5428")
    if second <= 0x20:
        return model.pair_cost(first | 0x80, 0x20) >= _RARE_ENDING
    return model.pair_cost(first | 0x80, second | 0x80) >= _RARE_PAIR


def may_hold_latin(data: bytes) -> bool:
    """Tell cheaply whether the words that lean to Latin could pay for a change of script."""
    words = filterfalse(_PLAINLY_GREEK.fullmatch, _WORD.findall(data))
    return sum(map(_most_lead, words)) > _SWITCH_AT_BREAK + _DOUBTFUL_LEAD


def latin_words(data: bytes, *, is_valid: bool, was_escaped: bool, is_sloppy: bool = False) -> list[Word]:
    """Return the words that are Latin or nearly so. A run that keeps the standard needs far more proof."""
    matches, words = [], []
    for match in _WORD.finditer(data):
        if _LATIN.fullmatch(match[0]) and not is_valid:
            words.append(Word(*match.span(), _LISTED_LEAD))
        else:
            matches.append(match)
    if not matches:
        return words
    leads, switches = _weigh(data, matches, is_valid)
    # Few escape to Greek in order to write Latin.
    follows_escape = was_escaped and switches[0] > _SWITCH_AT_BREAK
    start = max(switches[0], _LATIN_AFTER_ESCAPE) if follows_escape else _SWITCH_AT_BREAK
    from_left = _carried([-start, *leads], [start, *switches[1:]])
    from_right = [*_carried(leads[::-1], switches[:0:-1])[::-1], 0]
    totals = map(sum, zip(from_left, leads, from_right, strict=True))
    least = 0 if is_valid else _DOUBTFUL_LEAD
    is_accented = is_sloppy and INNER_ACCENT.search(data) is not None
    for match, lead, total in zip(matches, leads, totals, strict=True):
        # Among accented words, an acronym or a foreign name often stands alone.
        if is_accented and _ACRONYM.fullmatch(match[0]):
            total = max(total, _acronym_lead(match[0]))  # e.g. Τα αρχεία του FBI για την πόλη, 1990
        elif is_accented and lead >= _LONE_LEAD:
            total = max(total, 0)  # e.g. Η έκθεση Snyder εγκρίθηκε χθες.
        if total > least:
            words.append(Word(*match.span(), total))
    return words


def _weigh(data: bytes, matches: list[re.Match[bytes]], is_valid: bool) -> tuple[list[int], list[int]]:
    """Return the lead of each word alone, and the cost of changing script before it."""
    is_accented = CLASSES["ACUTE"] in data
    leads, switches, previous_end, follows_initial = [], [], 0, False
    for match in matches:
        start = match.start()
        is_english = data.startswith(_ENGLISH_THAT_READS_AS_GREEK, start)
        leads.append(_lead(match[0][:_LONGEST_WORD], is_accented, is_valid) + 2 * _SWITCH * is_english)
        follows_break = _ISBD_BREAK.search(data, max(previous_end - 1, 0), start)
        switch = _SWITCH_IN_NAME if follows_initial else _SWITCH_AT_BREAK if follows_break else _SWITCH
        switches.append(_SWITCH_IN_VALID_RUN if is_valid else switch)
        previous_end = match.end()
        follows_initial = previous_end - start <= 2 and _INITIAL.match(data, start) is not None
    return leads, switches


def _carried(leads: list[int], switches: list[int]) -> list[int]:
    """Return what the words so far say of each next one: never more than a change of script costs."""
    carried, result = 0, []
    for lead, switch in zip(leads, switches, strict=False):
        carried = max(-switch, min(carried + lead, switch))
        result.append(carried)
    return result


def greek_lead(data: bytes) -> int:
    """Return by how many bits the best mix of both scripts beats reading every word as Latin."""
    leads, switches = _weigh(data, list(_WORD.finditer(data)), is_valid=False)
    greek = latin = 0
    for lead, switch in zip(leads, switches, strict=True):
        greek, latin = max(greek, latin - switch) - lead, max(latin, greek - switch)
    return max(greek, latin)


def is_surely_greek(data: bytes) -> bool:
    return greek_lead(data) >= SURE_RUN_ON_LEAD
