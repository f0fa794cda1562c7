"""Latin words whose accents were read in the wrong set: Franηois, l'βEpire, Jos©♭."""

import re
from functools import cache
from typing import NamedTuple

from marcgreek.charsets.charset import GREEK_LETTER, LATIN_TWINS
from marcgreek.charsets.normalization import normalize
from marcgreek.finding_codes import Notes
from marcgreek.proofreading.misreadings import WESTERN, CodePage, Mending, Mistake, SetWithMarks, chars_of
from marcgreek.spelling.single_words import SYMBOL_LETTERS, has_usual_accents, word_cost
from marcgreek.spelling.text_costs import GONE

# With a Greek letter: a word that has a Latin one too, or the ΰ that à becomes in Windows-1253.
_MIXED_WORD = re.compile(r"\b(?=[^\W\d_]{0,64}[Ά-ώϐ-ϡ])(?=[^\W\d_]{0,64}[A-Za-z])[^\W\d_]{2,64}\b|\bΰ\b")
_TWO_SMALL_LETTERS = re.compile("[a-z][^a-z ]*+[a-z]")  # in one word
_LOOKALIKES = "οόν" + "".join(LATIN_TWINS.values())
_CANNOT_BE_MEANT = re.compile(
    rf"[A-Za-z](?![{_LOOKALIKES}])[Ά-ϡ]+[a-z]"  # Franηois
    rf"|[A-Za-z][a-z](?![{_LOOKALIKES}{SYMBOL_LETTERS}])[Ά-ϡ]"  # Dieudonnι, but not Interferonα
    r"|(?!Mc|ac)[A-Za-z][a-z][Α-Ω][a-z]"  # GrΑece
)
# In bits. Only é gains the first over a symbol (βEpire), and only an unlikely v the second (Garcνa).
_PLAIN_GAIN, _GAIN_OVER_NU = 14, 10
_GAIN_TO_MEND, _CLEAR_LEAD = 6, 3


class _Undone(NamedTuple):
    mistake: Mistake
    words: dict[str, str]
    gains: dict[str, int]


@cache
def _mistakes() -> list[Mistake]:
    """The commonest first, since it is offered in a close call."""
    bare = SetWithMarks("iso5428", marks_moved=True)
    return [Mistake(WESTERN, CodePage("cp1253")), Mistake("marc8", bare), Mistake("iso5426", bare)]


def find_greek_in_latin(text: str) -> tuple[tuple[str, ...], Mending | None]:
    """Return the words that cannot be meant, and the mending if one is known.

    Evidence: a Greek letter that is no look-alike and no symbol, or one that is far likelier as an accent.
    """
    if not _TWO_SMALL_LETTERS.search(text):
        return (), None
    words = [word for word in dict.fromkeys(_MIXED_WORD.findall(text)) if _is_mostly_latin(word)]
    if not words:
        return (), None
    undone = [_undo(mistake, words) for mistake in _mistakes()]
    wrong = tuple(word for word in words if _is_wrong(word, max(each.gains[word] for each in undone)))
    if not wrong:
        return (), None
    gains = [sum(each.gains[word] for word in wrong) for each in undone]
    best, *rivals = (
        each for each, gain in zip(undone, gains, strict=True) if max(gains) - gain < _CLEAR_LEAD
    )
    if min(best.gains[word] for word in wrong) < _GAIN_TO_MEND:
        return wrong, None
    mended = _MIXED_WORD.sub(
        lambda word: best.words[word[0]] if best.gains.get(word[0], 0) > 0 else word[0], text
    )
    is_usual = all(has_usual_accents(best.words[word]) for word in wrong)
    return wrong, Mending(str(best.mistake), mended, is_usual and not rivals)


def _is_mostly_latin(word: str) -> bool:
    """Three Greek letters in a row are a word of their own, which lacks its space."""
    return word == "ΰ" or (
        2 * len(GREEK_LETTER.findall(word)) <= len(word) and not re.search("[Ά-ϡ]{3}", word)
    )


def _is_wrong(word: str, gain: int) -> bool:
    if 2 * len(GREEK_LETTER.findall(word)) >= len(word) or not _TWO_SMALL_LETTERS.search(word):
        return False
    greek = set(GREEK_LETTER.findall(word))
    if greek <= set(_LOOKALIKES) and not _CANNOT_BE_MEANT.search(word):
        return "ν" in greek and gain >= _GAIN_OVER_NU
    return bool(_CANNOT_BE_MEANT.search(word)) or gain >= _PLAIN_GAIN


def _undo(mistake: Mistake, words: list[str]) -> _Undone:
    mended = {
        word: normalize(mistake.undo(word, Notes()), "nfc") if mistake.read_as.run.fullmatch(word) else word
        for word in words
    }
    return _Undone(mistake, mended, {word: word_cost(word) - word_cost(mended[word]) for word in words})


@cache
def _utf8_in_ansel() -> tuple[re.Pattern[str], dict[str, int]]:
    """ANSEL has ℗ © ♯ ¿ on the first byte of a Latin letter in UTF-8, and Ø, ł, ♭ and more on the second."""
    chars = chars_of("marc8")
    tails = "".join(char for char in chars[0xA1:0xC0] if char.isprintable())
    pattern = (
        rf"(?<=[A-Za-z])©(?!®\W|®$)[{tails}]"  # Jos©♭, but not Windows©®
        rf"|©(?![ŁØĐÞÆŒ][a-z])[{tails}](?=[a-z])"  # ©♭tudes, but not ©Ørsted
        rf"|(?<=[a-z])[♯¿℗][{tails}](?=[a-z ])"  # but not music
        r"|(?<=[a-z])©(?=[a-z])"  # its second byte was not in ANSEL
    )
    return re.compile(pattern), {char: byte for byte, char in enumerate(chars)}


def find_utf8_in_ansel(text: str) -> Mending | None:
    if not any(lead in text for lead in "©♯¿℗"):
        return None
    pattern, bytes_of = _utf8_in_ansel()
    mended = pattern.sub(
        lambda match: bytes(map(bytes_of.__getitem__, match[0])).decode(errors="replace"), text
    )
    if mended == text:
        return None
    return Mending("UTF-8 read as MARC-8 (ANSEL)", mended, GONE not in mended)
