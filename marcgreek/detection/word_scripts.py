"""Whether one word is in a file's Greek encoding or in its Latin one.

A lead is by how many bits the Latin reading is the likelier. Thresholds are estimates, checked
together with benchmarks/real_text.py.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from marcgreek.charsets.charset import GREEK_LETTER, LOST
from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.encodings import right_half
from marcgreek.charsets.marc8 import ASCII
from marcgreek.charsets.marks import place_marks
from marcgreek.charsets.normalization import normalize
from marcgreek.spelling.single_words import word_cost

# What the Latin sets can mean with no ASCII letter beside it: à, É., ©1999, £5, a dash, a degree sign.
_STANDS_ALONE = re.compile(r"[àáèé](?!\.)|[ÀÈÉ]|℗(?= ?(?:19|20)\d\d)|[©®°£€¥§±·–—…«»“”„‘’†‡♭ʹ\xa0\x98\x9c]+")
_CURRENCIES, _DIGIT = ("£", "€", "¥"), re.compile(rb"[0-9]")  # ANSEL has £ where Windows has Ή
_RING = "\N{RING ABOVE}"  # ISO 5426's degree sign
_NOT_ALONE, _A_NEIGHBOUR = 12, 4
SURE_LEAD = 4
PLAINLY_GREEK = 20  # more than its place can make up for
_PLAINLY_ACCENTED, _CLOSE_CALL = 12, -1
_ASCII_LETTER = re.compile(rb"[A-Za-z]")
_LAST_WORD = re.compile(rb"([A-Za-z\x80-\xff]+)[^A-Za-z\x80-\xff]*\Z")
_NEXT_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_SMALL_LETTER = re.compile(rb"[a-z]")
_REACH = 24  # bytes, to the next word
# Typists put ISO 5428's accents on Latin vowels too. Before a consonant those bytes are Ł, Ø and Đ.
_MARK_AND_CONSONANT, _GREEK_MARK_ON_CONSONANT = re.compile(rb"(?i)[\xa1-\xa7][b-df-hj-np-tv-z]"), 16
# ISO 5428's « and “ are ANSEL's ʻ and ø, and its » and ” are ł and đ.
_QUOTES = b"\xb0\xb1\xb2\xb3"
_QUOTATION = re.compile(
    rb"\xb0(?<![A-Za-z].)[^\xb0\xb1]{1,400}+\xb1(?![A-Za-z])"
    rb"|\xb2(?<![A-Za-z].)[^\xb2\xb3]{1,400}+\xb3(?![A-Za-z])"
)


class Span(NamedTuple):
    """A word of a subfield."""

    start: int
    end: int
    lead: int


def latin_leads(
    subfield: bytes, words: list[Span], greek: str, latin: str, odds_of_accent: int, *, in_greek: bool
) -> list[Span | None]:
    """Refine the leads that pairs of bytes gave. A word that reads the same in both has none.

    In a record that is `in_greek`, a Latin word leaves the Greek quotation marks around it behind.
    """
    quotes, refined, accented = _paired_quotes(subfield, greek), list[Span | None](), list[int]()
    for start, end, lead in words:
        if quotes and (start in quotes or end - 1 in quotes):
            inner = start + (start in quotes), end - (end - 1 in quotes)
            if subfield[slice(*inner)].isascii():
                refined.append(Span(start, end, -PLAINLY_GREEK))
                continue
            start, end = inner if in_greek else (start, end)
        word = subfield[start:end]
        has_letter = _ASCII_LETTER.search(word)
        if (has_letter or lead > -PLAINLY_GREEK) and _compared(word, greek, latin).is_same:
            refined.append(None)
            continue
        if has_letter:
            lead = lead_with_latin_letters(word, greek, latin, odds_of_accent)
            accented.append(len(refined))
        elif lead > -PLAINLY_GREEK:
            from_place = _lead_from_place(subfield, start, end, latin)
            # Among Latin words, È is never surely Θ, nor á surely α.
            lead = max(lead + from_place, _CLOSE_CALL) if from_place > 0 else lead + from_place
        refined.append(Span(start, end, lead))
    # One plain accent shows a language that has them.
    if len(accented) > 1 and any(
        span and span.lead >= _PLAINLY_ACCENTED for span in map(refined.__getitem__, accented)
    ):
        for number in accented:
            if span := refined[number]:
                refined[number] = span._replace(lead=span.lead + _A_NEIGHBOUR)
    return refined


def _decoded(word: bytes, encoding: str) -> str:
    text = decode_halves(word, ASCII, right_half(encoding))
    return normalize(place_marks(text, {}).replace(LOST, "\ufffd"), "nfc")


text_of = lru_cache(maxsize=1 << 14)(_decoded)


def lead_with_latin_letters(word: bytes, greek: str, latin: str, odds_of_accent: int = 0) -> int:
    """Evidence: an accented word is better spelt than one with a look-alike or a symbol in it."""
    lead, has_greek_letter, _ = _compared(word, greek, latin)
    return lead + odds_of_accent * has_greek_letter


class _Comparison(NamedTuple):
    lead: int
    has_greek_letter: bool
    is_same: bool


@lru_cache(maxsize=1 << 15)
def _compared(word: bytes, greek: str, latin: str) -> _Comparison:
    as_greek, as_latin = _decoded(word, greek), _decoded(word, latin)
    lead = word_cost(as_greek) - word_cost(as_latin)
    if greek == "iso5428" and _MARK_AND_CONSONANT.search(word):
        lead += _GREEK_MARK_ON_CONSONANT
    return _Comparison(lead, GREEK_LETTER.search(as_greek) is not None, as_greek == as_latin)


@lru_cache(maxsize=1 << 15)
def lead_anywhere(word: bytes, lead: int, greek: str, latin: str, odds_of_accent: int) -> int:
    """Return what latin_leads gives a word, or less, wherever it stands; 0 if that depends on its place."""
    if word[0] in _QUOTES or word[-1] in _QUOTES or _compared(word, greek, latin).is_same:
        return 0
    if _ASCII_LETTER.search(word):
        return max(lead_with_latin_letters(word, greek, latin, odds_of_accent), 0)
    text = text_of(word, latin).replace(_RING, "°")
    return 0 if _STANDS_ALONE.match(text + "1999") else lead - _NOT_ALONE


def _lead_from_place(subfield: bytes, start: int, end: int, latin: str) -> int:
    """For a word with no Latin letter. Evidence: few such mean anything in Latin, and its neighbours."""
    text = text_of(subfield[start:end], latin)
    text = text.replace(_RING, "°") if latin == "iso5426" and subfield[start - 1 : start].isdigit() else text
    alone = _STANDS_ALONE.match(text + subfield[end : end + 5].decode("latin-1"))
    if not alone or alone.end() < len(text):
        return -_NOT_ALONE
    if text in _CURRENCIES and not _DIGIT.search(subfield, max(start - 2, 0), end + 2):
        return -_NOT_ALONE
    before = _LAST_WORD.search(subfield, max(start - _REACH, 0), start)
    after = _NEXT_WORD.search(subfield, end, end + _REACH)
    neighbours = [found for found in (before and before[1], after and after[0]) if found]
    return _A_NEIGHBOUR * sum(
        1 if _SMALL_LETTER.search(each) else -(not each.isascii()) for each in neighbours
    )


def _paired_quotes(subfield: bytes, greek: str) -> set[int]:
    """Return the places of Greek quotation marks, which may stand around Latin words too."""
    matches = _QUOTATION.finditer(subfield) if greek == "iso5428" else ()
    return {place for match in matches for place in (match.start(), match.end() - 1)}
