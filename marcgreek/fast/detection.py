"""The careful path's detection, with the costs of a whole block summed at once."""

from collections import Counter
from functools import cache

import numpy as np

from marcgreek.charsets.encodings import UTF8, name_of
from marcgreek.detection import weighing
from marcgreek.detection.evidence import (
    DELIBERATE_LABEL,
    FOREIGN_PAGES,
    EncodingQuestion,
    Jury,
    Reading,
    Vote,
)
from marcgreek.fast.arrays import Array, between, gaps, ranges, windows
from marcgreek.fast.geometry import FIELD_END
from marcgreek.fast.labels import BlockLabels
from marcgreek.fast.layout import Layout
from marcgreek.fast.states import States
from marcgreek.options import AUTO
from marcgreek.record import LEADER_SIZE, UNIMARC
from marcgreek.spelling.costs import CANDIDATES, GREEK_ENCODINGS, models
from marcgreek.spelling.model import HIGHEST_COST
from marcgreek.spelling.not_greek import MOST_UTF8_BITS_A_PAIR

# Five costs share each 64-bit sum, so sums are cut before one can spill into the next.
_COSTS_A_SUM, _COST_BITS = 5, 12
_LONGEST_SUM = (2**_COST_BITS - 1) // HIGHEST_COST
_SHIFTS = np.arange(_COSTS_A_SUM, dtype=np.int64)[:, None] * _COST_BITS
_IS_GREEK = np.array([name in GREEK_ENCODINGS for name in CANDIDATES])
# UNIMARC's leads are the smaller, so no stray field of either flavour gets through.
_STRAY_LEADS = np.array(
    [[weighing.stray_lead(ours, other, UNIMARC) for other in CANDIDATES] for ours in CANDIDATES]
)


@cache
def _pair_tables() -> Array:
    tables = np.zeros((-(-len(CANDIDATES) // _COSTS_A_SUM), 0x100, 0x100), dtype=np.int64)
    for number, model in enumerate(models()):
        shapes = np.array(model.shape_costs)[model.shapes][:, model.shapes]
        letters = np.array(model.letter_costs)[model.letters][:, model.letters]
        ceilings = np.array(model.ceilings)[model.shapes][:, model.shapes]
        costs = np.minimum(shapes + letters + model.rarities, ceilings)
        tables[number // _COSTS_A_SUM] |= costs.T << number % _COSTS_A_SUM * _COST_BITS
    tables[:, :0x80, :0x80] = 0
    return tables.reshape(len(tables), -1)


def _field_costs(layout: Layout) -> tuple[Array, Array, Array]:
    """Return the fields that have high bytes, their costs by candidate, and their numbers of pairs."""
    geometry, words = layout.geometry, layout.data.copy()
    words[layout.codes.compress(layout.code_bytes != FIELD_END)] = ord(" ")
    windows(words, LEADER_SIZE)[geometry.starts] = bytes(LEADER_SIZE)
    marks = np.flatnonzero(between(words[:-2], 0xC1, 0xCF))
    capitals = marks[between(words[marks + 1], 0x41, 0x5A) & between(words[marks + 2], 0x61, 0x7A)] + 1
    words[capitals] |= 0x20
    is_counted = (words[:-1] | words[1:]) >= 0x80
    # The pair that opens each field is kept too, to mark where its sum begins.
    was_counted = is_counted.take(geometry.field_starts - 1)
    is_counted[geometry.field_starts - 1] = True
    words[geometry.terminators.take(geometry.first_terminators + geometry.field_counts)] = ord(" ")
    pairs = (words[1:].astype(np.uint16) << 8 | words[:-1]).compress(is_counted)
    begins = np.flatnonzero(pairs.astype(np.uint8) == FIELD_END)
    sizes = gaps(begins, len(pairs))
    counts = sizes - ~was_counted
    fields = np.flatnonzero(counts)
    pieces = (sizes.take(fields) - 1) // _LONGEST_SUM + 1
    cuts = np.repeat(begins.take(fields), pieces) + _LONGEST_SUM * ranges(np.zeros_like(pieces), pieces)
    indexes = pairs.astype(np.intp)
    sums = [np.add.reduceat(table.take(indexes), cuts) for table in _pair_tables()]
    unpacked = np.concatenate([(packed >> _SHIFTS) & (2**_COST_BITS - 1) for packed in sums])[
        : len(CANDIDATES)
    ]
    first_pieces = np.cumsum(pieces) - pieces
    costs = unpacked.take(first_pieces, axis=1)
    for later in range(1, pieces.max(initial=0)):
        long = np.flatnonzero(pieces > later)
        costs[:, long] += unpacked[:, first_pieces[long] + later]
    return fields, costs, counts.take(fields)


class Detection:
    """Casts the votes of a block's records, and then names their encodings."""

    def __init__(self, layout: Layout, labels: BlockLabels, states: States, forced: str) -> None:
        self._layout, self._labels, self._states, self._forced = layout, labels, states, forced
        self.votes: Counter[Vote] = Counter()
        self.is_wide = np.zeros_like(layout.refused)
        self._outcomes: dict[int, Reading | EncodingQuestion] = {}
        self._winners = np.full(len(layout.refused), -1)
        self._records = self._costs = np.zeros((0,), dtype=np.intp)
        if not layout.source.isascii():
            self._weigh()

    def _weigh(self) -> None:
        layout = self._layout
        self._states.refuse_high_bytes_outside_ascii()
        can_shift = self._labels.each([bool(each.g2 or each.g3) for each in self._labels.distinct])
        if can_shift.any():
            records = layout.records_at(np.flatnonzero(between(layout.data, 0x8E, 0x8F)))
            layout.refused[records] |= can_shift[records]
        fields, costs, pairs = _field_costs(layout)
        records = layout.geometry.field_records[fields]
        self.is_wide[records] = True
        layout.refused[records[costs[CANDIDATES.index(UTF8)] <= MOST_UTF8_BITS_A_PAIR * pairs]] = True
        if self._forced != AUTO:
            return
        is_scored = np.ones(len(layout.tags), dtype=bool)
        is_scored[self._states.fields_changing_right_half()] = False
        is_scored = is_scored.take(fields)
        if not is_scored.all():
            layout.refused[np.intersect1d(records[is_scored], records[~is_scored])] = True
            records, costs, pairs = records[is_scored], costs[:, is_scored], pairs[is_scored]
        if len(records):
            self._records, self._costs = records, costs
            self._vote(pairs)

    def _vote(self, pairs: Array) -> None:
        layout, labels = self._layout, self._labels
        firsts = np.flatnonzero(np.diff(self._records, prepend=-1))
        records = self._records[firsts]
        least, pairs = np.add.reduceat(self._costs.min(axis=0), firsts), np.add.reduceat(pairs, firsts)
        costs = np.add.reduceat(self._costs, firsts, axis=1)
        winners = costs.argmin(axis=0)
        is_odd = least > weighing.FIT_BITS_A_PAIR * pairs + weighing.FIT_SLACK
        is_odd |= _IS_GREEK[winners] & (least > weighing.GREEK_BITS_A_PAIR * pairs + weighing.GREEK_SLACK)
        has_model = labels.each([each.encoding in CANDIDATES for each in labels.distinct])[records]
        layout.refused[records[is_odd | ~has_model]] = True
        is_open = ~layout.refused[records]
        records, costs, winners = records[is_open], costs[:, is_open], winners[is_open]
        is_deliberate = labels.each([each.encoding == DELIBERATE_LABEL for each in labels.distinct])[records]
        is_clear = (costs < costs.min(axis=0) + weighing.DECISIVE_LEAD).sum(axis=0) == 1
        is_clear &= ~is_deliberate | (winners == CANDIDATES.index(DELIBERATE_LABEL))
        self._winners[records[is_clear]] = winners[is_clear]
        clear = Counter(
            zip(labels.of_record[records[is_clear]].tolist(), winners[is_clear].tolist(), strict=True)
        )
        for (label, winner), count in clear.items():
            self.votes[labels.distinct[label].encoding, frozenset({CANDIDATES[winner]})] += count
        close = records[~is_clear]
        columns = close, labels.of_record[close], layout.geometry.starts[close], layout.geometry.ends[close]
        for record, label, start, end, own in zip(
            *(column.tolist() for column in columns), costs[:, ~is_clear].T.tolist(), strict=True
        ):
            high_bytes = layout.source[start:end].translate(None, weighing.LOW_BYTES)
            labelled = labels.distinct[label].encoding
            outcome = weighing.weigh(dict(zip(CANDIDATES, own, strict=True)), labelled, high_bytes)
            self._outcomes[record] = outcome
            if proved := weighing.vote_of(outcome):
                self.votes[labelled, proved] += 1

    def encodings(self, jury: Jury) -> tuple[list[str], Array]:
        """Return some names, and for each record the index of its encoding among them."""
        layout, labels = self._layout, self._labels
        if self._forced != AUTO:
            return [self._forced], np.zeros(len(layout.refused), dtype=np.intp)
        for record, outcome in self._outcomes.items():
            reading, runner_up = (
                jury.encoding(outcome) if isinstance(outcome, EncodingQuestion) else (outcome, None)
            )
            label = labels.distinct[labels.of_record[record]].encoding
            self._winners[record] = CANDIDATES.index(weighing.pick(reading, label))
            if runner_up:
                layout.refused[record] = True
        for name in (*FOREIGN_PAGES, UTF8):
            layout.refused |= self._winners == CANDIDATES.index(name)
        self._refuse_strays()
        by_label = [name for each in labels.distinct for name in (each.encoding, name_of(each.g1))]
        unweighed = len(CANDIDATES) + 2 * labels.of_record + self._states.has_escapes
        return [*CANDIDATES, *by_label], np.where(self._winners < 0, unweighed, self._winners)

    def _refuse_strays(self) -> None:
        if len(self._records):
            chosen, costs = self._winners[self._records], self._costs
            leads = costs[chosen, np.arange(len(chosen))] - costs.min(axis=0)
            odd = np.flatnonzero(leads >= _STRAY_LEADS.min())
            is_stray = leads[odd] >= _STRAY_LEADS[chosen[odd], costs[:, odd].argmin(axis=0)]
            self._layout.refused[self._records[odd[is_stray]]] = True
