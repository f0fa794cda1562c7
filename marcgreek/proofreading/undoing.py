"""One mistake undone in each subfield of a record, and how many bits of spelling that gains."""

import re
from typing import NamedTuple

from marcgreek.charsets.charset import GREEK_LETTER, GREEK_LETTERS
from marcgreek.charsets.normalization import normalize
from marcgreek.finding_codes import Notes
from marcgreek.options import UTF8
from marcgreek.proofreading.likely_mistakes import BEYOND_CHANCE
from marcgreek.proofreading.misreadings import WESTERN, WESTERN_WORD, Mistake
from marcgreek.proofreading.telling_spellings import telling_bits
from marcgreek.spelling.text_costs import GONE, TWIN_CAPITALS, costs_of

LATIN_SETS = ("marc8", "iso5426")
# In bits, set with benchmarks/garbled.py to where no sound line of any language passes.
_WELL_SPELT_A_PAIR, _WELL_SPELT_SLACK, _BADLY_SPELT_A_PAIR = 6, 16, 8
# What names may gain by chance, and more for each bit of a mistake's rarity, as rare ones are many.
_A_GREEK_NAME, _A_CYRILLIC_NAME, _NAME_A_RARITY = 24, 13, 4
_A_MISSING_ACCENT, _A_LOST_BYTE, _A_UTF8_SEQUENCE = 4, 8, 8

_GREEK = f"[{GREEK_LETTERS}]"
_LATIN_ONLY = f"(?![{TWIN_CAPITALS}o])[A-Za-z]"
_GREEK_WORD = re.compile(
    rf"(?<![^\W\d_])[{TWIN_CAPITALS}o]*+{_GREEK}[.\ufffd]? ?{_GREEK}"
    rf"[{GREEK_LETTERS}{TWIN_CAPITALS}o]*+(?![A-Za-z])"
)
_LATIN_LETTER = re.compile("[A-Za-z]")
# What a sound Latin word becomes when its accents are taken for Greek.
_GREEK_IN_LATIN = re.compile(
    f"{_LATIN_ONLY}{_GREEK}|{_GREEK}{_LATIN_ONLY}|[a-z]o{_GREEK}|[A-Z]o{_GREEK}(?!{_GREEK})"
    f"|[a-z] (?![ήηο]){_GREEK} [A-Za-z]"
)
# Some converters put a question mark for a byte they cannot read.
_LOSS = re.compile(rf"\ufffd|\?{_GREEK}")
# Greek in small letters has an accent on any word this long.
_UNACCENTED_WORD = re.compile(r"\b[α-ω]{5,}+\b")
# No spelling rules out an acronym: a very short word in one script, or a short one in Greek capitals.
_ACRONYMS = re.compile(r"(?:[\0-\x7f]|[Α-Ω]{1,6}+\b|[Α-Ωα-ω]{1,3}+\b|[А-я]{1,3}+\b)*+")
# A foreign name is oddly spelt, but has its capitals and its one accent where Greek has them.
_GREEK_SHAPE = "[Α-Ω]*+[ΆΈ-Ώ]?[Α-Ω]*+|[Α-Ω]?(?:[α-ρσ-ω]*+[ά-ίό-ώ][α-ω]*+|[α-ω]{1,4})|[ΆΈ-Ώ][α-ω]++"
_GREEK_NAME = re.compile(rf"(?:[\0-@]|(?=\w)(?:{_GREEK_SHAPE})(?!\w))*+")
_CYRILLIC_NAME = re.compile(r"[\0-@]*+[А-Я][А-я]++[\0-@]*+")
_NEITHER_GREEK_NOR_LATIN = re.compile(
    "[^\0-\u017fƒ\u0218-\u021b\u02b9-\u02dc\u0370-\u03ff\u1e00-\u214f\ufffd]"
)
_ODD_MARKS = {"mark-without-letter", "misplaced-mark"}
_UNCOMPOSED_ACCENT = re.compile("[\u0300-\u035f]")


class CostedText(NamedTuple):
    """A subfield as it stands."""

    text: str  # not normalised: that would sort marks, whose order is that of the letters they were
    normal: str
    cost: int
    pairs: int


class Undoing(NamedTuple):
    text: str
    normal: str
    gain: int
    is_whole: bool  # no byte is lost
    is_evidence: bool  # it would be believed alone, given enough gain
    is_possible: bool = True


def costed(texts: dict[int, str]) -> dict[int, CostedText]:
    normals = [normalize(text, "nfc") for text in texts.values()]
    rows = zip(texts.items(), normals, costs_of(normals), strict=True)
    return {key: CostedText(text, normal, *cost) for (key, text), normal, cost in rows}


def has_greek_in_latin(text: str) -> bool:
    return bool(_LATIN_LETTER.search(text) and _GREEK_IN_LATIN.search(text))


def try_mistake(mistake: Mistake, originals: dict[int, CostedText]) -> dict[int, Undoing]:
    """Leave out the subfields that it cannot have given, or would not have changed."""
    undone = {key: found for key, original in originals.items() if (found := _undo(mistake, original))}
    normals = [normalize(text, "nfc") for text, _ in undone.values()]
    judge = _judge_latin if mistake.written in LATIN_SETS else _judge_greek
    if mistake.written == UTF8 and not mistake.read_as.has_marks:
        judge = _judge_utf8
    rows = zip(undone.items(), normals, costs_of(normals), strict=True)
    return {
        key: judge(mistake, originals[key], CostedText(text, normal, *cost), is_whole)
        for (key, (text, is_whole)), normal, cost in rows
    }


def _undo(mistake: Mistake, original: CostedText) -> tuple[str, bool] | None:
    page, notes = mistake.read_as, Notes()
    text = original.text if page.has_marks else original.normal
    if page.run.fullmatch(text):
        mended, is_whole = mistake.undo(text, notes), page.is_reversible(text)
    elif page.encoding == WESTERN and WESTERN_WORD.search(text):
        # Only these two keep the quotes of the sound text beside.
        is_whole = mistake.written in (UTF8, "cp1253")
        mended = page.run.sub(lambda run: mistake.undo(run[0], notes), text)
    else:
        return None
    is_whole = is_whole and _ODD_MARKS.isdisjoint(notes) and not _LOSS.search(mended)
    return None if mended == text else (mended, is_whole)


def _may_be_name(text: str, gain: int) -> bool:
    return bool(
        _ACRONYMS.fullmatch(text)
        or (gain < _A_GREEK_NAME and _GREEK_NAME.fullmatch(text))
        or (gain < _A_CYRILLIC_NAME and _CYRILLIC_NAME.fullmatch(text))
    )


def _judge_latin(mistake: Mistake, old: CostedText, new: CostedText, is_whole: bool) -> Undoing:
    """Evidence: telling spellings, and Unicode has a letter for each accent and its base."""
    is_possible = is_whole and not _UNCOMPOSED_ACCENT.search(new.normal)
    gain = telling_bits(mistake, old.normal) if is_possible else min(old.cost - new.cost, 0)
    return Undoing(new.text, new.normal, gain, is_whole, is_possible, is_possible)


def _judge_utf8(mistake: Mistake, old: CostedText, new: CostedText, is_whole: bool) -> Undoing:
    """Evidence: mostly valid UTF-8. Other pages than the Western make it by chance, but in odd scripts."""
    lost, lost_before = new.normal.count(GONE), old.normal.count(GONE)
    letters = len(new.normal) - len(new.normal.encode("ascii", "ignore")) - lost
    is_odd = _NEITHER_GREEK_NOR_LATIN.search(new.normal) is not None
    is_possible = letters > lost or lost_before > 0
    if is_odd and letters < BEYOND_CHANCE:
        is_western = mistake.read_as.encoding == WESTERN and mistake.read_as.run.fullmatch(old.normal)
        is_possible &= bool(is_western) and letters >= 2 + lost
    # Text garbled twice is still badly spelt after one step back, and how badly says nothing.
    cost = min(new.cost, _BADLY_SPELT_A_PAIR * new.pairs) if lost <= 2 * lost_before else new.cost
    gain = old.cost - cost + _A_UTF8_SEQUENCE * (letters - 1 - lost - is_odd)
    is_evidence = letters > min(lost, 1) and not _may_be_name(
        old.normal, gain - _NAME_A_RARITY * mistake.rarity
    )
    return Undoing(new.text, new.normal, gain, is_whole, is_evidence, is_possible)


def _judge_greek(mistake: Mistake, old: CostedText, new: CostedText, is_whole: bool) -> Undoing:
    """Evidence: well-spelt Greek words. Bytes lost before speak for a mistake; bytes lost now, against."""
    is_greek = new.cost <= _WELL_SPELT_A_PAIR * new.pairs + _WELL_SPELT_SLACK
    is_greek = is_greek and _GREEK_WORD.search(new.normal) is not None
    if new.pairs < 8 and mistake.rarity and len(GREEK_LETTER.findall(new.normal)) < 3:
        is_greek = False  # 10 µΩ is ISO 5428 for 10 εη, read as DOS 437
    gain = old.cost - new.cost + telling_bits(mistake, old.normal)
    for word in _UNACCENTED_WORD.findall(new.normal):
        gain -= _A_MISSING_ACCENT + len(word)
    if lost := new.normal.count(GONE):
        lost_before = old.normal.count(GONE)
        gain += _A_LOST_BYTE * (min(lost_before, 2) - 3 * max(lost - lost_before, 0))
    return Undoing(
        new.text,
        new.normal,
        gain,
        is_whole and mistake.written != UTF8,  # whose lead bytes were guessed
        is_greek and not _may_be_name(old.normal, gain - _NAME_A_RARITY * mistake.rarity),
        is_greek or not has_greek_in_latin(new.normal),
    )
