"""A block of XML made into records. This part runs in the workers."""

from collections import defaultdict

from marcgreek.charsets.utf8 import is_valid
from marcgreek.finding_codes import finding
from marcgreek.options import UTF8
from marcgreek.reader.common.blank_signs import read_shown_sign
from marcgreek.reader.common.blocks import Block
from marcgreek.reader.common.cutter import count_lines
from marcgreek.reader.common.leader import read_leader
from marcgreek.reader.common.unicode_records import are_unicode
from marcgreek.reader.xml.envelope import Span, find_spans
from marcgreek.reader.xml.fixed_fields import mend_fixed_fields
from marcgreek.reader.xml.markup import Leader, Namespaces
from marcgreek.reader.xml.prolog import Prolog
from marcgreek.reader.xml.record import read_record
from marcgreek.reader.xml.regular import Style, read_regular
from marcgreek.records.record import RawRecord

_NOT_AS_DECLARED = "Records that are not in {}, which their XML declares or implies: {{count}}."


def parse_block(
    prolog: Prolog, namespaces: Namespaces, unclosed: str | None, block: Block
) -> list[RawRecord]:
    """`unclosed` is the root of a file that ends early."""
    spans = find_spans(block.data, block.line, namespaces, block.remarks)
    utf8 = are_unicode([span.data for span in spans], is_promised=prolog.encoding == UTF8)
    records = [
        RawRecord(span.data, block.offset + span.start, line=span.line, is_unicode=is_utf8)
        for span, is_utf8 in zip(spans, utf8, strict=True)
    ]
    if others := sum(_belies(prolog, record) for record in records):
        block.remarks[_NOT_AS_DECLARED.format(prolog.encoding)] += others
    by_style, leaders = defaultdict[Style, list[int]](list), dict[int, Leader]()
    for number, span in enumerate(spans):
        if span.style and not prolog.defaults:
            by_style[span.style].append(number)
    for style, numbers in by_style.items():
        leaders.update(zip(numbers, read_regular([records[each] for each in numbers], style), strict=True))
    for number, (span, record) in enumerate(zip(spans, records, strict=True)):
        if span.fault:
            _reject(record, span)
        elif not record.fields:
            leaders[number] = read_record(record, span.namespaces, prolog.defaults, may_be_cut=span.is_last)
        if record.fields:
            _finish(record, leaders[number], block)
    if unclosed and records and records[-1].fields:
        detail = f"the file lacks an end tag </{unclosed}>, so it may have been cut off"
        last_line = block.line + count_lines(block.data, 0, len(block.data.rstrip()))
        records[-1].findings.append(finding("uncertain-text", detail, line=last_line))
    elif unclosed and not records:
        cut_off = finding("truncated-record", source=block.data)
        records.append(RawRecord(block.data, None, findings=[cut_off], line=block.line))
    return records


def _belies(prolog: Prolog, record: RawRecord) -> bool:
    """Whether a record is in a declared code page is for detection to say."""
    if record.is_unicode:
        return False
    return not is_valid(record.raw) if prolog.encoding == UTF8 else not prolog.is_known


def _reject(record: RawRecord, span: Span) -> None:
    is_cut = span.is_last and span.data.startswith(b"<") and b">" not in span.data
    code = "truncated-record" if is_cut else "unreadable-record"
    record.findings.append(finding(code, span.fault, source=span.data))


def _finish(record: RawRecord, leader: Leader, block: Block) -> None:
    first = len(record.findings)
    record.leader = read_leader(read_shown_sign(leader.text, record, block.remarks), record)
    if record.findings:
        record.findings[first:] = [found._replace(line=leader.line) for found in record.findings[first:]]
    mend_fixed_fields(record)
