"""From a record's costs to its encoding, or to a question for the rest of the file."""

from collections.abc import Mapping
from functools import lru_cache

from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.encodings import UTF8, right_half
from marcgreek.charsets.marc8 import ASCII
from marcgreek.detection.evidence import DECOYS, DELIBERATE_LABEL, EncodingQuestion, Reading
from marcgreek.spelling.costs import CANDIDATES, GREEK_ENCODINGS, LATIN_ENCODINGS

# A lead, in bits, that no evidence from other records can overturn.
DECISIVE_LEAD = 24
LEAD_AGAINST_DELIBERATE_LABEL = 48
# These differ in a handful of characters, chiefly Ά and ’, so one of those is all the proof to be had.
TWINS = frozenset({"cp1253", "iso8859-7"})
_LEAD_BETWEEN_TWINS = 12
_LEANING = 5
# Past this line the bytes are text in none of the candidates.
FIT_BITS_A_PAIR, FIT_SLACK = 7, 48
# Real Greek costs under 4 bits a pair. Past this line it may be another script in disguise.
GREEK_BITS_A_PAIR, GREEK_SLACK = 5, 30
# How much better one field must read in another encoding to be taken out of its record's.
_STRAY_LEAD = 36
_STRAY_LEAD_ACROSS_SCRIPTS = LEAST_STRAY_LEAD = 14

LOW_BYTES = bytes(range(0x80))


def weigh(costs: Mapping[str, int], label: str, high_bytes: bytes) -> Reading | EncodingQuestion:
    """Return the reading if the costs prove it. Encodings that give the same text count as one."""
    cheapest = min(costs.values())
    contradicts = label == DELIBERATE_LABEL and costs[label] > cheapest
    lead = LEAD_AGAINST_DELIBERATE_LABEL if contradicts else DECISIVE_LEAD
    near = sorted((name for name, cost in costs.items() if cost - cheapest < lead), key=costs.__getitem__)
    first, second = sorted(TWINS, key=costs.__getitem__)
    if second in near and costs[second] - costs[first] >= _LEAD_BETWEEN_TWINS:
        near.remove(second)
    if len(near) == 1:
        return frozenset(near)
    alike = _grouped_by_text(tuple(near), bytes(sorted(set(high_bytes))))
    if len(alike) == 1:
        return alike[0][0]
    return EncodingQuestion(label, tuple([(reading, costs[first] - cheapest) for reading, first in alike]))


@lru_cache(maxsize=4096)
def _grouped_by_text(names: tuple[str, ...], distinct_bytes: bytes) -> list[tuple[Reading, str]]:
    """Return each reading, with its cheapest encoding that is no decoy."""
    by_text: dict[str, list[str]] = {}
    for name in names:
        is_one_byte = name in CANDIDATES and name != UTF8
        text = decode_halves(distinct_bytes, ASCII, right_half(name)) if is_one_byte else name
        by_text.setdefault(text, []).append(name)
    return [(frozenset(group), min(group, key=DECOYS.__contains__)) for group in by_text.values()]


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
    if best <= DECOYS:
        as_labelled = (other for reading, other in outcome.readings if outcome.label in reading)
        return best if leans and next(as_labelled, DECISIVE_LEAD) - cost >= 2 * _LEANING else None
    return best if leans and best == {outcome.label} else None


def pick(reading: Reading, label: str) -> str:
    """Name a reading by one of its encodings."""
    return label if label in reading else min(reading - DECOYS or reading, key=CANDIDATES.index)


def stray_lead(of_record: str, of_field: str) -> int:
    """Latin copy-cataloguing beside local Greek is common; two Greek code pages in a record are not."""
    alike = any(of_record in group and of_field in group for group in (GREEK_ENCODINGS, LATIN_ENCODINGS))
    return _STRAY_LEAD if alike or of_field == "cp1251" else _STRAY_LEAD_ACROSS_SCRIPTS
