"""σ at the end of a word, where ς belongs.

Evidence against: an apostrophe, numeral sign or slash follows; or a full stop follows and the
word looks cut short, with no accent or with the accent on its last vowel (εκδόσ.).
"""

import re
import unicodedata

from marcgreek.charsets.charset import GREEK_LETTERS

TRIGGERS = ((f"{GREEK_LETTERS}\u0300-\u036f", "σ", f"^{GREEK_LETTERS}"),)
_LETTER = f"[{GREEK_LETTERS}\u0300-\u036f]"
_ENDS_IN_SIGMA = re.compile(rf"(?<!{_LETTER})({_LETTER}++)(?<=σ)(?![\w'’ʼ᾽᾿΄´`ʹ\u0374/])(\.?)")
_ENDS_IN_VOWEL = re.compile("[αεηιουωΑΕΗΙΟΥΩ][\u0300-\u036f]*σ$")
_ACCENT_BEFORE_LAST_SYLLABLE = re.compile("[\u0301\u0342].*[αεηιουω]")
# Abbreviations of words in -ση, which look like whole words.
_ABBREVIATIONS = {"έκδοσ", "επανέκδοσ", "μετάφρασ", "απόδοσ", "ανατύπωσ", "διεύθυνσ"}


def fix_sigma(text: str) -> str:
    # From someone who never types ς, a σ before a full stop is likely one more.
    never_types_it = "ς" not in text and any(
        not match[2] and _ENDS_IN_VOWEL.search(_decomposed(match[1]))
        for match in _ENDS_IN_SIGMA.finditer(text)
    )

    def fix(match: re.Match[str]) -> str:
        word, stop = match.groups()
        letters = _decomposed(word)
        if not _ENDS_IN_VOWEL.search(letters):
            return match[0]
        if stop:
            is_known = unicodedata.normalize("NFC", letters).lower().replace("ς", "σ") in _ABBREVIATIONS
            is_whole = _ACCENT_BEFORE_LAST_SYLLABLE.search(letters) or (
                never_types_it and "\u0301" in letters
            )
            if is_known or not is_whole:
                return match[0]
        return f"{word[:-1]}ς{stop}"

    return _ENDS_IN_SIGMA.sub(fix, text)


def _decomposed(word: str) -> str:
    # No word is longer, and the patterns above would be slow on one that was.
    return unicodedata.normalize("NFD", word[-40:])
