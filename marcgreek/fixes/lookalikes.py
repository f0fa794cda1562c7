"""Characters typed for others that look the same: Aθήνα, Ηomer, ∆ήµος, ΄Αννα, 19Ο5.

Evidence for a letter: the word mixes scripts, and all letters of one have a twin in the other. Symbols
and numerals mix scripts on purpose (TNFα, Aβ, ATPάση, XIXος, µΩ), so those shapes are left alone.
"""

import re
import unicodedata
from functools import partial

from marcgreek.charsets.charset import GREEK_LETTER, GREEK_LETTERS, LATIN_TWINS

_LATIN, _MARKS, _CAPITAL_VOWELS = "A-Za-zÀ-ɏḀ-ỿ", "\u0300-\u036f", "ΑΕΗΙΟΥΩ"
_GREEK, _MARK = f"[{GREEK_LETTERS}]", f"[{_MARKS}]"
_MICRO, _INCREMENT = "\N{MICRO SIGN}", "\N{INCREMENT}"
_ACCENTS, _QUOTES = "\N{GREEK TONOS}\N{ACUTE ACCENT}\N{GREEK OXIA}", "'‘’ʼ`"

TRIGGERS = (
    (_LATIN, GREEK_LETTERS + _MARKS),
    (GREEK_LETTERS + _MARKS, _LATIN),
    (_MICRO + _INCREMENT,),
    (_ACCENTS + _QUOTES, _CAPITAL_VOWELS),
    ("0-9", "Ο"),
    ("ο", "0-9"),
)

_TO_GREEK = LATIN_TWINS | dict(zip("ovaiku", "οναικυ", strict=True))
# Small α, ι, κ and υ in a Latin word are symbols, not slips.
_TO_LATIN = {greek: latin for latin, greek in _TO_GREEK.items() if latin not in "aiku"}
_SIGNS_TO_GREEK = str.maketrans(_MICRO + _INCREMENT, "μΔ")
_IN_WORD = rf"(?:[^\W\d_]|[{_MARKS}{_INCREMENT}])"
# Any but a word of nothing but Greek.
_WORD = re.compile(rf"(?<!{_IN_WORD})(?={_IN_WORD})[{GREEK_LETTERS}{_MARKS}]*+{_IN_WORD}++")
_ACRONYM_WITH_ENDING = re.compile(r"[A-Z]{2,}[α-ω]")
# Words so short that only a list tells them from symbols such as Hα and ∆θ.
_SHORT_WORDS = {"το", "τα", "τη", "τι", "οι", "να", "αν", "εν", "με", "εκ", "απ", "και"}
_SHORT_WORDS_WITH_SIGNS = re.compile(f"μ[εαηήὴὲὰέά]{_MARK}?|Δ[ερι]")
# What follows an initial or an elided word: ∆. Σολωμός, µ.Χ., µ' ένα.
_AFTER_INITIAL = re.compile(rf"\. ?(?=[Α-ΩΆ-Ώἀ-ῼ{_INCREMENT}])|['’] ?{_GREEK}")
_AFTER_NUMBER = re.compile(rf"(?<=\d){_MICRO}|(?<=\d ){_MICRO}(?!\.Χ)")

# The tonos of a diphthong goes on its second letter, so a sign before one is something else.
_SIGN_BEFORE_CAPITAL = re.compile(
    rf"(?<!\w)(?<!{_MARK})([{_ACCENTS}{_QUOTES}])(?![ΑΕΟ][ιυΙΥ])([{_CAPITAL_VOWELS}])"
    rf"([α-ωϊϋΑ-Ω\u0308]++)(?![^\W\dʼ]|{_MARK})"
)
_VOWELS = re.compile("[αεηιουωϊϋ]+")
_QUOTE = re.compile(f"[{_QUOTES}{_ACCENTS}]")
_OPENING_QUOTE = re.compile(r"(?<![^\s(\[«]).\w")
_POLYTONIC = re.compile("[\u1f00-\u1ffc\u0313\u0314\u0342]")

# One Ο at the end makes an ordinal (2Ο ΓΥΜΝΑΣΙΟ), unless it completes a year and no word follows.
_NUMBER_WITH_OMICRON = re.compile(
    r"(?<!\w)(?:[0-9][0-9Ο]*(?:[0-9]|ΟΟ)|(?:1[89]|2[0Ο])[0-9]Ο(?! \w)|(?:1[4-9]|2[0ο])[0-9ο][0-9])(?!\w)"
)


def fix_lookalikes(text: str) -> str:
    text = _WORD.sub(lambda word: _in_one_script(_without_signs(word)), text)
    text = _SIGN_BEFORE_CAPITAL.sub(partial(_with_tonos, _POLYTONIC.search(text) is not None), text)
    return _NUMBER_WITH_OMICRON.sub(lambda number: re.sub("[Οο]", "0", number[0]), text)


def _without_signs(match: re.Match[str]) -> str:
    """Evidence: two Greek letters in the word, a common short word, or an initial."""
    word, greek = match[0], match[0].translate(_SIGNS_TO_GREEK)
    if greek == word:
        return word
    if len(word) == 1:
        is_unit = _AFTER_NUMBER.match(match.string, match.start())
        return greek if _AFTER_INITIAL.match(match.string, match.end()) and not is_unit else word
    is_greek = len(GREEK_LETTER.findall(_in_one_script(greek))) > 2 and GREEK_LETTER.search(word)
    return greek if is_greek or _SHORT_WORDS_WITH_SIGNS.fullmatch(greek) else word


def _with_tonos(is_polytonic: bool, match: re.Match[str]) -> str:
    """Evidence: the word lacks an accent, and may have one on its first syllable."""
    sign, capital, rest = match.groups()
    syllables = _VOWELS.findall((capital + rest).lower())
    if len("".join(syllables)) < 2 or len(syllables) > 3:
        return match[0]
    text = match.string
    following = _QUOTE.search(text, match.end())
    is_closed = following and following[0] in (sign, *_QUOTES) and _closes(text, following.start())
    # Capitals have no accent to lack, and in polytonic text the sign may be a breathing.
    if is_closed or (sign in _QUOTES and (not rest.islower() or is_polytonic)):
        return match[0]
    return unicodedata.normalize("NFC", capital + "\u0301") + rest


def _closes(text: str, place: int) -> bool:
    """Tell a closing quote from an opening one, and from the apostrophe of απ' or σ'."""
    return not _OPENING_QUOTE.match(text, place) and text[place - 1] not in "γδθλμπρστφ"


def _in_one_script(word: str) -> str:
    if word.isascii():
        return word
    letters = unicodedata.normalize("NFD", word)
    latin = [char for char in letters if char.isascii()]
    greek = GREEK_LETTER.findall(letters)
    if not latin or not greek:
        return word
    can_be_greek = all(char in _TO_GREEK for char in latin)
    can_be_latin = all(char in _TO_LATIN for char in greek)
    as_greek = "".join(_TO_GREEK.get(char, char) for char in letters)
    if can_be_greek and as_greek.lower() in _SHORT_WORDS:
        return as_greek
    if can_be_greek and (not can_be_latin or len(greek) > len(latin)):
        is_word = len(greek) > 1 or (len(letters) > 3 and (letters.isupper() or letters.istitle()))
        return as_greek if is_word and not _ACRONYM_WITH_ENDING.match(letters) else word
    if can_be_latin and len(latin) > 1 and (not can_be_greek or len(latin) > len(greek)):
        is_symbol = "ν" in greek and not letters[1:].islower()
        return (
            word if is_symbol or letters[0] == "ν" else "".join(_TO_LATIN.get(char, char) for char in letters)
        )
    return word
