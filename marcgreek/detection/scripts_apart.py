"""Each record's words parted by script, so that a foreign name has no say in the encoding of its Greek."""

from typing import NamedTuple

import numpy as np

from marcgreek.detection.record_costs import RecordCosts, WordCosts
from marcgreek.detection.weighing import DECISIVE_LEAD, GREEK_BITS_A_PAIR, GREEK_SLACK
from marcgreek.records.arrays import Array
from marcgreek.spelling.costs import LATIN
from marcgreek.spelling.sums import LEAST, PAIRS

# In bits: a word that leads by less in the other script could be in either, if it has a Latin letter.
_OTHER_SCRIPT_LEAD = 6
_PAIRS_OF_SHORT_WORD = 4  # three letters
_NO_CANDIDATE = 1 << 20


class Parted(NamedTuple):
    words: WordCosts  # of the fields that may hold a word in another encoding
    is_latin: Array  # whether each record is mostly so
    own: Array  # the costs of each record's words in its own script
    foreign: Array  # and of the others
    is_dear_as_greek: Array  # it may be another script in disguise


def part_by_script(whole: RecordCosts) -> Parted:
    costs, latin_rows = whole.costs[:PAIRS], whole.rows_in(LATIN)
    is_latin, is_near = latin_rows.take(costs.argmin(axis=0)), costs < costs.min(axis=0) + DECISIVE_LEAD
    near_bits = (1 << np.arange(len(costs))) @ is_near
    # A look-alike is well spelt in some Latin set, so beside Greek any Latin word may be one.
    is_open = is_near[latin_rows].any(axis=0) & is_near[~latin_rows].any()
    columns = whole.field_columns
    words = WordCosts(whole, (whole.oddities & near_bits.take(columns) > 0) | is_open.take(columns))
    as_latin, as_other = (
        words.costs[:PAIRS][rows].min(axis=0, initial=_NO_CANDIDATE) for rows in (latin_rows, ~latin_rows)
    )
    is_foreign = np.where(
        is_latin.take(words.columns),
        (as_latin - as_other > _OTHER_SCRIPT_LEAD * words.has_latin_letter) | words.is_windows_punctuation,
        as_other - as_latin >= _OTHER_SCRIPT_LEAD,
    )
    foreign = words.by_record(words.costs * is_foreign)
    foreign *= foreign[PAIRS] < whole.costs[PAIRS]  # a record is judged by something
    own = whole.costs - foreign
    own[LEAST] = np.minimum(own[LEAST], own[:PAIRS].min(axis=0))
    # Initials, numerals and abbreviations follow no spelling.
    spelt = own - words.by_record(words.costs * (~is_foreign & (words.costs[PAIRS] <= _PAIRS_OF_SHORT_WORD)))
    least = np.minimum(own[LEAST], spelt[:PAIRS].min(axis=0))
    return Parted(words, is_latin, own, foreign, least > GREEK_BITS_A_PAIR * spelt[PAIRS] + GREEK_SLACK)
