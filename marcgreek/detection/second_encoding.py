"""The words of a record that are in another encoding than the rest.

Evidence: each word's spelling in both, and whether the file uses the other encoding. One that it does
not use needs much more, and is always a doubt. A lead is by how many bits the other is the likelier.
Thresholds are estimates, checked together with benchmarks/real_text.py.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from marcgreek.detection.plain_words import note_moves, plain_moves
from marcgreek.detection.record_costs import RecordCosts, WordCosts
from marcgreek.detection.usage import PAGE_PARTNERS, Usage
from marcgreek.detection.verdicts import FieldEncoding, Note, SecondWords, Verdicts, in_encoding
from marcgreek.detection.weighing import FIT_BITS_A_PAIR, HAS_LONG_WORD, HAS_WORD
from marcgreek.detection.word_scripts import PLAINLY_GREEK, SURE_LEAD, Span, latin_leads, text_of
from marcgreek.records.arrays import Array, where
from marcgreek.records.record import UNIMARC
from marcgreek.spelling.costs import GREEK, LATIN, script_of
from marcgreek.spelling.sums import PAIRS

# What all of a record's words must lead by for an encoding that the file does not use: the one that
# usually goes with the record's; another for the other script; any other.
_USUAL_PARTNER, _OTHER_SCRIPT, _UNEXPECTED = 8, 16, 36
_A_CHANGE = 2  # for each word
_UNUSED = 4  # against each word, in an encoding that the file does not use
_OWN_MIND = 12  # with less, a word goes with its subfield, if both encodings are for one script


class _Word(NamedTuple):
    number: int  # in the table
    field: int
    place: int
    start: int  # in its field
    end: int
    lead: int


class SecondEncodings:
    def __init__(
        self,
        whole: RecordCosts,
        words: WordCosts,
        verdicts: Verdicts,
        usage: Callable[[], Usage],
        is_named: bool,
    ) -> None:
        self._whole, self._words, self._verdicts = whole, words, verdicts
        self._ask_usage, self._is_named = usage, is_named
        self._rows = {name: row for row, name in enumerate(whole.names)}
        self._can_change = ~(whole.batch.fields.is_control | whole.batch.fields.is_misshapen)
        pairs, without_letter = words.by_record(np.stack((words.costs[PAIRS], ~words.has_latin_letter)))
        # Whether each record has all its words in the table, and a Latin letter in each of those.
        self._has_all_words, self._has_letters = pairs == whole.costs[PAIRS], without_letter == 0

    @cached_property
    def _usage(self) -> Usage:
        return self._ask_usage()

    def find(self, is_suspect: Array) -> dict[int, str | None]:
        """Read the records that are suspect or gain by it. Return the script now ruled on for each."""
        whole, words, encodings = self._whole, self._words, self._verdicts.encodings
        firsts = np.array(
            [self._rows.get(encodings[record], -1) for record in whole.records.tolist()], np.intp
        )
        own = words.costs[firsts.take(words.columns), np.arange(len(words.columns))]
        gains = words.by_record(np.maximum(own - words.costs[:PAIRS] - _A_CHANGE, 0))
        needed = np.where(_pairs_among(whole.names) | self._is_named, 1, _UNEXPECTED)[:, firsts]
        is_open = (is_suspect | (gains >= needed).any(axis=0)) & (firsts >= 0)
        rulings = dict[int, str | None]()
        for first in self._usage.encodings if is_open.any() and not self._is_named else ():
            second = next((name for name in self._usage.encodings if _is_pair(first, name)), None)
            if first in self._rows and second in self._rows and second:
                is_plain = self._read_plain(is_open & (firsts == self._rows[first]), gains, first, second)
                ruled_on = whole.records.compress(is_plain & self._has_all_words).tolist()
                rulings |= dict.fromkeys(ruled_on, script_of(second))
                is_open &= ~is_plain
        columns = where(is_open)
        for column, own_gains in zip(columns.tolist(), gains.T[columns].tolist(), strict=True):
            if script := self._read(column, own_gains):
                rulings[whole.records.item(column)] = script
        return rulings

    def _read_plain(self, is_open: Array, gains: Array, first: str, second: str) -> Array:
        """Do at once what _read would for the records that leave no question, and tell which they are."""
        if not is_open.any():
            return is_open
        whole, words, row = self._whole, self._words, self._rows[second]
        is_chosen = is_open.take(words.columns)
        is_moved, is_unsure = plain_moves(whole, words, is_chosen, first, second, self._usage)
        is_unsure |= ~self._can_change.take(words.fields)
        moves, stays, unsure = words.by_record(np.stack((is_moved, ~is_moved, is_unsure)))
        is_used = np.isin(whole.names, self._usage.encodings)[:, None]
        costs = words.by_record(words.costs[:PAIRS] * is_moved)
        is_alike = whole.rows_in(script_of(second))[:, None] & (np.arange(len(costs)) != row)[:, None]
        is_rival = is_alike & (costs + _unused(second) * ~is_used < costs[row] + SURE_LEAD)
        is_plain: Array = is_open & (unsure == 0) & ((stays > 0) | ~self._has_all_words)
        is_plain &= (gains - _USUAL_PARTNER * ~is_used <= gains[row]).all(axis=0)
        is_plain &= ~is_rival.any(axis=0) | (moves == 0)
        note_moves(whole, words, where(is_moved & is_plain.take(words.columns)), second, self._verdicts)
        if count := int((is_plain & (moves > 0)).sum()):
            self._verdicts.pairs[_greek_first(first, second)] += count
        return is_plain

    def _read(self, column: int, gains: list[int]) -> str | None:
        record, usage = self._whole.records.item(column), self._usage
        first, flavour = self._verdicts.encodings[record], self._whole.labels[record].flavour
        hurdles = _hurdles(first, self._whole.names, usage.encodings, flavour, self._is_named)
        second = max(hurdles, key=lambda name: gains[self._rows[name]] - hurdles[name])
        (words, has_plain_greek), is_used = self._weighed(column, first, second), hurdles[second] == 0
        bias = 0 if is_used else -_UNUSED
        moved = [word for word in words if word.lead + bias > 0]
        if not is_used and not self._is_real(moved, second, hurdles[second]):
            moved = []
        is_sure = is_used and not self._has_rival(moved, second, usage)
        close = [word for word in words if is_used and abs(word.lead + bias) < SURE_LEAD]
        doubtful = close if is_sure else list(dict.fromkeys(close + moved))
        has_all_words = self._has_all_words.item(column)
        if moved or doubtful:
            if len(moved) == len(words) and has_all_words and not (doubtful or has_plain_greek):
                self._verdicts.encodings[record] = second
            else:
                self._note(record, second, moved, doubtful)
        is_ruled_on = (
            _is_pair(first, second) and has_all_words and (is_used or self._has_letters.item(column))
        )
        return script_of(second) if is_ruled_on else None

    def _weighed(self, column: int, first: str, second: str) -> tuple[list[_Word], bool]:
        """Return the words that the two read differently, and whether any was left out as plainly Greek."""
        table, fields = self._words, self._whole.batch.fields
        own = slice(table.bounds.item(column), table.bounds.item(column + 1))
        leads = (table.costs[self._rows[first], own] - table.costs[self._rows[second], own]).tolist()
        columns = (
            each[own].tolist() for each in (table.fields, table.starts, table.ends, table.has_latin_letter)
        )
        is_greek_first, has_plain_greek = _is_pair(first, second) and script_of(first) == GREEK, False
        subfields = defaultdict[tuple[int, int, int], list[_Word]](list)
        place = counted = 0  # the delimiters of a field up to a position, which only moves on
        rows = enumerate(zip(*columns, leads, strict=True), own.start)
        for number, (field, start, end, has_letter, lead) in rows:
            if not self._can_change.item(field):
                continue
            if is_greek_first and lead <= -PLAINLY_GREEK and not has_letter:
                has_plain_greek = True
            else:
                offset = fields.starts.item(field)
                if counted <= offset:
                    place, counted = 0, offset
                place, counted = place + fields.data.count(b"\x1f", counted, start), start
                subfields[field, place, offset].append(
                    _Word(number, field, place, start - offset, end - offset, lead)
                )
        weigh = self._by_script if _is_pair(first, second) else self._by_subfield
        return [
            word for (*_, offset), words in subfields.items() for word in weigh(words, offset, first, second)
        ], has_plain_greek

    def _by_subfield(self, words: list[_Word], _: int, first: str, second: str) -> Iterator[_Word]:
        together = max(-_OWN_MIND, min(sum(word.lead for word in words), _OWN_MIND))
        for word in words:
            data = self._words[word.number]
            if text_of(data, first) != text_of(data, second):
                yield word._replace(lead=word.lead + together if len(words) > 1 else word.lead)

    def _by_script(self, words: list[_Word], offset: int, first: str, second: str) -> Iterator[_Word]:
        greek, latin, sign = (first, second, 1) if script_of(first) == GREEK else (second, first, -1)
        source = self._whole.batch.fields[words[0].field]
        opening, closing = source.rfind(b"\x1f", 0, words[0].start) + 2, source.find(b"\x1f", words[-1].end)
        subfield = self._words.data[offset + opening : offset + (len(source) if closing < 0 else closing)]
        spans = [Span(word.start - opening, word.end - opening, sign * word.lead) for word in words]
        leads = latin_leads(
            subfield, spans, greek, latin, self._usage.odds_of_accent, in_greek=first == greek
        )
        for word, span in zip(words, leads, strict=True):
            if span:
                yield _Word(*word[:3], span.start + opening, span.end + opening, sign * span.lead)

    def _is_real(self, words: list[_Word], second: str, hurdle: int) -> bool:
        """Being less bad is not enough: one damaged byte always reads better in some other encoding."""
        leads = Counter[object]()
        for word in words:
            # Rare marks are dear one by one, and must not add up across a record.
            leads[(word.field, word.place) if hurdle == _UNEXPECTED else None] += word.lead
        if max(leads.values(), default=0) < hurdle:
            return False
        costs = self._costs_of(words)
        spans = [(self._words.starts.item(word.number), self._words.ends.item(word.number)) for word in words]
        has_word = (HAS_LONG_WORD if hurdle == _UNEXPECTED else HAS_WORD).search
        if script_of(second) != LATIN and not any(
            has_word(self._words.data, start, end + 1) for start, end in spans
        ):
            return False
        return costs[self._rows[second]] <= FIT_BITS_A_PAIR * costs[PAIRS] + _USUAL_PARTNER

    def _costs_of(self, words: list[_Word]) -> list[int]:
        numbers = [word.number for word in words]
        costs: list[int] = np.add.reduce(self._words.costs.take(numbers, axis=1), axis=1).tolist()
        return costs

    def _has_rival(self, words: list[_Word], second: str, usage: Usage) -> bool:
        """Tell whether a third encoding reads these words otherwise, and about as well."""
        if not words:
            return False
        costs = self._costs_of(words)
        limit = costs[self._rows[second]] + SURE_LEAD
        unused = _unused(second)
        return any(
            text_of(self._words[word.number], name) != text_of(self._words[word.number], second)
            for name, cost in zip(self._whole.names, costs, strict=False)
            if cost + unused * (name not in usage.encodings) < limit
            if name != second and script_of(name) == script_of(second)
            for word in words
        )

    def _note(self, record: int, second: str, moved: list[_Word], doubtful: list[_Word]) -> None:
        verdicts, first = self._verdicts, self._verdicts.encodings[record]
        spans, in_doubt = (
            defaultdict[int, set[tuple[int, int]]](set),
            defaultdict[int, set[tuple[int, int]]](set),
        )
        for words, by_field in ((moved, spans), (doubtful, in_doubt)):
            for word in words:
                by_field[word.field].add((word.start, word.end))
        for field, own in spans.items():
            verdicts.second_words[field] = SecondWords(second, tuple(sorted(own)))
        doubted = {(word.field, word.place) for word in doubtful}
        for field, place in sorted(doubted | {(word.field, word.place) for word in moved}):
            if (field, place) in doubted:
                other = SecondWords(second, tuple(sorted(spans[field] ^ in_doubt[field])))
                sets = in_encoding(self._whole.labels[record], first)
                note = Note(
                    "mixed-encodings", f"{first} or in {second}", field, place, FieldEncoding(sets, other)
                )
            else:
                note = Note("second-encoding", second, field, place)
            verdicts.notes.append(note)
        if moved:
            verdicts.pairs[_greek_first(first, second)] += 1


def _greek_first(*names: str) -> tuple[str, ...]:
    return tuple(sorted(names, key=lambda name: (script_of(name) != GREEK, name)))


def _unused(second: str) -> int:
    """Return the handicap of a rival that the file does not use."""
    # A Latin word with a look-alike says nothing about which Greek encoding that is in.
    return _OTHER_SCRIPT if script_of(second) == LATIN else 1 << 24


@lru_cache(maxsize=256)
def _is_pair(first: str, second: str) -> bool:
    return {script_of(first), script_of(second)} == {GREEK, LATIN}


@lru_cache(maxsize=8)
def _pairs_among(names: tuple[str, ...]) -> Array:
    return np.array([[_is_pair(first, second) for first in names] for second in names])


@lru_cache(maxsize=256)
def _hurdles(
    first: str, names: tuple[str, ...], used: tuple[str, ...], flavour: str, is_named: bool
) -> dict[str, int]:
    """Return what each other encoding must gain to be a record's second. The likeliest come first."""

    def hurdle(second: str) -> int:
        if is_named or (second in used and _is_pair(first, second)):
            return 0
        if not _is_pair(first, second):
            return _UNEXPECTED
        greek, latin = (first, second) if script_of(first) == GREEK else (second, first)
        usual = PAGE_PARTNERS.get(greek, "iso5426" if flavour == UNIMARC else "marc8")
        return _USUAL_PARTNER if latin == usual else _OTHER_SCRIPT

    return {name: hurdle(name) for name in (*used, *names) if name != first and name in names}
