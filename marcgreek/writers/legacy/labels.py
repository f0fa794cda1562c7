"""Making the labels of an encoded batch say MARC-8 or ISO 5428."""

import re
from dataclasses import replace

import numpy as np

from marcgreek.labels.reading import SETS_SIZE, sets_codes
from marcgreek.labels.to_unicode import without_066
from marcgreek.records.arrays import between, bounds_of, sizes, slices, where
from marcgreek.records.batch import Batch, Fields
from marcgreek.writers.legacy.to_marc8 import escape_of

# What 066 $c lists, and the code that $6 has for the script of each.
_SCRIPTS = {"(S": "(S", "(N": "(N", "(Q": "(N", "(2": "(2", "(3": "(3", "(4": "(3", "$1": "$1"}
_LATIN = "(B"
# MARC-8 has no direction marks, so they are references by now.
_DIRECTION_MARK = rb"&#x(?:061C|200[EF]|202[A-E]|206[6-9]);"
_LINKAGE_WITHOUT_SCRIPT = re.compile(
    rb"(\x1f6[0-9]{3}-[0-9]{2,})(?:/(/r))?(?=(?: |%b)*+(?:\x1f|$))" % _DIRECTION_MARK
)
# Latin, its modifier letters and its marks end here.
_OTHER_LETTER = re.compile(r"[^\0-\u036f\u1e00-\u1eff\W\d]")


def label_iso5428(batch: Batch) -> Batch:
    """MARC 21 gets no 066: Greek catalogues had none, and with one a round trip would not be exact."""
    return _labelled(batch, b"0105")


def label_marc8(batch: Batch, text: Fields) -> Batch:
    """UNIMARC can name only ASCII of the two defaults; its other sets are named by their escapes."""
    linked = batch.fields.tagged("880")
    linked = linked.compress(batch.is_marc21.take(batch.field_records.take(linked)))
    values = {index: _with_script(batch.fields[index], text[index].decode()) for index in linked.tolist()}
    return _with_066(_labelled(batch.with_fields(values), b"01"))


def _labelled(batch: Batch, unimarc_sets: bytes) -> Batch:
    leaders, values = batch.leaders.copy(), {}
    leaders[batch.is_marc21, 9] = ord(" ")
    for record, index, (start, old) in sets_codes(batch):
        if not batch.is_marc21[record]:
            data = batch.fields[index]
            values[index] = data[:start] + unimarc_sets.ljust(SETS_SIZE) + data[start + len(old) :]
    return without_066(replace(batch, leaders=leaders, fields=batch.fields.replace(values)))


def _with_script(data: bytes, text: str) -> bytes:
    """Put in $6 the first script other than Latin. One that MARC-8 lacks has no code."""
    script, escapes = _LATIN, (escape_of(match[0]) for match in _OTHER_LETTER.finditer(text))
    if _OTHER_LETTER.search(text):
        script = next((_SCRIPTS[escape] for escape in escapes if escape in _SCRIPTS), "")
    return _LINKAGE_WITHOUT_SCRIPT.sub(rb"\1/%b\2" % script.encode(), data) if script else data


def _with_066(batch: Batch) -> Batch:
    fields, bounds = batch.fields, batch.byte_bounds
    used = [escape for escape in map(str.encode, _SCRIPTS) if b"\x1b" + escape in fields.data]
    lists = [
        b"".join([b"\x1fc" + escape for escape in used if b"\x1b" + escape in data])
        for data in slices(fields.data, bounds[:-1], bounds[1:])
    ]
    has_list = np.array(lists, dtype=object).astype(bool) & batch.is_marc21
    records = where(has_list)
    # Each goes before its record's first higher tag, not counting such as Aleph's FMT.
    is_higher = between(fields.tags.byteswap() >> 8, int.from_bytes(b"067"), int.from_bytes(b"999"))
    higher = where(np.append(is_higher, True))
    places = np.minimum(higher[higher.searchsorted(batch.bounds[records])], batch.bounds[records + 1])
    order = np.insert(np.arange(len(fields)), places, len(fields) + np.arange(len(records)))
    added = Fields.of([("066", b"  " + lists[record]) for record in records.tolist()])
    return replace(
        batch, fields=(fields + added).take(order), bounds=bounds_of(sizes(batch.bounds) + has_list)
    )
