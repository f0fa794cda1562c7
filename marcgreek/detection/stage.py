"""Each record's encoding: UTF-8 if its bytes prove it, else as told, else by spelling, else as labelled."""

from collections import Counter

import numpy as np

from marcgreek.charsets.encodings import encoding_of
from marcgreek.detection.evidence import EncodingQuestion
from marcgreek.detection.examination import Examination
from marcgreek.detection.record_costs import RecordCosts
from marcgreek.detection.utf8_records import find_utf8, is_beyond_chance, is_syllables_in
from marcgreek.detection.verdicts import Note, Verdict, Verdicts, verdict_for
from marcgreek.detection.votes import BlockVotes
from marcgreek.detection.weighing import FIT_BITS_A_PAIR, TWINS, commonest_page
from marcgreek.labels.reading import Labels
from marcgreek.options import AUTO, UTF8, Options
from marcgreek.records.arrays import Array, Column, any_within, where
from marcgreek.records.batch import Batch
from marcgreek.spelling.costs import CANDIDATES, has_model
from marcgreek.spelling.sums import MOST_CANDIDATES, PAIRS

_WIDE, _ESCAPED, _SHIFTED = 1, 2, 4
_SIGNS = {b"\x1b": _ESCAPED, b"\x0e": _SHIFTED, b"\x0f": _SHIFTED, b"&#x": _SHIFTED}


def detect(batch: Batch, labels: Column[Labels], options: Options, votes: BlockVotes) -> Verdicts:
    """Cast the votes of all the records, and then decide each."""
    contents = _contents(batch)
    verdicts = Verdicts([*map((options.encoding, UTF8).__getitem__, batch.is_unicode.tolist())])
    if wide := where(contents & _WIDE).tolist():
        _weigh(batch, labels, wide, options.candidates, verdicts, votes)
    kinds = Column.of(zip(labels.indexes.tolist(), verdicts.encodings, contents.tolist(), strict=True))
    verdicts.records = Column(
        [_verdict(labels.values[kind[0]], *kind[1:]) for kind in kinds.values], kinds.indexes
    )
    return verdicts


def _contents(batch: Batch) -> Array:
    """Tell for each record what it has beyond plain ASCII."""
    fields, bounds = batch.fields, batch.byte_bounds
    contents: Array = np.zeros(len(batch), dtype=np.uint8)
    if not fields.data.isascii():
        contents = np.logical_or.reduceat(fields.is_wide, batch.bounds[:-1]).view(np.uint8)
    for sign, kind in _SIGNS.items():
        if sign[0] in fields.data:
            places = (
                fields.find(sign) if sign[1:] else fields.controls.compress(fields.control_bytes == sign[0])
            )
            contents[any_within(places, bounds)] |= kind
    return contents


def _weigh(
    batch: Batch,
    labels: Column[Labels],
    wide: list[int],
    named: tuple[str, ...],
    verdicts: Verdicts,
    votes: BlockVotes,
) -> None:
    encodings, label_of = verdicts.encodings, labels.indexes.tolist()
    claims = [each.encoding for each in labels.values]
    in_question = {record: claims[label_of[record]] == UTF8 for record in wide if encodings[record] != UTF8}
    utf8, utf8_fields = find_utf8(batch, in_question)
    voters = [record for record in utf8 if encodings[record] == AUTO]
    # These are as well spelt in the page that their file declares, so they do not vote but ask.
    declared = batch.declared if batch.declared in TWINS and not named else None
    either = {record for record in voters if is_syllables_in(declared, batch, record)} if declared else ()
    voters = [record for record in voters if record not in either]
    for label, count in Counter([label_of[record] for record in voters]).items() if voters else ():
        votes.own.encodings[claims[label], frozenset({UTF8})] += count
    for record in utf8:
        encodings[record] = UTF8
    if legacy := [record for record in wide if encodings[record] == AUTO]:
        names = named or tuple(dict.fromkeys([*CANDIDATES, *filter(has_model, claims)]))[:MOST_CANDIDATES]
        whole = RecordCosts(batch, labels, legacy, utf8_fields, names)
        if len(whole.records):
            Examination(whole, named, verdicts, votes).decide()
        labelled = [record for record in voters if in_question[record]]
        for record, page in _pages_behind_utf8(batch, labels, labelled, votes):
            encodings[record] = page
    if declared and either:
        question = EncodingQuestion(declared, ((frozenset({declared}), 0), (frozenset({UTF8}), 0)))
        for record in either:
            (encodings[record],) = votes.ask(question).reading
    for index in utf8_fields:
        if encodings[batch.field_records[index]] != UTF8:
            verdicts.utf8_fields.add(index)
            verdicts.notes.append(Note("utf8-field", "", index))


def _pages_behind_utf8(
    batch: Batch, labels: Column[Labels], labelled: list[int], votes: BlockVotes
) -> list[tuple[int, str]]:
    """Evidence: most records near by belie their UTF-8 label, and this valid one reads as they do."""
    page = labelled and commonest_page(votes.own.encodings)
    if not page:
        return []
    records = [
        each for each in labelled if not any(is_beyond_chance(batch.fields[i]) for i in batch.fields_of(each))
    ]
    whole = RecordCosts(batch, labels, records, [], (page,))
    fits = whole.costs[0] <= FIT_BITS_A_PAIR * whole.costs[PAIRS]
    return [(record, page) for record in whole.records.compress(fits).tolist()]


def _verdict(labels: Labels, encoding: str, content: int) -> Verdict:
    if labels.encoding == UTF8 and not content & (_WIDE | _ESCAPED):
        encoding = UTF8
    elif encoding == AUTO:
        encoding = encoding_of(labels.g1) if content & _ESCAPED else labels.encoding
    return verdict_for(labels, encoding, bool(content & _WIDE), not content)
