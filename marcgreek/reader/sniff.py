"""What kind of file this is, from its first bytes."""

import codecs
import re

from marcgreek.errors import InputError
from marcgreek.reader.boundaries import RECORD_START

_EXPORT = "Export the records as ISO 2709 (.mrc) or MARCXML."
_UNPACK = "Unpack it and convert the file inside."
_WIDE_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NEVER_MARC = [
    (rb"PK\x03\x04|PK\x05\x06", "a zip archive or an Office document", _UNPACK),
    (rb"BZh[1-9]|\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd", "a compressed archive", _UNPACK),
    (rb"(?s).{257}ustar", "a tar archive", _UNPACK),
    (rb"%PDF|\xd0\xcf\x11\xe0", "a PDF or Office document", _EXPORT),
    (rb"\d{5}0{7}\d{5}0004500\d{9}", "a CDS/ISIS export, which has no indicators or MARC tags", _EXPORT),
]
_TEXT_FORMATS = [
    (rb"\s*=?(?:LDR|LEADER|000) ", "mnemonic MARC text (.mrk)", "Compile it to .mrc, with MarcEdit for one."),
    (rb"\d{9} \w{3}.. L ", "Aleph sequential text", _EXPORT),
    (rb"\s*[\[{]", "JSON", _EXPORT),
    (rb"[^\n\0]*[,;\t]", "CSV or other delimited text", _EXPORT),
]
_LEADER = re.compile(rb"\s*\d{5,8}[a-z ][a-z].{5}\d{5}")
_DIRECTORY_END = re.compile(rb"\w{3}[\d ]{9}\w{3}[\d ]{9}\x1e")


def wide_encoding(head: bytes) -> str | None:
    """Name the UTF-16 or UTF-32 that a file starts in, if it does."""
    marked = next((name for bom, name in _WIDE_BOMS.items() if head.startswith(bom)), None)
    if re.match(rb"(?:[\t-~]\0){8}", head):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[\t-~]){8}", head) else marked


def is_xml(head: bytes) -> bool:
    text = head[:4096].decode(wide_encoding(head) or "utf-8", "replace")
    return re.match(r"[\ufeff\s]*<[?!A-Za-z]", text) is not None and b"\x1e" not in head[:4096]


def require_iso2709(head: bytes, name: str) -> None:
    def refusal(what: str, advice: str) -> InputError:
        return InputError(f"{name} is not ISO 2709: it seems to be {what}. {advice}")

    if wide_encoding(head):
        raise refusal("UTF-16 text", "An editor may have saved it so; use the original export.")
    text = head.removeprefix(codecs.BOM_UTF8)
    if not text.strip(b" \t\r\n\0\x1a"):
        raise InputError(f"{name} is empty. Check that the export finished.")
    for signature, what, advice in _NEVER_MARC:
        if re.match(signature, text):
            raise refusal(what, advice)
    if _DIRECTORY_END.search(text) or (b"\x1e" in text and RECORD_START.search(text)):
        return
    if _LEADER.match(text) and (b"\x1e" in text or b"\n" not in text.strip()):
        return
    for signature, what, advice in _TEXT_FORMATS:
        if re.match(signature, text) and b"\0" not in text:
            raise refusal(what, advice)
    raise refusal("binary data" if b"\0" in text else "plain text", _EXPORT)
