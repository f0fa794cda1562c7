"""Making a record's labels say Unicode."""

import re

import numpy as np

from marcgreek.charsets.normalization import normalize, normalize_field
from marcgreek.finding_codes import finding
from marcgreek.labels.reading import SETS_SIZE, UNICODE_SETS, find_sets_code
from marcgreek.records.arrays import Array, sizes, where
from marcgreek.records.batch import Batch, Fields
from marcgreek.records.record import DELIMITER

_DIRECTION_MARKS = "\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069"
# In $6, a MARC-8 script code and its slash go; "/r" for the direction stays, after an empty code.
_SCRIPT_IN_LINKAGE = re.compile(
    rf"(\x1f6[0-9]{{3}}-[0-9]{{2,}})/[()$][!-.0-~]{{1,2}}(/r)?(?=[ {_DIRECTION_MARKS}]*(?:\x1f|$))"
)
# An escape's intermediate byte, a script code such as Grek or 200, a bare final, or no text at all.
_NAMES_SETS = re.compile(
    rb"\x1f[abc] *(?:[\x1b$(),-]|!?[A-Z] *(?![^\x1f]))|\x1fc *\w{0,4} *(?![^\x1f])|^..(?:\x1f. *)*$"
)
_MARC21_LEADER = np.frombuffer(b"?????????a????????????00", np.uint8)
_IS_SET_IN_MARC21 = np.not_equal(_MARC21_LEADER, ord("?"))


def relabel(batch: Batch, source: Fields, form: str) -> Batch:
    """Rewrite the leader, $6 and UNIMARC's 100. The fields stay the same in number; see `without_066`."""
    values = _without_scripts(batch, source)
    if False in batch.is_marc21.tolist():
        values |= _unicode_100s(batch, form)
    return batch.revised(batch.fields.replace(values), unicode_leaders(batch))


def without_066(batch: Batch) -> Batch:
    indexes = batch.fields.tagged("066")
    if not len(indexes):
        return batch
    # In CDS/ISIS, for one, the tag may mean anything.
    indexes = indexes.compress(
        [_NAMES_SETS.search(data) is not None for data in batch.fields.values(indexes)]
    )
    records = batch.field_records.take(indexes)
    # A record must keep at least one field.
    has_others = np.bincount(records, minlength=len(batch)) < sizes(batch.bounds)
    return batch.without_fields(indexes.compress((batch.is_marc21 & has_others).take(records)))


def unicode_leaders(batch: Batch) -> Array:
    leaders = np.where(batch.is_marc21[:, None] & _IS_SET_IN_MARC21, _MARC21_LEADER, batch.leaders)
    for record in where(leaders[:, 23] != batch.leaders[:, 23]).tolist():
        if not any(found.code == "wrong-leader" for found in batch.findings[batch.numbers.item(record)]):
            old, new = batch.leaders[record].tobytes(), leaders[record].tobytes()
            batch.report(record, [finding("wrong-leader", source=old, text=new.decode())])
    return leaders


def _without_scripts(batch: Batch, source: Fields) -> dict[int, bytes]:
    """The source has the same subfields, and knows where they are already."""
    fields = batch.fields
    if not len(linked := source.with_code("6")):
        return {}
    linked = linked.compress(batch.is_marc21.take(batch.field_records.take(linked)))
    return {
        index: _SCRIPT_IN_LINKAGE.sub(
            lambda match: match[1] + ("//r" if match[2] else ""), data.decode()
        ).encode()
        for index, data in zip(linked.tolist(), fields.values(linked), strict=True)
    }


def _unicode_100s(batch: Batch, form: str) -> dict[int, bytes]:
    records, indexes = batch.first_tagged("100")
    is_unimarc = ~batch.is_marc21.take(records)
    records, indexes = records.compress(is_unimarc), indexes.compress(is_unimarc)
    types, values = batch.leaders[:, 6].take(records).tobytes().decode(), {}
    is_unlabelled = ~batch.is_marc21
    columns = records.tolist(), indexes.tolist(), types, batch.fields.values(indexes)
    for record, index, record_type, data in zip(*columns, strict=True):
        text = normalize(data.decode(), "nfc")
        if sets := find_sets_code(record_type, text.encode()):
            old = text[sets.start : sets.start + SETS_SIZE].partition(DELIMITER)[0]
            text = text[: sets.start] + UNICODE_SETS + text[sets.start + len(old) :]
            values[index], is_unlabelled[record] = normalize_field("100", text, form).encode(), False
    for record in where(is_unlabelled).tolist():
        batch.report(record, [finding("no-charset-label", tag="100")])
    return values
