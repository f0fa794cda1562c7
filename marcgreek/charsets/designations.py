"""Which set an escape sequence or a UNIMARC code names."""

from functools import cache

from marcgreek.charsets import marc8
from marcgreek.charsets.charset import Charset
from marcgreek.charsets.iso5426 import ISO_5426
from marcgreek.charsets.iso5428 import ISO_5428

_ISO_6438 = Charset("ISO 6438 (African)")

BY_FINAL = {
    b"B": marc8.ASCII,
    b"@": marc8.ASCII,
    b"E": marc8.ANSEL,
    b"!E": marc8.ANSEL,
    b"S": ISO_5428,
    b"P": ISO_5426,
    b"N": marc8.BASIC_CYRILLIC,
    b"Q": marc8.EXTENDED_CYRILLIC,
    b"2": marc8.HEBREW,
    b"3": marc8.BASIC_ARABIC,
    b"4": marc8.EXTENDED_ARABIC,
    b"M": _ISO_6438,
    # marc4j designates these like any other set.
    b"g": marc8.GREEK_SYMBOLS,
    b"b": marc8.SUBSCRIPTS,
    b"p": marc8.SUPERSCRIPTS,
}
BY_SHORT_ESCAPE = {
    b"g": marc8.GREEK_SYMBOLS,
    b"b": marc8.SUBSCRIPTS,
    b"p": marc8.SUPERSCRIPTS,
    b"s": marc8.ASCII,
}
BY_UNIMARC_CODE = {
    b"01": marc8.ASCII,
    b"02": marc8.BASIC_CYRILLIC,
    b"03": ISO_5426,
    b"04": marc8.EXTENDED_CYRILLIC,
    b"05": ISO_5428,
    b"06": _ISO_6438,
    b"07": Charset("ISO 10586 (Georgian)"),
    b"08": Charset("ISO 8957 (Hebrew), table 1"),
    b"09": Charset("ISO 8957 (Hebrew), table 2"),
    b"11": Charset("ISO 5426-2 (rare Latin)"),
}


@cache
def designated(final: bytes, *, multibyte: bool) -> Charset:
    """Return the set with this final byte; one we lack has a name but no characters."""
    if multibyte and final == b"1":
        return marc8.east_asian()
    if not multibyte and final in BY_FINAL:
        return BY_FINAL[final]
    return Charset(f"the {'multibyte ' if multibyte else ''}set with final byte '{final.decode()}'")
