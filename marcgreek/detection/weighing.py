"""From a record's costs to its encoding, or to a question for the rest of the file."""

import re
from collections.abc import Mapping
from functools import lru_cache

from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.encodings import right_half
from marcgreek.charsets.marc8 import ASCII
from marcgreek.detection.evidence import (
    FOREIGN_PAGES,
    WESTERN_PAGES,
    EncodingQuestion,
    Reading,
    Vote,
    is_deliberate,
)
from marcgreek.options import UTF8
from marcgreek.spelling.costs import CANDIDATES, GREEK_ENCODINGS, LATIN_ENCODINGS, script_of

# Costs are in bits. Unless a comment gives a measurement, these are estimates, checked together by
# benchmarks/accuracy.py.
# A lead that no evidence from other records can overturn: a little more than the 20 that votes can give.
DECISIVE_LEAD = 24
# Twice that, since someone chose this label.
LEAD_AGAINST_DELIBERATE_LABEL = 48
# These differ in a handful of characters, chiefly Ά and ’, so one of those is all the proof to be had.
TWINS = frozenset({"cp1253", "iso8859-7"})
_LEAD_BETWEEN_TWINS = 12
_SAME_IN_TWINS = bytes(range(0xB7, 0x100))
# Odds of 32 to 1, as for a sure answer.
_LEANING = 5
# Past this line the bytes are text in none of the candidates: a random high byte costs 7 bits. The
# slack allows for one damaged byte, which spoils two pairs.
FIT_BITS_A_PAIR, FIT_SLACK = 7, 48
# Greek measures 3.8 bits a pair in sentences and 4.7 in capitals. Past this line it may be another
# script in disguise. The slack allows for one look-alike letter.
GREEK_BITS_A_PAIR, GREEK_SLACK = 5, 30

LOW_BYTES = bytes(range(0x80))
# Two letters, or an abbreviation. A lone byte may be a stray one.
HAS_WORD = re.compile(rb"[\x80-\xff][\x80-\xff.]")
HAS_LONG_WORD = re.compile(rb"[\x80-\xff]{4}")
_ISO_5428_SIGNS = b"\x88\x89\xb0\xb1\xb2\xb3\xb4\xb5\xbb\xbf"
_OFTEN_VALID_UTF8 = ("cp737", "cp869", "mac-greek")
_CAPITALS = ["ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ".encode(page) for page in ("cp869", "mac-greek")]
_BESIDE_SMALL_LETTER = re.compile(rb"(?<!\x1f)[a-z][\x80-\xff]|[\x80-\xff][a-z]")


def may_be_capitals(data: bytes) -> bool:
    """Evidence: in DOS 869 or Mac Greek the bytes are words in capitals.

    Those two have capitals on both the first and the later bytes of UTF-8, so that ΠΑΠΑ and ΟΔΟΣ
    are valid UTF-8 by chance. Greek in UTF-8 is never capitals in either.
    """
    is_capitals = any(data.translate(None, capitals).isascii() for capitals in _CAPITALS)
    return is_capitals and not _BESIDE_SMALL_LETTER.search(data)


def commonest_page(votes: Mapping[Vote, int]) -> str | None:
    """Name the code page that most records labelled UTF-8 proved, if its words can be valid UTF-8."""
    alike = {proved: count for (label, proved), count in votes.items() if label == UTF8}
    half = sum(alike.values()) / 2
    return next((page for page in _OFTEN_VALID_UTF8 if alike.get(frozenset({page}), 0) > half), None)


def weigh(costs: Mapping[str, int], label: str, high_bytes: bytes) -> Reading | EncodingQuestion:
    """Return the reading if the costs prove it. Encodings that give the same text count as one."""
    cheapest = min(costs.values())
    if label == "iso5428" and label in costs and not high_bytes.translate(None, _ISO_5428_SIGNS):
        # Quotation marks around Latin words spell nothing, so they cannot belie this label.
        costs = {**costs, label: cheapest}
    contradicts = is_deliberate(label) and costs.get(label, cheapest) > cheapest
    lead = LEAD_AGAINST_DELIBERATE_LABEL if contradicts else DECISIVE_LEAD
    near = sorted((name for name, cost in costs.items() if cost - cheapest < lead), key=costs.__getitem__)
    twins = [name for name in near if name in TWINS]
    # Against a third encoding a declared twin stands alone, or the votes for both twins would not count.
    twin_lead = _LEANING if contradicts and twins[:1] == [label] else _LEAD_BETWEEN_TWINS
    if len(twins) == len(TWINS) and costs[twins[1]] - costs[twins[0]] >= twin_lead:
        near.remove(twins[1])
    if len(near) == 1:
        return frozenset(near)
    if TWINS.issuperset(near):
        high_bytes = high_bytes.translate(None, _SAME_IN_TWINS)  # so that most records ask the same
    alike = _grouped_by_text(tuple(near), bytes(sorted(set(high_bytes))))
    if len(alike) == 1:
        return alike[0][0]
    return EncodingQuestion(label, tuple([(reading, costs[first] - cheapest) for reading, first in alike]))


@lru_cache(maxsize=4096)
def _grouped_by_text(names: tuple[str, ...], distinct_bytes: bytes) -> list[tuple[Reading, str]]:
    """Return each reading, with its cheapest encoding that is no foreign code page."""
    by_text: dict[str, list[str]] = {}
    for name in names:
        is_one_byte = script_of(name) is not None
        text = decode_halves(distinct_bytes, ASCII, right_half(name)) if is_one_byte else name
        by_text.setdefault(text, []).append(name)
    return [(frozenset(group), min(group, key=FOREIGN_PAGES.__contains__)) for group in by_text.values()]


def vote_of(outcome: Reading | EncodingQuestion) -> Reading | None:
    """Return what a record votes for.

    Where no one record can be decisive, leanings count too: between the twins, and between a
    Latin label and the Western code page that so often hides behind it.
    """
    if isinstance(outcome, frozenset):
        return outcome
    (best, cost), (_, next_cost) = sorted(outcome.readings, key=lambda pair: pair[1])[:2]
    leans = next_cost - cost >= _LEANING
    if all(reading <= TWINS for reading, _ in outcome.readings):
        return best if leans else TWINS
    if outcome.label not in LATIN_ENCODINGS:
        return None
    if best <= WESTERN_PAGES:
        others = (other for reading, other in outcome.readings if not reading <= WESTERN_PAGES)
        return best if min(others, default=DECISIVE_LEAD) - cost >= 2 * _LEANING else None
    # One Greek capital in a Latin word leans that far towards ISO 5426, so against Greek more is asked.
    greek = (other for reading, other in outcome.readings if not reading.isdisjoint(GREEK_ENCODINGS))
    is_clear = leans and min(greek, default=DECISIVE_LEAD) - cost >= 2 * _LEANING
    return best if is_clear and best == {outcome.label} else None


def pick(reading: Reading, label: str) -> str:
    """Name a reading by one of its encodings."""
    order = (label, *CANDIDATES, *sorted(reading))
    return label if label in reading else min(reading - FOREIGN_PAGES or reading, key=order.index)
