"""Which words of a Greek run are really Latin, and whether Greek runs on into a subfield.

Evidence: each word's spelling in both scripts, and that a change of script is itself unlikely.
"""

import re
from typing import NamedTuple

from marcgreek.charsets.charset import TO_SEVEN_BITS
from marcgreek.spelling.greek import greek_model
from marcgreek.spelling.latin import ascii_word_cost
from marcgreek.transcoder.encoder import encode_bare

_WORD = re.compile(rb"[!-'@-~\x80-\xff]+")
_HAS_LETTER = re.compile(rb"[A-~]")
# Archaic letters and medial ς, which are the ASCII letters g, h, t and w.
NOT_GREEK_SPELLING = re.compile(rb"[ghtGHT][A-Za-z]|[A-Za-z][ghtGHT]|w[A-Za-z]|WW|W[a-z]|C[a-z]")
# "of" is also με, and a cheap word in both scripts.
_ENGLISH_THAT_READS_AS_GREEK = b"of the "
# These are no English words, though some are spelt like one.
_COMMONEST_GREEK = {
    encode_bare(word).translate(TO_SEVEN_BITS) for word in ("και", "για", "του", "το", "τα", "στο")
}
_ISBD_BREAK = re.compile(rb"[=:/(.,]")
_TO_RIGHT_HALF = bytes(byte | 0x80 if 0x20 < byte < 0x7F else byte for byte in range(0x100))
# In a Greek run, a byte above 7F is a Latin accent that either script may carry.
_HIGH_BYTES = bytes(range(0x80, 0x100))

_SWITCH, _SWITCH_AT_BREAK = 9, 4
_SWITCH_IN_VALID_RUN = 22
_RANDOM_LETTER = 6
_RUN_ON_LEAD = 7
_NEVER = 1 << 40
# Longer than any word; more of it would only cost time.
_LONGEST_WORD = 64
_LONGEST_ACRONYM = 3
_RARE_PAIR, _RARE_ENDING = 14, 10


class Word(NamedTuple):
    start: int
    end: int
    greek: int
    latin: int
    follows_break: bool


def _words(data: bytes) -> list[Word]:
    words, previous_end = [], 0
    for match in _WORD.finditer(data):
        if _HAS_LETTER.search(match[0]):
            follows_break = _ISBD_BREAK.search(data, previous_end, match.start()) is not None
            words.append(Word(*match.span(), *_costs(match), follows_break))
            previous_end = match.end()
    return words


def _costs(match: re.Match[bytes]) -> tuple[int, int]:
    word = match[0][:_LONGEST_WORD].translate(None, _HIGH_BYTES)
    # Before a full stop it may be an abbreviation. An initial or acronym suits either script.
    stop = b"." if match.string.startswith(b".", match.end()) else b" "
    latin = ascii_word_cost(word)
    greek = greek_model("iso5428").cost(b" " + word.translate(_TO_RIGHT_HALF) + stop)
    if (len(word) == 1 and stop == b".") or (1 < len(word) <= _LONGEST_ACRONYM and word.isupper()):
        return latin, latin
    if match.string.startswith(_ENGLISH_THAT_READS_AS_GREEK, match.start()):
        return greek + _SWITCH, latin
    return greek, latin + 2 * _SWITCH * (word in _COMMONEST_GREEK)


def is_rare_pair(first: int, second: int) -> bool:
    """Tell whether Greek seldom has this left-half letter before that letter, or before a space."""
    if first <= 0x40 or 0x20 < second <= 0x40:
        return False
    model = greek_model("iso5428")
    if second <= 0x20:
        return model.pair_cost(first | 0x80, 0x20) >= _RARE_ENDING
    return model.pair_cost(first | 0x80, second | 0x80) >= _RARE_PAIR


def latin_spans(data: bytes, *, is_valid: bool, was_escaped: bool) -> list[tuple[int, int]]:
    """Return where the Latin words are. A run that keeps the standard needs far more proof."""
    words = _words(data)
    if is_valid:
        # Odd Greek is not thereby English.
        words = [w._replace(greek=min(w.greek, _RANDOM_LETTER * (w.end - w.start + 1))) for w in words]
    # Nobody escapes to Greek in order to write Latin.
    opens_run = bool(words) and was_escaped and not words[0].follows_break
    is_latin, _ = _best_path(words, _NEVER if opens_run else _SWITCH_AT_BREAK, is_valid)
    return [(word.start, word.end) for word, latin in zip(words, is_latin, strict=True) if latin]


def runs_on_in_greek(data: bytes) -> bool:
    """Tell whether a subfield that the standard reads as ASCII goes on in the last one's Greek."""
    words = _words(data)
    _, cost = _best_path(words, 0, is_valid=False)
    return sum(word.latin for word in words) - cost >= _RUN_ON_LEAD


def _best_path(words: list[Word], latin_start: int, is_valid: bool) -> tuple[list[bool], int]:
    """Find the cheapest script for every word, by the Viterbi algorithm."""
    greek, latin = 0, latin_start
    switches = []
    for index, word in enumerate(words):
        switch = _SWITCH_IN_VALID_RUN if is_valid else _SWITCH_AT_BREAK if word.follows_break else _SWITCH
        switch = switch if index else _NEVER
        switches.append((latin + switch < greek, greek + switch < latin))
        greek, latin = min(greek, latin + switch) + word.greek, min(latin, greek + switch) + word.latin
    is_latin, path = latin < greek, []
    for switched_into in reversed(switches):
        path.append(is_latin)
        is_latin ^= switched_into[is_latin]
    return path[::-1], min(greek, latin)
