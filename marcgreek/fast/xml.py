"""Clean ISO 2709 records as XML: every control byte becomes the markup that stands for it."""

from functools import cache

import numpy as np

from marcgreek.fast.arrays import pairs_at, rows_at, windows
from marcgreek.fast.geometry import DELIMITER, RECORD_END, Geometry
from marcgreek.fast.layout import control_fields, tag_numbers
from marcgreek.record import ENTRY_SIZE
from marcgreek.writers import xml

_CLOSERS = (xml.LEADER_END, xml.CONTROL_END, xml.SUBFIELD_END + xml.DATA_END)
_AFTER_LEADER, _AFTER_CONTROL_FIELD, _AFTER_DATA_FIELD = range(3)
_RECORD_ENDS = [(closer + xml.RECORD_END).encode() for closer in _CLOSERS]
_RECORD_ENDS_FROM = 0x100
_FIELD_STARTS_FROM = _RECORD_ENDS_FROM + len(_RECORD_ENDS) + 1
_ESCAPES = [(char.encode(), entity.encode()) for char, entity in {**xml.TEXT_ESCAPES, "%": "%%"}.items()]


@cache
def _subfield_starts() -> list[bytes]:
    """Index by code, plus 128 when another subfield must be closed first."""
    starts = [
        closer + xml.subfield_start(chr(code)) for closer in ("", xml.SUBFIELD_END) for code in range(0x80)
    ]
    return [start.encode() for start in starts]


def _field_start(key: int) -> bytes:
    packed = key.to_bytes(6, "little")
    indicators = packed[3:5].decode() if packed[3] else None
    return (_CLOSERS[packed[5]] + xml.field_start(packed[:3].decode(), indicators)).encode()


def to_xml(records: bytes, flavours: list[str], dialect: xml.Dialect) -> tuple[bytes, list[int]]:
    """Return the XML, and where each record ends in it."""
    data = np.frombuffer(bytearray(records), np.uint8)
    controls = np.flatnonzero(data < 0x20)
    kinds = data.take(controls)
    geometry = Geometry(controls, kinds)
    geometry.find_fields()
    tags = tag_numbers(rows_at(data, geometry.entries, 4))
    is_control = control_fields(tags, data.take(geometry.field_starts + 2, mode="clip"))
    closers = np.where(is_control, _AFTER_CONTROL_FIELD, _AFTER_DATA_FIELD).astype(np.int64)
    previous = np.roll(closers, 1)
    previous[geometry.first_fields] = _AFTER_LEADER
    indicators = (pairs_at(data, geometry.field_starts) * ~is_control).astype(np.int64)
    keys = tags | indicators << 24 | previous << 40

    # Pieces of markup are chosen by number, since moving Python objects about is slow.
    ordered = np.sort(keys)
    distinct = ordered[np.diff(ordered, prepend=-1) > 0]
    key_numbers = np.searchsorted(distinct, keys)
    pieces = [*_subfield_starts(), *_RECORD_ENDS, b"", *map(_field_start, distinct.tolist())]
    numbers = np.empty(len(controls), dtype=np.intp)
    delimiters = np.flatnonzero(kinds == DELIMITER)
    codes = controls.take(delimiters) + 1
    numbers[delimiters] = data.take(codes) + 0x80 * (kinds.take(delimiters - 1) == DELIMITER)
    numbers[geometry.terminator_indexes.take(geometry.openers)] = _FIELD_STARTS_FROM + key_numbers
    record_ends = np.flatnonzero(kinds == RECORD_END)
    numbers[record_ends - 1] = _RECORD_ENDS_FROM + closers[geometry.first_fields + geometry.field_counts - 1]
    record_starts = {flavour: len(pieces) + number for number, flavour in enumerate(set(flavours))}
    pieces += (dialect.record_start(flavour).encode() for flavour in record_starts)
    numbers[record_ends] = [*map(record_starts.__getitem__, flavours[1:]), _FIELD_STARTS_FROM - 1]
    markup = np.array(pieces, dtype=object).take(numbers)

    data[controls], data[codes] = DELIMITER, 0
    windows(data, 2)[geometry.field_starts.compress(~is_control)] = bytes(2)
    windows(data, ENTRY_SIZE)[geometry.entries] = bytes(ENTRY_SIZE)
    template = data.tobytes().translate(None, b"\0")
    for char, escaped in _ESCAPES:
        template = template.replace(char, escaped)
    first = pieces[record_starts[flavours[0]]]
    result = (first + template.replace(b"\x1f", b"%b")) % tuple(markup.tolist())
    ends, end = [], 0
    for _ in flavours:
        end = result.index(b"\n", end) + 1
        ends.append(end)
    return result, ends
