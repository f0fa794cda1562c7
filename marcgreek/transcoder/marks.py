"""Marks move from before their letter to after it, in the order that Unicode composes."""

import re
import unicodedata
from functools import lru_cache

from marcgreek.charsets.charset import (
    CAPITAL_PREFIX,
    GREEK_LETTER,
    GREEK_MARKS,
    LOST,
    PREFIXES,
    greek_prefix,
    is_greek_prefix,
    mark_of,
    other_prefix,
)
from marcgreek.finding_codes import Notes

_SMOOTH, _ROUGH, _CIRCUMFLEX, _IOTA, _TILDE = "\u0313\u0314\u0342\u0345\u0303"
# Length, then diaeresis or breathing, then any accent, then iota subscript.
_GREEK_ORDER = {"\u0304": 0, "\u0306": 0, "\u0308": 1, _SMOOTH: 1, _ROUGH: 1, _IOTA: 3}
_ACCENT_RANK = 2
SPACING_GREEK = dict(zip(GREEK_MARKS, "\u1fef\u0384\u00a8\u1fc0\u1fbf\u1ffe\u037a", strict=True))
_SPACING_LATIN = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328",
        "`´^~¯˘˙¨˚˝ˇ¸˛",
        strict=True,
    )
)
_VOWELS = "αεηιουωΑΕΗΙΟΥΩ"
_CONSONANTS = "βϐγδζθκλμνξπσςτφχψΒΓΔΖΘΚΛΜΝΞΠΣΤΦΧΨ"
_NEVER_ON = {
    **dict.fromkeys(GREEK_MARKS, _CONSONANTS + "ρΡ"),
    **dict.fromkeys((_SMOOTH, _ROUGH), _CONSONANTS),
    _IOTA: _CONSONANTS + "ρΡειουΕΙΟΥ",
}

# First half, second half, and the one mark that spans both letters.
DOUBLE_MARKS = [("\ufe20", "\ufe21", "\u0361"), ("\ufe22", "\ufe23", "\u0360")]
_WHOLE = {first: whole for first, _, whole in DOUBLE_MARKS}
_SECOND_HALVES = [
    (
        other_prefix(second),
        re.compile(
            f"({other_prefix(first)}[{PREFIXES}]{{0,4}}[^{PREFIXES}][{PREFIXES}]{{0,4}}?){other_prefix(second)}"
        ),
    )
    for first, second, _ in DOUBLE_MARKS
]

_CLUSTER = re.compile(f"([{PREFIXES}]+)(.?)", re.DOTALL)
_ACCENTS = "".join(map(greek_prefix, "\u0300\u0301\u0308\u0342"))
_ACCENT_ON_CONSONANT = re.compile(f"[{_ACCENTS}][{_CONSONANTS}ρΡ]")
_MARK_AFTER_NO_VOWEL = re.compile(f"(?<![{_VOWELS}ρΡ{PREFIXES}])[{PREFIXES}]")
_LETTER_THEN_MARKS = re.compile(f"([{_VOWELS}ρΡ])([{PREFIXES}]+)")


def place_marks(text: str, notes: Notes) -> str:
    for second_half, pair in _SECOND_HALVES:
        if second_half in text:
            text = pair.sub(r"\1", text)

    def place(match: re.Match[str]) -> str:
        prefixes, base = match.groups()
        follows_greek = not base.isalpha() or base in _CONSONANTS
        follows_greek = (
            follows_greek and GREEK_LETTER.match(text[match.start() - 1 : match.start()]) is not None
        )
        placer = _place_remembered if len(prefixes) < 8 else place_cluster
        placed, code = placer(prefixes, base, follows_greek)
        if code:
            notes[code] = ""
        return placed

    return _CLUSTER.sub(place, text)


def place_cluster(prefixes: str, base: str, follows_greek: bool = False) -> tuple[str, str | None]:
    """Join a character and the marks before it. Return the text, and a finding code if it was odd."""
    if CAPITAL_PREFIX in prefixes:
        prefixes = prefixes.replace(CAPITAL_PREFIX, "")
        if not base.isalpha():
            return "".join(map(_spacing, prefixes)) + LOST + base, None
        base = base.upper()
    marks = [_WHOLE.get(mark, mark) for mark in map(mark_of, prefixes)]
    has_greek_mark = any(map(is_greek_prefix, prefixes))
    if follows_greek and marks in ([_SMOOTH], [_ROUGH]):
        return SPACING_GREEK[marks[0]] + base, "breathing-as-apostrophe"
    if GREEK_LETTER.match(base):
        return _on_greek_letter(marks, base)
    # The Latin sets write a spacing accent as the mark on a space, and so does Unicode.
    is_letter = unicodedata.category(base or " ") in ("Lu", "Ll", "Lo", "Cs")
    if not base or base in "\x98\x9c" or ((has_greek_mark or follows_greek) and not is_letter):
        return "".join(_spacing(prefix, follows_greek) for prefix in prefixes) + base, "mark-without-letter"
    return base + "".join(marks), None


_place_remembered = lru_cache(maxsize=4096)(place_cluster)


def _on_greek_letter(marks: list[str], letter: str) -> tuple[str, str | None]:
    code = None
    if _TILDE in marks and letter in "αηιυωΑΗΙΥΩ":
        marks = [_CIRCUMFLEX if mark == _TILDE else mark for mark in marks]
        code = "tilde-as-circumflex"
    if any(letter in _NEVER_ON.get(mark, "") for mark in marks):
        code = "misplaced-mark"
    return letter + "".join(sorted(marks, key=lambda mark: _GREEK_ORDER.get(mark, _ACCENT_RANK))), code


def _spacing(prefix: str, is_greek: bool = True) -> str:
    mark = mark_of(prefix)
    if (is_greek or is_greek_prefix(prefix)) and mark in SPACING_GREEK:
        return SPACING_GREEK[mark]
    return _SPACING_LATIN.get(mark) or " " + mark


def marks_follow_letters(text: str, *, expected: bool) -> bool:
    """Evidence: every mark follows a vowel, and read by the standard two would land on consonants."""
    if not expected and len(_ACCENT_ON_CONSONANT.findall(text)) < 2:
        return False
    return _LETTER_THEN_MARKS.search(text) is not None and not _MARK_AFTER_NO_VOWEL.search(text)


def move_before_letters(text: str) -> str:
    return _LETTER_THEN_MARKS.sub(r"\2\1", text)
