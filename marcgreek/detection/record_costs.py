"""What legacy records cost in each candidate encoding: whole, and word by word where that may matter."""

import numpy as np

from marcgreek.detection.weighing import LOW_BYTES
from marcgreek.detection.words import with_telling_case, words_of
from marcgreek.labels.reading import Labels
from marcgreek.records.arrays import Array, Column, bounds_of, byte_class, is_letter, ranges, sizes, where
from marcgreek.records.batch import Batch
from marcgreek.spelling.costs import script_of
from marcgreek.spelling.sums import sum_costs

# All but the euro sign, ellipsis, curly quotes, bullet and dashes, which are pasted into any record.
_IS_NOT_PASTED = byte_class(range(0x80, 0x100)) & ~byte_class(b"\x80\x85\x91\x92\x93\x94\x95\x96\x97")


class RecordCosts:
    """A table as sum_costs gives it, with a column for each record that has a byte above 7F."""

    def __init__(
        self,
        batch: Batch,
        labels: Column[Labels],
        records: list[int],
        skipped: list[int],
        names: tuple[str, ...],
    ) -> None:
        self.batch, self.labels, self.names = batch, labels, names
        self.words = words_of(batch, labels, records, skipped)
        self.costed_words = with_telling_case(self.words)
        wide = where(batch.fields.is_wide)
        self.fields, field_costs, self.oddities = sum_costs(
            self.costed_words, batch.fields.bounds, wide, names
        )
        self._bounds = self.fields.searchsorted(batch.bounds)  # of each record, in those fields
        self.records = where(sizes(self._bounds))
        self.costs = np.add.reduceat(field_costs, self._bounds.take(self.records), axis=1)
        self.field_columns = np.arange(len(self.records)).repeat(sizes(self._bounds).take(self.records))

    def rows_in(self, script: str | None) -> Array:
        """Tell which candidates are for this script."""
        return np.array([script_of(name) == script for name in self.names])

    def fields_of(self, record: int) -> list[int]:
        fields: list[int] = self.fields[self._bounds.item(record) : self._bounds.item(record + 1)].tolist()
        return fields

    def words_in(self, record: int) -> bytes:
        bounds = self.batch.byte_bounds
        return self.words[bounds.item(record) : bounds.item(record + 1) + 1].tobytes()

    def high_bytes(self, record: int) -> bytes:
        return self.words_in(record).translate(None, LOW_BYTES)


class WordCosts:
    """The same for each word of some fields: a run of letters and bytes above 7F, with one of the latter."""

    def __init__(self, whole: RecordCosts, is_chosen: Array) -> None:
        fields, chosen = whole.batch.fields, whole.fields.compress(is_chosen)
        lengths = sizes(fields.bounds).take(chosen)
        # Each field with the space before it, and more to end them.
        positions = np.append(ranges(fields.starts.take(chosen), lengths), [0, 0])
        data = whole.costed_words.take(positions)
        has_letter = is_letter(data)
        is_inside = has_letter | (data >= 0x80)
        befores, lasts = where(~is_inside[:-1] & is_inside[1:]), where(is_inside[:-1] & ~is_inside[1:])
        wide, self.costs, _ = sum_costs(data, befores, np.arange(len(befores)), whole.names)
        befores, lasts = befores.take(wide), lasts.take(wide)
        self.data = whole.words[1:].tobytes()  # at the batch's own positions
        self.starts, self.ends = positions.take(befores), positions.take(lasts)
        owners = bounds_of(lengths)[1:].searchsorted(befores, "right")
        self.fields, self.columns = chosen.take(owners), whole.field_columns.compress(is_chosen).take(owners)
        self.bounds = self.columns.searchsorted(np.arange(len(whole.records) + 1))  # of each record's words

        def has_any(mask: Array) -> Array:
            counts = bounds_of(mask)
            found: Array = counts.take(lasts + 1) > counts.take(befores + 1)
            return found

        self.has_latin_letter = has_any(has_letter)
        self.is_windows_punctuation = ~has_any(_IS_NOT_PASTED.take(data))

    def __getitem__(self, word: int) -> bytes:
        return self.data[self.starts.item(word) : self.ends.item(word)]

    def by_record(self, values: Array) -> Array:
        """Add up the columns of each record's words."""
        sums = np.zeros((len(values), len(self.bounds) - 1), dtype=np.int32)
        if len(columns := where(sizes(self.bounds))):
            sums[:, columns] = np.add.reduceat(values, self.bounds.take(columns), axis=1)
        return sums
