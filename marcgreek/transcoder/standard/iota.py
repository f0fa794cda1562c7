"""Iota subscript, which MARC-8 puts before its letter and GOST R 7.0.30 after."""

import re

from marcgreek.charsets.charset import PREFIXES, greek_prefix
from marcgreek.detection.habits import Habits
from marcgreek.finding_codes import Notes

IOTA_SIDE, BEFORE, AFTER = "iota", "before", "after"
IOTA = greek_prefix("\N{COMBINING GREEK YPOGEGRAMMENI}")
CARRIERS = "αηωΑΗΩ"
_IOTA = re.compile(f"([{CARRIERS}])?{IOTA}(?=([{PREFIXES}]{{0,4}}[{CARRIERS}])?)")


def place_iotas(text: str, habits: Habits, notes: Notes) -> str:
    """Put each before its letter. Evidence: only α, η and ω carry it; else the file's habit."""
    last_taken = -1

    def move(match: re.Match[str]) -> str:
        nonlocal last_taken
        previous, has_next = match[1], match[2] is not None
        if match.start() == last_taken:
            previous = None
        side = None
        if previous and has_next:
            side = habits.ask(IOTA_SIDE)
            if side is None:
                notes["uncertain-iota"] = ""
        elif previous or has_next:
            side = AFTER if previous else BEFORE
            habits.vote(IOTA_SIDE, side)
        if previous and side == AFTER:
            return IOTA + previous
        last_taken = match.end(2) - 1
        return match[0]

    return _IOTA.sub(move, text)
