"""Mnemonic text (.mrk, .mrk8), as MARCMaker, MarcEdit, marc4j, Catmandu and marcgreek write it."""

import re
from codecs import BOM_UTF8
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

from marcgreek.files import Stream
from marcgreek.reader.common.blank_signs import blanks_in_coded_subfields
from marcgreek.reader.common.blocks import FIRST_BLOCK_SIZE, Block
from marcgreek.reader.common.cutter import AtStarts, count_lines, cut_blocks, finder
from marcgreek.reader.common.field_shape import INVISIBLE
from marcgreek.reader.common.wide_text import is_marked_unicode, narrowed
from marcgreek.reader.text import assembly
from marcgreek.reader.text.assembly import LINE_PADDING, without_trailing_spaces
from marcgreek.reader.text.mnemonic_characters import expand_mnemonics
from marcgreek.reader.text.mnemonic_prices import keep_prices
from marcgreek.records.record import LONGEST_RECORD, RawField, RawRecord

_GAP = rb"(?:\n|\r\n?+)[ \t]*+(?:\n|\r\n?+)"
_STARTS = [
    finder(_GAP + rb"(?P<start>)=(?:LDR|000) "),
    finder(_GAP + rb"(?P<start>)=001 "),
    finder(rb"[\r\n](?P<start>)%b=?(?:LDR|000)[ \t]" % LINE_PADDING),
    finder(_GAP + rb"(?P<start>)="),
]
# For a file whose records open with their 001, and have no blank lines between them.
_at_001 = finder(rb"\$[^$\r\n]*+[\r\n]++(?P<start>)=001 ")
_OPENS_WITH_001 = re.compile(rb"[^=]*+=001 ")
# Any one line. But well-formed fields in a row are taken together, as are blank lines and much junk.
_LINES = re.compile(
    rb"(?:=(?!LDR|000)\w{3}  [^\r\n]*+\r?\n)(?:=(?!LDR|00[01])\w{3}  [^\r\n]*+\r?\n)*+|%b|%b"
    rb"|[^\r\n]*+(?:\r\n?|\n)|[^\r\n]++"
    % (assembly.BLANK_LINES, assembly.many_lines_unlike(rb"=\w{3}|=[ -~]{3}  |LDR|#(?!\d)"))
)
_FIELD_LINE = re.compile(rb"%b=([ -~]{3})  ([^\r\n]*+)" % LINE_PADDING)
_CARELESS_FIELD_LINE = re.compile(
    rb"%b(?:=|(?=LDR[ \t]))(\w{3})(?:(?:[ \t]|\xc2\xa0){1,2}+|(?=..\$)|\Z)([^\r\n]*+)" % LINE_PADDING
)
# Where a line end was lost. A note may quote a tag, so more must show it: a subfield, or lines around.
_FIELD_INSIDE_LINE = re.compile(
    rb"""(?x) = (?<=[^\r\n]=) (?: (?:0[1-9]\d|[1-9]\d\d|[A-Z]{3}) \ \  [\w\\/\ \#|]{2} \$
        | LDR \ \  (?= [^$\r\n]{17,26}? [\r\n]*+ =\d{3} )
        | 00\d \ \  (?: (?= [^$\r\n]{0,99}? (?:\r\n?|\n)? =(?:LDR|00\d) ) | (?P<control>) ) )"""
)
_LOOK_BACK = 200  # more than a line with a leader or a control field
# MarcEdit ignores such a line. But "#12" may be what is left of a wrapped one.
_COMMENT = re.compile(LINE_PADDING + rb"#(?!\d)")
_INDICATORS = re.compile(rb"(?:\{\w+\}|[^$]){0,2}")
_INDICATORS_AND_SUBFIELD = re.compile(rb"(?:\{\w+\}|[^$]){2}\$.")
_BACKSLASH_FOR_BLANK = re.compile(rb"=(?:...  .?|00.  [^\r\n]{0,40})\\")
_SIGNS = bytes.maketrans(b"$\\", b"\x1f ")
# Catmandu writes a blank indicator as a slash, and never uses the backslash.
_CATMANDU_SIGNS = bytes.maketrans(b"$\\/", b"\x1f  ")
_CARELESS = "The lines do not start with =, a tag and two spaces. They were read as they were meant."
_COMMENTS = "Comment lines, which start with #, were left out: {count}."
_ONCE_A_RECORD = frozenset({"001", "008", "200", "245"})
# Mail and editors wrap at 72 to 80 columns, less the last word.
_SHORTEST_WRAPPED_LINE = 65


@dataclass(slots=True)
class _Part:
    """Lines that surely belong to one record."""

    start: int
    line: int
    follows_gap: bool = False
    repeats_001: bool = False  # nothing else parts it from the lines before
    leader: bytes | None = None
    fields: list[RawField] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    flaws: list[tuple[int, bytes, str, str]] = field(default_factory=list)  # line, its text, code, detail


def mnemonic_blocks(stream: Stream) -> Iterator[Block]:
    parse = partial(_parse, is_marked_unicode(stream))
    text = narrowed(stream)
    starts = [_STARTS[1], _at_001] if _OPENS_WITH_001.match(text.peek(FIRST_BLOCK_SIZE)) else []
    return cut_blocks(text, AtStarts([_STARTS[0], *starts, *_STARTS[1:]]), parse)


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
        if whole.fields or whole.flaws or whole.leader is not None:
            records.append(_record(record, whole, is_all_ascii, block))
    assembly.note_unended(block)
    return assembly.mended(records)


def _lost_line_ends(data: bytes) -> Iterator[int]:
    """Yield where a field begins inside a line."""
    for field_start in _FIELD_INSIDE_LINE.finditer(data):
        start = field_start.start()
        before = data[max(0, start - _LOOK_BACK) : start].splitlines()[-1]
        if assembly.is_blank(before) or _COMMENT.match(before):
            continue
        if field_start["control"] is None or (len(before) < _LOOK_BACK and b"$" not in before):
            yield start - len(BOM_UTF8) * before.endswith(BOM_UTF8)


def _lines(data: bytes) -> Iterator[bytes]:
    for start, end in pairwise([0, *_lost_line_ends(data), len(data)]):
        yield from (line[0] for line in _LINES.finditer(data, start, end))


def _parts(block: Block) -> Iterator[_Part]:
    """Split after a blank line, before a leader or a second 001, and where lines are not fields."""
    position, number = 0, block.line
    part, previous, was_field, has_001 = _Part(position, number), b"", False, False
    for line in _lines(block.data):
        text = line.rstrip(b"\r\n")
        match = _FIELD_LINE.match(text) or _CARELESS_FIELD_LINE.match(text)
        if match:
            is_leader, is_001 = match[1] in (b"LDR", b"000"), match[1] == b"001"
            is_new = not previous or (part.fields and not was_field)
            if is_new or (is_leader and not _may_precede_leader(part)):
                yield part
                part, has_001 = _Part(position, number, follows_gap=not previous), False
            elif is_001 and has_001 and part.fields[-1][0] >= "010":
                yield part
                part = _Part(position, number, repeats_001=True)
            has_001 |= is_001
            _add_field(part, match, is_leader, number)
            if more := text.splitlines()[1:]:
                part.fields += [(each[1:4].decode(), each[6:]) for each in more]
                part.lines += range(number + 1, number + 1 + len(more))
                text = more[-1]
        elif assembly.is_blank(text):
            text = b""
        elif _COMMENT.match(text):
            block.remarks[_COMMENTS] += 1
            position, number = position + len(line), number + 1
            continue
        elif not _continues_field(part, previous, text, number):
            yield part
            part, has_001 = _Part(position, number, follows_gap=not previous), False
            part.flaws.append((number, text, "unlisted-data", ""))
        position, number = position + len(line), number + count_lines(line)
        previous, was_field = text, bool(match)
        if match and line[-1] not in b"\r\n" and position < len(block.data):
            part.flaws.append((number, text, "uncertain-text", assembly.NO_LINE_END))
    yield part


def _may_precede_leader(part: _Part) -> bool:
    is_opening = (part.follows_gap or part.repeats_001) and part.leader is None
    return is_opening and all(not "010" <= tag <= "999" for tag, _ in part.fields)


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
    if not (previous and part.fields) or text.startswith(b"=") or count_lines(text):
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
        if (whole.fields or whole.leader is not None) and _starts_record(part, whole, tags & seen):
            yield whole
            whole, seen = part, set(tags)
            continue
        whole.leader = whole.leader if part.leader is None else part.leader
        whole.fields += part.fields
        whole.lines += part.lines
        whole.flaws += part.flaws
        seen |= tags
    yield whole


def _starts_record(part: _Part, before: _Part, repeated: frozenset[str]) -> bool:
    """Evidence: a tag that a record has only once, a leader, or tags that start over after a gap."""
    # A record with a leader may have a second 001 all the same.
    if len(repeated) > (part.repeats_001 and before.leader is not None):
        return True
    if part.leader is not None:
        return part.follows_gap or before.leader is not None or bool(part.fields)
    return (
        part.follows_gap
        and len(part.fields) > 1
        and bool(before.fields)
        and part.fields[0][0] < before.fields[-1][0]
    )


def _record(record: RawRecord, whole: _Part, is_block_ascii: bool, block: Block) -> RawRecord:
    for line, text, code, detail in whole.flaws:
        assembly.note_line(record, code, detail, text, line)
    signs = _SIGNS if _BACKSLASH_FOR_BLANK.search(record.raw) else _CATMANDU_SIGNS
    leader = whole.leader and whole.leader.replace(b"\\", b" ")
    has_prices = keep_prices(record, whole.fields, whole.lines)
    fields = [
        (
            tag,
            _field_data(
                tag, without_trailing_spaces(tag, data, record, line) if tag < "010" else data, signs
            ),
        )
        for (tag, data), line in zip(whole.fields, whole.lines, strict=True)
    ]
    fields = blanks_in_coded_subfields(leader, fields, b"\\")
    if has_prices or b"{" in record.raw:
        is_unicode_label = bool(leader and leader[9:10] == b"a")
        fields = expand_mnemonics(record, fields, whole.lines, is_block_ascii and not is_unicode_label)
    return assembly.complete(record, leader, fields, whole.lines, block)


def _field_data(tag: str, data: bytes, signs: bytes) -> bytes:
    """In a subfield a backslash is text, as marc4j, Catmandu and pymarc write it."""
    if tag < "010" or data[2:3] != b"$":
        if tag >= "010" and b"$" in data and len(INVISIBLE.sub(b"", head := data.partition(b"$")[0])) == 2:
            return head.translate(signs) + data[len(head) :].replace(b"$", b"\x1f")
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
