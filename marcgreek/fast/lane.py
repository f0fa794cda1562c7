"""One block's way through the fast path."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from marcgreek.charsets.charset import FIRST_STAND_IN
from marcgreek.charsets.encodings import UTF8, right_half
from marcgreek.detection.evidence import Evidence, HabitQuestion, Jury, Vote
from marcgreek.edits.suspects import ascii_suspects
from marcgreek.fast import marks, symbols
from marcgreek.fast.arrays import Array
from marcgreek.fast.detection import Detection
from marcgreek.fast.geometry import DELIMITER, RECORD_END, Geometry
from marcgreek.fast.labels import BlockLabels
from marcgreek.fast.layout import Layout
from marcgreek.fast.letters import read_cells
from marcgreek.fast.states import States
from marcgreek.fast.utf8 import accept_as_utf8
from marcgreek.options import AUTO, Options
from marcgreek.record import PLAIN_ASCII, Provenance
from marcgreek.spelling.costs import CANDIDATES
from marcgreek.transcoder.iota import AFTER, BEFORE, IOTA_SIDE
from marcgreek.transcoder.references import REFERENCE_START

_EITHER = "either"


class Clean(NamedTuple):
    """The records that the fast path converted, as UTF-8 ISO 2709."""

    indexes: list[int]
    data: bytes
    ends: list[int]
    provenances: list[Provenance]
    odd_leaders: list[int]  # the indexes of those whose leader was mended


class Lane:
    """Made in two steps, since all of a block's votes are cast before any verdict."""

    def __init__(self, layout: Layout, options: Options) -> None:
        self._layout, self._form = layout, options.normalize
        self._labels = BlockLabels(layout, options.flavour)
        is_labelled_utf8 = all(labels.encoding == UTF8 for labels in self._labels.distinct)
        self._is_utf8 = is_labelled_utf8 and accept_as_utf8(layout, self._form)
        layout.refuse_at(self._references())
        layout.refuse_at(ascii_suspects(layout.source))
        self.votes: Counter[Vote] = Counter()
        self.assumed_iota: str | None = None
        if self._is_utf8:
            self._is_wide = np.maximum.reduceat(layout.data, layout.geometry.starts) >= 0x80
            if options.encoding == AUTO:
                self.votes[UTF8, frozenset({UTF8})] = int((self._is_wide & ~layout.refused).sum())
        else:
            self._states = States(layout, self._labels)
            self._detection = Detection(layout, self._labels, self._states, options.encoding)
            self.votes = self._detection.votes
        self.voters: list[int] = np.flatnonzero(~layout.refused).tolist()

    def _references(self) -> Array:
        places = np.flatnonzero(self._layout.data == REFERENCE_START[0])
        return places.compress(self._layout.data[places + 1] == REFERENCE_START[1])

    def convert(self, jury: Jury, may_assume: bool) -> Clean:
        """Convert. With `may_assume`, an ambiguous iota follows the others, and `assumed_iota` says how."""
        if not self._is_utf8:
            return self._transcode(jury, may_assume)
        cells = self._layout.data[: len(self._layout.source)].copy()
        self._labels.rewrite(cells)
        data, ends = self._assemble(cells, self._layout.geometry.ends)
        return self._clean(data, ends, [PLAIN_ASCII, UTF8], self._is_wide.astype(np.intp))

    def _transcode(self, jury: Jury, may_assume: bool) -> Clean:
        layout, states = self._layout, self._states
        names, chosen = self._detection.encodings(jury)
        sets = [right_half(name) if name in CANDIDATES else None for name in names]
        takes_escapes = np.array([each in symbols.ISO_2022_SETS for each in sets])
        layout.refused |= states.has_functions & ~takes_escapes[chosen]
        states.settle_defaults(np.array([symbols.set_number(each) for each in sets])[chosen])
        cells, mark_places = read_cells(layout, states, self._form)
        self._labels.rewrite(cells)
        ends = layout.geometry.ends
        iota_records: dict[str, Array] = {}
        if marks.has_iota(cells, mark_places):
            # An iota's neighbours may lie beyond an escape.
            cells = cells[cells != symbols.DROP]
            ends = np.flatnonzero(cells == RECORD_END) + 1
            iota_records = self._move_iotas(cells, ends, may_assume)
            mark_places = np.flatnonzero(cells >= FIRST_STAND_IN)
        odd_marks = marks.place_marks(cells, mark_places, self._form)
        layout.refused[np.searchsorted(ends, odd_marks, "right")] = True
        data, ends = self._assemble(cells, ends)
        accepted = {kind: int((~layout.refused[records]).sum()) for kind, records in iota_records.items()}
        if not accepted.pop(_EITHER, 0):
            self.assumed_iota = None
        jury.local.habits += Counter({(IOTA_SIDE, side): count for side, count in accepted.items()})
        is_plain = ~(self._detection.is_wide | states.has_functions)
        return self._clean(data, ends, [*names, PLAIN_ASCII], np.where(is_plain, len(names), chosen))

    def _move_iotas(self, cells: Array, ends: Array, may_assume: bool) -> dict[str, Array]:
        """Put each iota before its letter, and return the records that have each kind."""
        iotas = marks.find_iotas(cells)
        before, after, either, odd = (np.searchsorted(ends, places, "right") for places in iotas)
        self._layout.refused[odd] = True
        if may_assume:
            self.assumed_iota = HabitQuestion(IOTA_SIDE).answer(
                Evidence(habits=Counter({(IOTA_SIDE, BEFORE): len(before), (IOTA_SIDE, AFTER): len(after)}))
            )
        if self.assumed_iota is None:
            self._layout.refused[either] = True
        marks.move_before_letters(cells, iotas.after)
        if self.assumed_iota == AFTER:
            marks.move_before_letters(cells, iotas.either)
        return {BEFORE: before, AFTER: after, _EITHER: either}

    def _assemble(self, cells: Array, ends: Array) -> tuple[bytes, list[int]]:
        """Encode the records still accepted, and put their lengths and addresses right."""
        refused = self._layout.refused
        while not refused.all():
            for record in np.flatnonzero(refused).tolist():
                cells[ends[record - 1] if record else 0 : ends[record]] = symbols.DROP
            kept = cells[cells != symbols.DROP]
            if not self._is_utf8:
                text = str(kept.astype("<u2", copy=False).data, "utf-16-le")
                kept = np.frombuffer(bytearray(text.encode()), np.uint8)
            terminators = np.flatnonzero(kept < DELIMITER)
            geometry = Geometry(terminators, kept.take(terminators))
            geometry.find_fields()
            too_long = geometry.too_long()
            if not too_long.any():
                geometry.write_numbers(kept)
                return kept.tobytes(), geometry.ends.tolist()
            refused[np.flatnonzero(~refused)[too_long]] = True
        return b"", []

    def _clean(self, data: bytes, ends: list[int], names: list[str], chosen: Array) -> Clean:
        accepted = np.flatnonzero(~self._layout.refused)
        kinds = [
            Provenance(labels.flavour, labels.encoding, name)
            for labels in self._labels.distinct
            for name in names
        ]
        numbers = (self._labels.of_record * len(names) + chosen)[accepted]
        provenances = [kinds[number] for number in numbers.tolist()]
        odd_leaders = accepted[self._layout.has_odd_leader[accepted]]
        return Clean(accepted.tolist(), data, ends, provenances, odd_leaders.tolist())
