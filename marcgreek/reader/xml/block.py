"""A block of XML made into records. This part runs in the workers."""

from collections import defaultdict

from marcgreek.finding_codes import finding
from marcgreek.options import UTF8
from marcgreek.reader.common.blocks import Block
from marcgreek.reader.xml.encoding import record_encodings
from marcgreek.reader.xml.envelope import Span, find_spans
from marcgreek.reader.xml.fixed_fields import mend_fixed_fields
from marcgreek.reader.xml.markup import count_lines
from marcgreek.reader.xml.record import read_record
from marcgreek.reader.xml.regular import Style, read_regular
from marcgreek.records.record import RawRecord


def parse_block(block: Block, *, declared: str | None, unclosed: str | None = None) -> list[RawRecord]:
    """`declared` is None for text recoded from UTF-16. `unclosed` is the root of a file that ends early."""
    spans = find_spans(block.data, block.line, block.remarks)
    encodings: list[str | None] = [UTF8] * len(spans)
    if declared:
        encodings = record_encodings([span.data for span in spans], declared, "auto", block.remarks)
    records = [
        _record(span, encoding, block.offset + span.start if declared else None)
        for span, encoding in zip(spans, encodings, strict=True)
    ]
    by_style = defaultdict[Style, list[RawRecord]](list)
    for span, record in zip(spans, records, strict=True):
        if span.style:
            by_style[span.style].append(record)
    for style, regular in by_style.items():
        read_regular(regular, style)
    for span, record in zip(spans, records, strict=True):
        _finish(record, span)
    if unclosed and records and records[-1].fields:
        detail = f"the file lacks an end tag </{unclosed}>, so it may have been cut off"
        last_line = block.line + count_lines(block.data, 0, len(block.data.rstrip()))
        records[-1].findings.append(finding("uncertain-text", detail, line=last_line))
    elif unclosed and not records:
        cut_off = finding("truncated-record", source=block.data)
        records.append(RawRecord(block.data, None, findings=[cut_off], is_unicode=True, line=block.line))
    return records


def _record(span: Span, encoding: str | None, offset: int | None) -> RawRecord:
    raw = span.data if encoding in (UTF8, None) else span.data.decode(encoding).encode()
    return RawRecord(raw, offset, line=span.line, is_unicode=encoding is not None)


def _finish(record: RawRecord, span: Span) -> None:
    if span.fault:
        is_cut = span.is_last and span.data.startswith(b"<") and b">" not in span.data
        code = "truncated-record" if is_cut else "unreadable-record"
        record.findings.append(finding(code, span.fault, source=span.data))
    elif not record.fields:
        read_record(record, may_be_cut=span.is_last)
    if record.fields:
        mend_fixed_fields(record)
    else:
        record.raw = span.data
