"""Mnemonic text (.mrk, .mrk8), as MARCMaker, MarcEdit, marc4j, Catmandu and marcgreek write it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from marcgreek.files import Stream
from marcgreek.reader.common.blocks import Block
from marcgreek.reader.common.wide_text import is_marked_unicode, narrowed
from marcgreek.reader.text import assembly
from marcgreek.reader.text.assembly import BLANK_LINE, LINE_PADDING
from marcgreek.reader.text.blocks import text_blocks
from marcgreek.reader.text.mnemonic_characters import expand_mnemonics
from marcgreek.records.record import LONGEST_RECORD, RawField, RawRecord

_GAP = rb"(?:\n|\r\n?+)[ \t]*+(?:\n|\r\n?+)"
_STARTS = [
    re.compile(_GAP + rb"(?P<start>)=(?:LDR|000) "),
    re.compile(_GAP + rb"(?P<start>)=001 "),
    re.compile(rb"[\r\n](?P<start>)%b=?(?:LDR|000)[ \t]" % LINE_PADDING),
    re.compile(_GAP + rb"(?P<start>)="),
]
# Any one line; but well-formed fields in a row are taken together, for speed.
_LINES = re.compile(rb"(?:=(?!LDR|000)\w{3}  [^\r\n]*+\r?\n)++|[^\r\n]*+(?:\r\n?|\n)|[^\r\n]++")
_FIELD_LINE = re.compile(rb"%b=([ -~]{3})  (.*)" % LINE_PADDING)
_CARELESS_FIELD_LINE = re.compile(
    rb"%b(?:=|(?=LDR[ \t]))(\w{3})(?:(?:[ \t]|\xc2\xa0){1,2}+|(?=..\$)|\Z)(.*)" % LINE_PADDING
)
# Where a file with no last line end was joined to the next.
_LEADER_INSIDE_LINE = re.compile(rb"(?<=[^\r\n])(?<!\xef\xbb\xbf)(?=(?:\xef\xbb\xbf)?=LDR  .{24}[\r\n]+=00)")
_INDICATORS = re.compile(rb"(?:\{\w+\}|[^$]){0,2}")
_INDICATORS_AND_SUBFIELD = re.compile(rb"(?:\{\w+\}|[^$]){2}\$.")
_BACKSLASH_FOR_BLANK = re.compile(rb"=(?:...  .?|00.  [^\r\n]{0,40})\\")
_SIGNS = bytes.maketrans(b"$\\", b"\x1f ")
# Catmandu writes a blank indicator as a slash, and never uses the backslash.
_CATMANDU_SIGNS = bytes.maketrans(b"$\\/", b"\x1f  ")
_CARELESS = "The lines do not start with =, a tag and two spaces. They were read as they were meant."
_ONCE_A_RECORD = frozenset({"001", "008", "200", "245"})
# Mail and editors wrap at 72 to 80 columns, less the last word.
_SHORTEST_WRAPPED_LINE = 65


@dataclass(slots=True)
class _Part:
    """Lines that surely belong to one record."""

    start: int
    line: int
    follows_gap: bool = False
    leader: bytes | None = None
    fields: list[RawField] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    flaws: list[tuple[int, bytes, str, str]] = field(default_factory=list)  # line, its text, code, detail


def mnemonic_blocks(stream: Stream) -> Iterator[Block]:
    parse = partial(_parse, is_marked_unicode(stream))
    return text_blocks(narrowed(stream), _STARTS, parse)


def _parse(is_unicode: bool, block: Block) -> list[RawRecord]:
    wholes, is_all_ascii = list(_joined(_parts(block))), block.data.isascii()
    records = []
    if len(wholes) > 1 and all(any(flaw[2] == "malformed-text" for flaw in each.flaws) for each in wholes):
        block.remarks[_CARELESS] += 1
        for whole in wholes:
            whole.flaws = [flaw for flaw in whole.flaws if flaw[2] != "malformed-text"]
    for whole, end in zip(wholes, [*(each.start for each in wholes[1:]), len(block.data)], strict=True):
        record = RawRecord(block.data[whole.start : end], block.offset + whole.start, line=whole.line)
        record.is_unicode = is_unicode and assembly.is_wide_utf8(record.raw)
        records.append(_record(record, whole, is_all_ascii))
    assembly.note_unended(block)
    return assembly.mended(records)


def _lines(data: bytes) -> list[bytes]:
    is_joined = data.count(b"=LDR") > data.count(b"\n=LDR") + data.startswith(b"=LDR")
    files = _LEADER_INSIDE_LINE.split(data) if is_joined else [data]
    return [line for file in files for line in _LINES.findall(file)]


def _parts(block: Block) -> Iterator[_Part]:
    """Split after a blank line, before a leader, and where lines are not fields."""
    position, number = 0, block.line
    part, previous, was_field = _Part(position, number), b"", False
    for line in _lines(block.data):
        text, *more = line.splitlines()
        match = _FIELD_LINE.match(text) or _CARELESS_FIELD_LINE.match(text)
        if match:
            is_leader = match[1] in (b"LDR", b"000")
            is_new = not previous or (part.fields and not was_field)
            if is_new or (is_leader and not _may_precede_leader(part)):
                yield part
                part = _Part(position, number, follows_gap=not previous)
            _add_field(part, match, is_leader, number)
            if more:
                part.fields += [(each[1:4].decode(), each[6:]) for each in more]
                part.lines += range(number + 1, number + 1 + len(more))
                text, number = more[-1], number + len(more)
        elif BLANK_LINE.match(text):
            text = b""
        elif not _continues_field(part, previous, text, number):
            yield part
            part = _Part(position, number, follows_gap=not previous)
            part.flaws.append((number, text, "unlisted-data", ""))
        position, previous, was_field = position + len(line), text, bool(match)
        if line[-1] in b"\r\n":
            number += 1
        elif text and position < len(block.data):
            part.flaws.append(
                (number, text, "uncertain-text", "its last line has no end, and may be cut short")
            )
    yield part


def _may_precede_leader(part: _Part) -> bool:
    return (
        part.follows_gap and part.leader is None and all(not "010" <= tag <= "999" for tag, _ in part.fields)
    )


def _add_field(part: _Part, match: re.Match[bytes], is_leader: bool, number: int) -> None:
    if match.re is _CARELESS_FIELD_LINE and match[2]:
        part.flaws.append(
            (number, match[0], "malformed-text", "a line does not start with =, a tag and two spaces")
        )
    if is_leader:
        part.leader = match[2]
    else:
        part.fields.append((match[1].decode(), match[2]))
        part.lines.append(number)


def _continues_field(part: _Part, previous: bytes, text: bytes, number: int) -> bool:
    """Join a wrapped line to its field. Evidence: it opens with a subfield, or the line before it is full."""
    if not (previous and part.fields) or text.startswith(b"="):
        return False
    (tag, data), is_subfield = part.fields[-1], text.lstrip().startswith(b"$")
    is_full = len(previous.decode(errors="replace")) >= _SHORTEST_WRAPPED_LINE
    if len(data) > LONGEST_RECORD or b"$" not in data or not (is_subfield or is_full):
        return False
    part.fields[-1] = tag, data + (b"" if is_subfield or data.endswith(b" ") else b" ") + text.lstrip()
    part.flaws.append(
        (number, text, "uncertain-text", "a line with no tag was joined to the field before it")
    )
    return True


def _joined(parts: Iterator[_Part]) -> Iterator[_Part]:
    """Join the parts of each record."""
    whole, seen = next(parts), set[str]()
    for part in parts:
        tags = _ONCE_A_RECORD.intersection([tag for tag, _ in part.fields])
        if (whole.fields or whole.leader is not None) and (tags & seen or _starts_record(part, whole)):
            yield whole
            whole, seen = part, set(tags)
            continue
        whole.leader = whole.leader if part.leader is None else part.leader
        whole.fields += part.fields
        whole.lines += part.lines
        whole.flaws += part.flaws
        seen |= tags
    yield whole


def _starts_record(part: _Part, before: _Part) -> bool:
    """Evidence, besides a tag that a record has only once: a leader, or tags that start over after a gap."""
    if part.leader is not None:
        return part.follows_gap or before.leader is not None or bool(part.fields)
    return (
        part.follows_gap
        and len(part.fields) > 1
        and bool(before.fields)
        and part.fields[0][0] < before.fields[-1][0]
    )


def _record(record: RawRecord, whole: _Part, is_block_ascii: bool) -> RawRecord:
    for line, text, code, detail in whole.flaws:
        assembly.note_line(record, code, detail, text, line)
    signs = _SIGNS if _BACKSLASH_FOR_BLANK.search(record.raw) else _CATMANDU_SIGNS
    leader = whole.leader and whole.leader.replace(b"\\", b" ")
    fields = [(tag, _field_data(tag, data, signs)) for tag, data in whole.fields]
    fields = assembly.blanks_in_coded_subfields(leader, fields, b"\\")
    if b"{" in record.raw:
        is_unicode_label = bool(leader and leader[9:10] == b"a")
        fields = expand_mnemonics(record, fields, whole.lines, is_block_ascii and not is_unicode_label)
    return assembly.complete(record, leader, fields, whole.lines)


def _field_data(tag: str, data: bytes, signs: bytes) -> bytes:
    """In a subfield a backslash is text, as marc4j, Catmandu and pymarc write it."""
    if tag < "010" or data[2:3] != b"$":
        if (
            not _INDICATORS_AND_SUBFIELD.match(data)
            if tag[:2] == "00"
            else not (tag.isdigit() or b"$" in data)
        ):
            return data.replace(b"\\", b" ")
        size = match.end() if (match := _INDICATORS.match(data)) else 0
    else:
        size = 2
    return data[:size].translate(signs) + data[size:].replace(b"$", b"\x1f")
