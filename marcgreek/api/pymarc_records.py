"""To and from pymarc's Record."""

import re
from collections.abc import Iterable
from functools import cache
from itertools import repeat

import pymarc

from marcgreek.charsets.charset import is_prefix
from marcgreek.charsets.marc8 import ANSEL
from marcgreek.errors import OptionError, RecordError
from marcgreek.finding_codes import RawFinding, finding
from marcgreek.labels.reading import UNICODE_SETS, find_sets_code, read_labels
from marcgreek.labels.to_unicode import unicode_leaders
from marcgreek.options import AUTO
from marcgreek.reader.common.field_shape import mend_fields
from marcgreek.reader.common.leader import mend_leader
from marcgreek.records.batch import Batch
from marcgreek.records.record import DELIMITER, MARC21, RawRecord, TextRecord, is_control

_WRITABLE_TEXT = re.compile("[^\0-\x1f\ud800-\udfff\ufffe\uffff]*")
_BEYOND_LATIN = re.compile("[\u0370-\u1cff\u1f00-\u1fff\u3000-\ud7ff]")
_ANSEL_SIGN = re.compile(f"[{''.join(char for char in ANSEL.chars.values() if not is_prefix(char))}]")
_SIGN_IN_ITS_PLACE = re.compile(r"[ÆæŒœØøŁłĐđÞþ](?=[a-z])|(?<![A-Za-z])[©℗£](?= ?[0-9])|°")
# What pymarc makes of π and of ’ in UTF-8, with no change of length.
_GAP = re.compile(" [ \u0300-\u036f]")
_SUBFIELDS = re.compile("\x1f(.)([^\x1f]*)")
# Measured: filling a Field's slots, and not calling its constructor, saves 38% of marcgreek.read.
# It is only safe for these.
_KNOWS_SLOTS = set(pymarc.Field.__slots__) == {
    "tag",
    "data",
    "_indicators",
    "subfields",
    "__pos",
    "control_field",
}


def to_pymarc(record: TextRecord) -> pymarc.Record:
    # With these flags as_marc() writes UTF-8, and keeps leader/09 where it is no encoding flag.
    result = pymarc.Record(to_unicode=record.flavour == MARC21, force_utf8=True)
    result.leader = pymarc.Leader(record.leader)
    new_field, new_tuple, subfield_type = pymarc.Field.__new__, tuple.__new__, repeat(pymarc.Subfield)
    for tag, data in record.fields:
        if _KNOWS_SLOTS and data[2:3] == DELIMITER:
            field = new_field(pymarc.Field)
            field.tag, field.data, field.control_field = tag, None, False
            field._indicators = _indicators(data[:2])
            field.subfields = [*map(new_tuple, subfield_type, _SUBFIELDS.findall(data))]
        else:
            field = _field(tag, data)
        result.fields.append(field)
    return result


@cache
def _indicators(pair: str) -> pymarc.Indicators:
    return pymarc.Indicators(pair[0], pair[1])


def _field(tag: str, data: str) -> pymarc.Field:
    field = pymarc.Field(tag)
    # pymarc goes by the tag alone, which is wrong for Aleph's FMT.
    field.control_field = is_control(tag, data)
    if field.control_field:
        field.data = data
    else:
        field.indicators = _indicators(data[:2])
        field.subfields = [pymarc.Subfield(*pair) for pair in _SUBFIELDS.findall(data)]
    return field


def undecoded(record: pymarc.Record) -> RawRecord:
    """Take a record that pymarc read with to_unicode=False, or that was UTF-8 to begin with."""
    values = [value for field in record.fields for value in _values(field)]
    is_unicode = not any(isinstance(value, bytes) for value in values)
    fields = [(field.tag, _field_bytes(field)) for field in record.fields]
    raw = RawRecord(_joined(str(record.leader), fields), None, is_unicode=is_unicode)
    if is_unicode and _may_be_misread(record, raw.raw):
        raise OptionError(
            "pymarc may have decoded this record as MARC-8 already, which destroys ISO 5428 Greek. "
            "Read it with MARCReader(file, to_unicode=False), or pass its bytes. "
            "If it came from XML or JSON, set record.force_utf8 = True."
        )
    if not fields or not all(len(tag) == 3 and tag.isascii() and tag.isprintable() for tag, _ in fields):
        raw.findings.append(
            finding("unreadable-record", "a tag is damaged" if fields else "they have no fields")
        )
        return raw
    raw.leader = mend_leader(str(record.leader).encode("ascii", "replace"), raw)
    raw.fields = mend_fields(fields, raw.findings)
    return raw


def _may_be_misread(record: pymarc.Record, data: bytes) -> bool:
    """pymarc keeps no trace of where a record came from, so the record has to show that it is whole."""
    leader = str(record.leader)
    length = int(leader[:5]) if leader[:5].isdecimal() else 0  # with none, it was never ISO 2709
    if record.force_utf8 or leader[9:10] == "a" or not length:
        return False
    coded = [_field_bytes(field) for field in record.get_fields("100")]
    sets = find_sets_code(leader[6], coded[0]) if coded else None
    if not (sets and sets.codes.startswith(UNICODE_SETS[:2].encode())):
        return True
    # Read as MARC-8, UTF-8 leaves spaces, Latin letters and ANSEL's signs.
    text = _SIGN_IN_ITS_PLACE.sub("", data.decode(errors="replace"))
    if _BEYOND_LATIN.search(text):
        return False
    # Coded data has spaces of its own.
    uncoded = (field for field in record.fields if not (field.control_field or field.tag.startswith("1")))
    has_gap = any(_GAP.search(value) for field in uncoded for value in _values(field))
    return length != len(data) or has_gap or bool(_ANSEL_SIGN.search(text))


def _values(field: pymarc.Field) -> list[str]:
    return [field.data or ""] if field.control_field else [value for _, value in field.subfields]


def _field_bytes(field: pymarc.Field) -> bytes:
    def encoded(value: str | bytes) -> bytes:
        return value if isinstance(value, bytes) else value.encode(errors="surrogatepass")

    if field.control_field:
        return encoded(field.data or "")
    subfields = (encoded(code) + encoded(value) for code, value in field.subfields)
    return b"\x1f".join([encoded(field.indicator1 + field.indicator2), *subfields])


def _joined(leader: str, fields: list[tuple[str, bytes]]) -> bytes:
    directory, address = leader, 0
    for tag, data in fields:
        directory += f"{tag}{len(data) + 1:04}{address:05}"
        address += len(data) + 1
    return b"\x1e".join([directory.encode(), *(data for _, data in fields), b"\x1d"])


def writable(record: pymarc.Record) -> Batch:
    """Take a Unicode record for writing, without changing it, or say why it cannot be written."""
    if not isinstance(record, pymarc.Record):
        raise OptionError(
            f"Expected a pymarc.Record, not {type(record).__name__}. Skip items whose record is None."
        )
    leader = str(record.leader)
    if refusal := _refusal(record, record.fields):
        raise RecordError(refusal.published())
    fields = [(field.tag, _field_bytes(field)) for field in record.fields]
    source = RawRecord(b"", None, fields=fields)
    source.leader = mend_leader(leader.encode(), source)
    batch = Batch.of([source])
    batch.is_marc21 = read_labels(batch, AUTO).each(lambda labels: labels.flavour == MARC21)
    batch.leaders = unicode_leaders(batch)
    return batch


def as_edited(record: pymarc.Record, shown: TextRecord) -> TextRecord | RawFinding:
    """Take back a record that a script was shown, or say why its changes cannot be written."""
    try:
        fields = [(field.tag, _field_text(field)) for field in record.fields]
    except (TypeError, AttributeError):
        return _refusal(record, record.fields) or finding(
            "unwritable-record", "a field is not as pymarc makes it"
        )
    leader = str(record.leader)
    if (leader, fields) == (shown.leader, shown.fields):
        return shown
    known = set(shown.fields)
    changed = (field for field, text in zip(record.fields, fields, strict=True) if text not in known)
    return _refusal(record, changed) or shown._replace(
        leader=mend_leader(leader.encode(), RawRecord(b"", None)), fields=fields
    )


def _field_text(field: pymarc.Field) -> str:
    if field.control_field:
        return field.data or ""
    return DELIMITER.join(["".join(field.indicators or ()), *map("".join, field.subfields)])


def _refusal(record: pymarc.Record, fields: Iterable[pymarc.Field]) -> RawFinding | None:
    if not _is_ascii(str(record.leader), 24) or not record.fields:
        return finding("unwritable-record", "it needs a leader of 24 ASCII characters, and a field")
    for field in fields:
        if not isinstance(field, pymarc.Field):
            return finding("unwritable-record", f"it holds a {type(field).__name__} in place of a Field")
        if problem := _problem(field):
            return finding("unwritable-record", problem, tag=str(field.tag))
    return None


def _problem(field: pymarc.Field) -> str | None:
    if not _is_ascii(field.tag, 3):
        return "a tag must be three ASCII characters"
    if field.control_field and field.tag.isdigit() and not field.tag.startswith("00"):
        return "a control field has the tag of a data field (make a new Field with a subfield)"
    if not (field.control_field or _are_pairs(field.subfields)):
        return "its subfields must be a list of Subfield(code, value)"
    if not all(isinstance(value, str) for value in _values(field)):
        return "a value is not text (pass undecoded records through convert_record)"
    if not all(map(_WRITABLE_TEXT.fullmatch, _values(field))):
        return "the text holds a control character"
    codes = (
        []
        if field.control_field
        else [field.indicator1, field.indicator2, *(code for code, _ in field.subfields)]
    )
    if not all(_is_ascii(code, 1) for code in codes):
        return "each indicator and subfield code must be one ASCII character"
    return None


def _are_pairs(subfields: object) -> bool:
    return isinstance(subfields, list | tuple) and all(
        isinstance(each, list | tuple) and len(each) == 2 for each in subfields
    )


def _is_ascii(text: object, size: int) -> bool:
    return isinstance(text, str) and len(text) == size and text.isascii() and text.isprintable()
