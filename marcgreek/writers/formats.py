"""The output formats, and which one a file name asks for."""

from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple

from marcgreek.options import choice
from marcgreek.record import TextRecord
from marcgreek.writers import iso2709, json, mnemonic, xml


class Format(NamedTuple):
    serialize: Callable[[TextRecord], bytes]
    header: bytes = b""
    separator: bytes = b""
    footer: bytes = b""
    dialect: xml.Dialect | None = None


FORMATS = {
    "marc": Format(iso2709.serialize),
    "marcxml": Format(xml.MARCXML.serialize, xml.MARCXML.header, b"", xml.FOOTER, xml.MARCXML),
    "marcxchange": Format(
        xml.MARCXCHANGE.serialize, xml.MARCXCHANGE.header, b"", xml.FOOTER, xml.MARCXCHANGE
    ),
    "json": Format(json.serialize, b"[\n", b",\n", b"\n]\n"),
    "jsonl": Format(json.serialize_line),
    "mrk": Format(mnemonic.serialize),
}
_BY_EXTENSION = {
    ".xml": "marcxml",
    ".marcxml": "marcxml",
    ".marcxchange": "marcxchange",
    ".json": "json",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".mrk": "mrk",
}


def extension_of(file_name: str) -> str:
    return PurePath(file_name.lower().removesuffix(".gz")).suffix


def choose_format(asked: str | None, file_name: str) -> str:
    by_name = _BY_EXTENSION.get(extension_of(file_name), "marc")
    name = by_name if asked is None else choice("format", asked, FORMATS)
    return "jsonl" if name == "json" and by_name == "jsonl" else name
