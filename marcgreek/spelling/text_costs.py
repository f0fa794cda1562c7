"""How unlikely Unicode text is, in bits: the spelling models joined into one table of pairs.

A pair of characters costs what the kindest model that knows both says. So sound text is cheap in
every script, and text garbled from one script into another is dear.
"""

import unicodedata
from functools import cache

import numpy as np

from marcgreek.charsets.charset import GREEK_LETTER, LATIN_TWINS
from marcgreek.records.arrays import Array, code_points, where
from marcgreek.spelling.cyrillic import cyrillic_model
from marcgreek.spelling.cyrillic_pairs import CYRILLIC_PAIRS
from marcgreek.spelling.greek import greek_model
from marcgreek.spelling.latin import latin_model

# Each of these stands for a whole kind of character that no model knows.
MARK, OTHER_LETTER, UNHEARD_OF, GONE = "\u0301", "\u4e00", "\ue000", "\ufffd"
_PAGES = ("cp1252", "cp1253", "cp1251")
_MODELLED = {char for page in _PAGES for char in bytes(range(0x100)).decode(page, "ignore")}
ALPHABET = "".join(sorted(_MODELLED)) + MARK + OTHER_LETTER + UNHEARD_OF + GONE
# Spaces, non-sorting marks, partial line up and down, joiners and direction marks.
_LIKE_SPACE = "\xa0\x88\x89\x8b\x8c\x98\x9c\u200b\u200c\u200d\u200e\u200f\u202f"
_SPELT_LIKE = {
    **dict.fromkeys(_LIKE_SPACE, " "),
    **dict.fromkeys("ʹʺʻʼʾʿ\u0374᾽᾿′″", "'"),
    **dict.fromkeys("\u0313\u0314\u0345", OTHER_LETTER),  # in polytonic Greek these stand beside an accent
    **dict.fromkeys("ϐϑϕϚϛϜϝϞϟϠϡ", "β"),
    **{"\u0387": "·", "\u037e": ";", "\u0375": ","},
}
# Capitals that typists take from either keyboard.
TWIN_CAPITALS = "".join(LATIN_TWINS)
# Estimates, on the models' scale.
_TWO_SCRIPTS, _TWIN_IN_GREEK, _ORDINARY, _MARK_OUT_OF_PLACE = 20, 9, 6, 14
_UNSEEN = 0xFFFF
_INDEXES = np.full(0x10000, _UNSEEN, np.int32)


def indexes_of(chars: str) -> list[int]:
    return [ALPHABET.index(char) for char in chars]


@cache
def pair_costs() -> Array:
    """Return the cost of each character of ALPHABET after each. Two ASCII characters cost nothing."""
    table = np.full((len(ALPHABET),) * 2, _TWO_SCRIPTS, np.int16)
    for page, model in zip(
        _PAGES, (latin_model("cp1252"), greek_model("cp1253"), cyrillic_model("cp1251")), strict=True
    ):
        chars = bytes(range(0x100)).decode(page, "ignore")
        known, positions = np.ix_(*[indexes_of(chars)] * 2), list(chars.encode(page))
        table[known] = np.minimum(table[known], model.pair_costs()[np.ix_(positions, positions)])
    table[:0x80, :0x80] = 0
    twins, greek = indexes_of(TWIN_CAPITALS), indexes_of("".join(GREEK_LETTER.findall(ALPHABET)))
    capitals = [index for index in greek if ALPHABET[index].isupper()]
    # Programs that turn text into capitals keep its accents.
    accented, plain = indexes_of("ΆΈΉΊΌΎΏ"), indexes_of("ΑΕΗΙΟΥΩ")
    table[np.ix_(capitals, accented)] = table[np.ix_(capitals, plain)] + 2
    table[accented] = np.minimum(table[accented], table[plain] + 1)
    table[np.ix_(twins, greek)] = table[np.ix_(capitals, twins)] = _TWIN_IN_GREEK
    # Cyrillic is seldom catalogued in capitals, and Greek often.
    table[np.ix_(*[indexes_of("".join(CYRILLIC_PAIRS).upper().replace("_", ""))] * 2)] += 1
    mark, other, unheard_of, gone = indexes_of(MARK + OTHER_LETTER + UNHEARD_OF + GONE)
    table[other, :] = table[:, other] = table[mark, :] = _ORDINARY
    table[:, mark] = [_ORDINARY if char.isalpha() else _MARK_OUT_OF_PLACE for char in ALPHABET]
    table[unheard_of, :] = table[:, unheard_of] = _TWO_SCRIPTS
    table[gone, :] = table[:, gone] = _ORDINARY
    return table


def _spelt_like(char: str) -> str:
    """Choose the character of ALPHABET that is spelt most like this one."""
    if char in _SPELT_LIKE or char in ALPHABET:
        return _SPELT_LIKE.get(char, char)
    category, script = unicodedata.category(char), unicodedata.name(char, "?").split()[0]
    if category == "Cs":  # half of a character beyond U+FFFF
        return OTHER_LETTER
    if category in ("Cc", "Cn", "Co") or script in ("BOX", "NKO", "SYRIAC", "COPTIC"):
        return UNHEARD_OF
    if script == "COMBINING":
        return MARK
    if category[0] not in "LM":
        return OTHER_LETTER if script in ("IDEOGRAPHIC", "FULLWIDTH", "ARABIC", "HEBREW") else "¤"
    if script == "GREEK":
        base, *marks = list(unicodedata.normalize("NFD", char))
        accent = "\u0301" if {"\u0300", "\u0301", "\u0342"}.intersection(marks) else ""
        letter = unicodedata.normalize("NFC", base + accent)
        return letter if letter in ALPHABET else UNHEARD_OF
    letter = {"LATIN": "ñ", "CYRILLIC": "е"}.get(script, OTHER_LETTER)
    return letter.upper() if char.isupper() else letter


def pair_indexes(units: Array) -> Array:
    """Return the place of each two neighbours in a flattened table such as pair_costs()."""
    indexes = _INDEXES.take(units)
    if indexes.max() == _UNSEEN:
        for unit in set(units[indexes == _UNSEEN].tolist()):
            _INDEXES[unit] = ALPHABET.index(_spelt_like(chr(unit)))
        indexes = _INDEXES.take(units)
    pairs: Array = indexes[:-1] * np.int32(len(ALPHABET))
    pairs += indexes[1:]
    return pairs


def costs_of(texts: list[str]) -> list[tuple[int, int]]:
    """Return each text's cost, and the number of pairs that cost anything."""
    units = code_points("\0".join(["", *texts, ""]).encode())
    costs = pair_costs().take(pair_indexes(units))
    starts = where(units[:-1] == 0)
    sums = (np.add.reduceat(each, starts, dtype=np.intp).tolist() for each in (costs, costs > 0))
    return list(zip(*sums, strict=True))
