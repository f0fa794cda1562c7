"""Text that was written in one encoding and read as another: which mistake a record shows, if any.

Evidence: with the mistake undone, the text costs far fewer bits than as it stands. The subfields of
a record add up their evidence, and sound text that the mistake would have garbled too counts against it.
"""

import re
from collections.abc import Iterator
from itertools import islice

from marcgreek.charsets.charset import GREEK_LETTER, GREEK_LETTERS
from marcgreek.charsets.encodings import UTF8
from marcgreek.edits.misreadings import Mistake, Reading, decoding_table
from marcgreek.edits.odd_spelling import odd_part, odd_texts
from marcgreek.edits.probes import likely_mistakes
from marcgreek.edits.telling_spellings import TELLING
from marcgreek.edits.trials import LATIN_SETS, Subject, Trial, has_greek_in_latin, subjects_of, try_mistake
from marcgreek.spelling.text_costs import costs_of
from marcgreek.transcoder.normalization import normalize

# In bits, set with benchmarks/garbled.py to where no sound line or record of any language passes.
_ENOUGH_GAIN = 14
_MORE_TO_MEND = 6  # for a Greek set, whose bytes have no structure to vouch for them
_CLEAR_LEAD = 5  # over a rival that reads otherwise
_SOUND = 14  # what a word or subfield loses when it was never garbled
_MOST_AGAINST = 14  # from sound subfields, since one field may have been copied from a garbled record
_OWN_GAIN = 7  # of a garbled subfield among sound ones
_STRONG = 28  # at which even the subfields that gain nothing follow their record
_GARBLED_TO_ONE_SOUND, _SHORT = 4, 4  # subfields; and the pairs of one that is too short to count
_LONG_PART = 25  # characters
# These bound the work on a huge record.
_MOST_PROBES, _MOST_LAYERS = 8, 3

_ODD_CAPITAL = re.compile("[α-ω][Α-Ω]|[Α-Ω]{2}[ά-ώ]|[ϚϜϞϠ]")
_COMBINING = "\u0300-\u036f\ufe20-\ufe23"
_BEYOND_READING = re.compile(
    rf"\ufffd[^0-9A-Za-z]{{0,2}}\ufffd|(?:^|[ \ufffd])[{_COMBINING}]{{2}}"
    rf"|[^{GREEK_LETTERS}{_COMBINING}][{_COMBINING}]{{4}}"
)


def may_be_garbled(suspects: list[str]) -> bool:
    """Tell by a record's suspect subfields alone whether it is worth searching."""
    return any(
        likely_mistakes(text) or _is_beyond_reading(text) or likely_mistakes(odd_part(text))
        for text in sorted(suspects, key=len, reverse=True)
    )


def find_mojibake(texts: dict[int, str]) -> dict[int, Reading]:
    """Take a record's subfields that are beyond ASCII, and read those that are garbled."""
    suspects = odd_texts(texts)
    found = _search(texts, suspects, _MOST_LAYERS)
    for key in sorted(suspects - found.keys()):
        text, part = texts[key], odd_part(texts[key])
        inner = _search({0: part, 1: text.replace(part, "")}, {0}, _MOST_LAYERS).get(0) if part else None
        if inner and (inner.is_certain or len(part) >= _LONG_PART):
            # Nothing tells where a garbled part ends, so it is never mended.
            found[key] = Reading(
                f"in part {inner.mistake}", inner.text and text.replace(part, inner.text), False
            )
        elif _is_beyond_reading(text):
            found[key] = Reading("read in the wrong encoding", None, False)
    return found


def _is_beyond_reading(text: str) -> bool:
    return _BEYOND_READING.search(normalize(text, "nfd")) is not None


def _search(texts: dict[int, str], suspects: set[int], layers: int) -> dict[int, Reading]:
    rest, found = subjects_of(texts), dict[int, Reading]()
    trials: dict[Mistake, dict[int, Trial]] = {}
    longest_first = sorted(suspects, key=lambda key: (-len(texts[key]), key))
    for probe in islice((key for key in longest_first if key in rest), _MOST_PROBES):
        new = [each for each in _distinct(likely_mistakes(texts[probe]), rest) if each not in trials]
        trials |= {mistake: try_mistake(mistake, rest) for mistake in new}
        if new and (decided := _decide(trials, rest, suspects)):
            mistake, readings = decided
            found |= readings
            if mistake.written == UTF8 and layers > 1:
                found |= _read_again(readings, layers - 1)
            trials.clear()
            for key in readings:
                del rest[key]
    return found


def _read_again(readings: dict[int, Reading], layers: int) -> dict[int, Reading]:
    """Undo an earlier mistake still, since a text may have been garbled twice over."""
    texts = {key: each.text for key, each in readings.items() if each.text and not each.text.isascii()}
    suspects = odd_texts(texts)
    return {
        key: Reading(
            f"{inner.mistake}, and then {outer.mistake}", inner.text, inner.is_certain and outer.is_certain
        )
        for key, inner in (_search(texts, suspects, layers) if suspects else {}).items()
        for outer in [readings[key]]
    }


def _distinct(mistakes: list[Mistake], subjects: dict[int, Subject]) -> Iterator[Mistake]:
    """Leave out each that would only repeat a commoner one, as pages share most of their characters."""
    chars = "".join({*"".join([each.normal for each in subjects.values()])}) if len(mistakes) > 1 else ""
    tried: list[set[tuple[str, str]]] = []
    for mistake in mistakes:
        if not mistake.read_as.has_marks:
            known = "".join(mistake.read_as.run.findall(chars))
            meanings = mistake.read_as.to_bytes(known).decode("latin-1")
            if mistake.written != UTF8:
                meanings = meanings.translate(decoding_table(mistake.written))
            changes = set(zip(known, meanings, strict=True))
            if any(changes <= earlier for earlier in tried):
                continue
            tried.append(changes)
        yield mistake


def _decide(
    trials: dict[Mistake, dict[int, Trial]], subjects: dict[int, Subject], suspects: set[int]
) -> tuple[Mistake, dict[int, Reading]] | None:
    weights = {mistake: _weigh(mistake, each, subjects, suspects) for mistake, each in trials.items()}
    best = max(weights, key=lambda mistake: weights[mistake][0])
    gain, garbled = weights[best]
    if gain < _ENOUGH_GAIN:
        return None
    mended = " ".join([trial.normal for trial in garbled.values()])
    has_whole_evidence = any(each.is_evidence and each.is_whole for each in garbled.values())
    is_enough = has_whole_evidence and _is_enough(best, gain, mended)
    certain = {key for key, each in garbled.items() if is_enough and each.is_whole}
    for rival, (other_gain, _) in weights.items():
        if rival != best and gain - other_gain < _CLEAR_LEAD:
            rivals = ((key, each) for key, each in trials[rival].items() if key in certain and each.is_whole)
            certain -= {key for key, each in rivals if each.is_possible and each.text != garbled[key].text}
    if best.written not in (UTF8, *LATIN_SETS):
        certain -= _spoilt(subjects, garbled)
    name = str(best)
    return best, {key: Reading(name, trial.text, key in certain) for key, trial in garbled.items()}


def _weigh(
    mistake: Mistake, trials: dict[int, Trial], subjects: dict[int, Subject], suspects: set[int]
) -> tuple[int, dict[int, Trial]]:
    """Return the record's evidence for the mistake, and the subfields that show it."""
    possible = {key: each for key, each in trials.items() if each.is_possible and each.gain > -_SOUND}
    gaining = {key: each for key, each in possible.items() if each.gain > 0}
    sound = [key for key in subjects.keys() - possible.keys() - suspects if subjects[key].pairs > _SHORT]
    is_mixed, against = len(sound) > len(gaining) // _GARBLED_TO_ONE_SOUND, 0
    if is_mixed:
        # Some sound subfields gain by chance, so each must speak for itself.
        gaining = {key: each for key, each in gaining.items() if each.is_evidence and each.gain >= _OWN_GAIN}
        if mistake.written != UTF8:
            against = min(_MOST_AGAINST, sum(max(0, -trials[key].gain) for key in sound if key in trials))
    if not any(each.is_evidence for each in gaining.values()):
        return 0, {}
    gain = sum(each.gain for each in gaining.values()) - mistake.rarity - against
    is_followed = not is_mixed and (gain >= _STRONG or mistake.written in (UTF8, *LATIN_SETS))
    return gain, possible if is_followed else gaining


def _is_enough(mistake: Mistake, gain: int, mended: str) -> bool:
    """An edit needs more evidence than a doubt. Three Greek letters could have come from anything."""
    if (mistake.written, mistake.read_as.encoding) in TELLING:
        return True
    needed = _ENOUGH_GAIN + 2 * mistake.rarity
    if mistake.written == UTF8:
        return gain >= needed
    return gain >= needed + _MORE_TO_MEND and len(GREEK_LETTER.findall(mended, 0, 200)) > 3


def _spoilt(subjects: dict[int, Subject], trials: dict[int, Trial]) -> set[int]:
    """Find where a sound word, such as a French one beside garbled Greek, would change with the rest."""
    spoilt, keys, before, after = set(), list[int](), list[str](), list[str]()
    for key, trial in trials.items():
        old, new = subjects[key].normal, trial.normal
        if (
            (trial.gain < 0 and GREEK_LETTER.search(old))
            or has_greek_in_latin(new)
            or _ODD_CAPITAL.search(new)
        ):
            spoilt.add(key)
        elif 0 < old.count(" ") == new.count(" "):
            keys += [key] * (old.count(" ") + 1)
            before += old.split(" ")
            after += new.split(" ")
    costs = costs_of(before + after)
    changes = zip(keys, costs, costs[len(keys) :], strict=False)
    return spoilt | {key for key, (was, _), (cost, _) in changes if cost - was >= _SOUND}
