"""The text formats' one writer: each terminator and delimiter becomes the markup that stands for it.

The transcoder has removed every other control, so those are free to mark places here.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from marcgreek.records.arrays import ranges, rows_at, sizes, where, windows
from marcgreek.records.batch import SUBFIELD, Batch
from marcgreek.records.iso2709_numbers import sized_leaders
from marcgreek.records.record import LEADER_SIZE

FIXED_BLANK = "\x01"  # a blank whose position matters, for a syntax that escapes it
_CONTROL, _EMPTY, _WITH_SUBFIELDS, _NO_FIELD = range(4)
_FIRST_OF_RECORD = 4


@dataclass(frozen=True, eq=False)
class Syntax:
    """What a format writes around each part. The functions are given text that is not yet escaped."""

    escapes: dict[str, str]  # for the text, in the order that they are applied
    record_start: Callable[[bool], str]  # given whether it is MARC 21; %b stands for the leader
    control_start: Callable[[str], str]
    data_start: Callable[[str, str], str]
    subfield_start: Callable[[str], str]
    record_end: str
    control_end: str
    data_end: str
    subfield_end: str
    separator: str = ""  # between two fields, or two subfields
    escapes_leader: bool = True

    def serialize(self, batch: Batch) -> list[bytes]:
        """Return each record's bytes."""
        if not len(batch):
            return []
        leaders = b"\x1d".join(np.frombuffer(sized_leaders(batch).tobytes(), f"V{LEADER_SIZE}").tolist())
        leaders = self._escaped(leaders) if self.escapes_leader else leaders
        frames = [self.record_start(is_marc21).encode() + b"%b" for is_marc21 in (False, True)]
        rows = zip(batch.is_marc21.tolist(), leaders.split(b"\x1d"), self._bodies(batch), strict=True)
        return [frames[is_marc21] % (leader, body) for is_marc21, leader, body in rows]

    def _escaped(self, text: bytes) -> bytes:
        for char, escaped in self.escapes.items():
            text = text.replace(char.encode(), escaped.encode())
        return text

    def _bodies(self, batch: Batch) -> list[bytes]:
        fields = batch.fields
        data = fields.array[: len(fields.data)].copy()
        kinds = np.where(fields.is_control, _CONTROL, _EMPTY + fields.has_subfields)
        # One number says all that the markup before a field depends on, its first subfield included.
        keys = np.zeros((len(fields) + 1, 8), dtype=np.uint8)
        keys.view("<u4")[:-1, 0] = fields.tags
        keys[:-1, 3], keys[-1, 3] = kinds, _NO_FIELD
        keys[1:, 4], keys[0, 4] = kinds, _NO_FIELD
        keys[batch.bounds, 4] |= _FIRST_OF_RECORD
        openings = rows_at(fields.array, fields.starts, 4)
        keys[:-1, 5:7] = openings[:, :2] * ~fields.is_control[:, None]
        keys[:-1, 7] = openings[:, 3] * fields.has_subfields
        distinct, numbers = np.unique(keys.view("<u8")[:, 0], return_inverse=True)
        pieces = [*self._later_subfields, *(_between_fields(self, key) for key in distinct.tolist())]

        data[fields.codes] = 0
        windows(data, 2)[fields.starts.compress(~fields.is_control)] = bytes(2)
        data[fields.starts.compress(fields.has_subfields) + 2] = 0
        places = fields.controls.compress(data.take(fields.controls) > 0)
        is_terminator = data.take(places) != SUBFIELD
        choices = np.append(numbers[0] + 0x80, fields.array[1:].take(places)).astype(np.intp)
        choices[1:][is_terminator] = numbers[1:] + 0x80
        data[places] = SUBFIELD
        if FIXED_BLANK in self.escapes:
            plain = where(fields.is_control)
            positions = ranges(fields.starts[plain], sizes(fields.bounds)[plain])
            data[positions[data[positions] == ord(" ")]] = ord(FIXED_BLANK)
        text = self._escaped(b"\x1f" + data.tobytes().translate(None, b"\0")).replace(b"%", b"%%")
        markup = np.array(pieces, dtype=object).take(choices).tolist()
        return (text.replace(b"\x1f", b"%b") % tuple(markup)).split(b"\x1d")[1:-1]

    @cached_property
    def _later_subfields(self) -> list[bytes]:
        starts = (self.subfield_start(chr(code)) for code in range(0x80))
        return [(self.subfield_end + self.separator + start).encode() for start in starts]


@lru_cache(maxsize=4096)
def _between_fields(syntax: Syntax, key: int) -> bytes:
    packed = key.to_bytes(8, "little")
    tag, indicators, code = packed[:3].decode(), packed[5:7].decode(), chr(packed[7])
    kind, (is_first, previous) = packed[3], divmod(packed[4], _FIRST_OF_RECORD)
    ends = syntax.control_end, syntax.data_end, syntax.subfield_end + syntax.data_end, ""
    markup = ends[previous] + (syntax.record_end + "\x1d" if is_first else syntax.separator)
    if kind == _CONTROL:
        markup += syntax.control_start(tag)
    elif kind != _NO_FIELD:
        markup += syntax.data_start(tag, indicators)
    return (markup + syntax.subfield_start(code) if kind == _WITH_SUBFIELDS else markup).encode()
