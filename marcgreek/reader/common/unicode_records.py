"""What a reader knows to be Unicode: whole records of XML or JSON, and characters given by number."""

from marcgreek.charsets.utf8 import is_valid


def are_unicode(records: list[bytes], *, is_promised: bool = True) -> list[bool]:
    """UTF-8 is trusted while most records keep to it. Otherwise a short one may be valid by chance."""
    is_ascii = [record.isascii() for record in records]
    is_utf8 = [*map(is_valid, records)] if is_promised else is_ascii
    return is_utf8 if 2 * is_utf8.count(False) <= is_ascii.count(False) else is_ascii


def escaped_utf8(text: str) -> bytes:
    """Write text so that it means the same among bytes of any encoding: in ISO 2022's escapes for UTF-8."""
    return text.encode() if text.isascii() else b"\x1b%%G%b\x1b%%@" % text.encode()
