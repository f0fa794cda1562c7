"""CESU-8, in which Oracle and Java write a character beyond U+FFFF as two surrogates of three bytes each."""

import re

from marcgreek.charsets.utf8 import is_valid
from marcgreek.finding_codes import finding
from marcgreek.records.arrays import where
from marcgreek.records.batch import Batch

_LEAD = 0xED
_PAIR = re.compile(rb"\xed[\xa0-\xaf][\x80-\xbf]\xed[\xb0-\xbf][\x80-\xbf]")


def with_surrogates_joined(batch: Batch) -> Batch:
    """Evidence: with its pairs joined, the field is valid UTF-8."""
    fields, mended = batch.fields, {}
    if _LEAD not in fields.data:
        return batch
    is_lead = fields.array == _LEAD
    starts = where(is_lead[:-3] & is_lead[3:])
    starts = starts.compress(fields.array.take(starts + 4) >> 4 == 0xB)
    for index in sorted(set(fields.at(starts).tolist())):
        data, count = _PAIR.subn(_joined, fields[index])
        if count and is_valid(data):
            mended[index], detail = data, "a character is written as two surrogates"
            found = finding("malformed-text", detail, fields.tag(index), source=fields[index], field=index)
            batch.report(batch.field_records.item(index), [found])
    return batch.with_fields(mended)


def _joined(pair: re.Match[bytes]) -> bytes:
    return pair[0].decode(errors="surrogatepass").encode("utf-16", "surrogatepass").decode("utf-16").encode()
