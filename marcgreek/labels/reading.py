"""A record's flavour, and the character sets that its labels claim."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from marcgreek.charsets.charset import Charset
from marcgreek.charsets.designations import BY_UNIMARC_CODE, designated
from marcgreek.charsets.encodings import encoding_of, right_half
from marcgreek.charsets.iso5426 import ISO_5426
from marcgreek.charsets.marc8 import ANSEL, ASCII
from marcgreek.charsets.utf8 import is_valid
from marcgreek.options import AUTO, UTF8
from marcgreek.records.arrays import Array, Column, byte_class, rows_at, where
from marcgreek.records.batch import Batch, tag_number
from marcgreek.records.record import AUTHORITY_TYPES, LEADER_SIZE, MARC21, UNIMARC, RawField

# What the presence of each tag says for UNIMARC. Coded data in 100 adds 2, a "450 " leader 1.
_TELLING_TAGS = {"200": 1, "101": 1, "152": 1, "801": 1, "008": -2, "245": -2}
# Coded data is enough alone. No tag is, since MARC 21 systems use some of them locally.
_ENOUGH_FOR_UNIMARC = 2
_TAGS = sorted([*_TELLING_TAGS, "066", "100"], key=tag_number)
_TAG_NUMBERS = np.array([*map(tag_number, _TAGS), 0], dtype=np.uint32)
_WEIGHTS = np.array([_TELLING_TAGS.get(tag, 0) for tag in _TAGS])

SETS_SIZE = 8
UNICODE_SETS = "50".ljust(SETS_SIZE)
_BIBLIOGRAPHIC, _AUTHORITY, _HOLDINGS = 26, 13, 12
_HOLDINGS_SIZE = 23
# It opens with a date or with fill characters, which no author's name does.
_DATE_OR_FILL = b"0123456789 |#?u\0-"
_OPENS_CODED_DATA = byte_class(_DATE_OR_FILL)
_CODED_DATA = re.compile(rb"..(?:\x1f[^a][^\x1f]*)*+\x1fa([%b]{8}[^\x1f]*)" % _DATE_OR_FILL)
_DESIGNATION_IN_066 = re.compile(rb"\x1f([ab])\x1b?(\$?)[(),-]?(!?[0-~])")


class Labels(NamedTuple):
    flavour: str
    encoding: str  # the one claimed
    g0: Charset
    g1: Charset
    g2: Charset | None = None
    g3: Charset | None = None

    @property
    def has_references(self) -> bool:
        """Whether &#xXXXX; stands for a character, whichever set is in the right half."""
        return self.flavour == MARC21 and bool(self.g1.chars)


class SetsCode(NamedTuple):
    """The codes for G0-G3 in a UNIMARC field 100, and where in the field they start."""

    start: int
    codes: bytes


def read_labels(batch: Batch, flavour: str) -> Column[Labels]:
    fields, leaders = batch.fields, batch.leaders.tobytes().decode()
    nearest = _TAG_NUMBERS[:-1].searchsorted(fields.tags)
    wanted = where(_TAG_NUMBERS.take(nearest) == fields.tags)[::-1]  # so that a record's first is put last
    firsts = np.zeros((len(_TAGS), len(batch)), dtype=np.intp)  # counted from 1
    firsts[nearest.take(wanted), batch.field_records.take(wanted)] = wanted + 1
    codes: list[bytes | None] = [None] * len(batch)
    for record, _, sets in _sets_codes(batch, firsts[_TAGS.index("100")]):
        codes[record] = sets.codes
    named = batch.flavours if flavour == AUTO else {}
    keys = zip(
        [named.get(number, flavour) for number in batch.numbers.tolist()]
        if named
        else [flavour] * len(batch),
        leaders[9::LEADER_SIZE],
        leaders[23::LEADER_SIZE],
        _WEIGHTS.dot(firsts > 0).tolist(),
        codes,
        [fields[first - 1] if first else b"" for first in firsts[_TAGS.index("066")].tolist()],
        strict=True,
    )
    distinct = Column.of(keys)
    labels = [_declaring(_labels(*key), batch.declared) for key in distinct.values]
    return Column(labels, distinct.indexes)


def _declaring(labels: Labels, declared: str | None) -> Labels:
    """What a file declares is more recent than the labels in its records."""
    if declared in (None, UTF8):
        return labels
    # Programs that declare Latin-1 write the punctuation of Windows too.
    encoding = "cp1252" if declared == "iso8859-1" else str(declared)
    return labels._replace(encoding=encoding, g0=ASCII, g1=right_half(encoding))


def labels_of(leader: str, fields: list[RawField], flavour: str = AUTO) -> Labels:
    firsts = dict(reversed(fields))
    sets = find_sets_code(leader[6], firsts["100"]) if "100" in firsts else None
    score = sum([_TELLING_TAGS.get(tag, 0) for tag in firsts])
    return _labels(
        flavour, leader[9], leader[23], score, sets.codes if sets else None, firsts.get("066", b"")
    )


def sets_codes(batch: Batch) -> Iterator[tuple[int, int, SetsCode]]:
    """Yield each record whose first 100 is coded data, that field, and its codes."""
    records, indexes = batch.first_tagged("100")
    firsts = np.zeros(len(batch), dtype=np.intp)
    firsts[records] = indexes + 1
    return _sets_codes(batch, firsts)


def _sets_codes(batch: Batch, firsts: Array) -> Iterator[tuple[int, int, SetsCode]]:
    fields, records = batch.fields, where(firsts)
    opening = rows_at(fields.array, fields.starts.take(firsts.take(records) - 1), 5)
    is_author = (opening[:, 3] == ord("a")) & ~_OPENS_CODED_DATA.take(opening[:, 4])
    records = records.compress(~is_author)
    types = batch.leaders[:, 6].tobytes().decode()
    for record, first in zip(records.tolist(), firsts.take(records).tolist(), strict=True):
        if sets := find_sets_code(types[record], fields[first - 1]):
            yield record, first - 1, sets


def find_sets_code(record_type: str, field_100: bytes) -> SetsCode | None:
    if not field_100.isascii() and is_valid(field_100):
        # Positions count characters, so keep only the first byte of each.
        field_100 = field_100.translate(None, bytes(range(0x80, 0xC0)))
    coded = _CODED_DATA.match(field_100)
    if not coded:
        return None
    data = coded[1]
    if len(data) <= _HOLDINGS_SIZE and data[_HOLDINGS : _HOLDINGS + 1].isdigit() and data[8:11].isalpha():
        position = _HOLDINGS
    elif record_type in AUTHORITY_TYPES:
        position = _AUTHORITY
    else:
        position = _HOLDINGS if len(data) == _HOLDINGS_SIZE else _BIBLIOGRAPHIC
    if len(data) < position:
        return None
    return SetsCode(coded.start(1) + position, data[position : position + SETS_SIZE])


@lru_cache(maxsize=256)
def _labels(
    flavour: str, coding_scheme: str, leader_end: str, tag_score: int, codes: bytes | None, field_066: bytes
) -> Labels:
    if flavour == AUTO:
        score = tag_score + 2 * (codes is not None) + (leader_end == " ")
        flavour = UNIMARC if score >= _ENOUGH_FOR_UNIMARC else MARC21
    return _unimarc(codes or b"") if flavour == UNIMARC else _marc21(coding_scheme, field_066)


def _marc21(coding_scheme: str, field_066: bytes) -> Labels:
    named = {
        code: designated(final, multibyte=bool(dollar))
        for code, dollar, final in _DESIGNATION_IN_066.findall(field_066)
    }
    g1 = named.get(b"b", ANSEL)
    return Labels(MARC21, UTF8 if coding_scheme == "a" else encoding_of(g1), named.get(b"a", ASCII), g1)


def _unimarc(codes: bytes) -> Labels:
    g0, g1, g2, g3 = (BY_UNIMARC_CODE.get(codes[start : start + 2]) for start in range(0, SETS_SIZE, 2))
    if g0 is ISO_5426:
        # It has no plain letters, so it can only be meant to go beside ASCII.
        g0, g1, g2 = ASCII, g0, g2 or g1
    if g1 is None or (g1 is ASCII and g0 in (ASCII, None)):
        g1 = ISO_5426
    return Labels(UNIMARC, UTF8 if codes.startswith(b"50") else encoding_of(g1), g0 or ASCII, g1, g2, g3)
