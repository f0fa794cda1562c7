"""The votes that answer one block's questions."""

from marcgreek.detection.evidence import (
    ENOUGH_VOTES,
    EncodingAnswer,
    EncodingQuestion,
    Evidence,
    HabitQuestion,
)


class BlockVotes:
    """Answers a block's questions from its own votes, or else from the wider file's.

    It notes the answers that rested on the wider file, so that they can be checked in file
    order: a worker process may have been given less than was known by its turn.
    """

    def __init__(self, wider: Evidence) -> None:
        self.own = Evidence()
        self.encoding_answers: dict[EncodingQuestion, EncodingAnswer] = {}
        self.habit_answers: dict[HabitQuestion, str | None] = {}
        self._wider = wider
        self._answered: dict[EncodingQuestion, EncodingAnswer] = {}

    def encoding(self, question: EncodingQuestion) -> EncodingAnswer:
        if question not in self._answered:
            if question.votes(self.own) >= ENOUGH_VOTES:
                self._answered[question] = question.answer(self.own)
            else:
                answer = question.answer(self.own + self._wider)
                self._answered[question] = self.encoding_answers[question] = answer
        return self._answered[question]

    def habit(self, question: HabitQuestion) -> str | None:
        if question.votes(self.own) >= ENOUGH_VOTES:
            return question.answer(self.own)
        self.habit_answers[question] = question.answer(self.own + self._wider)
        return self.habit_answers[question]

    def encodings_hold(self, wider: Evidence) -> bool:
        known = self.own + wider
        return all(question.answer(known) == was for question, was in self.encoding_answers.items())

    def habits_hold(self, wider: Evidence) -> bool:
        known = self.own + wider
        return all(question.answer(known) == was for question, was in self.habit_answers.items())
