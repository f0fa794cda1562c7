"""From a record's costs to its encoding, or to a question for the rest of the file."""

from collections.abc import Mapping
from functools import lru_cache

from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.encodings import UTF8, right_half
from marcgreek.charsets.marc8 import ASCII
from marcgreek.detection.evidence import DELIBERATE_LABEL, EncodingQuestion, Reading
from marcgreek.spelling.costs import CANDIDATES, GREEK_ENCODINGS, LATIN_ENCODINGS

# A lead, in bits, that no evidence from other records can overturn.
DECISIVE_LEAD = 24
LEAD_AGAINST_DELIBERATE_LABEL = 48
# Real text costs about 4 bits a pair. Past this line it is not text in that encoding.
FIT_BITS_A_PAIR = 7
FIT_SLACK = 48
# How much better one field must read in another encoding to be taken out of its record's.
_STRAY_LEAD = 36
_STRAY_LEAD_ACROSS_SCRIPTS = 14

LOW_BYTES = bytes(range(0x80))


def weigh(costs: Mapping[str, int], label: str, high_bytes: bytes) -> Reading | EncodingQuestion:
    """Return the reading if the costs prove it. Encodings that give the same text count as one."""
    cheapest = min(costs.values())
    contradicts = label == DELIBERATE_LABEL and costs[label] > cheapest
    lead = LEAD_AGAINST_DELIBERATE_LABEL if contradicts else DECISIVE_LEAD
    near = sorted((name for name, cost in costs.items() if cost - cheapest < lead), key=costs.__getitem__)
    if len(near) == 1:
        return frozenset(near)
    alike = _grouped_by_text(tuple(near), bytes(sorted(set(high_bytes))))
    if len(alike) == 1:
        return alike[0][0]
    return EncodingQuestion(label, tuple([(reading, costs[first] - cheapest) for reading, first in alike]))


@lru_cache(maxsize=4096)
def _grouped_by_text(names: tuple[str, ...], distinct_bytes: bytes) -> list[tuple[Reading, str]]:
    by_text: dict[str, list[str]] = {}
    for name in names:
        is_one_byte = name in CANDIDATES and name != UTF8
        text = decode_halves(distinct_bytes, ASCII, right_half(name)) if is_one_byte else name
        by_text.setdefault(text, []).append(name)
    return [(frozenset(group), group[0]) for group in by_text.values()]


def pick(reading: Reading, label: str) -> str:
    """Name a reading by one of its encodings."""
    return label if label in reading else min(reading, key=CANDIDATES.index)


def stray_lead(of_record: str, of_field: str) -> int:
    """Latin copy-cataloguing beside local Greek is common; two Greek code pages in a record are not."""
    alike = any(of_record in group and of_field in group for group in (GREEK_ENCODINGS, LATIN_ENCODINGS))
    return _STRAY_LEAD if alike or of_field == "cp1251" else _STRAY_LEAD_ACROSS_SCRIPTS
