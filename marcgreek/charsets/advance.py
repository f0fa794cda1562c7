"""Advance Greek, from GEAC Advance: small letters in 81-99, and three prefixes in any order."""

from marcgreek.charsets.charset import CAPITAL_PREFIX, Charset, greek_prefix

TABLE = {
    **dict(enumerate("αβγδεζηθικλμνξοπρςστυφχψω", start=0x81)),
    0x9D: greek_prefix("\N{COMBINING ACUTE ACCENT}"),
    0x9E: greek_prefix("\N{COMBINING DIAERESIS}"),
    0x9F: CAPITAL_PREFIX,
}

ADVANCE = Charset("Advance Greek", c1=TABLE)
