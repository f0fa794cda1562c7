"""What a reader knows to be Unicode: whole records of XML or JSON, and characters given by number."""

from marcgreek.charsets.utf8 import is_valid
from marcgreek.detection.utf8_records import is_beyond_chance


def are_unicode(records: list[bytes], *, is_promised: bool = True) -> list[bool]:
    """Among mostly legacy bytes a short record may be valid by chance, so there it takes more."""
    valid = [*map(is_valid, records)]
    wide = sum(not record.isascii() for record in records)
    if is_promised and 2 * valid.count(False) <= wide:
        return valid
    return [record.isascii() or is_beyond_chance(record) for record in records]


def escaped_utf8(text: str) -> bytes:
    """Write text so that it means the same among bytes of any encoding: in ISO 2022's escapes for UTF-8."""
    return text.encode() if text.isascii() else b"\x1b%%G%b\x1b%%@" % text.encode()
