"""Checks that a reader accounts for every byte. What a format allows is written here, not taken from it."""

import json
import re
from xml.etree import ElementTree

from marcgreek.findings import Level
from marcgreek.reader.iso2709.framing import split_records
from marcgreek.records.batch import Batch

# The records under test hold such words, so that each can be followed.
WORD = re.compile(rb"word\d+")
PADDING = rb"[\s\0\x1a]|\xef\xbb\xbf"
MARKS = rb"\xe2\x80[\x8b-\x8f\xaa-\xae]|\xe2\x81[\xa0\xa6-\xa9]"
COMMENT_LINE = rb"(?:[ \t\0\x1a]|\xef\xbb\xbf|%b)*#[^\r\n]*" % MARKS
XML_SECTION = rb"(?s:<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<!(?i:DOCTYPE)[^>[]*(?:\[.*?\]\s*)?>)"
BETWEEN_RECORDS = {
    "mrc": rb"%b|\x1d" % PADDING,
    "wrapped.mrc": rb"%b|\x1d" % PADDING,
    "iso": rb"%b|%b" % (PADDING, MARKS),
    "seq": rb"%b|%b" % (PADDING, MARKS),
    "mrk": rb"%b|%b|%b" % (COMMENT_LINE, PADDING, MARKS),
    "json": rb"%b|[][,\x1e]" % PADDING,
    "xml": rb"[\0- ]|\xef\xbb\xbf|</?collection[^<>]*>|%b" % XML_SECTION,
}
# An envelope may hold anything but a part of a record.
OF_A_RECORD = {
    "json": re.compile(rb'"(?:leader|subfields)"\s*:'),
    "xml": re.compile(rb"<(?:leader|(?:control|data|sub)field(?: \w+=\"\w*\")+)>"),
}
ONLY_PADDING = {name: re.compile(rb"(?:%b)*+" % each) for name, each in BETWEEN_RECORDS.items()}


def records_in(blocks):
    records = []
    for block in blocks:
        found = block.records or (block.parse(block) if block.parse else split_records(block.data, 0))
        if isinstance(found, Batch):
            for row, source in enumerate(found.sources):
                source.fields = [(found.fields.tag(n), found.fields[n]) for n in found.fields_of(row)]
            found = found.sources
        records += found
    return records


def is_flagged(record):
    return any(found.level is not Level.REPAIR for found in record.findings)


def check(name, data, records):
    """Every byte is in a record, a reject, padding or an envelope; and no record drops a word in silence."""
    # Unwrapping takes out line ends, and puts back the blanks that were trimmed before them.
    unwrap = (lambda text: re.sub(PADDING, b"", text)) if name == "wrapped.mrc" else bytes
    data, position = unwrap(data), 0
    for record in records:
        assert record.fields or is_flagged(record), record
        raw = unwrap(record.raw)
        start = (record.offset or 0) if name in OF_A_RECORD else data.index(raw, position)
        if data.startswith(raw, start):  # else it is XML that was packed as a string
            assert start >= position, record
            check_gap(name, data[position:start])
            position = start + len(raw)
        # Where a terminator was supplied, it may have parted a word.
        if not is_flagged(record) and all(found.code != "missing-terminator" for found in record.findings):
            kept = record.leader.encode() + b"".join(tag.encode() + text for tag, text in record.fields)
            kept += b"".join(found.source or b"" for found in record.findings if "leader" in found.code)
            kept = kept.translate(None, b"\r\n")
            assert all(word in kept for word in WORD.findall(text_of(name, record.raw))), record
    check_gap(name, data[position:])


def check_gap(name, gap):
    if not ONLY_PADDING[name].fullmatch(gap):
        assert name in OF_A_RECORD, gap
        shown = re.sub(XML_SECTION, b"", gap) if name == "xml" else gap
        assert b"deleted" in gap or not OF_A_RECORD[name].search(shown), gap


def text_of(name, raw):
    """Return what a record's bytes say, by the standard library where it has a parser."""
    if name == "json":
        members = json.loads(raw.decode("latin-1"), strict=False, object_pairs_hook=list)
        return repr([value for key, value in members if key == "fields"]).encode()
    if name == "xml":
        try:
            return " ".join(ElementTree.fromstring(raw.decode("latin-1")).itertext()).encode()
        except ElementTree.ParseError:
            return re.sub(rb"%b|<(?:\"[^\"]*\"|'[^']*'|[^>])*>" % XML_SECTION, b" ", raw)
    if name in ("mrk", "seq"):
        return re.sub(rb"(?:\A|[\r\n])%b" % COMMENT_LINE, b"", raw)
    return re.sub(rb"(?s)\A.{24}[^#\x1e]*", b"", re.sub(rb"[\r\n]", b"", raw))  # all after the directory
