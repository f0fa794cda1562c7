"""What kind of file this is, from its first bytes."""

import codecs
import re

from marcgreek.errors import InputError
from marcgreek.reader.common.formats import InputFormat, NotMarcError
from marcgreek.reader.common.wide_text import wide_encoding
from marcgreek.reader.iso2709.boundaries import BEFORE_45, LEADER_AND_ENTRY, RECORD_START
from marcgreek.reader.iso2709.wrapping import wrap_width
from marcgreek.reader.refusals import refusal_by_looks, refusal_by_signature
from marcgreek.records.record import FIELD_END, LEADER_SIZE, RECORD_END

_LEADER = re.compile(rb"\s*\d{5,8}[a-z ][a-z].{5}\d{5}")
_DIRECTORY_END = re.compile(rb"\w{3}[\d ]{9}\w{3}[\d ]{9}\x1e")
# A leader of zeros; or one of digits, with no real delimiter; or a directory that ends in a sign such
# as "#"; or "^" where data fields have no real delimiter.
_ISIS = re.compile(
    rb"\s*\d{5}(?:0{7}\d{5}0004500\d{9}|(?=[^\x1f]*+\Z)\d{12}...45..\d{7}00000|.{7}\d{5}...45..(?:\d{12})++"
    rb"(?:[!-/:-@[-`{-~][^\x1e]*+\Z|(?<!00\d{10})(?=[^\x1f]*+\Z)\x1e[^\x1d]*?\^[a-z]))"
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
_TEXT_RECORD = re.compile(
    rb"""(?x) =LDR\ \  | 0\d{8}\ (?:FMT|LDR)\ {3}L\  | \{\s{0,40}"(?:leader|fields)"\s?:
    | <(?:\w{1,20}:)?record\b[^<>]{0,500}>\s{0,40}<(?:\w{1,20}:)?(?:leader|controlfield)"""
)


def _is_xml(head: bytes) -> bool:
    text = head[:4096].decode(wide_encoding(head) or "utf-8", "replace")
    return re.match(r"[\ufeff\s]*<(?:[?!A-Za-z_]|[^\0-\x7f])", text) is not None and not _has_directory(
        head[:4096]
    )


def format_of(head: bytes, name: str) -> InputFormat:
    """Tell the format, or raise an error that says what the file seems to be instead."""
    wide = wide_encoding(head)
    text = (head.decode(wide, "replace").encode() if wide else head).removeprefix(codecs.BOM_UTF8)
    if refusal := refusal_by_signature(text.lstrip() if _is_xml(head) else text, name):
        raise refusal
    if _is_xml(head):
        return InputFormat.XML
    if not text.strip(b" \t\r\n\0\x1a"):
        raise NotMarcError(f"{name} is empty. Check that the export finished.")
    if found := _iso2709_kind(text):
        if wide:
            raise InputError(
                f"{name} is ISO 2709 as UTF-16 text. An editor may have saved it so; use the original export."
            )
        return found
    if found := _text_kind(text):
        return found
    raise refusal_by_looks(text, name)


def record_starts(data: bytes) -> list[int]:
    """Find where records of any format seem to start, in data that is not known to be in one."""
    starts = [match.start() for match in _TEXT_RECORD.finditer(data)]
    return sorted(starts + [match.start() - BEFORE_45 for match in LEADER_AND_ENTRY.finditer(data)])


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
    lines = [line for line in text.splitlines() if line.strip(b" \t")[:1] not in b"#"][:_LINES_SAMPLED]
    for input_format, field_line in _FIELD_LINES.items() if lines else ():
        fields = sum(map(bool, map(field_line.match, lines)))
        if field_line.match(lines[0]) or 3 * fields >= len(lines):
            return input_format
    is_json = any(line.lstrip(b" \t\x1e").startswith((b"{", b"[")) for line in lines[:3])
    # After a damaged start it takes two to tell, since a note may quote one.
    if len(_JSON_FIELDS.findall(text)) >= (1 if is_json else 2):
        return InputFormat.JSON
    return InputFormat.XML if len(_XML_FIELD.findall(text)) >= 2 else None
