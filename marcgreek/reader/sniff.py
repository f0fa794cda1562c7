"""What kind of file this is, from its first bytes."""

import codecs
import re

from marcgreek.errors import InputError
from marcgreek.reader.common.formats import InputFormat, NotMarcError, not_marc
from marcgreek.reader.common.wide_text import wide_encoding
from marcgreek.reader.iso2709.boundaries import RECORD_START
from marcgreek.reader.iso2709.wrapping import wrap_width
from marcgreek.records.record import FIELD_END, LEADER_SIZE, RECORD_END

_OTHER_ARCHIVE = re.compile(rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|\x1f\x9d")
_DOCUMENT = re.compile(rb"%PDF|\xd0\xcf\x11\xe0")
_OTHER_TEXT = [
    (rb"\s*(?:LDR|LEADER|000) ", "records as a screen displays them"),
    (rb"\s*[\[{]", "JSON with no MARC-in-JSON records"),
    (rb"[^\n]*[,;\t]", "CSV or other delimited text"),
]
_LEADER = re.compile(rb"\s*\d{5,8}[a-z ][a-z].{5}\d{5}")
_DIRECTORY_END = re.compile(rb"\w{3}[\d ]{9}\w{3}[\d ]{9}\x1e")
# A leader of zeros; or a directory that ends in "#"; or "^" where data fields have no real delimiter.
_ISIS = re.compile(
    rb"\s*\d{5}(?:0{7}\d{5}0004500\d{9}|.{7}\d{5}...45..(?:\d{12})++"
    rb"(?:#[^\x1e]*+\Z|(?<!00\d{10})(?=[^\x1f]*+\Z)\x1e[^\x1d]*?\^[a-z]))"
)
# The same, less surely, in a record that is not the first.
_LATER_ISIS = re.compile(rb"0004500(?<=0{7}\d{5}0004500)\d{9}|45..\d{7}00000(?:\d{12})*+#")
_XML_FIELD = re.compile(rb"(?:<|&lt;)/(?:[\w.-]+:)?datafield(?:>|&gt;)")
_FIELD_LINES = {
    InputFormat.MNEMONIC: re.compile(rb"[ \t]*=(?:LDR|\d{3})[ \t]"),
    InputFormat.ALEPH: re.compile(rb"\d{9,20} \w{3}.. [A-Z] "),
}
_JSON_FIELDS = re.compile(rb'"fields"\s*+:\s*+\[\s*+\{\s*+"(?:\d{3}|[A-Z0-9]{3})"\s*+:')
_LINES_SAMPLED = 200


def is_xml(head: bytes) -> bool:
    text = head[:4096].decode(wide_encoding(head) or "utf-8", "replace")
    return re.match(r"[\ufeff\s]*<[?!A-Za-z]", text) is not None and not _has_directory(head[:4096])


def format_of(head: bytes, name: str) -> InputFormat:
    """Tell the format, or raise an error that says what the file seems to be instead."""
    if is_xml(head):
        return InputFormat.XML
    wide = wide_encoding(head)
    text = (head.decode(wide, "replace").encode() if wide else head).removeprefix(codecs.BOM_UTF8)
    if not text.strip(b" \t\r\n\0\x1a"):
        raise NotMarcError(f"{name} is empty. Check that the export finished.")
    if _OTHER_ARCHIVE.match(text):
        raise not_marc(
            name, "a 7z, RAR or other compressed archive", "Unpack it and convert the file inside."
        )
    if _DOCUMENT.match(text):
        raise not_marc(name, "a PDF or Office document")
    if found := _iso2709_kind(text):
        if wide:
            raise InputError(
                f"{name} is ISO 2709 as UTF-16 text. An editor may have saved it so; use the original export."
            )
        return found
    if found := _text_kind(text):
        return found
    if b"\0" in text:
        raise not_marc(name, "binary data")
    raise not_marc(name, next((what for start, what in _OTHER_TEXT if re.match(start, text)), "plain text"))


def _iso2709_kind(text: bytes) -> InputFormat | None:
    unwrapped = text.translate(None, b"\r\n")
    is_isis_later = 0x1F not in text and _LATER_ISIS.search(unwrapped) and not _text_kind(text)
    if _ISIS.match(unwrapped) or is_isis_later:
        return InputFormat.ISIS
    if _has_directory(unwrapped) and wrap_width(text):
        return InputFormat.WRAPPED
    is_one_record = _LEADER.match(text) and (FIELD_END in text or b"\n" not in text.strip())
    end = text.find(FIELD_END + RECORD_END)
    has_true_length = end > LEADER_SIZE and text[:5] == b"%05d" % (end + 2)
    return InputFormat.ISO2709 if is_one_record or has_true_length or _has_directory(text) else None


def _has_directory(text: bytes) -> bool:
    return FIELD_END in text and bool(_DIRECTORY_END.search(text) or RECORD_START.search(text))


def _text_kind(text: bytes) -> InputFormat | None:
    """A third of the lines must be fields: enough for wrapped lines, too many for a note that quotes some."""
    lines = [line for line in text.splitlines() if line.strip(b" \t")][:_LINES_SAMPLED]
    for input_format, field_line in _FIELD_LINES.items():
        fields = sum(map(bool, map(field_line.match, lines)))
        if field_line.match(lines[0]) or 3 * fields >= len(lines):
            return input_format
    is_json = any(line.lstrip(b" \t\x1e").startswith((b"{", b"[")) for line in lines[:3])
    # After a damaged start it takes two to tell, since a note may quote one.
    if len(_JSON_FIELDS.findall(text)) >= (1 if is_json else 2):
        return InputFormat.JSON
    return InputFormat.XML if len(_XML_FIELD.findall(text)) >= 2 else None
