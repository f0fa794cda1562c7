"""The votes that answer one block's questions."""

from typing import Any, Protocol, TypeVar

from marcgreek.detection.evidence import ENOUGH_VOTES, Evidence, HabitQuestion

Answer = TypeVar("Answer", covariant=True)


class Question(Protocol[Answer]):
    def votes(self, evidence: Evidence) -> int: ...

    def answer(self, evidence: Evidence) -> Answer: ...


class BlockVotes:
    """Answers a block's questions from its own votes, or else from the wider file's.

    It notes the answers that rested on the wider file, so that they can be checked in file
    order: a worker process may have been given less than was known by its turn.
    """

    def __init__(self, wider: Evidence) -> None:
        self.own = Evidence()
        self.wider_answers: dict[Question[Any], Any] = {}  # in the order that they were asked
        self.wider = wider
        self._answered: dict[Question[Any], Any] = {}

    def ask(self, question: Question[Answer]) -> Answer:
        """The block must have cast all its votes on the question."""
        if question not in self._answered:
            if question.votes(self.own) >= ENOUGH_VOTES:
                self._answered[question] = question.answer(self.own)
            else:
                self._answered[question] = question.answer(self.own + self.wider)
                self.wider_answers[question] = self._answered[question]
        answer: Answer = self._answered[question]
        return answer

    def answers_hold(self, wider: Evidence, before: Question[Any] | None = None) -> bool:
        """Check all the answers, or those that were given before one question."""
        known = self.own + wider
        for question, answer in self.wider_answers.items():
            if question is before:
                break
            if question.answer(known) != answer:
                return False
        return True

    def votes_hold(self, wider: Evidence) -> bool:
        """No vote depends on a habit, so such answers do not matter here."""
        known, answers = self.own + wider, self.wider_answers.items()
        return all(isinstance(each, HabitQuestion) or each.answer(known) == was for each, was in answers)
