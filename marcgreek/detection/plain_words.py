"""The records whose every word is plainly in the file's Greek encoding or in its Latin one, read at once.

second_encoding.py defines what is right, and takes all other records. Measured: this saves a third
of the time for a dump in which a fifth of the records are mixed.
"""

from collections import defaultdict

import numpy as np

from marcgreek.detection.record_costs import RecordCosts, WordCosts
from marcgreek.detection.usage import Usage
from marcgreek.detection.verdicts import Note, SecondWords, Verdicts
from marcgreek.detection.word_scripts import PLAINLY_GREEK, SURE_LEAD, lead_anywhere
from marcgreek.records.arrays import Array, slices, where
from marcgreek.spelling.costs import GREEK, script_of


def plain_moves(
    whole: RecordCosts, words: WordCosts, is_chosen: Array, first: str, second: str, usage: Usage
) -> tuple[Array, Array]:
    """Of the chosen words of records in `first`, tell those surely in `second`, and those that are unsure."""
    greek, latin, sign = (first, second, 1) if script_of(first) == GREEK else (second, first, -1)
    leads = words.costs[whole.names.index(greek)] - words.costs[whole.names.index(latin)]
    weighed = where(is_chosen & (words.has_latin_letter | (leads > -PLAINLY_GREEK)))
    texts = slices(words.data, words.starts.take(weighed), words.ends.take(weighed))
    leads[weighed] = [
        lead_anywhere(word, lead, greek, latin, usage.odds_of_accent)
        for word, lead in zip(texts, leads.take(weighed).tolist(), strict=True)
    ]
    return is_chosen & (sign * leads > 0), is_chosen & (np.abs(leads) < SURE_LEAD)


def note_moves(whole: RecordCosts, words: WordCosts, moved: Array, second: str, verdicts: Verdicts) -> None:
    fields, owners = whole.batch.fields, words.fields.take(moved)
    offsets, starts = fields.starts.take(owners), words.starts.take(moved)
    places = fields.codes.searchsorted(starts, "right") - fields.codes.searchsorted(offsets, "right")
    spans = defaultdict[int, list[tuple[int, int]]](list)
    columns = owners, starts - offsets, words.ends.take(moved) - offsets
    for field, start, end in zip(*(each.tolist() for each in columns), strict=True):
        spans[field].append((start, end))
    verdicts.second_words |= {field: SecondWords(second, tuple(own)) for field, own in spans.items()}
    subfields = dict.fromkeys(zip(owners.tolist(), places.tolist(), strict=True))
    verdicts.notes += [Note("second-encoding", second, field, place) for field, place in subfields]
