"""Each record's encoding: UTF-8 if its bytes prove it, else as told, else by spelling, else as labelled."""

import numpy as np

from marcgreek.arrays import Array, Column, any_within, between, where
from marcgreek.batch import ESCAPE, Batch
from marcgreek.charsets.encodings import UTF8, name_of
from marcgreek.detection.examination import Examination
from marcgreek.detection.labels import Labels, read_labels
from marcgreek.detection.utf8_records import find_utf8
from marcgreek.detection.verdicts import Verdict, Verdicts, verdict_for
from marcgreek.detection.votes import BlockVotes
from marcgreek.options import AUTO, Options
from marcgreek.record import MARC21
from marcgreek.spelling.costs import CANDIDATES

_AS_UTF8 = CANDIDATES.index(UTF8)


def detect(batch: Batch, options: Options, votes: BlockVotes) -> Verdicts:
    """Cast the votes of all the records, and then decide each."""
    labels, fields = read_labels(batch, options.flavour), batch.fields
    batch.is_marc21 = labels.each(lambda each: each.flavour == MARC21)
    is_wide = np.zeros(len(batch), dtype=bool)
    is_legacy = any_within(fields.controls.compress(fields.control_bytes == ESCAPE), batch.byte_bounds)
    # Choices count among the candidates. Two more stand for what the user told, and what the label says.
    as_told, as_labelled = len(CANDIDATES), len(CANDIDATES) + 1
    choices = np.where(batch.is_unicode, _AS_UTF8, as_labelled if options.encoding == AUTO else as_told)
    verdicts, is_labelled_utf8 = (
        Verdicts(Column([], choices)),
        labels.each(lambda each: each.encoding == UTF8),
    )
    if not fields.data.isascii():
        is_wide = np.logical_or.reduceat(fields.is_wide, batch.bounds[:-1])
        is_known = batch.is_unicode | (options.encoding == UTF8)
        is_utf8, utf8_fields = find_utf8(batch, is_known, is_labelled_utf8)
        _vote_for_utf8(labels, is_utf8 & is_wide & (choices == as_labelled), votes)
        choices[is_utf8 & is_wide] = _AS_UTF8
        if (is_open := is_wide & (choices == as_labelled)).any():
            examination = Examination(batch, labels, is_open, utf8_fields)
            examination.decide(votes, choices, verdicts)
            is_legacy[examination.records] = True
        for index in utf8_fields:
            if choices[batch.field_records[index]] != _AS_UTF8:
                verdicts.exceptions[index] = UTF8
                verdicts.notes.setdefault(index, {})["utf8-field"] = ""
    choices[is_labelled_utf8 & ~(is_wide | is_legacy)] = _AS_UTF8
    is_ascii = ~(is_wide | is_legacy)
    if is_ascii.any():
        is_ascii &= ~_has_shifts_or_references(batch)

    def verdict(label: int, choice: int, is_wide: bool, is_legacy: bool, is_ascii: bool) -> Verdict:
        own = labels.values[label]
        encoding = (*CANDIDATES, options.encoding, name_of(own.g1) if is_legacy else own.encoding)[choice]
        return verdict_for(own, encoding, is_wide=is_wide, is_ascii=is_ascii)

    columns = labels.indexes, choices, is_wide, is_legacy, is_ascii
    kinds = Column.of(zip(*(column.tolist() for column in columns), strict=True))
    verdicts.records = Column([verdict(*kind) for kind in kinds.values], kinds.indexes)
    return verdicts


def _vote_for_utf8(labels: Column[Labels], voters: Array, votes: BlockVotes) -> None:
    counts = np.bincount(labels.indexes.compress(voters))
    for label in where(counts).tolist():
        votes.own.encodings[labels.values[label].encoding, frozenset({UTF8})] += counts.item(label)


def _has_shifts_or_references(batch: Batch) -> Array:
    fields = batch.fields
    shifts = fields.controls.compress(between(fields.control_bytes, 0x0E, 0x0F))
    result: Array = any_within(shifts, batch.byte_bounds) | any_within(fields.find(b"&#x"), batch.byte_bounds)
    return result
