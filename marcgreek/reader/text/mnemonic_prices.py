"""Dollar signs in mnemonic text. They should be typed {dollar}, but people and pymarc leave them bare."""

import re

from marcgreek.finding_codes import finding
from marcgreek.records.record import RawField, RawRecord

_DOLLAR = b"{dollar}"
_CENTS = rb"(?=\ ?\d[\d,]*+\.\d\d\b)"
# Any number in an empty $c, or an amount with cents. A sign that is typed twice is one.
_IN_PRICE_FIELD = re.compile(rb"\$(?:(?<=\$c\$)\$?(?=\d)(?!6\d{3}-)|\$?%b)" % _CENTS)
# Elsewhere $912.50 may be a price in a local $9, so what stands before it must show the sign.
_IN_OTHER_FIELD = re.compile(rb"\$(?:(?<=\$[a-z]\$)\$?|(?<=[ (]\$)|(?<=US\$))%b" % _CENTS)
_PRICE_TAGS = ("010", "020", "024", "037", "350")
_DOUBT = "a $ before an amount was read as a dollar sign, not as a subfield"


def keep_prices(record: RawRecord, fields: list[RawField], lines: list[int]) -> bool:
    """Write the mnemonic where a dollar sign is meant, and tell whether any was."""
    count = len(record.findings)
    if _IN_PRICE_FIELD.search(record.raw) and _DOLLAR not in record.raw:
        for index, ((tag, data), line) in enumerate(zip(fields, lines, strict=True)):
            price = _IN_PRICE_FIELD if tag in _PRICE_TAGS else _IN_OTHER_FIELD
            if data[2:3] == b"$" and data[3:4].isalpha() and (kept := price.sub(_DOLLAR, data)) != data:
                fields[index] = tag, kept
                record.findings.append(
                    finding("uncertain-text", _DOUBT, tag, source=data, line=line, field=index)
                )
    return len(record.findings) > count
