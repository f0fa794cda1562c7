"""Making a record's labels say Unicode."""

import re

from marcgreek.detection.labels import SETS_SIZE, UNICODE_SETS, find_sets_code
from marcgreek.finding_codes import finding
from marcgreek.findings import Finding
from marcgreek.record import DELIMITER, UNIMARC, TextField, TextRecord
from marcgreek.transcoder.normalization import normalize

# In $6, a MARC-8 script code and its slash go; "/r" for the direction stays, after an empty code.
_SCRIPT_IN_LINKAGE = re.compile(
    r"(\x1f6[0-9]{3}-[0-9]{2,})/[()$][!-.0-~]{1,2}(/r)?(?=[ \u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]*(?:\x1f|$))"
)


def relabel(record: TextRecord, findings: list[Finding]) -> TextRecord:
    if record.flavour == UNIMARC:
        return record._replace(fields=_unimarc_fields(record, findings))
    leader = f"{record.leader[:9]}a{record.leader[10:22]}00"
    if record.leader[23] != "0" and not any(found.code == "wrong-leader" for found in findings):
        findings.append(finding("wrong-leader", source=record.leader.encode(), text=leader))
    fields = [(tag, _without_script(data)) for tag, data in record.fields if tag != "066"]
    # A record must keep at least one field.
    return TextRecord(leader, fields or record.fields, record.flavour)


def _without_script(data: str) -> str:
    if "\x1f6" not in data:
        return data
    return _SCRIPT_IN_LINKAGE.sub(lambda match: match[1] + ("//r" if match[2] else ""), data)


def _unimarc_fields(record: TextRecord, findings: list[Finding]) -> list[TextField]:
    fields = list(record.fields)
    index, data = next(((i, data) for i, (tag, data) in enumerate(fields) if tag == "100"), (0, ""))
    data = normalize(data, "nfc")
    sets = find_sets_code(record.leader[6], data.encode())
    if sets is None:
        findings.append(finding("no-charset-label", tag="100"))
        return fields
    old = data[sets.start : sets.start + SETS_SIZE].partition(DELIMITER)[0]
    fields[index] = "100", data[: sets.start] + UNICODE_SETS + data[sets.start + len(old) :]
    return fields
