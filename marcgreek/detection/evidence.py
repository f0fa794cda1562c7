"""What the rest of the file says, for a record whose own bytes leave a question open."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from marcgreek.spelling.costs import LATIN_ENCODINGS

# A question with this many votes behind it is answered without looking further.
ENOUGH_VOTES = 8

# The encodings that all give one and the same text for a record.
Reading = frozenset[str]
# A record's label, and the reading that its bytes proved.
Vote = tuple[str, Reading]

# Western and Russian code pages are modelled so that they are not taken for something else.
DECOYS = frozenset({"cp1252", "cp1251"})
# No system writes this label by default, so it is worth more than the others.
DELIBERATE_LABEL = "iso5428"

_MOST_VOTES_COUNTED = 16
# More is asked when the runner-up is itself common in the file: about one vote in sixteen.
_SURE_LEAD, _SURE_LEAD_IN_A_MIX, _COMMON_IN_FILE = 5, 10, 0
_MOST_OVERRULED = 10
_MOST_LABEL_OVERRULED = 4
_HABIT_MAJORITY = 0.9


@dataclass
class Evidence:
    """Votes cast by the records that could be read without help."""

    encodings: Counter[Vote] = field(default_factory=Counter)
    habits: Counter[tuple[str, str]] = field(default_factory=Counter)

    def __add__(self, other: Self) -> "Evidence":
        return Evidence(self.encodings + other.encodings, self.habits + other.habits)


class EncodingAnswer(NamedTuple):
    reading: Reading
    runner_up: Reading | None  # set when the answer is not sure


class EncodingQuestion(NamedTuple):
    """Which of these readings is right? Each comes with its cost above the cheapest."""

    label: str
    readings: tuple[tuple[Reading, int], ...]

    def votes(self, evidence: Evidence) -> int:
        # A vote for cp1253 and ISO 8859-7 alike says nothing about which of the two to take.
        return sum(
            count
            for (label, proved), count in evidence.encodings.items()
            if label == self.label and sum(bool(proved & reading) for reading, _ in self.readings) < 2
        )

    def answer(self, evidence: Evidence) -> EncodingAnswer:
        """Weigh each reading's own cost against how often records with this label proved it."""
        ranked = sorted(
            (cost + self._prior_cost(reading, evidence), order, cost, reading)
            for order, (reading, cost) in enumerate(self.readings)
        )
        (total, _, cost, reading), (next_total, _, _, runner_up) = ranked[:2]
        if cost >= _MOST_OVERRULED and not (self.label == DELIBERATE_LABEL and self.label in reading):
            return EncodingAnswer(reading, self.readings[0][0])
        # Latin copy-cataloguing turns up in any Greek file, so the file alone cannot rule it out.
        for labelled, labelled_cost in self.readings if self.label in LATIN_ENCODINGS else ():
            if self.label in labelled and cost - labelled_cost >= _MOST_LABEL_OVERRULED:
                return EncodingAnswer(reading, labelled)
        is_mixed = self._prior_cost(runner_up, evidence) < _COMMON_IN_FILE
        is_sure = next_total - total >= (_SURE_LEAD_IN_A_MIX if is_mixed else _SURE_LEAD)
        return EncodingAnswer(reading, None if is_sure else runner_up)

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
        """Return how unlikely a reading is, in bits, before counting the votes for it."""
        if self.label in reading:
            return 0 if not has_votes else 5 if self.label in LATIN_ENCODINGS else 9
        if not has_votes and self.label == DELIBERATE_LABEL:
            return 28
        if not has_votes and any(reading & proved for _, proved in evidence.encodings):
            return 4  # records with other labels have proved it
        return 13 if reading <= DECOYS else 11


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
