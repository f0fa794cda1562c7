"""What in a correct output is known to trip the programs that read it. The summary says each once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from marcgreek.records.arrays import Array, between, sizes
from marcgreek.records.batch import Batch, tag_number


class ImporterWarning(NamedTuple):
    is_in: Callable[[Batch], bool]
    remark: str


def _is_wide_in(batch: Batch, is_chosen: Array) -> bool:
    return bool(is_chosen.any() and (batch.fields.is_wide & is_chosen.take(batch.field_records)).any())


def _is_in(batch: Batch, wanted: bytes, is_chosen: Array) -> bool:
    fields = batch.fields
    return bool(is_chosen.any() and is_chosen.take(batch.field_records[fields.at(fields.find(wanted))]).any())


def _has_unimarc_unflagged(batch: Batch) -> bool:
    return _is_wide_in(batch, ~batch.is_marc21 & (batch.leaders[:, 9] != ord("a")))


def _has_field_without_subfields(batch: Batch) -> bool:
    fields = batch.fields
    return bool((~fields.has_subfields & (fields.tags & 0xFFFF != tag_number("00"))).any())


def _has_100_that_koha_replaces(batch: Batch) -> bool:
    if batch.is_marc21.all():
        return False
    records, indexes = batch.first_tagged("100")
    lengths = sizes(batch.fields.bounds).take(indexes) - len(b"  $a\x1e")
    wanted = np.where(between(batch.leaders[records, 6], ord("x"), ord("z")), 21, 36)
    return bool(((lengths != wanted) & ~batch.is_marc21.take(records)).any())


UNIMARC_IN_ISO_2709 = ImporterWarning(
    _has_unimarc_unflagged,
    "pymarc, Catmandu and marc4j garble UNIMARC in ISO 2709 unless told that it is UTF-8 "
    "(force_utf8=True in pymarc). Tell them as in docs/loading.md, or write XML.",
)
UNIMARC_IN_XML = ImporterWarning(
    _has_unimarc_unflagged,
    "Evergreen empties the Greek subfields of UNIMARC. Load this only into a system that takes UNIMARC.",
)
UNIMARC_100 = ImporterWarning(
    _has_100_that_koha_replaces,
    "Koha's bulkmarcimport replaces a UNIMARC 100 $a that is not 36 characters long (21 in an authority) "
    "with defaults. Run it with -s.",
)
NO_SUBFIELDS = ImporterWarning(
    _has_field_without_subfields,
    "Koha, Evergreen and Catmandu fail on a field without subfields, such as Aleph's FMT, in this format. "
    "Write ISO 2709, or remove those fields as in docs/loading.md.",
)
BACKSLASH = ImporterWarning(
    lambda batch: _is_in(batch, b"\\", batch.is_marc21),
    "The text has backslashes, which PostgreSQL's plain COPY takes for escapes. "
    "For Evergreen, copy it as CSV, as in docs/loading.md.",
)
JSON_ARRAY = ImporterWarning(
    lambda batch: len(batch) > 0,
    "Catmandu and marc4j cannot read a JSON array. For them, use --format jsonl.",
)
REFERENCES = ImporterWarning(
    lambda batch: b"&#x" in batch.fields.data,
    "Characters that MARC-8 lacks are written as &#xXXXX;, which yaz, MARC::Charset and pymarc leave as "
    "codes. Send UTF-8 to a system that must show them.",
)
UNIMARC_IN_MARC8 = ImporterWarning(
    lambda batch: _is_in(batch, b"\x1b", ~batch.is_marc21),  # there, ANSEL has an escape too
    "UNIMARC has no code for MARC-8, so 100 $a names only ASCII. Tell the other system that it is MARC-8, "
    "or use --to iso5428.",
)
MARC21_IN_ISO_5428 = ImporterWarning(
    lambda batch: _is_wide_in(batch, batch.is_marc21),
    "Nothing in MARC 21 says that it is bare ISO 5428, so other programs take it for MARC-8. Tell them "
    "(--from iso5428 in marcgreek), or use --to marc8.",
)
