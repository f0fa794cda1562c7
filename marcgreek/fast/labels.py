"""Reading a block's labels, and rewriting them to say Unicode."""

import re

import numpy as np

from marcgreek.charsets.marc8 import ASCII
from marcgreek.detection.labels import (
    DATE_OR_FILL,
    SETS_SIZE,
    TELLING_TAGS,
    UNICODE_SETS,
    find_sets_code,
    labels_from,
)
from marcgreek.fast.arrays import Array, byte_class, is_digit, is_letter, ranges, rows_at
from marcgreek.fast.geometry import DELIMITER, FIELD_END
from marcgreek.fast.layout import STRUCTURE, STRUCTURE_PLACES, Layout, tag_number
from marcgreek.fast.symbols import DROP
from marcgreek.record import ENTRY_SIZE, MARC21

_NOT_PLAIN = re.compile(rb"[^\x1f -~]")
_OPENS_CODED_DATA = byte_class(DATE_OR_FILL)
_LINK, _LINK_AND_SCRIPT = len(b"$6245-01"), len(b"$6245-01/(S")


class BlockLabels:
    """The distinct labels of a block, and which of them each record has."""

    def __init__(self, layout: Layout, flavour: str) -> None:
        self._layout = layout
        count = len(layout.refused)
        scores = np.zeros(count, dtype=np.int8)
        for tag, weight in TELLING_TAGS.items():
            scores[layout.geometry.field_records[layout.tags == tag_number(tag)]] += weight
        self._sets_positions = np.zeros(count, dtype=np.intp)
        self._fields_066 = np.flatnonzero(layout.tags == tag_number("066"))
        codes, code_numbers = self._read_100()
        contents, content_numbers = self._read_066()
        parts = layout.leaders[:, 9], layout.leaders[:, 23], scores.view(np.uint8)
        keys = (code_numbers * len(contents) + content_numbers) << 24
        for place, part in enumerate(parts):
            keys |= part.astype(np.int64) << 8 * place
        _, firsts, self.of_record = np.unique(keys, return_index=True, return_inverse=True)
        self.distinct = [
            labels_from(
                flavour,
                chr(layout.leaders[record, 9]),
                layout.leaders[record, 20:].tobytes().decode("latin-1"),
                int(scores[record]),
                codes[code_numbers[record]],
                contents[content_numbers[record]],
            )
            for record in firsts.tolist()
        ]
        self.is_marc21 = self.each([labels.flavour == MARC21 for labels in self.distinct])
        layout.refused |= self.each([labels.g0 is not ASCII for labels in self.distinct])
        layout.refused |= np.where(
            self.is_marc21, layout.leaders[:, 23] != ord("0"), self._sets_positions == 0
        )

    def each(self, values: list[int] | list[bool]) -> Array:
        """Spread one value for each distinct label over the records."""
        return np.array(values).take(self.of_record)

    def _single(self, fields: Array) -> tuple[Array, list[bytes]]:
        """Return the records and the bytes of some fields, refusing a record that has two."""
        layout, geometry = self._layout, self._layout.geometry
        records = geometry.field_records[fields]
        layout.refused[records[1:][records[1:] == records[:-1]]] = True
        spans = map(slice, geometry.field_starts[fields].tolist(), geometry.field_ends[fields].tolist())
        return records, list(map(layout.source.__getitem__, spans))

    def _read_100(self) -> tuple[list[bytes | None], Array]:
        layout, geometry = self._layout, self._layout.geometry
        fields = np.flatnonzero(layout.tags == tag_number("100"))
        owners = geometry.field_records[fields]
        fields = fields[np.diff(owners, prepend=-1) > 0]
        starts = geometry.field_starts[fields]
        fields = fields[(layout.data[starts + 3] != ord("a")) | _OPENS_CODED_DATA[layout.data[starts + 4]]]
        records, contents = self._single(fields)
        found = list(map(find_sets_code, layout.leaders[records, 6].tobytes().decode("latin-1"), contents))
        known: dict[bytes | None, int] = {None: 0}
        numbers = np.zeros(len(layout.refused), dtype=np.int64)
        numbers[records] = [known.setdefault(sets and sets.codes, len(known)) for sets in found]
        offsets = np.array(
            [sets.start if sets and len(sets.codes) == SETS_SIZE else 0 for sets in found], int
        )
        if _NOT_PLAIN.search(b"".join(contents)):
            offsets *= [not _NOT_PLAIN.search(content) for content in contents]
        self._sets_positions[records] = np.where(offsets, geometry.field_starts[fields] + offsets, 0)
        return list(known), numbers

    def _read_066(self) -> tuple[list[bytes], Array]:
        layout = self._layout
        records, contents = self._single(self._fields_066)
        known = {b"": 0}
        numbers = np.zeros(len(layout.refused), dtype=np.int64)
        numbers[records] = [known.setdefault(content, len(known)) for content in contents]
        layout.refused |= np.array([_NOT_PLAIN.search(content) is not None for content in known])[numbers]
        return list(known), numbers

    def rewrite(self, cells: Array) -> None:
        """Relabel, while the cells still lie where the bytes did."""
        layout, geometry = self._layout, self._layout.geometry
        odd_leaders: Array = geometry.starts[layout.has_odd_leader]
        cells[odd_leaders[:, None] + STRUCTURE_PLACES] = STRUCTURE
        cells[geometry.starts[self.is_marc21] + 9] = ord("a")
        sets = self._sets_positions[~self.is_marc21 & ~layout.refused]
        cells[sets[:, None] + np.arange(SETS_SIZE)] = np.frombuffer(UNICODE_SETS.encode(), np.uint8)
        fields = self._fields_066[self.is_marc21[geometry.field_records[self._fields_066]]]
        layout.refuse_fields(fields[geometry.field_counts[geometry.field_records[fields]] == 1])
        starts = geometry.field_starts[fields]
        cells[geometry.entries[fields, None] + np.arange(ENTRY_SIZE)] = DROP
        cells[ranges(starts, geometry.field_ends[fields] + 1 - starts)] = DROP
        self._drop_script_codes(cells)

    def _drop_script_codes(self, cells: Array) -> None:
        """Handle $6 as 245-01, 245-01/(S and 245-01/Grek, and refuse its other forms."""
        layout = self._layout
        starts = layout.codes[layout.code_bytes == ord("6")] - 1
        starts = starts[self.is_marc21[layout.records_at(starts)]]
        following = np.searchsorted(layout.controls, starts, side="right")
        sizes, enders = layout.controls[following] - starts, layout.control_kinds[following]
        text = rows_at(layout.data, starts, _LINK_AND_SCRIPT).T
        is_link = is_digit(text[[2, 3, 4, 6, 7]]).all(axis=0) & (text[5] == ord("-")) & (text[8] == ord("/"))
        has_code = is_link & (sizes == _LINK_AND_SCRIPT) & (text[9] == ord("(")) & is_letter(text[10])
        is_kept = (sizes < _LINK_AND_SCRIPT) | (is_link & is_letter(text[9]))
        layout.refuse_at(starts[~(((enders == DELIMITER) | (enders == FIELD_END)) & (has_code | is_kept))])
        cells[starts[has_code, None] + np.arange(_LINK, _LINK_AND_SCRIPT)] = DROP
