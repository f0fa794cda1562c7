"""A block of XML made into records. This part runs in the workers."""

import re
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
from marcgreek.reader.xml.markup import PREFIX, Namespaces
from marcgreek.reader.xml.prolog import Prolog
from marcgreek.reader.xml.record import read_record
from marcgreek.reader.xml.regular import Style, as_batch, columns_of, fill_in
from marcgreek.records.batch import Batch
from marcgreek.records.record import RawRecord

_LEADER_START = re.compile(rb"<%bleader" % PREFIX)
_NOT_AS_DECLARED = "Records that are not in {}, which their XML declares or implies: {{count}}."


def parse_block(
    prolog: Prolog, namespaces: Namespaces, unclosed: str | None, block: Block
) -> list[RawRecord] | Batch:
    """`unclosed` is the root of a file that ends early."""
    spans = find_spans(block.data, block.line, namespaces, block.remarks)
    records = [RawRecord(span.data, block.offset + span.start, line=span.line) for span in spans]
    by_style = defaultdict[Style, list[RawRecord]](list)
    for span, record in zip(spans, records, strict=True):
        if span.style and not prolog.defaults:
            by_style[span.style].append(record)
    regular = [(each, columns_of(each, style)) for style, each in by_style.items()]
    is_all_regular = regular and len(regular[0][0]) == len(records)
    if is_all_regular and prolog.encoding == UTF8 and not unclosed and (batch := as_batch(*regular[0])):
        return batch
    _mark_unicode(records, prolog, block)
    leaders: dict[int, bytes | None] = {}
    for each, columns in regular:
        leaders.update(zip(map(id, each), fill_in(each, columns), strict=True))
    for span, record in zip(spans, records, strict=True):
        leader = leaders.get(id(record))
        if span.fault:
            _reject(record, span)
        elif not record.fields:
            leader = read_record(record, span.namespaces, prolog.defaults, may_be_cut=span.is_last)
        if record.fields:
            _finish(record, leader, block)
    if unclosed:
        _report_cut_off(records, unclosed, block)
    return records


def _mark_unicode(records: list[RawRecord], prolog: Prolog, block: Block) -> None:
    utf8 = are_unicode([record.raw for record in records], is_promised=prolog.encoding == UTF8)
    for record, is_utf8 in zip(records, utf8, strict=True):
        record.is_unicode = is_utf8
        # Whether a record is in a declared code page is for detection to say.
        if not is_utf8 and (not is_valid(record.raw) if prolog.encoding == UTF8 else not prolog.is_known):
            block.remarks[_NOT_AS_DECLARED.format(prolog.encoding)] += 1


def _report_cut_off(records: list[RawRecord], root: str, block: Block) -> None:
    if not records:
        cut_off = finding("truncated-record", source=block.data)
        records.append(RawRecord(block.data, None, findings=[cut_off], line=block.line))
    elif records[-1].fields:
        detail = f"the file lacks an end tag </{root}>, so it may have been cut off"
        last_line = block.line + count_lines(block.data, 0, len(block.data.rstrip()))
        records[-1].findings.append(finding("uncertain-text", detail, line=last_line))


def _reject(record: RawRecord, span: Span) -> None:
    is_cut = span.is_last and span.data.startswith(b"<") and b">" not in span.data
    code = "truncated-record" if is_cut else "unreadable-record"
    record.findings.append(finding(code, span.fault, source=span.data))


def _finish(record: RawRecord, leader: bytes | None, block: Block) -> None:
    first = len(record.findings)
    record.leader = read_leader(read_shown_sign(leader, record, block.remarks), record)
    if len(record.findings) > first:
        start = match.start() if (match := _LEADER_START.search(record.raw)) else 0
        line = (record.line or 1) + count_lines(record.raw, 0, start)
        record.findings[first:] = [found._replace(line=line) for found in record.findings[first:]]
    mend_fixed_fields(record)
