"""Legacy records weighed by their spelling: first all cast their votes, then each is decided."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from marcgreek.charsets.charset import LOST
from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.encodings import encoding_of
from marcgreek.charsets.marc8 import ASCII
from marcgreek.detection import weighing
from marcgreek.detection.evidence import (
    ENOUGH_VOTES,
    FOREIGN_PAGES,
    WESTERN_PAGES,
    EncodingAnswer,
    EncodingQuestion,
    Reading,
    is_deliberate,
)
from marcgreek.detection.record_costs import RecordCosts
from marcgreek.detection.scripts_apart import part_by_script
from marcgreek.detection.second_encoding import SecondEncodings
from marcgreek.detection.usage import PAGE_PARTNERS, Usage, UsageQuestion, votes_for
from marcgreek.detection.verdicts import FieldEncoding, Note, Verdicts, in_encoding
from marcgreek.detection.votes import BlockVotes
from marcgreek.detection.word_votes import cast_word_votes
from marcgreek.records.arrays import Column, where
from marcgreek.spelling.costs import GREEK, LATIN, script_of
from marcgreek.spelling.sums import LEAST, PAIRS

_FOREIGN_NAMES = {
    "cp1252": "Western European (Windows-1252)",
    "cp850": "Western European (DOS 850)",
    "cp1251": "Cyrillic (Windows-1251)",
}
# What text in a labelled set that has no model is taken to cost: between real text and noise.
_UNMODELLED_BITS_A_PAIR = 6
# In bits: how much worse a record may be spelt in one of the file's two encodings, with no doubt.
_WORSE_AS_USED = 12

_FEW_PAIRS = 40  # about six short words

Outcome = Reading | EncodingQuestion | None  # None if it fits no candidate


class _Doubt(NamedTuple):
    code: str
    detail: str
    rivals: tuple[str, ...] = ()  # the likeliest first


class Examination:
    """Evidence: the spelling of every word with a byte above 7F."""

    def __init__(
        self, whole: RecordCosts, named: tuple[str, ...], verdicts: Verdicts, votes: BlockVotes
    ) -> None:
        self._whole, self._named, self._verdicts, self._votes = whole, named, verdicts, votes
        self._labels, self._parted = whole.labels, part_by_script(whole)
        self._odd_greek: set[int] = set()
        self._doubts: dict[int, _Doubt] = {}

    def decide(self) -> None:
        whole, words, encodings = self._whole, self._parted.words, self._verdicts.encodings
        outcomes = self._vote_on_records()
        cast_word_votes(whole, self._parted, self._votes.own)
        is_suspect = (words.by_record(words.has_latin_letter[None])[0] > 0) & self._may_hold_greek
        for column, outcome in sorted(outcomes.items()):
            record = whole.records.item(column)
            encodings[record] = (
                self._settle(record, outcome) if outcome else self._as_labelled(record, column)
            )
            is_suspect[column] |= self._may_hold_greek and _is_between_scripts(outcome)
        firsts = {record: encodings[record] for record in self._doubts}
        rulings = SecondEncodings(whole, words, self._verdicts, self._usage, bool(self._named)).find(
            is_suspect
        )
        for record, doubt in self._doubts.items():
            # The words have had their own say, between just these two.
            is_ruled_on = doubt.code == "uncertain-encoding" and rulings.get(record, "") == script_of(
                doubt.rivals[0]
            )
            if encodings[record] == firsts[record] and not is_ruled_on:
                self._note(record, doubt)

    def _usage(self) -> Usage:
        return self._votes.ask(UsageQuestion(self._named))

    @cached_property
    def _may_hold_greek(self) -> bool:
        """A block of plainly Latin records need not ask the rest of the file. Its words must have voted."""
        return votes_for(GREEK, self._votes.own) > 0 or self._votes.own.words.total() < ENOUGH_VOTES

    def _vote_on_records(self) -> dict[int, Outcome]:
        """Decide the records that are plain, and return what the others come to, by their columns."""
        table, records, names = self._parted.own, self._whole.records, self._whole.names
        costs, pairs, least = table[:PAIRS], table[PAIRS], table[LEAST]
        winners = costs.argmin(axis=0)
        usual = int(np.bincount(winners).argmax())
        is_odd_one = (winners != usual) & ~self._parted.is_latin & (pairs < _FEW_PAIRS)
        # `least` takes each field at its own best, since a record may mix encodings.
        kinds = Column.of(
            zip(
                self._labels.indexes.take(records).tolist(),
                winners.tolist(),
                is_odd_one.tolist(),
                self._parted.is_dear_as_greek.tolist(),
                (least <= weighing.FIT_BITS_A_PAIR * pairs + weighing.FIT_SLACK).tolist(),
                np.add.reduce(costs < costs.min(axis=0) + weighing.DECISIVE_LEAD).tolist(),
                strict=True,
            )
        )
        outcomes: dict[int, Outcome] = {}
        for kind, (label_number, winner, is_odd, is_dear, fits, rivals) in enumerate(kinds.values):
            columns = where(kinds.indexes == kind)
            alike = records.take(columns).tolist()
            label, best = self._labels.values[label_number].encoding, names[winner]
            if is_dear and script_of(best) == GREEK:
                self._odd_greek.update(alike)
            elif fits and rivals == 1 and not is_odd and _is_final(label, best):
                for record in alike:
                    self._verdicts.encodings[record] = best
                self._votes.own.encodings[label, frozenset({best})] += len(alike)
                continue
            for column, record, own in zip(columns.tolist(), alike, table.T[columns].tolist(), strict=True):
                outcomes[column] = (
                    self._weigh(
                        record, own, names[usual] if is_odd and script_of(names[usual]) == GREEK else None
                    )
                    if fits
                    else None
                )
        return outcomes

    def _weigh(self, record: int, column: list[int], usual: str | None) -> Outcome:
        if record in self._odd_greek and self._is_valid_as_labelled(record):
            return None
        label, costs = self._labels[record].encoding, dict(zip(self._whole.names, column, strict=False))
        if not self._named:
            costs.setdefault(label, _UNMODELLED_BITS_A_PAIR * column[PAIRS])
        words = self._whole.words_in(record)
        if usual and not weighing.HAS_LONG_WORD.search(words):
            # Abbreviations and numerals follow no spelling, so they cannot rule out the usual encoding.
            costs[usual] = min(costs[usual], min(costs.values()) + weighing.DECISIVE_LEAD - 1)
        outcome = weighing.weigh(costs, label, words.translate(None, weighing.LOW_BYTES))
        if record not in self._odd_greek and (proved := weighing.vote_of(outcome)):
            self._votes.own.encodings[label, proved] += 1
        if isinstance(outcome, EncodingQuestion) and not weighing.HAS_WORD.search(words):
            return outcome._replace(has_word=False)
        return outcome

    def _as_labelled(self, record: int, column: int) -> str:
        encoding = encoding_of(self._labels[record].g1)
        if self._named and encoding not in self._named:
            encoding = self._whole.names[self._parted.own[:PAIRS, column].argmin()]
        if not self._is_valid_as_labelled(record):
            self._doubts[record] = _Doubt("unknown-encoding", f"It was read as {encoding}. Check it.")
        return encoding

    def _is_valid_as_labelled(self, record: int) -> bool:
        """Odd text is still taken at its label, if someone chose that label and the bytes allow it."""
        labels, high_bytes = self._labels[record], self._whole.high_bytes(record)
        is_allowed = not self._named or labels.encoding in self._named
        return (
            is_allowed
            and is_deliberate(labels.encoding)
            and LOST not in decode_halves(high_bytes, ASCII, labels.g1)
        )

    def _settle(self, record: int, outcome: Reading | EncodingQuestion) -> str:
        label, rivals = self._labels[record].encoding, tuple[str, ...]()
        if isinstance(outcome, EncodingQuestion):
            reading, runner_up = self._as_used(outcome) or self._votes.ask(outcome)
            runner_up = runner_up or self._likely_partner(outcome, reading)
            others = (
                [runner_up, *(other for other, _ in outcome.readings if other != reading)]
                if runner_up
                else []
            )
            rivals = tuple(dict.fromkeys(weighing.pick(other, label) for other in others if other))
        else:
            reading = outcome
        encoding = weighing.pick(reading, label)
        if self._is_foreign(encoding, label):
            detail = f"It looks {_FOREIGN_NAMES[encoding]} and was read so. Check it."
            self._doubts[record] = _Doubt("unknown-encoding", detail, rivals)
        elif record in self._odd_greek:
            detail = f"It was read as {encoding}, which it is most like. Check it."
            self._doubts[record] = _Doubt("unknown-encoding", detail, rivals)
        elif rivals:
            detail = f"it was read as {encoding}, but could be {rivals[0]}"
            self._doubts[record] = _Doubt("uncertain-encoding", detail, rivals)
        return encoding

    def _as_used(self, question: EncodingQuestion) -> EncodingAnswer | None:
        """Evidence: the file uses a Greek and a Latin encoding. Between those, each word decides later."""
        if not (_is_between_scripts(question) or script_of(min(question.readings[0][0])) != GREEK):
            return None
        if not (self._may_hold_greek and (usage := self._usage()).has_both_scripts):
            return None
        used = [
            (cost, reading) for reading, cost in question.readings if not reading.isdisjoint(usage.encodings)
        ]
        if not used:
            return None
        (cost, reading), cheapest = used[0], question.readings[0][0]
        script = script_of(min(reading.intersection(usage.encodings)))
        alike = {name for name in usage.encodings + usage.rare if script_of(name) == script}
        if sum(not other.isdisjoint(alike) for other, _ in question.readings) > 1:
            return None  # two of one script are for the votes on whole records to tell apart
        is_doubtful = cost >= _WORSE_AS_USED and cheapest != reading
        return EncodingAnswer(reading.intersection(usage.encodings), cheapest if is_doubtful else None)

    def _likely_partner(self, question: EncodingQuestion, reading: Reading) -> Reading | None:
        """Evidence: the file's Greek is in a code page, and nothing but a label speaks for this Latin set."""
        if question.label not in reading or script_of(question.label) != LATIN or not self._may_hold_greek:
            return None
        used, costs = self._usage().encodings, dict(question.readings)
        partners = set() if question.label in used else {PAGE_PARTNERS.get(name) for name in used}
        close = (other for other, cost in question.readings if cost < costs.get(reading, 0) + _WORSE_AS_USED)
        return next((other for other in close if other != reading and not other.isdisjoint(partners)), None)

    def _is_foreign(self, encoding: str, label: str) -> bool:
        """A Western page is at home only as the partner of a file's Greek."""
        if encoding not in FOREIGN_PAGES or encoding == label or self._named:
            return False
        is_partner = encoding in WESTERN_PAGES and self._may_hold_greek and self._usage().has_both_scripts
        return not (is_partner and encoding in self._usage().encodings)

    def _note(self, record: int, doubt: _Doubt) -> None:
        verdicts = self._verdicts
        if rivals := tuple(name for name in doubt.rivals if name in self._whole.names):
            verdicts.rivals[record] = rivals
        for index in self._whole.fields_of(record):
            other = None
            if doubt.rivals:
                sets = in_encoding(self._labels[record], doubt.rivals[0])
                other = FieldEncoding(sets, verdicts.second_words.get(index))
            verdicts.notes.append(Note(doubt.code, doubt.detail, index, None, other))


def _is_final(label: str, best: str) -> bool:
    """Tell whether a decisive lead needs no second look."""
    return label == best or not (best in FOREIGN_PAGES or is_deliberate(label))


def _is_between_scripts(outcome: Outcome) -> bool:
    readings = outcome.readings if isinstance(outcome, EncodingQuestion) else ()
    return {GREEK, LATIN} <= {script_of(name) for reading, _ in readings for name in reading}
