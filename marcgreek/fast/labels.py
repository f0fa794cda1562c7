"""Reading a block's labels, and rewriting them to say Unicode."""

import re

import numpy as np

from marcgreek.charsets.marc8 import ASCII
from marcgreek.detection.labels import (
    SETS_SIZE,
    TELLING_TAGS,
    UNICODE_SETS,
    Labels,
    find_sets_code,
    labels_from,
)
from marcgreek.fast.arrays import DIGIT, LETTER, Array, ranges
from marcgreek.fast.geometry import DELIMITER, FIELD_END
from marcgreek.fast.layout import Layout, tag_number
from marcgreek.fast.symbols import DROP
from marcgreek.record import ENTRY_SIZE, MARC21

_NOT_PLAIN = re.compile(rb"[^\x1f -~]")
_SHORTEST_WITH_SCRIPT = len(b"$6245-01/(S")


class BlockLabels:
    """The distinct labels of a block, and which of them each record has."""

    def __init__(self, layout: Layout, flavour: str) -> None:
        self._layout = layout
        count = len(layout.refused)
        scores = np.zeros(count, dtype=int)
        for tag, weight in TELLING_TAGS.items():
            scores[layout.geometry.field_records[layout.tags == tag_number(tag)]] += weight
        self._sets_positions = np.zeros(count, dtype=np.intp)
        leaders = layout.leaders.tobytes().decode("latin-1")
        keys = list(
            zip(
                leaders[9::24],
                leaders[23::24],
                scores.tolist(),
                self._sets_codes(leaders),
                self._fields_066(),
                strict=True,
            )
        )
        numbers = {key: number for number, key in enumerate(set(keys))}
        self.distinct: list[Labels] = [
            labels_from(flavour, scheme, "450" + last, *rest)
            for scheme, last, *rest in numbers  # type: ignore[arg-type]
        ]
        self.of_record = np.fromiter(map(numbers.__getitem__, keys), np.intp, count)
        self.is_marc21 = self.each([labels.flavour == MARC21 for labels in self.distinct])
        layout.refused |= self.each([labels.g0 is not ASCII for labels in self.distinct])
        layout.refused |= np.where(
            self.is_marc21, layout.leaders[:, 23] != ord("0"), self._sets_positions == 0
        )

    def each(self, values: list[int] | list[bool]) -> Array:
        """Spread one value for each distinct label over the records."""
        return np.array(values)[self.of_record]

    def _spans(self, fields: Array) -> "zip[tuple[int, int, int]]":
        """Go backwards, so that the first of a repeated field has the last word."""
        geometry, fields = self._layout.geometry, fields[::-1]
        columns = geometry.field_records[fields], geometry.field_starts[fields], geometry.field_ends[fields]
        return zip(*(column.tolist() for column in columns), strict=True)  # type: ignore[return-value]

    def _sets_codes(self, leaders: str) -> list[bytes | None]:
        layout = self._layout
        codes: list[bytes | None] = [None] * len(layout.refused)
        for record, start, end in self._spans(np.flatnonzero(layout.tags == tag_number("100"))):
            field = layout.source[start:end]
            sets = find_sets_code(leaders[24 * record + 6], field)
            if sets or codes[record] is not None:
                codes[record] = sets and sets.codes
                is_usable = sets and len(sets.codes) == SETS_SIZE and not _NOT_PLAIN.search(field)
                self._sets_positions[record] = start + sets.start if sets and is_usable else 0
        return codes

    def _fields_066(self) -> list[bytes]:
        layout = self._layout
        fields = [b""] * len(layout.refused)
        for record, start, end in self._spans(np.flatnonzero(layout.tags == tag_number("066"))):
            if fields[record]:
                layout.refused[record] = True
            fields[record] = layout.source[start:end]
        odd = {field for field in set(fields) if _NOT_PLAIN.search(field)}
        if odd:
            layout.refused |= np.array([field in odd for field in fields])
        return fields

    def rewrite(self, cells: Array) -> None:
        """Relabel, while the cells still lie where the bytes did."""
        layout, geometry = self._layout, self._layout.geometry
        cells[geometry.starts[self.is_marc21] + 9] = ord("a")
        sets = self._sets_positions[~self.is_marc21 & ~layout.refused]
        cells[sets[:, None] + np.arange(SETS_SIZE)] = np.frombuffer(UNICODE_SETS.encode(), np.uint8)
        fields = np.flatnonzero((layout.tags == tag_number("066")) & self.is_marc21[geometry.field_records])
        layout.refuse_fields(fields[geometry.field_counts[geometry.field_records[fields]] == 1])
        cells[geometry.entries[fields, None] + np.arange(ENTRY_SIZE)] = DROP
        cells[
            ranges(
                geometry.field_starts[fields], geometry.field_ends[fields] + 1 - geometry.field_starts[fields]
            )
        ] = DROP
        self._drop_script_codes(cells)

    def _drop_script_codes(self, cells: Array) -> None:
        """Handle $6 as 245-01, 245-01/(S and 245-01/Grek, and refuse its other forms."""
        layout, data = self._layout, self._layout.data
        starts = layout.codes[data[layout.codes] == ord("6")] - 1
        starts = starts[self.is_marc21[layout.records_at(starts)]]
        ends = layout.controls[np.searchsorted(layout.controls, starts, side="right")]
        text = data[starts[:, None] + np.arange(_SHORTEST_WITH_SCRIPT)]
        is_whole = (data[ends] == DELIMITER) | (data[ends] == FIELD_END)
        is_link = (
            DIGIT[text[:, [2, 3, 4, 6, 7]]].all(axis=1) & (text[:, 5] == ord("-")) & (text[:, 8] == ord("/"))
        )
        has_code = (
            is_link
            & (ends - starts == _SHORTEST_WITH_SCRIPT)
            & (text[:, 9] == ord("("))
            & LETTER[text[:, 10]]
        )
        is_kept = (ends - starts < _SHORTEST_WITH_SCRIPT) | (is_link & LETTER[text[:, 9]])
        layout.refuse_at(starts[~(is_whole & (has_code | is_kept))])
        cells[starts[has_code, None] + np.arange(8, _SHORTEST_WITH_SCRIPT)] = DROP
