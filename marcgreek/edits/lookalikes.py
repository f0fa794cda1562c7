"""Latin letters typed in a Greek word, and Greek letters in a Latin one.

Evidence: the word mixes scripts, and all letters of one have a twin in the other. Symbols and
numerals mix scripts on purpose (TNFα, Aβ, ATPάση, XIXος), so those shapes are left alone.
"""

import re
import unicodedata

from marcgreek.charsets.charset import GREEK_LETTER

_TO_GREEK = dict(zip("ABEZHIKMNOPTYXovaiku", "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοναικυ", strict=True))
# Small α, ι, κ and υ in a Latin word are symbols, not slips.
_TO_LATIN = {greek: latin for latin, greek in _TO_GREEK.items() if latin not in "aiku"}
_WORD = re.compile(r"(?:[^\W\d_]|[\u0300-\u036f])++")
_ACRONYM_WITH_ENDING = re.compile(r"[A-Z]{2,}[α-ω]")
# Words so short that only a list tells them from symbols such as Hα.
_SHORT_WORDS = {"το", "τα", "τη", "τι", "οι", "να", "αν", "εν", "με", "εκ", "απ", "και"}


def fix_lookalikes(text: str) -> str:
    return _WORD.sub(lambda match: _in_one_script(match[0]), text)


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
