"""How a file was typed: what its plain cases show settles those that could be read two ways."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass
class Habits:
    """A field is first read with no answers. If it asks, it is read again once the votes are in."""

    answers: Mapping[str, str | None] = field(default_factory=dict)
    votes: Counter[tuple[str, str]] = field(default_factory=Counter)
    asked: set[str] = field(default_factory=set)

    def vote(self, habit: str, answer: str) -> None:
        self.votes[habit, answer] += 1

    def ask(self, habit: str) -> str | None:
        """Return what nearly all of the file's votes say, if they agree."""
        self.asked.add(habit)
        return self.answers.get(habit)
