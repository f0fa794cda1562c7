"""A block of XML made into records. This part runs in the workers."""

from marcgreek.charsets.encodings import UTF8
from marcgreek.finding_codes import finding
from marcgreek.reader.blocks import Block
from marcgreek.reader.field_shape import mend_fields
from marcgreek.reader.text.leader import read_leader
from marcgreek.reader.xml.blanks import mend_blanks
from marcgreek.reader.xml.encoding import record_encodings
from marcgreek.reader.xml.envelope import Span, find_spans
from marcgreek.reader.xml.markup import count_lines
from marcgreek.reader.xml.record import read_record
from marcgreek.reader.xml.regular import FieldLines, regular_record
from marcgreek.record import RawRecord


def parse_block(block: Block, *, declared: str | None, unclosed: str | None = None) -> list[RawRecord]:
    """`declared` is None for text recoded from UTF-16. `unclosed` is the root of a file that ends early."""
    spans = find_spans(block.data, block.line, block.remarks)
    encodings: list[str | None] = [UTF8] * len(spans)
    if declared:
        encodings = record_encodings([span.data for span in spans], declared, block.encoding, block.remarks)
    records = [
        _record(span, encoding, block.offset + span.start if declared else None)
        for span, encoding in zip(spans, encodings, strict=True)
    ]
    if unclosed and records and records[-1].fields:
        detail = f"the file lacks an end tag </{unclosed}>, so it may have been cut off"
        last_line = block.line + count_lines(block.data, 0, len(block.data.rstrip()))
        records[-1].findings.append(finding("uncertain-text", detail, line=last_line))
    elif unclosed and not records:
        cut_off = finding("truncated-record", source=block.data)
        records.append(RawRecord(block.data, None, findings=[cut_off], is_unicode=True, line=block.line))
    return records


def _record(span: Span, encoding: str | None, offset: int | None) -> RawRecord:
    record = RawRecord(span.data, offset, line=span.line, is_unicode=True)
    if span.fault:
        is_cut = span.is_last and span.data.startswith(b"<") and b">" not in span.data
        code = "truncated-record" if is_cut else "unreadable-record"
        record.findings.append(finding(code, span.fault, source=span.data))
        return record
    if encoding not in (UTF8, None):
        record.raw = span.data.decode(encoding).encode()
    is_utf8 = encoding is not None
    if not _read_regular(record, is_utf8):
        read_record(record, is_utf8=is_utf8, may_be_cut=span.is_last)
    if record.fields:
        mend_blanks(record)
        record.is_unicode = is_utf8
    else:
        record.raw = span.data
    return record


def _read_regular(record: RawRecord, is_utf8: bool) -> bool:
    """Anything to report is left to the full reader, which knows its line."""
    if regular := regular_record(record.raw, is_utf8=is_utf8):
        record.leader = read_leader(regular[0], record)
        record.fields = mend_fields(regular[1], record.findings)
        record.field_lines = FieldLines(record.raw, record.line or 1)
    if record.findings:
        record.fields, record.findings = [], []
    return bool(record.fields)
