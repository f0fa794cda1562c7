"""The MARC-8 sets, from pymarc's tables."""

from dataclasses import replace
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from types import ModuleType

from marcgreek.charsets.charset import GREEK_MARKS, MARC8_CONTROLS, Charset, greek_prefix, other_prefix


def _load_tables() -> ModuleType:
    """Load the one module alone: the rest of pymarc would add a fifth to a short run."""
    package = find_spec("pymarc")
    spec = package and PathFinder.find_spec("pymarc.marc8_mapping", package.submodule_search_locations)
    if spec is None or spec.loader is None:
        return import_module("pymarc.marc8_mapping")
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


marc8_mapping = _load_tables()


def _from_pymarc(name: str, final: str) -> Charset:
    table = marc8_mapping.CODESETS[ord(final)]
    chars = {
        byte & 0x7F: other_prefix(chr(point)) if is_mark else chr(point)
        for byte, (point, is_mark) in table.items()
        if byte & 0x7F > 0x20
    }
    return Charset(name, chars)


def east_asian() -> Charset:
    """Build EACC, which is large and seldom needed."""
    chars = {code: chr(point) for code, (point, _) in marc8_mapping.CODESETS[ord("1")].items()}
    chars |= {code: chr(point) for code, point in marc8_mapping.ODD_MAP.items()}
    # pymarc has a placeholder for the three ideographs beyond U+FFFF.
    chars |= {0x217559: "\U000212c4", 0x222A34: "\U0002251b", 0x223339: "\U00022c4d"}
    # And private-use code points for these two, which yaz and MARC::Charset agree on.
    chars |= {0x6F7625: "\u318d", 0x6F773C: "\uc717"}
    return Charset("EACC", chars, width=3)


ASCII = Charset("ASCII", {position: chr(position) for position in range(0x21, 0x7F)})
ANSEL = replace(_from_pymarc("ANSEL", "E"), c1=MARC8_CONTROLS)
BASIC_CYRILLIC = _from_pymarc("basic Cyrillic", "N")
EXTENDED_CYRILLIC = _from_pymarc("extended Cyrillic", "Q")
HEBREW = _from_pymarc("Hebrew", "2")
BASIC_ARABIC = _from_pymarc("basic Arabic", "3")
EXTENDED_ARABIC = _from_pymarc("extended Arabic", "4")
# MARC::Charset and marc4j put the marks of ISO 5428 on α without leaving this set.
GREEK_SYMBOLS = Charset(
    "Greek symbols",
    {**_from_pymarc("", "g").chars, **dict(enumerate(map(greek_prefix, GREEK_MARKS), start=0x21))},
)
SUBSCRIPTS = _from_pymarc("subscripts", "b")
SUPERSCRIPTS = _from_pymarc("superscripts", "p")
