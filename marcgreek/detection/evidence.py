"""What the rest of the file says, for a record whose own bytes leave a question open."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from marcgreek.options import UTF8
from marcgreek.spelling.costs import LATIN_ENCODINGS

# A question with this many votes behind it is answered without looking further. If all agree, a
# rival held by half the file would have been missed once in 256 times.
ENOUGH_VOTES = 8

# The encodings that all give one and the same text for a record.
Reading = frozenset[str]
# A record's label, and the reading that its bytes proved.
Vote = tuple[str, Reading]

# Western and Russian code pages are modelled so that they are not taken for something else.
WESTERN_PAGES = frozenset({"cp1252", "cp850"})
FOREIGN_PAGES = WESTERN_PAGES | {"cp1251"}

# Costs are in bits. Unless a comment gives a measurement, these are estimates, checked together by
# benchmarks/accuracy.py.
# A file may change its encoding part of the way through, so a mixed file's votes count only this far.
_MOST_VOTES_COUNTED = 16
# Odds of 32 to 1 are sure; of 1,024 to 1, if the runner-up has one vote in sixteen or more.
_SURE_LEAD, _SURE_LEAD_IN_A_MIX, _COMMON_IN_FILE = 5, 10, 0
# Votes overrule spelling without a doubt up to odds of 1,024 to 1, and a Latin label up to 16 to 1.
_MOST_OVERRULED = 10
_MOST_LABEL_OVERRULED = 4
# So few votes may come from odd words: in a list of publishers, one entry in 160 mixed its scripts.
_STRAY_VOTES = 1 / 200
# About a block of full records. More would make an answer depend on how long the records are.
_MOST_UNANIMOUS_VOTES = 1024
# One cataloguer in ten may have typed otherwise.
_HABIT_MAJORITY = 0.9


def is_deliberate(label: str) -> bool:
    """Systems write a Latin label or UTF-8 by default. Any other was someone's choice, and is worth more."""
    return label not in (*LATIN_ENCODINGS, UTF8)


@dataclass
class Evidence:
    """Votes cast by the records that could be read without help."""

    encodings: Counter[Vote] = field(default_factory=Counter)
    habits: Counter[tuple[str, str]] = field(default_factory=Counter)
    words: Counter[str] = field(default_factory=Counter)  # by encoding: the records with words plainly in it
    proofs: Counter[str] = field(default_factory=Counter)  # of those, the ones that no other could spell
    latin_words: Counter[str] = field(default_factory=Counter)  # beside Greek: accented, or with a look-alike

    def __add__(self, other: Self) -> "Evidence":
        return Evidence(
            *(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True))
        )


NO_EVIDENCE = Evidence()  # for a record with no file around it


class EncodingAnswer(NamedTuple):
    reading: Reading
    runner_up: Reading | None  # set when the answer is not sure


class EncodingQuestion(NamedTuple):
    """Which of these readings is right? Each comes with its cost above the cheapest."""

    label: str
    readings: tuple[tuple[Reading, int], ...]
    has_word: bool = True  # and not just lone bytes, which may be strays

    def votes(self, evidence: Evidence) -> int:
        # A vote for cp1253 and ISO 8859-7 alike says nothing about which of the two to take.
        return sum(
            count
            for (label, proved), count in evidence.encodings.items()
            if label == self.label and sum(bool(proved & reading) for reading, _ in self.readings) < 2
        )

    def answer(self, evidence: Evidence) -> EncodingAnswer:
        """Weigh each reading's own cost against how often records with this label proved it."""
        return self._as_the_whole_file(evidence) or self._by_odds(evidence)

    def _by_odds(self, evidence: Evidence) -> EncodingAnswer:
        ranked = sorted(
            (cost + self._prior_cost(reading, evidence), order, cost, reading)
            for order, (reading, cost) in enumerate(self.readings)
        )
        (total, _, cost, reading), (next_total, _, _, runner_up) = ranked[:2]
        if cost >= _MOST_OVERRULED and not (is_deliberate(self.label) and self.label in reading):
            return EncodingAnswer(reading, self.readings[0][0])
        if labelled := self._cheaper_as_labelled(cost):
            return EncodingAnswer(reading, labelled)
        is_mixed = self._prior_cost(runner_up, evidence) < _COMMON_IN_FILE
        is_sure = next_total - total >= (_SURE_LEAD_IN_A_MIX if is_mixed else _SURE_LEAD)
        return EncodingAnswer(reading, None if is_sure else runner_up)

    def _as_the_whole_file(self, evidence: Evidence) -> EncodingAnswer | None:
        """Evidence: the records with this label proved one of the readings, and hardly ever another.

        Then a word that is better spelt in some other encoding is just an odd word. The more votes,
        the odder it may be without a doubt. Latin text that was copied in is left to the odds.
        """
        alike = [(proved, n) for (label, proved), n in evidence.encodings.items() if label == self.label]
        total = sum(count for _, count in alike)
        backed = [
            (reading, cost)
            for reading, cost in self.readings
            if sum(count for proved, count in alike if proved & reading) > _STRAY_VOTES * total
        ]
        if len(backed) != 1 or self.votes(evidence) < ENOUGH_VOTES:
            return None
        (reading, cost), cheapest = backed[0], self.readings[0][0]
        if self._cheaper_as_labelled(cost):
            return None
        if cost < _MOST_OVERRULED + math.log2(min(total, _MOST_UNANIMOUS_VOTES)):
            return EncodingAnswer(reading, None)
        return None if cheapest <= WESTERN_PAGES else EncodingAnswer(reading, cheapest)

    def _cheaper_as_labelled(self, cost: int) -> Reading | None:
        """Latin copy-cataloguing turns up in any Greek file, so the file alone cannot rule it out."""
        for reading, own_cost in self.readings if self.label in LATIN_ENCODINGS else ():
            if self.label in reading and cost - own_cost >= _MOST_LABEL_OVERRULED:
                return reading
        return None

    def _prior_cost(self, reading: Reading, evidence: Evidence) -> float:
        alike = {proved: n for (label, proved), n in evidence.encodings.items() if label == self.label}
        total = sum(alike.values())
        backing = 0.0
        # In a fixed order, so that rounding cannot differ between processes.
        for proved, count in sorted(alike.items(), key=lambda item: sorted(item[0])):
            # A shared vote is divided roughly as the votes for its single encodings are.
            shares = {encoding: 4 * alike.get(frozenset({encoding}), 0) + 1 for encoding in proved}
            backing += count * sum(shares[encoding] for encoding in reading & proved) / sum(shares.values())
        weight = backing * min(1, _MOST_VOTES_COUNTED / max(total, 1))
        return -math.log2(weight + 2 ** -self._unproved_cost(reading, evidence, has_votes=total > 0))

    def _unproved_cost(self, reading: Reading, evidence: Evidence, *, has_votes: bool) -> int:
        """Return how unlikely a reading is, in bits, before counting the votes for it.

        These are estimates: a Latin label that other records belie is true once in 32 times, one record
        in 2,000 is in an encoding that nothing speaks for, and a foreign code page is four times rarer still.
        """
        if self.label in reading:
            return 0 if not has_votes else 5 if self.label in LATIN_ENCODINGS else 9
        if not self.has_word and reading.isdisjoint(LATIN_ENCODINGS):
            return 32  # more than any spelling can make up for
        if not has_votes and is_deliberate(self.label):
            return 20  # at 28, lone records in Windows-1253 capitals passed for ISO 5428 far more often
        if not has_votes and any(reading & proved for _, proved in evidence.encodings):
            return 4  # records with other labels have proved it
        return 13 if reading <= FOREIGN_PAGES else 11


class HabitQuestion(NamedTuple):
    """How was this file typed? For one, is iota subscript before its letter, or after?"""

    habit: str

    def votes(self, evidence: Evidence) -> int:
        return sum(count for (habit, _), count in evidence.habits.items() if habit == self.habit)

    def answer(self, evidence: Evidence) -> str | None:
        for (habit, answer), count in evidence.habits.items():
            if habit == self.habit and count and count >= _HABIT_MAJORITY * self.votes(evidence):
                return answer
        return None
