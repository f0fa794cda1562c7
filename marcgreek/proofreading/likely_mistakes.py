"""Which mistakes are worth trying on a whole record, judged by the start of one suspect subfield."""

import re
from functools import cache, lru_cache

import numpy as np

from marcgreek.charsets.normalization import normalize
from marcgreek.options import UTF8
from marcgreek.proofreading.misreadings import (
    GONE_BYTE,
    TAIL_WITHOUT_LEAD,
    WESTERN_WORD,
    CodePage,
    Mistake,
    misreadings,
)
from marcgreek.proofreading.telling_spellings import TELLING, telling_bits
from marcgreek.records.arrays import Array, bounds_of, where
from marcgreek.spelling.costs import GREEK_ENCODINGS
from marcgreek.spelling.greek import greek_model
from marcgreek.spelling.text_costs import GONE, costs_of

_PROBE = re.compile("[\0-\x7f]{0,2}[^\0-\x7f].{0,60}", re.DOTALL)
_TWO_LETTERS = re.compile(rb"[\x80-\xff\x1a]\.? ?[\x80-\xff\x1a]")
_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xf4][\x80-\xbf\x1a]{2}")
BEYOND_CHANCE = 8  # characters of valid UTF-8
# In bits: what a mistake must gain, and may lie behind the best. Looser ones find no more in the benchmark.
_LEAST_GAIN, _SPREAD = 3, 20


@lru_cache(maxsize=2048)
def likely_mistakes(text: str) -> list[Mistake]:
    """Return them with the commonest first."""
    normal = normalize(text, "nfc")
    pages = [page for page in misreadings() if page.run.fullmatch(text if page.has_marks else normal)]
    western = misreadings()[0]
    found = _probe(text, pages)
    if western not in pages and (word := WESTERN_WORD.search(normal)):
        found += _probe(western.run.findall(normal, word.start())[0], [western])
    for written, read_as in TELLING:
        told = (Mistake(written, page) for page in pages if page.encoding == read_as)
        found += [each for each in told if each not in found and telling_bits(each, normal)]
    return sorted(found, key=lambda each: each.rarity)


def _probe(text: str, pages: list[CodePage]) -> list[Mistake]:
    if not (start := _PROBE.search(text)):
        return []
    normal = normalize(start[0], "nfc")
    every = {page: b" %b " % page.to_bytes(start[0] if page.has_marks else normal) for page in pages}
    pages = [page for page, data in every.items() if _TWO_LETTERS.search(data)]
    if not (sources := [every[page] for page in pages]):
        return []
    as_utf8, clear_winners = [], []
    for page, data in zip(pages, sources, strict=True):
        if page.encoding == "marc8":
            is_likely = len(TAIL_WITHOUT_LEAD.findall(data)) > 2
        else:
            rest, letters = _UTF8_SEQUENCE.subn(b"", data)
            stray = len(rest) - len(rest.decode("ascii", "ignore"))
            is_likely = 2 * letters > (0 if GONE in text else stray)
            # The probe may end inside a character.
            if letters >= BEYOND_CHANCE and stray < 3 and not page.has_marks:
                clear_winners.append(Mistake(UTF8, page))
        if is_likely:
            as_utf8.append(Mistake(UTF8, page))
    if clear_winners:
        return clear_winners
    joined = np.frombuffer(b"".join(sources), np.uint8)
    starts = bounds_of([len(data) for data in sources])[:-1]
    costs = np.add.reduceat(_greek_costs()[joined[:-1], joined[1:]], starts).ravel()
    limit = min(costs_of([normal])[0][0] - _LEAST_GAIN, costs.min() + _SPREAD)
    places = (divmod(place, len(GREEK_ENCODINGS)) for place in where(costs <= limit).tolist())
    as_greek = (Mistake(GREEK_ENCODINGS[written], pages[page]) for page, written in places)
    return [*as_utf8, *(each for each in as_greek if each.written != each.read_as.encoding)]


@cache
def _greek_costs() -> Array:
    """Return a row for each pair of bytes, with its cost in each of the Greek sets."""
    table = np.stack([greek_model(encoding).pair_costs() for encoding in GREEK_ENCODINGS], axis=-1)
    table[:0x80, :0x80] = table[ord(GONE_BYTE), :] = table[:, ord(GONE_BYTE)] = 0
    return table
