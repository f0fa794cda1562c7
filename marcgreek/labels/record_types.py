"""The kinds of record that a library system loads separately."""

from collections import Counter

from marcgreek.records.batch import Batch
from marcgreek.records.record import AUTHORITY_TYPES

BIBLIOGRAPHIC, AUTHORITY, HOLDINGS, OTHER = RECORD_TYPES = ("bibliographic", "authority", "holdings", "other")
# By leader/06. The others are classification and community information.
_MARC21 = {"z": AUTHORITY} | dict.fromkeys("uvxy", HOLDINGS) | dict.fromkeys("qw", OTHER)


def record_types(batch: Batch) -> Counter[str]:
    # UNIMARC's holdings share their letters with books, but have a location and no title.
    located = {*batch.first_tagged("252")[0].tolist()}.difference(batch.first_tagged("200")[0].tolist())
    counts = Counter[str]()
    letters = batch.leaders[:, 6].tobytes().decode()
    for record, (letter, is_marc21) in enumerate(zip(letters, batch.is_marc21.tolist(), strict=True)):
        if is_marc21:
            counts[_MARC21.get(letter, BIBLIOGRAPHIC)] += 1
        else:
            counts[
                AUTHORITY if letter in AUTHORITY_TYPES else HOLDINGS if record in located else BIBLIOGRAPHIC
            ] += 1
    return counts
