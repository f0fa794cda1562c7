"""Iota subscript, which MARC-8 puts before its letter and GOST R 7.0.30 after."""

import re
from collections import Counter
from dataclasses import dataclass, field

from marcgreek.charsets.charset import PREFIXES, greek_prefix
from marcgreek.finding_codes import Notes

BEFORE, AFTER = "before", "after"
IOTA = greek_prefix("\N{COMBINING GREEK YPOGEGRAMMENI}")
CARRIERS = "αηωΑΗΩ"
_IOTA = re.compile(f"([{CARRIERS}])?{IOTA}(?=([{PREFIXES}]{{0,4}}[{CARRIERS}])?)")


@dataclass
class IotaPlacer:
    """Evidence: only α, η and ω carry it. Where both neighbours could, `side` decides."""

    side: str | None = None
    votes: Counter[str] = field(default_factory=Counter)
    met_ambiguous: bool = False

    def move_before_letters(self, text: str, notes: Notes) -> str:
        last_taken = -1

        def move(match: re.Match[str]) -> str:
            nonlocal last_taken
            previous, has_next = match[1], match[2] is not None
            if match.start() == last_taken:
                previous = None
            if previous and has_next:
                self.met_ambiguous = True
                if self.side is None:
                    notes["uncertain-iota"] = ""
            elif previous or has_next:
                self.votes[AFTER if previous else BEFORE] += 1
            if previous and (not has_next or self.side == AFTER):
                return IOTA + previous
            last_taken = match.end(2) - 1
            return match[0]

        return _IOTA.sub(move, text)
