"""Legacy records weighed by their spelling: first all cast their votes, then each is decided."""

import re

import numpy as np

from marcgreek.arrays import Array, Column, sizes, where
from marcgreek.batch import Batch
from marcgreek.charsets.charset import LOST, PREFIXES
from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.encodings import UTF8, right_half
from marcgreek.charsets.marc8 import ASCII
from marcgreek.detection import weighing
from marcgreek.detection.evidence import DECOYS, DELIBERATE_LABEL, EncodingQuestion, Reading
from marcgreek.detection.labels import Labels
from marcgreek.detection.verdicts import Verdicts
from marcgreek.detection.votes import BlockVotes
from marcgreek.detection.words import words_of
from marcgreek.spelling.costs import CANDIDATES, GREEK_ENCODINGS, LATIN_ENCODINGS
from marcgreek.spelling.sums import field_costs

_NON_LATIN_WORD = re.compile(f"[\u0386-\u04ff][{PREFIXES}]{{0,3}}[\u0386-\u04ff.]")
_DECOY_NAMES = {"cp1252": "Western European (Windows-1252)", "cp1251": "Cyrillic (Windows-1251)"}
# What text in a labelled set that has no model is taken to cost.
_UNMODELLED_BITS_A_PAIR = 6
_IS_GREEK = np.array([name in GREEK_ENCODINGS for name in CANDIDATES])
_IS_DECOY = np.array([name in DECOYS for name in CANDIDATES])


class Examination:
    """Evidence: the spelling of every word with a byte above 7F.

    A row is one of `records`. Costs have a column for each row, or for each weighed field.
    """

    def __init__(self, batch: Batch, labels: Column[Labels], is_open: Array, utf8_fields: list[int]) -> None:
        self._batch, self._labels, self._utf8_fields = batch, labels, utf8_fields
        is_weighed = batch.fields.is_wide & is_open.take(batch.field_records)
        is_weighed[utf8_fields] = False
        can_shift = labels.each(lambda each: bool(each.g2 or each.g3)).take(batch.field_records)
        self._words, self._word_bounds = words_of(batch.fields, is_weighed, can_shift)
        self._fields, self._field_costs, self._field_pairs = field_costs(self._words, self._word_bounds)
        self._bounds = np.unique(self._fields.searchsorted(batch.bounds))  # of each row, in weighed fields
        firsts = self._bounds[:-1]
        self.records = batch.field_records.take(self._fields.take(firsts))
        self._costs = np.add.reduceat(self._field_costs, firsts, axis=1)
        self._pairs = pairs = np.add.reduceat(self._field_pairs, firsts)
        self._winners = self._costs.argmin(axis=0)
        # Each field at its own best, since a record may mix encodings.
        self._field_least = self._field_costs.min(axis=0)
        least = np.add.reduceat(self._field_least, firsts)
        self._fits_nothing = least > weighing.FIT_BITS_A_PAIR * pairs + weighing.FIT_SLACK
        self._is_odd_greek = least > weighing.GREEK_BITS_A_PAIR * pairs + weighing.GREEK_SLACK
        self._is_odd_greek &= _IS_GREEK.take(self._winners)

    def decide(self, votes: BlockVotes, choices: Array, verdicts: Verdicts) -> None:
        """Put each record's candidate into `choices`, unless it is to be read as labelled."""
        is_clear = self._is_clear()
        clear = self.records.compress(is_clear)
        choices[clear] = self._winners.compress(is_clear)
        counts = np.bincount(self._labels.indexes.take(clear) * len(CANDIDATES) + choices.take(clear))
        for kind in where(counts).tolist():
            label, winner = divmod(kind, len(CANDIDATES))
            vote = self._labels.values[label].encoding, frozenset({CANDIDATES[winner]})
            votes.own.encodings[vote] += counts.item(kind)
        outcomes = {row: self._weigh(row, votes) for row in where(~is_clear).tolist()}
        for row, outcome in outcomes.items():
            if outcome is None and not self._is_valid_as_labelled(row):
                advice = "It was read as labelled. Name its encoding with --from."
                verdicts.notes[self._best_example(row)] = {"unknown-encoding": advice}
            elif outcome and (encoding := self._settle(row, outcome, votes, verdicts)) in CANDIDATES:
                choices[self.records[row]] = CANDIDATES.index(encoding)
        self._find_strays(choices, verdicts)

    def _is_clear(self) -> Array:
        """Tell the well-spelt records whose label is no matter, and that have one candidate far ahead."""
        costs, winners = self._costs, self._winners
        is_alone = (costs < costs.min(axis=0) + weighing.DECISIVE_LEAD).sum(axis=0) == 1
        must_weigh = self._labels.each(lambda each: _is_deliberate(each.encoding)).take(self.records)
        if must_weigh.any():
            is_greek_label = self._labels.each(lambda each: each.encoding == DELIBERATE_LABEL).take(
                self.records
            )
            must_weigh &= ~is_greek_label | (winners != CANDIDATES.index(DELIBERATE_LABEL))
        result: Array = is_alone & ~(
            must_weigh | self._fits_nothing | self._is_odd_greek | _IS_DECOY[winners]
        )
        return result

    def _weigh(self, row: int, votes: BlockVotes) -> Reading | EncodingQuestion | None:
        if self._fits_nothing[row] or (self._is_odd_greek[row] and self._is_valid_as_labelled(row)):
            return None
        label = self._label(row).encoding
        costs = dict(zip(CANDIDATES, self._costs[:, row].tolist(), strict=True))
        costs.setdefault(label, _UNMODELLED_BITS_A_PAIR * self._pairs.item(row))
        outcome = weighing.weigh(costs, label, self._high_bytes(row))
        if not self._is_odd_greek[row] and (proved := weighing.vote_of(outcome)):
            votes.own.encodings[label, proved] += 1
        return outcome

    def _settle(
        self, row: int, outcome: Reading | EncodingQuestion, votes: BlockVotes, verdicts: Verdicts
    ) -> str:
        label = self._label(row).encoding
        reading, runner_up = (
            votes.encoding(outcome) if isinstance(outcome, EncodingQuestion) else (outcome, None)
        )
        encoding = weighing.pick(reading, label)
        if encoding in DECOYS:
            advice = f"It looks {_DECOY_NAMES[encoding]} and was read so. If that is right, "
            advice += f"confirm it with --from {encoding}."
            verdicts.notes[self._best_example(row)] = {"unknown-encoding": advice}
        elif self._is_odd_greek[row]:
            advice = f"It was read as {encoding}, which it is most like. Check it, or use --from."
            verdicts.notes[self._best_example(row)] = {"unknown-encoding": advice}
        elif runner_up:
            rival = weighing.pick(runner_up, label)
            choice = f"it was read as {encoding}, but could be {rival}"
            verdicts.notes[self._best_example(row, encoding, rival)] = {"uncertain-encoding": choice}
        if runner_up and isinstance(outcome, EncodingQuestion):
            others = (weighing.pick(other, label) for other, _ in outcome.readings if other != reading)
            verdicts.rivals[self.records.item(row)] = tuple(name for name in others if name in CANDIDATES)
        return encoding

    def _find_strays(self, choices: Array, verdicts: Verdicts) -> None:
        """Evidence: one field spelt far better in another encoding than in its record's."""
        records = self.records.repeat(sizes(self._bounds))
        chosen = choices.take(records)
        costs = self._field_costs[np.minimum(chosen, len(CANDIDATES) - 1), np.arange(len(chosen))]
        leads = (costs - self._field_least) * (chosen < len(CANDIDATES))
        for place in where(leads >= weighing.LEAST_STRAY_LEAD).tolist():
            index, best = self._fields.item(place), CANDIDATES[self._field_costs[:, place].argmin()]
            own = self._batch.fields_of(records[place])
            has_others = records[max(place - 1, 0) : place + 2].tolist().count(records[place]) > 1
            bits_a_pair = self._field_least[place] / self._field_pairs[place]
            if (
                leads[place] >= weighing.stray_lead(CANDIDATES[chosen[place]], best)
                and (has_others or any(other in own for other in self._utf8_fields))
                and _is_text(self._batch.fields[index], best, bits_a_pair)
            ):
                verdicts.exceptions[index] = best
                verdicts.notes.setdefault(index, {})["mixed-encodings"] = best

    def _label(self, row: int) -> Labels:
        return self._labels[self.records.item(row)]

    def _high_bytes(self, row: int) -> bytes:
        own = self._batch.fields_of(self.records.item(row))
        words = self._words[self._word_bounds.item(own.start) : self._word_bounds.item(own.stop)]
        return words.tobytes().translate(None, weighing.LOW_BYTES)

    def _is_valid_as_labelled(self, row: int) -> bool:
        """Odd text is still taken at its label, if someone chose that label and the bytes allow it."""
        labels = self._label(row)
        return _is_deliberate(labels.encoding) and LOST not in decode_halves(
            self._high_bytes(row), ASCII, labels.g1
        )

    def _best_example(self, row: int, *rivals: str) -> int:
        """Return the field that shows a doubt best: one where two rivals differ, and the fullest."""

        def interest(place: int) -> tuple[bool, int]:
            costs = dict(zip(CANDIDATES, self._field_costs[:, place].tolist(), strict=True))
            return len({costs.get(name) for name in rivals}) > 1, self._field_pairs.item(place)

        return int(self._fields[max(range(self._bounds[row], self._bounds[row + 1]), key=interest)])


def _is_deliberate(label: str) -> bool:
    return label == DELIBERATE_LABEL or label not in CANDIDATES


def _is_text(data: bytes, encoding: str, bits_a_pair: float) -> bool:
    """Being less bad is not enough: one damaged byte always reads better in some other encoding."""
    text = decode_halves(data, ASCII, right_half(encoding))
    if encoding == UTF8:
        return sum(not char.isascii() for char in text) > 2 * text.count(LOST)
    if bits_a_pair > weighing.FIT_BITS_A_PAIR or LOST in text:
        return False
    return encoding in LATIN_ENCODINGS or _NON_LATIN_WORD.search(text) is not None
