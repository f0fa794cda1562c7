"""Each record's vote on which encodings its file uses, from the words that are plainly in one."""

from collections import Counter

import numpy as np

from marcgreek.detection.evidence import Evidence
from marcgreek.detection.record_costs import RecordCosts, WordCosts
from marcgreek.detection.scripts_apart import Parted
from marcgreek.detection.usage import ACCENTED, LOOKALIKE
from marcgreek.detection.weighing import FIT_BITS_A_PAIR
from marcgreek.detection.word_scripts import lead_with_latin_letters, text_of
from marcgreek.records.arrays import Array, where
from marcgreek.spelling.costs import GREEK, LATIN
from marcgreek.spelling.single_words import word_cost
from marcgreek.spelling.sums import PAIRS

# In bits, over every other reading. One accent tells the Latin sets apart only weakly.
_GREEK_LEAD, _LATIN_LEAD = 10, 3
# For a second Latin set. ANSEL's é leads by 15 or more, and few words in Windows-1252 do so by chance.
_PROOF_LEAD = 12
# A Latin set with this share of a block's votes needs no other proof, which is slow to get.
_UNDISPUTED = 15 / 16
# Over the Greek reading of the same word, and under it.
_PLAINLY_ACCENTED, _PLAINLY_TYPED = 8, -5
# So many words show a block's proportions, and more would only take time.
_MOST_WORDS = 128


def cast_word_votes(whole: RecordCosts, parted: Parted, votes: Evidence) -> None:
    words, is_latin, own, foreign, _ = parted
    for_greek = _votes(whole, np.where(is_latin, foreign, own), GREEK, _GREEK_LEAD)
    if greek := max(for_greek, key=for_greek.__getitem__, default=None):
        is_accented = _find_accented(whole, words, greek, votes.latin_words)
        latin_costs = words.by_record(words.costs * is_accented)
    else:
        latin_costs = np.where(is_latin, own, foreign)
    proofs = for_latin = _votes(whole, latin_costs, LATIN, _LATIN_LEAD)
    if max(for_latin.values(), default=0) < _UNDISPUTED * for_latin.total():
        if greek:
            latin_costs = words.by_record(_as_whole_words(whole, words, is_accented))
        proofs = _votes(whole, latin_costs, LATIN, _PROOF_LEAD)
    elif for_latin:
        proofs = Counter(dict(for_latin.most_common(1)))
    votes.words.update(for_greek + for_latin)
    votes.proofs.update(for_greek + proofs)


def _find_accented(whole: RecordCosts, words: WordCosts, greek: str, kinds: Counter[str]) -> Array:
    """Beside Greek, a Latin word speaks for a Latin encoding only if it is no look-alike. Count both."""
    is_accented, rows = np.zeros(len(words.columns), dtype=bool), where(whole.rows_in(LATIN))
    fits = words.costs[rows] <= FIT_BITS_A_PAIR * words.costs[PAIRS]
    chosen = where(words.has_latin_letter & fits.any(axis=0))[:_MOST_WORDS]
    cheapest = rows.take(words.costs[np.ix_(rows, chosen)].argmin(axis=0)) if len(chosen) else chosen
    for word, row in zip(chosen.tolist(), cheapest.tolist(), strict=True):
        lead = lead_with_latin_letters(words[word], greek, whole.names[row])
        is_accented[word] = lead >= _PLAINLY_ACCENTED
        kinds[ACCENTED] += lead >= _PLAINLY_ACCENTED
        kinds[LOOKALIKE] += lead <= _PLAINLY_TYPED
    return is_accented


def _as_whole_words(whole: RecordCosts, words: WordCosts, is_chosen: Array) -> Array:
    """Cost these words again in the Latin sets. By pairs of bytes alone, ändern is ANSEL's ñdern."""
    costs, rows = words.costs * is_chosen, where(whole.rows_in(LATIN))
    if chosen := where(is_chosen).tolist():
        spelt = np.array(
            [[word_cost(text_of(words[word], whole.names[row])) for word in chosen] for row in rows]
        )
        cells = np.ix_(rows, chosen)
        costs[cells] = costs[cells].min(axis=0) + spelt - spelt.min(axis=0)
    return costs


def _votes(whole: RecordCosts, table: Array, script: str, lead: int) -> Counter[str]:
    """Vote for the cheapest encodings, if they fit and no rival comes close."""
    is_own = whole.rows_in(script)[:, None]
    # Words that count as Latin have been weighed against Greek already.
    is_rival = is_own | (script == GREEK)
    costs, pairs = table[:PAIRS], table[PAIRS]
    least = costs.min(axis=0, where=is_rival, initial=np.iinfo(costs.dtype).max // 2)
    is_close = is_rival & (costs > least) & (costs < least + lead)
    is_plain = (pairs > 0) & (least <= FIT_BITS_A_PAIR * pairs) & ~is_close.any(axis=0)
    is_best = (costs == least) & is_own
    if script == LATIN:  # only among the Greek ones does a tie mean the same text
        is_plain &= is_best.sum(axis=0) == 1
    counts = (is_best & is_plain).sum(axis=1)
    return +Counter(dict(zip(whole.names, counts.tolist(), strict=True)))
