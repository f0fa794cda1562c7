"""Which encodings a file uses. Most have one for Greek, and one for the accents of Latin words."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from marcgreek.detection.evidence import Evidence
from marcgreek.spelling.costs import GREEK, LATIN, script_of

ACCENTED, LOOKALIKE = "accented", "look-alike"
# The Western page that the same computers had.
PAGE_PARTNERS = {"cp1253": "cp1252", "iso8859-7": "cp1252", "cp737": "cp850", "cp869": "cp850"}

# Fewer records, or a smaller share of those in its script, could be misjudged or garbled ones.
_FEWEST_RECORDS, _LEAST_SHARE = 4, 1 / 8
# So a file that shows only one script in 8,192 records is not read further ahead for the other.
_RECORDS_A_VOTE = 1024
# In bits. The steps are coarse, so that more votes seldom change the answer.
_ODDS = (-8, -4, 0, 3, 6)


class Usage(NamedTuple):
    encodings: tuple[str, ...] = ()  # the commonest first
    rare: tuple[str, ...] = ()  # too few to count on, and too many to rule out
    odds_of_accent: int = 0  # that a Latin word with a byte above 7F has an accent, and no look-alike

    @property
    def has_both_scripts(self) -> bool:
        return {GREEK, LATIN} <= {*map(script_of, self.encodings)}


@dataclass(frozen=True)
class UsageQuestion:
    named: tuple[str, ...] = ()  # by --from, which makes them used

    def votes(self, evidence: Evidence) -> int:
        in_both = min(votes_for(GREEK, evidence), votes_for(LATIN, evidence))
        return in_both + evidence.words.total() // _RECORDS_A_VOTE

    def answer(self, evidence: Evidence) -> Usage:
        counts = evidence.words
        used = self.named or [name for name in counts + evidence.proofs if _is_used(name, evidence)]
        rare = [
            name for name, count in evidence.proofs.items() if count >= _FEWEST_RECORDS and name not in used
        ]
        odds = math.log2((evidence.latin_words[ACCENTED] + 1) / (evidence.latin_words[LOOKALIKE] + 1))
        return Usage(
            tuple(sorted(used, key=lambda name: (-counts[name], name))),
            tuple(sorted(rare)),
            min(_ODDS, key=lambda step: abs(step - odds)),
        )


def _is_used(name: str, evidence: Evidence) -> bool:
    """The Latin sets spell many of each other's words, so any but a script's commonest needs proof."""
    alike = [other for other in evidence.words + evidence.proofs if script_of(other) == script_of(name)]
    most_proofs = max(evidence.proofs[other] for other in alike)
    votes = evidence.proofs if most_proofs >= _FEWEST_RECORDS else evidence.words
    is_commonest = votes[name] == max(votes[other] for other in alike)
    count = max(evidence.proofs[name], evidence.words[name] * is_commonest)
    return count >= max(_FEWEST_RECORDS, _LEAST_SHARE * votes_for(script_of(name), evidence))


def votes_for(script: str | None, evidence: Evidence) -> int:
    return sum(n for name, n in evidence.words.items() if script_of(name) == script)
