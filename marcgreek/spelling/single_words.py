"""The cost of one word that has a Latin letter, and with it an accent or a Greek letter.

The same bytes are Müller or Mόller, Glïtz or Glοtz, and a pair of bytes is too little to tell which.
A word is costed as the best of what it could be. Costs are in bits. They are estimates, checked
together with benchmarks/real_text.py.
"""

import re
import unicodedata
from functools import cache
from string import ascii_uppercase

from marcgreek.charsets.charset import GREEK_LETTER, LATIN_TWINS
from marcgreek.spelling.latin import ascii_word_cost, mark_cost
from marcgreek.spelling.letter_pairs import GREEK_PAIRS
from marcgreek.spelling.model import chain_cost

_IMPOSSIBLE = 1000
_LOST = 60

# How seldom each is the accented letter of a word in a European catalogue. Others go by their marks.
_ACCENTED = {
    letter: bits
    for bits, letters in {
        1: "é",
        3: "è",
        4: "àü",
        5: "áíóöä",
        6: "çêôñïßøłœæāēīōū",
        8: "âîúãëûùåìòðþđı",
    }.items()
    for letter in letters
}
_BASES = dict(zip("ßøłœæðþđıØŁŒÆÐÞĐ", "soloadtdiOLOADTD", strict=True))
_OTHER_ACCENT, _ON_A_CAPITAL, _IN_CAPITALS, _ON_NO_LETTER = 5, 4, 3, 24
_MISPLACED_ACCENT = re.compile(
    "(?i:(?<![aeiouy])ï)"  # a diaeresis parts two vowels
    "|(?i:ç[^aeiou])"
    "|(?i:ée[^ns])"
    "|[àìòù][a-z]"  # in Italian and French these end a word
    "|ñ(?![aeiouáéíóú])"
    "|è[aeiou]"
    "|[À-ž]{3}"
    "|^(?:[àèìòùíóïëûÿěǎǐǒǔăĕĭŏŭǹńňțșőű]|[a-z][\u0300-\u036f])[a-z]{2}"  # these hardly ever open a word
    "|^[ÊÌÍÏÑÒÔÕÙÛË][a-z]{2}"
    "|^É[lmnrs][^aeiouyhéèê]"  # in French, é ends its syllable
)
_MISPLACED, _LAST_GRAVE = 8, 4
_USUAL_WORD = re.compile("[A-Za-zÀÁÄÉÖÜàáéèêíîóöúü][a-zàáâãäçèéêëìíîïñòóôõöùúûü]*")

# The Latin letter that a Greek one may have been typed for, and how seldom.
_TYPED_FOR = {
    "ο": ("o", 2),
    **{greek: (latin, 4) for latin, greek in LATIN_TWINS.items()},
    "ό": ("o", 8),
    "ν": ("v", 7),
    **{greek: (latin, 11) for greek, latin in zip("ιακυρίάύ", "iakupiau", strict=True)},
}
_CAPITAL_INSIDE = re.compile("[a-z][Α-Ω]")
_LATIN_FOR_GREEK = LATIN_TWINS | dict(zip("ovaikupx", "οναικυρχ", strict=True))
_LATIN_IN_GREEK, _FOREIGN_IN_GREEK = 3, 16
# A Greek letter as a symbol: in TNFα, hν or 2πr; at the edge of a word, as in αsynuclein; or anywhere.
_SYMBOL, _SYMBOL_AT_EDGE, _SYMBOL_INSIDE = 10, 17, 26
SYMBOL_LETTERS = "αβγδεζηθκλμνξπρστφχψωΓΔΘΛΞΠΣΦΨΩ"
_LONG_WORD = re.compile("[A-Za-z][a-z]{2}")

_LETTERS = re.compile(r"((?:[^\W\d_ʹʺʻʼªº\u0374ℓ]++[\u0300-\u036f]*+)+)")
_SIGNS = {
    sign: bits
    for bits, signs in {
        4: "\x98\x9c’",
        7: "ʹʻʼ",
        8: "°©®–—…·΄♯♭;\xa0",
        12: "«»“”",
        24: "¿¡ℓ℗´¨ˇ˘˙˚˝¸˛¯^`~",
    }.items()
    for sign in signs
}
_JOINERS = set("’ʹʺʻʼ·–—\x98\x9c\xa0")  # the only signs that stand inside a word
_RARE = 16
# ANSEL has these on the bytes of Δ, Ε and «, so they are cheap only where they belong.
_SPANISH_OPENER = re.compile("^[¿¡](?=[A-ZÀ-Þ](?![A-Z]))")
_AYN_BEFORE_CONSONANT = re.compile("(?i)^ʻ[^aeiouāīūáíú]")
_GREEK_COLUMNS = {letter: column for column, letter in enumerate(GREEK_PAIRS)}
_GREEK_COSTS = [[int(digit, 16) for digit in row] for row in GREEK_PAIRS.values()]
_EDGE, _CAPITALS = _GREEK_COLUMNS["_"], ascii_uppercase.encode()
_LONGEST_WORD = 64


def word_cost(word: str) -> int:
    """Cost NFC text with no space in it."""
    if _LETTERS.fullmatch(start := word[:_LONGEST_WORD]):
        return _letters_cost(start)
    parts = _LETTERS.split(_SPANISH_OPENER.sub("ʹ", start))
    misplaced = sum(not _JOINERS.issuperset(signs) for signs in parts[2:-1:2])
    misplaced += _AYN_BEFORE_CONSONANT.match(word) is not None
    signs, letters = "".join(parts[::2]), parts[1::2]
    return _RARE * misplaced + sum(map(_sign_cost, signs)) + sum(map(_letters_cost, letters))


def has_usual_accents(word: str) -> bool:
    """Tell whether the larger languages of western Europe could spell a word so."""
    return _USUAL_WORD.fullmatch(word) is not None and not _MISPLACED_ACCENT.search(word)


def _sign_cost(char: str) -> int:
    if unicodedata.combining(char):
        return _ON_NO_LETTER
    return _LOST if char == "\ufffd" else _SIGNS.get(char, _RARE)


def _letters_cost(word: str) -> int:
    greek = GREEK_LETTER.findall(word)
    if not greek:
        return _as_latin(word)
    return min(_as_latin_with_lookalikes(word, greek), _as_symbol(word, greek), _as_greek(word))


def _as_latin(word: str) -> int:
    """As in Müller."""
    if word.isascii():
        return ascii_word_cost(word.encode())
    plain, bits = "", _MISPLACED * len(_MISPLACED_ACCENT.findall(word)) - _LAST_GRAVE * (word[-1] in "ìòù")
    for char in word.replace("ão", "ô"):  # one sound in Portuguese, and no pair of English
        if char.isascii():
            plain += char
        elif unicodedata.combining(char):
            bits += mark_cost(char, plain[-1:].lower() or " ") + _OTHER_ACCENT
        else:
            base, accent = _base_and_cost(char)
            bits += accent + _ON_A_CAPITAL * (char.isupper() and char != "É" and word.istitle())
            plain += base
    return bits + _IN_CAPITALS * word.isupper() + ascii_word_cost(plain.encode())


@cache
def _base_and_cost(letter: str) -> tuple[str, int]:
    """Return the ASCII letter that an accented one is spelt like, and what the accent costs."""
    base, *marks = list(unicodedata.normalize("NFD", letter))
    by_marks = sum(mark_cost(mark, base.lower()) for mark in marks) or _RARE
    plain = base if base.isascii() else _BASES.get(base, "X" if base.isupper() else "x")
    return plain, _ACCENTED.get(letter.lower(), by_marks + _OTHER_ACCENT)


def _as_latin_with_lookalikes(word: str, greek: list[str]) -> int:
    """As in Glοtz, with an omicron. After one slip, more are likely."""
    if not _TYPED_FOR.keys() >= {*greek}:
        return _IMPOSSIBLE
    latin = "".join(_TYPED_FOR[char][0] if char in _TYPED_FOR else char for char in word)
    if word.endswith(("όn", "όs")):  # Spanish, from a keyboard that has no ó
        greek = [*greek[:-1], "ο"]
    # Not so with a tonos, which takes a key of its own: όberprόfen is überprüfen.
    with_tonos = sum(_TYPED_FOR[char][1] for char in greek if char in "όίάύ")
    bits = max(with_tonos, *(_TYPED_FOR[char][1] for char in greek)) + len(greek) - 1
    return bits + _RARE * bool(_CAPITAL_INSIDE.search(word)) + _as_latin(latin)


def _as_symbol(word: str, greek: list[str]) -> int:
    """As in TNFα."""
    parts = GREEK_LETTER.split(word)
    is_inside = parts[0] and parts[-1][:1].islower()
    if is_inside or "".join(greek).strip(SYMBOL_LETTERS):
        bits = _SYMBOL_INSIDE
    else:
        bits = _SYMBOL_AT_EDGE if _LONG_WORD.search(word) else _SYMBOL
    latin = "".join(parts)
    return bits * len(greek) + (_as_latin(latin) if latin else 0)


def _as_greek(word: str) -> int:
    """As in Aθήνα, with a Latin A."""
    small = "".join(map(_bare_in_greek, word)).lower()
    known = [_GREEK_COLUMNS[char] for char in small if char in _GREEK_COLUMNS]
    pairs = chain_cost(_GREEK_COSTS, bytes([_EDGE, *known, _EDGE]))
    pairs += _FOREIGN_IN_GREEK * (len(small) - len(known))
    is_oddly_cased = not (word.isupper() or word.islower() or word.istitle())
    latin = word.encode("ascii", "ignore")
    slips = len(latin) + _LATIN_IN_GREEK * len(latin.translate(None, _CAPITALS))
    return pairs + _LATIN_IN_GREEK + slips + _RARE * is_oddly_cased


@cache
def _bare_in_greek(char: str) -> str:
    parts = unicodedata.normalize("NFD", char)
    return "".join(_LATIN_FOR_GREEK.get(part, part) for part in parts if not unicodedata.combining(part))
