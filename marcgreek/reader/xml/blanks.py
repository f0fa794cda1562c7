"""No-break spaces in fixed fields, which web forms put there to keep the blanks from collapsing."""

import re

from marcgreek.finding_codes import finding
from marcgreek.reader.text.leader import NO_BREAK_SPACE
from marcgreek.record import RawRecord

# UNIMARC's 100 $a opens with a date or with blanks, which MARC 21's name of a person never does.
_CODED_100 = re.compile(rb"\x1fa(?:[\d |#]|\xc2?\xa0|\xff){8}")


def mend_blanks(record: RawRecord) -> None:
    """Mend 006-008 and UNIMARC's 1XX. Evidence: but for these spaces the field is ASCII, as codes are."""
    if record.is_unicode and 0xC2 not in record.raw and b"&" not in record.raw:
        return
    is_unimarc = False
    for index, (tag, data) in enumerate(record.fields):
        if tag >= "200":
            continue
        is_unimarc = is_unimarc or (tag == "100" and _CODED_100.search(data) is not None)
        if not data.isascii() and (tag in ("006", "007", "008") or (is_unimarc and tag[0] == "1")):
            plain = NO_BREAK_SPACE.sub(b" ", data)
            if plain.isascii():
                record.fields[index] = tag, plain
                line = record.field_lines[index]
                record.findings.append(finding("no-break-blanks", tag=tag, source=data, line=line))
