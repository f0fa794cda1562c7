"""The output formats, and which one a file name asks for."""

from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple

from marcgreek.errors import OptionError
from marcgreek.finding_codes import RawFinding
from marcgreek.options import UTF8, choice
from marcgreek.records.batch import Batch
from marcgreek.records.iso2709_numbers import too_long
from marcgreek.writers import importer_warnings as warnings
from marcgreek.writers import iso2709, json, mnemonic, xml


class Format(NamedTuple):
    serialize: Callable[[Batch], list[bytes]]
    header: bytes = b""
    separator: bytes = b""
    footer: bytes = b""
    importer_warnings: tuple[warnings.ImporterWarning, ...] = ()
    unwritable: Callable[[Batch], dict[int, RawFinding]] | None = None

    def write(self, batch: Batch) -> tuple[Batch, list[bytes]]:
        """Return the records that the format can hold, and the bytes of each."""
        if self.unwritable:
            batch = batch.rejecting(self.unwritable(batch))
        batch.remarks.update(each.remark for each in self.importer_warnings if each.is_in(batch))
        return batch, self.serialize(batch)


def _iso2709(*importer_warnings: warnings.ImporterWarning) -> Format:
    return Format(iso2709.serialize, importer_warnings=importer_warnings, unwritable=too_long)


_XML_WARNINGS = warnings.UNIMARC_IN_XML, warnings.UNIMARC_100, warnings.NO_SUBFIELDS, warnings.BACKSLASH
_IN_UTF8 = {
    "marc": _iso2709(warnings.UNIMARC_IN_ISO_2709, warnings.UNIMARC_100),
    "marcxml": Format(xml.MARCXML.serialize, xml.MARCXML_HEADER, b"", xml.FOOTER, _XML_WARNINGS),
    "marcxchange": Format(xml.MARCXCHANGE.serialize, xml.MARCXCHANGE_HEADER, b"", xml.FOOTER, _XML_WARNINGS),
    "json": Format(json.IN_ARRAY.serialize, b"[\n", b",\n", b"\n]\n", (warnings.JSON_ARRAY,)),
    "jsonl": Format(json.LINES.serialize, importer_warnings=(warnings.NO_SUBFIELDS,)),
    "mrk": Format(mnemonic.serialize, unwritable=mnemonic.unwritable),
}
# ISO 2709 in a legacy encoding goes by the encoding's name.
FORMATS = _IN_UTF8 | {
    "marc8": _iso2709(warnings.REFERENCES, warnings.UNIMARC_IN_MARC8),
    "iso5428": _iso2709(warnings.MARC21_IN_ISO_5428),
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
    name = by_name if asked is None else choice("format", asked, _IN_UTF8)
    if to == UTF8:
        return "jsonl" if name == "json" and by_name == "jsonl" else name
    if name != "marc":
        raise OptionError(
            f"The {name} format is always UTF-8. For {to}, write ISO 2709: name a .mrc file, "
            "or use --format marc."
        )
    return to
