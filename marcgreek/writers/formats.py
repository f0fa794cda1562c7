"""The output formats, and which one a file name asks for."""

from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple

from marcgreek.batch import Batch
from marcgreek.charsets.encodings import UTF8
from marcgreek.errors import OptionError
from marcgreek.layout import too_long
from marcgreek.options import choice
from marcgreek.writers import iso2709, json, mnemonic, xml


class Format(NamedTuple):
    serialize: Callable[[Batch], list[bytes]]
    header: bytes = b""
    separator: bytes = b""
    footer: bytes = b""

    def write(self, batch: Batch) -> tuple[Batch, list[bytes]]:
        """Return the records that the format can hold, and the bytes of each."""
        if self.serialize is iso2709.serialize:
            batch = batch.rejecting(too_long(batch))
        return batch, self.serialize(batch)


FORMATS = {
    "marc": Format(iso2709.serialize),
    "marcxml": Format(xml.MARCXML.serialize, xml.MARCXML_HEADER, b"", xml.FOOTER),
    "marcxchange": Format(xml.MARCXCHANGE.serialize, xml.MARCXCHANGE_HEADER, b"", xml.FOOTER),
    "json": Format(json.IN_ARRAY.serialize, b"[\n", b",\n", b"\n]\n"),
    "jsonl": Format(json.LINES.serialize),
    "mrk": Format(mnemonic.MNEMONIC.serialize),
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


def choose_format(asked: str | None, file_name: str, to: str = UTF8) -> str:
    by_name = _BY_EXTENSION.get(extension_of(file_name), "marc")
    name = by_name if asked is None else choice("format", asked, FORMATS)
    if to != UTF8 and name != "marc":
        raise OptionError(
            f"The {name} format is always UTF-8. For {to}, write ISO 2709: end the name in .mrc."
        )
    return "jsonl" if name == "json" and by_name == "jsonl" else name
