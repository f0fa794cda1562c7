"""The character mnemonics of the Library of Congress's MARCMaker (its table of October 2003).

Where that table makes do with an ASCII stand-in ("ss" for {szlig}, a romanisation for {zhcy}), this one
has the character that is named. Its names of one letter or digit are left out: no program writes them,
and they would take the braces from {x} in a formula.
"""

from html.entities import html5

# Names for MARC-8 bytes. Two hexadecimal digits name a byte too.
BYTES = {
    name: bytes([byte])
    for byte, names in {
        0x1B: "esc", 0x1D: "gs", 0x1E: "rs", 0x1F: "us", 0x20: "space", 0x24: "dollar curren",
        0x5E: "spcirc", 0x5F: "spundscr", 0x60: "spgrave", 0x7C: "pipe squf", 0x7E: "sptilde",
        0x8D: "joiner", 0x8E: "nonjoin",
        0xA1: "Lstrok", 0xA2: "Ostrok", 0xA3: "Dstrok", 0xA4: "THORN", 0xA5: "AElig", 0xA6: "OElig",
        0xA7: "softsign mlprime", 0xA8: "middot", 0xA9: "flat", 0xAA: "reg", 0xAB: "plusmn", 0xAC: "Ohorn",
        0xAD: "Uhorn", 0xAE: "mlrhring alif", 0xB0: "mllhring ayn", 0xB1: "lstrok", 0xB2: "ostrok",
        0xB3: "dstrok", 0xB4: "thorn", 0xB5: "aelig", 0xB6: "oelig", 0xB7: "hardsign mlPrime", 0xB8: "inodot",
        0xB9: "pound", 0xBA: "eth", 0xBC: "ohorn", 0xBD: "uhorn", 0xC0: "deg", 0xC1: "scriptl", 0xC2: "phono",
        0xC3: "copy", 0xC4: "sharp", 0xC5: "iquest", 0xC6: "iexcl",
        0xC7: "eszett", 0xC8: "euro",  # added to MARC-8 after that table
        0xE0: "hooka", 0xE1: "grave", 0xE2: "acute", 0xE3: "circ", 0xE4: "tilde", 0xE5: "macr", 0xE6: "breve",
        0xE7: "dot", 0xE8: "uml diaer", 0xE9: "caron", 0xEA: "ring ea", 0xEB: "llig", 0xEC: "rlig",
        0xED: "rcommaa", 0xEE: "dblac", 0xEF: "candra", 0xF0: "cedil", 0xF1: "ogon hookr",
        0xF2: "dotb vlineb", 0xF3: "dbldotb", 0xF4: "ringb circb", 0xF5: "dblunder", 0xF6: "under",
        0xF7: "commab hookl", 0xF8: "rcedil", 0xF9: "breveb", 0xFA: "ldbltil", 0xFB: "rdbltil",
        0xFE: "commaa",
    }.items()
    for name in names.split()
}  # fmt: skip

# What follows {esc} to begin a script.
SCRIPTS = {
    "arab": b"(3", "cjk": b"$1", "cyril": b"(N", "greek": b"g", "hebrew": b"(2", "latin": b"(B",
    "sub": b"b", "super": b"p",
}  # fmt: skip

# Most other names are SGML's, which HTML has kept.
_AS_IN_HTML = """
    amp apos ast bsol colon comma commat equals excl gt lcub lpar lsqb lt num percnt period plus quest quot
    rcub rpar rsqb semi sol verbar
    brvbar bull cent Dagger dagger divide ETH fnof frac12 frac14 frac34 hellip laquo ldquo lsquo lsquor mdash
    ndash ordf ordm para raquo rdquor rsquo rsquor sect shy sup1 sup2 sup3 szlig times trade yen
    Idot IJlig ijlig
    CHcy chcy HARDcy hardcy IEcy iecy IOcy iocy KHcy khcy SHcy shcy SHCHcy shchcy SOFTcy softcy TScy tscy
    YAcy yacy YUcy yucy ZHcy zhcy
"""
# Each of these is named with a capital too.
_SMALL_AS_IN_HTML = """
    aacute abreve acirc agrave aogon aring atilde auml cacute ccaron ccedil dcaron eacute ecaron ecirc egrave
    eogon euml iacute icirc igrave iuml lacute nacute ncaron ntilde oacute ocirc odblac ograve otilde ouml
    racute rcaron sacute tcaron uacute ucirc udblac ugrave uring uuml yacute zacute zdot
    acy bcy dcy ecy fcy gcy icy jcy kcy lcy mcy ncy ocy pcy rcy scy tcy ucy vcy ycy zcy
"""
_SMALL = {name: html5[f"{name};"] for name in _SMALL_AS_IN_HTML.split()} | {
    "ehookr": "ę", "icaron": "ǐ", "scommab": "ș", "tcommab": "ț", "hcy": "г", "iumlcy": "ї", "ubrevecy": "ў",
}  # fmt: skip
# These are named with a capital by capitals up to "cy".
_CYRILLIC = {
    "dje": "ђ", "dze": "ѕ", "dzhe": "џ", "ge": "г", "gh": "ґ", "gje": "ѓ", "iy": "и", "je": "ј", "ji": "ї",
    "kje": "ќ", "lje": "љ", "nje": "њ", "tshe": "ћ", "ye": "є", "yi": "і",
}  # fmt: skip
CHARACTERS = {
    **{name: html5[f"{name};"] for name in _AS_IN_HTML.split()},
    **_SMALL,
    **{name.capitalize(): small.upper() for name, small in _SMALL.items()},
    **{f"{name}cy": small for name, small in _CYRILLIC.items()},
    **{f"{name.upper()}cy": small.upper() for name, small in _CYRILLIC.items()},
    "agr": "α", "bgr": "β", "ggr": "γ", "asuper": "ª", "osuper": "º", "hyphen": "-", "No": "№",
    "rdquofh": "”", "ZHuacy": "Ж", "zhuacy": "ж",
}  # fmt: skip
