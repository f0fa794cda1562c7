"""MARCXML and MarcXchange, streamed, in any namespace or none."""

import codecs
import re
from collections.abc import Iterator

from lxml import etree

from marcgreek.detection.utf8 import is_surely_utf8
from marcgreek.errors import InputError
from marcgreek.finding_codes import finding
from marcgreek.reader import sniff
from marcgreek.reader.field_shape import mend_fields
from marcgreek.reader.iso2709 import mend_leader
from marcgreek.reader.source import Stream
from marcgreek.record import RawField, RawRecord

_DECLARATION = re.compile(r"<\?xml[^>]*?encoding\s*=\s*[\"']([\w.:-]+)")
_PARTS = ("leader", "controlfield", "datafield")
_DEFAULT_LEADER = b"00000nam a2200000   4500"
_TAG = re.compile("[ -~]{3}")


def read_xml(stream: Stream, chunk_size: int) -> Iterator[list[RawRecord]]:
    parser = etree.XMLPullParser(
        events=("end",),
        tag="{*}record",
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )
    found_any = False
    try:
        for chunk in _as_utf8(stream, chunk_size):
            parser.feed(chunk)
            records = [
                record for _, element in parser.read_events() if (record := _take(element, stream.name))
            ]
            if records:
                found_any = True
                yield records
        root = parser.close()
    except etree.XMLSyntaxError as error:
        raise InputError(
            f"{stream.name} is not well-formed XML: {error.msg}. Correct it there, or export it again."
        ) from error
    if not found_any:
        raise InputError(
            f"{stream.name} is XML with no MARC records in its <{_name(root)}>. "
            "Export the records as MARCXML, MarcXchange or ISO 2709."
        )


def _as_utf8(stream: Stream, chunk_size: int) -> Iterator[bytes]:
    """Decode here, not in libxml2: editors save a file anew and leave its declaration stale."""
    encoding = _encoding(stream.peek(chunk_size))
    try:
        b"<".decode(encoding, "ignore")
        decoder = codecs.getincrementaldecoder(encoding)()
        yield decoder.decode(stream.read(chunk_size)).lstrip("\ufeff \t\r\n").rstrip("\x1a").encode()
        while chunk := stream.read(chunk_size):
            yield decoder.decode(chunk).rstrip("\x1a").encode()
        decoder.decode(b"", final=True)
    except LookupError as error:
        raise InputError(
            f"{stream.name} declares the unknown encoding '{encoding}'. Correct its first line."
        ) from error
    except UnicodeDecodeError as error:
        offset = stream.position - len(error.object) + error.start
        raise InputError(
            f"{stream.name} is not {encoding} at byte {offset:,}. Save it as UTF-8, or name its "
            'encoding in its first line, as in <?xml version="1.0" encoding="windows-1253"?>.'
        ) from error


def _encoding(head: bytes) -> str:
    declared = _DECLARATION.match(head[:1024].lstrip().decode("latin-1"))
    whole_tags = head[: head.rfind(b"<")]
    if not declared or declared[1].lower().startswith(("utf", "ucs")) or is_surely_utf8(whole_tags):
        return sniff.wide_encoding(head) or "utf-8"
    return declared[1]


def _name(element: etree._Element) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def _take(element: etree._Element, file_name: str) -> RawRecord | None:
    """Read a <record>, unless it is an OAI or SRU wrapper of the same name, and free its memory."""
    record = None
    if any(_name(child) in _PARTS for child in element):
        if element.getroottree().docinfo.doctype:
            _refuse_entities(element, file_name)
        record = _record(element)
    element.clear()
    for ancestor in (element, *element.iterancestors()):
        while (parent := ancestor.getparent()) is not None and ancestor.getprevious() is not None:
            del parent[0]
    return record


def _refuse_entities(element: etree._Element, file_name: str) -> None:
    declared = element.getroottree().docinfo.internalDTD
    if (declared and declared.entities()) or next(element.iter(etree.Entity), None) is not None:
        raise InputError(f"{file_name} uses XML entities, which are not read. Export it without a DOCTYPE.")


def _record(element: etree._Element) -> RawRecord:
    record = RawRecord(etree.tostring(element, encoding="utf-8", with_tail=False), None, is_unicode=True)
    leader, fields = None, []
    _note_loose_text(element, record)
    for child in element:
        name, tag = _name(child), child.get("tag", "")
        if name == "leader" and leader is None:
            leader = _text(child).encode("ascii", "replace")
        elif name not in _PARTS[1:]:
            _note_unlisted(child, record)
        elif not _TAG.fullmatch(tag):
            record.findings = [finding("unreadable-record", f"'{tag}' is not a tag", source=record.raw)]
            return record
        else:
            fields.append(_field(child, tag, record))
    if not fields:
        record.findings = [finding("unreadable-record", "they have no fields", source=record.raw)]
        return record
    if leader is None:
        record.findings.append(finding("missing-leader", text=_DEFAULT_LEADER.decode()))
    record.leader = mend_leader(leader or _DEFAULT_LEADER, record)
    record.fields = mend_fields(fields, record.findings)
    return record


def _field(element: etree._Element, tag: str, record: RawRecord) -> RawField:
    if _name(element) == "controlfield":
        return tag, _text(element).encode()
    _note_loose_text(element, record)
    indicators = [element.get(name) or " " for name in ("ind1", "ind2")]
    if any(len(indicator) > 1 for indicator in indicators) or element.get("ind3"):
        record.findings.append(finding("bad-indicator", tag=tag, source=repr(dict(element.attrib)).encode()))
    pieces = [indicators[0][0] + indicators[1][0]]
    for child in element:
        code = child.get("code", "")
        if _name(child) != "subfield":
            _note_unlisted(child, record)
        elif len(code) == 1:
            pieces.append(code + _text(child))
        else:
            pieces.append((code[:1] or "a") + _text(child))
            record.findings.append(finding("bad-subfield-code", pieces[-1][0], tag=tag, source=code.encode()))
    return tag, "\x1f".join(pieces).encode()


def _text(element: etree._Element) -> str:
    return "".join(element.itertext()) if len(element) else element.text or ""


def _note_unlisted(element: etree._Element, record: RawRecord) -> None:
    source = etree.tostring(element, encoding="utf-8", with_tail=False)
    record.findings.append(finding("unlisted-data", source=source))


def _note_loose_text(element: etree._Element, record: RawRecord) -> None:
    loose = "".join([element.text or "", *(child.tail or "" for child in element)]).strip()
    if loose:
        record.findings.append(finding("unlisted-data", tag=element.get("tag"), source=loose.encode()))
