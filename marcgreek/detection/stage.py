"""Each record's encoding: UTF-8 if its bytes prove it, else as told, else by spelling, else as labelled."""

from collections import Counter

from marcgreek.arrays import Column, slices
from marcgreek.batch import ESCAPE, Batch
from marcgreek.charsets.encodings import UTF8, name_of
from marcgreek.detection.examination import Examination, pages_behind_utf8
from marcgreek.detection.labels import Labels
from marcgreek.detection.utf8_records import find_utf8
from marcgreek.detection.verdicts import Verdict, Verdicts, verdict_for
from marcgreek.detection.votes import BlockVotes
from marcgreek.options import AUTO

_WIDE, _ESCAPED, _SHIFTED = 1, 2, 4


def detect(batch: Batch, labels: Column[Labels], told: str, votes: BlockVotes) -> Verdicts:
    """Cast the votes of all the records, and then decide each."""
    records = slices(batch.fields.data, batch.byte_bounds)
    contents = [
        (not data.isascii()) | _ESCAPED * (ESCAPE in data) or _SHIFTED * _shifts(data) for data in records
    ]
    verdicts = Verdicts([UTF8 if is_unicode else told for is_unicode in batch.is_unicode.tolist()])
    if wide := [record for record, content in enumerate(contents) if content & _WIDE]:
        _weigh(batch, labels, wide, verdicts, votes)
    kinds = Column.of(zip(labels.indexes.tolist(), verdicts.encodings, contents, strict=True))
    verdicts.records = Column(
        [_verdict(labels.values[kind[0]], *kind[1:]) for kind in kinds.values], kinds.indexes
    )
    return verdicts


def _shifts(data: bytes) -> bool:
    """Tell whether ASCII with no escape still stands for more."""
    return 0x0E in data or 0x0F in data or (0x26 in data and b"&#x" in data)


def _weigh(
    batch: Batch, labels: Column[Labels], wide: list[int], verdicts: Verdicts, votes: BlockVotes
) -> None:
    encodings, label_of = verdicts.encodings, labels.indexes.tolist()
    claims = [each.encoding for each in labels.values]
    in_question = {record: claims[label_of[record]] == UTF8 for record in wide if encodings[record] != UTF8}
    utf8, utf8_fields = find_utf8(batch, in_question)
    voters = [record for record in utf8 if encodings[record] == AUTO]
    for label, count in Counter([label_of[record] for record in voters]).items() if voters else ():
        votes.own.encodings[claims[label], frozenset({UTF8})] += count
    for record in utf8:
        encodings[record] = UTF8
    if legacy := [record for record in wide if encodings[record] == AUTO]:
        Examination(batch, labels, legacy, utf8_fields, verdicts).decide(votes)
        labelled = [record for record in voters if in_question[record]]
        for record, page in pages_behind_utf8(batch, labels, labelled, votes):
            encodings[record] = page
    for index in utf8_fields:
        if encodings[batch.field_records[index]] != UTF8:
            verdicts.exceptions[index] = UTF8
            verdicts.notes.setdefault(index, {})["utf8-field"] = ""


def _verdict(labels: Labels, encoding: str, content: int) -> Verdict:
    if labels.encoding == UTF8 and not content & (_WIDE | _ESCAPED):
        encoding = UTF8
    elif encoding == AUTO:
        encoding = name_of(labels.g1) if content & _ESCAPED else labels.encoding
    return verdict_for(labels, encoding, bool(content & _WIDE), not content)
