"""Clean ISO 2709 records as XML: every control byte becomes the markup that stands for it."""

from functools import cache

import numpy as np

from marcgreek.fast.arrays import Array, windows
from marcgreek.fast.geometry import DELIMITER, FIELD_END, RECORD_END, geometry_of
from marcgreek.fast.layout import control_fields
from marcgreek.record import ENTRY_SIZE
from marcgreek.writers import xml

_CLOSERS = (xml.LEADER_END, xml.CONTROL_END, xml.SUBFIELD_END + xml.DATA_END)
_AFTER_LEADER, _AFTER_CONTROL_FIELD, _AFTER_DATA_FIELD = range(3)
_RECORD_ENDS = np.array([(closer + xml.RECORD_END).encode() for closer in _CLOSERS], dtype=object)
_ONE_MARKER = bytes.maketrans(b"\x1d\x1e", b"\x1f\x1f")
_ESCAPES = [(char.encode(), entity.encode()) for char, entity in {**xml.TEXT_ESCAPES, "%": "%%"}.items()]


@cache
def _subfield_starts() -> Array:
    """Index by code, plus 128 when another subfield must be closed first."""
    starts = [
        closer + xml.subfield_start(chr(code)) for closer in ("", xml.SUBFIELD_END) for code in range(0x80)
    ]
    return np.array([start.encode() for start in starts], dtype=object)


def _field_start(key: int) -> bytes:
    packed = key.to_bytes(6, "little")
    indicators = packed[3:5].decode() if packed[3] else None
    return (_CLOSERS[packed[5]] + xml.field_start(packed[:3].decode(), indicators)).encode()


def to_xml(records: bytes, flavours: list[str], dialect: xml.Dialect) -> tuple[bytes, list[int]]:
    """Return the XML, and where each record ends in it."""
    data = np.frombuffer(bytearray(records), np.uint8)
    controls = np.flatnonzero(data < 0x20)
    kinds = data[controls]
    geometry = geometry_of(data, controls)
    geometry.find_fields()
    is_control = control_fields(data, geometry)
    closers = np.where(is_control, _AFTER_CONTROL_FIELD, _AFTER_DATA_FIELD)
    previous = np.roll(closers, 1)
    previous[geometry.first_fields] = _AFTER_LEADER
    indicators = np.where(is_control, 0, windows(data, 2)[geometry.field_starts]).astype(np.int64)
    keys = windows(data, 4)[geometry.entries] & 0xFFFFFF | indicators << 24 | previous.astype(np.int64) << 40
    distinct = np.unique(keys)

    markup = np.empty(len(controls), dtype=object)
    terminators, delimiters = np.flatnonzero(kinds == FIELD_END), np.flatnonzero(kinds == DELIMITER)
    codes = controls[delimiters] + 1
    field_starts = np.array([_field_start(key) for key in distinct.tolist()], dtype=object)
    markup[terminators[geometry.openers]] = field_starts[np.searchsorted(distinct, keys)]
    markup[delimiters] = _subfield_starts()[data[codes] + 0x80 * (kinds[delimiters - 1] == DELIMITER)]
    last_fields = geometry.first_fields + geometry.field_counts - 1
    markup[terminators[geometry.openers[last_fields] + 1]] = _RECORD_ENDS[closers[last_fields]]
    record_starts = {flavour: dialect.record_start(flavour).encode() for flavour in set(flavours)}
    first, *others = map(record_starts.__getitem__, flavours)
    markup[kinds == RECORD_END] = np.array([*others, b""], dtype=object)

    data[codes] = 0
    windows(data, 2)[geometry.field_starts[~is_control]] = 0
    for start in range(0, ENTRY_SIZE, 4):
        windows(data, 4)[geometry.entries + start] = 0
    template = data[data != 0].tobytes().translate(_ONE_MARKER)
    for char, escaped in _ESCAPES:
        template = template.replace(char, escaped)
    result = (first + template.replace(b"\x1f", b"%b")) % tuple(markup.tolist())
    ends, end = [], 0
    for _ in flavours:
        end = result.index(b"\n", end) + 1
        ends.append(end)
    return result, ends
