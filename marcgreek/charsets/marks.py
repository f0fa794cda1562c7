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
    SPACING_GREEK,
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
_FIRST_HALF = {other_prefix(second): other_prefix(first) for first, second, _ in DOUBLE_MARKS}
_LIGATURE_START, _TILDE_START = _FIRST_HALF.values()
_LIGATURE_END, _TILDE_END = _FIRST_HALF
# ISO 5426 has one first half for both marks, so the second half decides.
_HALVES = re.compile(
    f"(?:{_LIGATURE_START}|{_TILDE_START}(?=.{{1,9}}?{_TILDE_END}))"
    f"([{PREFIXES}]{{0,4}}[^{PREFIXES}][{PREFIXES}]{{0,4}}?)([{_LIGATURE_END}{_TILDE_END}])"
)
_ABOVE = 230  # the combining class

_MARKED_LETTER = re.compile(f"([{PREFIXES}]{{1,4}}[^{PREFIXES}]?)")
_CLUSTER = re.compile(f"([{PREFIXES}]+)(.?)", re.DOTALL)
_ACCENTS = "".join(map(greek_prefix, "\u0300\u0301\u0308\u0342"))
_ACCENT_ON_CONSONANT = re.compile(f"[{_ACCENTS}][{_CONSONANTS}ρΡ]")
_MARK_AFTER_NO_VOWEL = re.compile(f"(?<![{_VOWELS}ρΡ{PREFIXES}])[{PREFIXES}]")
_LETTER_THEN_MARKS = re.compile(f"([{_VOWELS}ρΡ])([{PREFIXES}]+)")


def place_marks(text: str, notes: Notes) -> str:
    parts = _MARKED_LETTER.split(text)
    placed_letters = list(map(_plainly_placed, parts[1::2]))
    if all(placed_letters):
        parts[1::2] = placed_letters
        return "".join(parts)
    text = _HALVES.sub(lambda match: _FIRST_HALF[match[2]] + match[1], text)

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


@lru_cache(maxsize=4096)
def _plainly_placed(cluster: str) -> str:
    """Place the marks of a letter, or return nothing if its neighbours or a finding come into it."""
    prefixes, base = cluster[:-1], cluster[-1]
    if not base.isalpha() or base in _CONSONANTS or _LIGATURE_END in prefixes or _TILDE_END in prefixes:
        return ""
    placed, code = place_cluster(prefixes, base)
    return "" if code else placed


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
    if not base or base in "\x8b\x8c\x98\x9c" or ((has_greek_mark or follows_greek) and not is_letter):
        return "".join(_spacing(prefix, follows_greek) for prefix in prefixes) + base, "mark-without-letter"
    return base + "".join(_from_letter_outward(marks, base)), None


_place_remembered = lru_cache(maxsize=4096)(place_cluster)


def _from_letter_outward(marks: list[str], letter: str) -> list[str]:
    """Marks above are found in both orders. Evidence: only one order is a letter of some language."""
    above = [mark for mark in marks if unicodedata.combining(mark) == _ABOVE]
    if len(above) != 2:
        return marks
    as_written, turned = (
        unicodedata.normalize("NFC", letter + "".join(each)) for each in (above, above[::-1])
    )
    if len(turned) == 1 < len(as_written):
        return [mark for mark in marks if mark not in above] + above[::-1]
    return marks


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
