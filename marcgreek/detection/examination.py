"""Legacy records weighed by their spelling: first all cast their votes, then each is decided."""

import re
from itertools import compress

import numpy as np

from marcgreek.charsets.charset import LOST, PREFIXES
from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.encodings import encoding_of, right_half
from marcgreek.charsets.marc8 import ASCII
from marcgreek.detection import weighing
from marcgreek.detection.evidence import FOREIGN_PAGES, EncodingQuestion, Reading, is_deliberate
from marcgreek.detection.utf8_records import is_beyond_chance
from marcgreek.detection.verdicts import Verdicts
from marcgreek.detection.votes import BlockVotes
from marcgreek.detection.words import words_of
from marcgreek.labels.reading import Labels
from marcgreek.options import UTF8
from marcgreek.records.arrays import Column, sizes, where
from marcgreek.records.batch import Batch
from marcgreek.spelling.costs import CANDIDATES, GREEK_ENCODINGS, LATIN_ENCODINGS
from marcgreek.spelling.sums import LEAST, PAIRS, field_costs

_NON_LATIN_WORD = re.compile(f"[\u0386-\u04ff][{PREFIXES}]{{0,3}}[\u0386-\u04ff.]")
_FOREIGN_NAMES = {
    "cp1252": "Western European (Windows-1252)",
    "cp850": "Western European (DOS 850)",
    "cp1251": "Cyrillic (Windows-1251)",
}
# What text in a labelled set that has no model is taken to cost: between real text and noise.
_UNMODELLED_BITS_A_PAIR = 6


class _Spelling:
    """The costs of some records' words: a column for each field that has any, and a row for each record."""

    def __init__(self, batch: Batch, labels: Column[Labels], records: list[int], skipped: list[int]) -> None:
        self._words, word_bounds = words_of(batch, labels, records, skipped)
        self._record_bounds = word_bounds.take(batch.bounds)
        self.fields, self.field_costs = field_costs(self._words, word_bounds, where(batch.fields.is_wide))
        self.bounds = self.fields.searchsorted(batch.bounds)  # of each record, in those fields
        self.records = where(sizes(self.bounds))
        self.costs = np.add.reduceat(self.field_costs, self.bounds.take(self.records), axis=1)

    def high_bytes(self, record: int) -> bytes:
        words = self._words[self._record_bounds.item(record) : self._record_bounds.item(record + 1)]
        return words.tobytes().translate(None, weighing.LOW_BYTES)


class Examination:
    """Evidence: the spelling of every word with a byte above 7F."""

    def __init__(
        self,
        batch: Batch,
        labels: Column[Labels],
        records: list[int],
        utf8_fields: list[int],
        verdicts: Verdicts,
    ) -> None:
        self._batch, self._labels, self._verdicts, self._utf8_fields = batch, labels, verdicts, utf8_fields
        self._spelling = _Spelling(batch, labels, records, utf8_fields)
        self._odd_greek: set[int] = set()

    def decide(self, votes: BlockVotes) -> None:
        spelling, encodings = self._spelling, self._verdicts.encodings
        costs, pairs, least = spelling.costs[:PAIRS], spelling.costs[PAIRS], spelling.costs[LEAST]
        cheapest, records = np.minimum.reduce(costs), spelling.records
        # `least` takes each field at its own best, since a record may mix encodings.
        kinds = Column.of(
            zip(
                self._labels.indexes.take(records).tolist(),
                costs.argmin(axis=0).tolist(),
                (least > weighing.GREEK_BITS_A_PAIR * pairs + weighing.GREEK_SLACK).tolist(),
                (least <= weighing.FIT_BITS_A_PAIR * pairs + weighing.FIT_SLACK).tolist(),
                np.add.reduce(costs < cheapest + weighing.DECISIVE_LEAD).tolist(),
                strict=True,
            )
        )
        outcomes, may_have_strays = {}, list[int]()
        for kind, (label_number, winner, is_dear, fits, rivals) in enumerate(kinds.values):
            rows = where(kinds.indexes == kind)
            alike = records.take(rows).tolist()
            label, best = self._labels.values[label_number].encoding, CANDIDATES[winner]
            if is_dear and best in GREEK_ENCODINGS:
                self._odd_greek.update(alike)
            elif fits and rivals == 1 and _is_final(label, best):
                for record in alike:
                    encodings[record] = best
                votes.own.encodings[label, frozenset({best})] += len(alike)
                is_mixed = (cheapest - least).take(rows) >= weighing.LEAST_STRAY_LEAD
                may_have_strays += compress(alike, is_mixed.tolist())
                continue
            for record, column in zip(alike, spelling.costs.T[rows].tolist(), strict=True):
                outcomes[record] = self._weigh(record, column, votes) if fits else None, column
        for record, (outcome, column) in sorted(outcomes.items()):
            encodings[record] = self._settle(record, outcome, votes) if outcome else self._as_labelled(record)
            if outcome and encodings[record] in CANDIDATES:
                lead = column[CANDIDATES.index(encodings[record])] - column[LEAST]
                may_have_strays += [record] * (lead >= weighing.LEAST_STRAY_LEAD)
        for record in may_have_strays:
            self._find_strays(record)

    def _weigh(self, record: int, column: list[int], votes: BlockVotes) -> Reading | EncodingQuestion | None:
        if record in self._odd_greek and self._is_valid_as_labelled(record):
            return None
        label, costs = self._labels[record].encoding, dict(zip(CANDIDATES, column, strict=False))
        costs.setdefault(label, _UNMODELLED_BITS_A_PAIR * column[PAIRS])
        outcome = weighing.weigh(costs, label, self._spelling.high_bytes(record))
        if record not in self._odd_greek and (proved := weighing.vote_of(outcome)):
            votes.own.encodings[label, proved] += 1
        return outcome

    def _as_labelled(self, record: int) -> str:
        if not self._is_valid_as_labelled(record):
            self._note(record, "unknown-encoding", "It was read as labelled. Name its encoding with --from.")
        return encoding_of(self._labels[record].g1)

    def _is_valid_as_labelled(self, record: int) -> bool:
        """Odd text is still taken at its label, if someone chose that label and the bytes allow it."""
        labels, high_bytes = self._labels[record], self._spelling.high_bytes(record)
        return is_deliberate(labels.encoding) and LOST not in decode_halves(high_bytes, ASCII, labels.g1)

    def _settle(self, record: int, outcome: Reading | EncodingQuestion, votes: BlockVotes) -> str:
        label = self._labels[record].encoding
        reading, runner_up = (
            votes.encoding(outcome) if isinstance(outcome, EncodingQuestion) else (outcome, None)
        )
        encoding = weighing.pick(reading, label)
        if encoding in FOREIGN_PAGES and encoding != label:
            advice = f"It looks {_FOREIGN_NAMES[encoding]} and was read so. If that is right, "
            self._note(record, "unknown-encoding", advice + f"confirm it with --from {encoding}.")
        elif record in self._odd_greek:
            advice = f"It was read as {encoding}, which it is most like. Check it, or use --from."
            self._note(record, "unknown-encoding", advice)
        elif runner_up:
            rival = weighing.pick(runner_up, label)
            choice = f"it was read as {encoding}, but could be {rival}"
            self._note(record, "uncertain-encoding", choice, encoding, rival)
        if runner_up and isinstance(outcome, EncodingQuestion):
            others = (weighing.pick(other, label) for other, _ in outcome.readings if other != reading)
            self._verdicts.rivals[record] = tuple(name for name in others if name in CANDIDATES)
        return encoding

    def _fields(self, record: int) -> dict[int, list[int]]:
        """Return the costs of each of a record's fields."""
        own = slice(self._spelling.bounds.item(record), self._spelling.bounds.item(record + 1))
        columns = self._spelling.field_costs[:, own].T.tolist()
        return dict(zip(self._spelling.fields[own].tolist(), columns, strict=True))

    def _find_strays(self, record: int) -> None:
        """Evidence: one field spelt far better in another encoding than in its record's."""
        encoding, fields = self._verdicts.encodings[record], self._fields(record)
        if len(fields) < 2 and not any(index in self._batch.fields_of(record) for index in self._utf8_fields):
            return
        chosen = CANDIDATES.index(encoding)
        for index, costs in fields.items():
            if (lead := costs[chosen] - costs[LEAST]) >= weighing.LEAST_STRAY_LEAD:
                best = CANDIDATES[costs.index(costs[LEAST])]
                is_better = lead >= weighing.stray_lead(encoding, best, self._labels[record].flavour)
                if is_better and _is_text(self._batch.fields[index], best, costs[LEAST] / costs[PAIRS]):
                    self._verdicts.exceptions[index] = best
                    self._verdicts.notes.setdefault(index, {})["mixed-encodings"] = best

    def _note(self, record: int, code: str, detail: str, *rivals: str) -> None:
        """Note it on the field that shows it best: one where the rivals differ, and the fullest."""

        def interest(field: tuple[int, list[int]]) -> tuple[bool, int]:
            costs = dict(zip(CANDIDATES, field[1], strict=False))
            return len({costs.get(name) for name in rivals}) > 1, field[1][PAIRS]

        index, _ = max(self._fields(record).items(), key=interest)
        self._verdicts.notes[index] = {code: detail}


def pages_behind_utf8(
    batch: Batch, labels: Column[Labels], labelled: list[int], votes: BlockVotes
) -> list[tuple[int, str]]:
    """Evidence: most records near by belie their UTF-8 label, and this valid one reads as they do."""
    page = labelled and weighing.commonest_page(votes.own.encodings)
    if not page:
        return []
    records = [
        each for each in labelled if not any(is_beyond_chance(batch.fields[i]) for i in batch.fields_of(each))
    ]
    spelling = _Spelling(batch, labels, records, [])
    fits = spelling.costs[CANDIDATES.index(page)] <= weighing.FIT_BITS_A_PAIR * spelling.costs[PAIRS]
    return [(record, page) for record in spelling.records.compress(fits).tolist()]


def _is_final(label: str, best: str) -> bool:
    """Tell whether a decisive lead needs no second look."""
    return label == best or not (best in FOREIGN_PAGES or is_deliberate(label))


def _is_text(data: bytes, encoding: str, bits_a_pair: float) -> bool:
    """Being less bad is not enough: one damaged byte always reads better in some other encoding."""
    text = decode_halves(data, ASCII, right_half(encoding))
    if encoding == UTF8:
        return sum(not char.isascii() for char in text) > 2 * text.count(LOST)
    if bits_a_pair > weighing.FIT_BITS_A_PAIR or LOST in text:
        return False
    return encoding in LATIN_ENCODINGS or _NON_LATIN_WORD.search(text) is not None
