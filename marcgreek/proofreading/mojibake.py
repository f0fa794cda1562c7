"""Text that was written in one encoding and read as another: which mistake a record shows, if any.

Evidence: with the mistake undone, the text costs far fewer bits than as it stands. The subfields of
a record add up their evidence, and sound text that the mistake would have garbled too counts against it.
"""

import re
from collections.abc import Iterator
from itertools import islice

from marcgreek.charsets.charset import GREEK_LETTER, GREEK_LETTERS
from marcgreek.charsets.normalization import normalize
from marcgreek.options import UTF8
from marcgreek.proofreading.likely_mistakes import likely_mistakes
from marcgreek.proofreading.misreadings import Mending, Mistake, decoding_table
from marcgreek.proofreading.odd_spelling import odd_part, odd_texts
from marcgreek.proofreading.telling_spellings import TELLING
from marcgreek.proofreading.undoing import (
    LATIN_SETS,
    CostedText,
    Undoing,
    costed,
    has_greek_in_latin,
    try_mistake,
)
from marcgreek.spelling.text_costs import costs_of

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


def find_mojibake(texts: dict[int, str]) -> dict[int, Mending]:
    """Take a record's subfields that are beyond ASCII, and read those that are garbled."""
    suspects = odd_texts(texts)
    found = _search(texts, suspects, _MOST_LAYERS)
    for key in sorted(suspects - found.keys()):
        text, part = texts[key], odd_part(texts[key])
        inner = _search({0: part, 1: text.replace(part, "")}, {0}, _MOST_LAYERS).get(0) if part else None
        if inner and (inner.is_certain or len(part) >= _LONG_PART):
            # Nothing tells where a garbled part ends, so it is never mended.
            found[key] = Mending(
                f"in part {inner.mistake}", inner.text and text.replace(part, inner.text), False
            )
        elif _is_beyond_reading(text):
            found[key] = Mending("read in the wrong encoding", None, False)
    return found


def _is_beyond_reading(text: str) -> bool:
    return _BEYOND_READING.search(normalize(text, "nfd")) is not None


def _search(texts: dict[int, str], suspects: set[int], layers: int) -> dict[int, Mending]:
    rest, found = costed(texts), dict[int, Mending]()
    undoings: dict[Mistake, dict[int, Undoing]] = {}
    longest_first = sorted(suspects, key=lambda key: (-len(texts[key]), key))
    for probe in islice((key for key in longest_first if key in rest), _MOST_PROBES):
        new = [each for each in _distinct(likely_mistakes(texts[probe]), rest) if each not in undoings]
        undoings |= {mistake: try_mistake(mistake, rest) for mistake in new}
        if new and (decided := _decide(undoings, rest, suspects)):
            mistake, mendings = decided
            found |= mendings
            if mistake.written == UTF8 and layers > 1:
                found |= _read_again(mendings, layers - 1)
            undoings.clear()
            for key in mendings:
                del rest[key]
    return found


def _read_again(mendings: dict[int, Mending], layers: int) -> dict[int, Mending]:
    """Undo an earlier mistake still, since a text may have been garbled twice over."""
    texts = {key: each.text for key, each in mendings.items() if each.text and not each.text.isascii()}
    suspects = odd_texts(texts)
    return {
        key: Mending(
            f"{inner.mistake}, and then {outer.mistake}", inner.text, inner.is_certain and outer.is_certain
        )
        for key, inner in (_search(texts, suspects, layers) if suspects else {}).items()
        for outer in [mendings[key]]
    }


def _distinct(mistakes: list[Mistake], originals: dict[int, CostedText]) -> Iterator[Mistake]:
    """Leave out each that would only repeat a commoner one, as pages share most of their characters."""
    chars = "".join({*"".join([each.normal for each in originals.values()])}) if len(mistakes) > 1 else ""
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
    undoings: dict[Mistake, dict[int, Undoing]], originals: dict[int, CostedText], suspects: set[int]
) -> tuple[Mistake, dict[int, Mending]] | None:
    weights = {mistake: _weigh(mistake, each, originals, suspects) for mistake, each in undoings.items()}
    best = max(weights, key=lambda mistake: weights[mistake][0])
    gain, garbled = weights[best]
    if gain < _ENOUGH_GAIN:
        return None
    mended = " ".join([undoing.normal for undoing in garbled.values()])
    has_whole_evidence = any(each.is_evidence and each.is_whole for each in garbled.values())
    is_enough = has_whole_evidence and _is_enough(best, gain, mended)
    certain = {key for key, each in garbled.items() if is_enough and each.is_whole}
    for rival, (other_gain, _) in weights.items():
        if rival != best and gain - other_gain < _CLEAR_LEAD:
            rivals = (
                (key, each) for key, each in undoings[rival].items() if key in certain and each.is_whole
            )
            certain -= {key for key, each in rivals if each.is_possible and each.text != garbled[key].text}
    if best.written not in (UTF8, *LATIN_SETS):
        certain -= _spoilt(originals, garbled)
    name = str(best)
    return best, {key: Mending(name, undoing.text, key in certain) for key, undoing in garbled.items()}


def _weigh(
    mistake: Mistake, undoings: dict[int, Undoing], originals: dict[int, CostedText], suspects: set[int]
) -> tuple[int, dict[int, Undoing]]:
    """Return the record's evidence for the mistake, and the subfields that show it."""
    possible = {key: each for key, each in undoings.items() if each.is_possible and each.gain > -_SOUND}
    gaining = {key: each for key, each in possible.items() if each.gain > 0}
    sound = [key for key in originals.keys() - possible.keys() - suspects if originals[key].pairs > _SHORT]
    is_mixed, against = len(sound) > len(gaining) // _GARBLED_TO_ONE_SOUND, 0
    if is_mixed:
        # Some sound subfields gain by chance, so each must speak for itself.
        gaining = {key: each for key, each in gaining.items() if each.is_evidence and each.gain >= _OWN_GAIN}
        if mistake.written != UTF8:
            against = min(_MOST_AGAINST, sum(max(0, -undoings[key].gain) for key in sound if key in undoings))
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


def _spoilt(originals: dict[int, CostedText], undoings: dict[int, Undoing]) -> set[int]:
    """Find where a sound word, such as a French one beside garbled Greek, would change with the rest."""
    spoilt, keys, before, after = set(), list[int](), list[str](), list[str]()
    for key, undoing in undoings.items():
        old, new = originals[key].normal, undoing.normal
        if (
            (undoing.gain < 0 and GREEK_LETTER.search(old))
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
