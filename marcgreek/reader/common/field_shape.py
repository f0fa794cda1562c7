"""Giving every data field two indicators, and every piece of its text a subfield."""

import re

from marcgreek.finding_codes import RawFinding, finding
from marcgreek.records.record import RawField, is_control

_WELL_SHAPED = re.compile(rb"[ -~]{2}(?:\x1f[^\x1f]+)*+")
_EMPTY_DELIMITER = re.compile(rb"\x1f(?=\x1f|\Z)")
_USUAL_INDICATORS = re.compile(rb"[0-9 #|\\]{2}")
# An indicator typed in UTF-8 takes several bytes.
CHARACTER = re.compile(rb"[\xc2-\xf4][\x80-\xbf]{1,3}|.", re.DOTALL)
_LONGEST_INDICATORS = 8
# Direction marks, zero-width spaces and BOMs, which editors leave unseen beside the indicators.
INVISIBLE = re.compile(rb"\xe2\x80[\x8b-\x8f\xaa-\xae]|\xe2\x81[\xa0\xa6-\xa9]|\xef\xbb\xbf")


def mend_fields(fields: list[RawField], findings: list[RawFinding], first: int = 0) -> list[RawField]:
    """`first` is the index of the first of these in its record."""
    mended = []
    for index, (tag, data) in enumerate(fields, first):
        if not tag.isalnum():
            findings.append(finding("bad-tag", tag=tag, source=data, field=index))
        if not (_WELL_SHAPED.fullmatch(data) or is_control(tag, data)):
            codes, shaped = _reshape(data)
            findings += (finding(code, tag=tag, source=data, field=index) for code in codes)
            data = shaped
        mended.append((tag, data))
    return mended


def _reshape(data: bytes) -> tuple[list[str], bytes]:
    data, empty_delimiters = _EMPTY_DELIMITER.subn(b"", data)
    codes = ["empty-delimiter"] if empty_delimiters else []
    head, delimiter, subfields = data.partition(b"\x1f")
    if len(head) > 2 and len(visible := INVISIBLE.sub(b"", head)) == 2:
        codes.append("control-character")
        head = visible
    characters = [head[:1], head[1:]] if len(head) == 2 else CHARACTER.findall(head[:_LONGEST_INDICATORS])
    if not head:
        codes.append("missing-indicators")
        head = b"  "
    elif len(characters) <= 2:
        indicators = b"".join(char if b" " <= char <= b"~" else b" " for char in characters).ljust(2)
        codes += ["bad-indicator"] if indicators != head else []
        head = indicators
    else:
        codes.append("missing-subfield-code")
        head = head[:2] + b"\x1fa" + head[2:] if _USUAL_INDICATORS.match(head) else b"  \x1fa" + head
    return codes, head + delimiter + subfields
