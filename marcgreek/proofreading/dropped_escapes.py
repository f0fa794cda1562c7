"""MARC-8 Greek whose ESC bytes were stripped, as XML and many databases do: (SAk"jpa(B.

Evidence: "(S" opens a parenthesis that nothing closes, and what follows is spelt better as Greek
than as English. A "(B" that nothing closes either counts for much.
"""

import re
from functools import lru_cache

from marcgreek.charsets.marc8 import ANSEL, ASCII
from marcgreek.detection.habits import Habits
from marcgreek.finding_codes import KINDS, Notes
from marcgreek.findings import Level
from marcgreek.proofreading.misreadings import Mending
from marcgreek.records.coded_data import Content
from marcgreek.spelling.latin import ascii_word_cost
from marcgreek.transcoder.sloppy.latin_words import greek_cost
from marcgreek.transcoder.subfield import SubfieldDecoder

_MISTAKE = "MARC-8 Greek whose escapes lost their ESC"
_RUN = re.compile(r"\(S([^()\u0400-\ufdff]*+)(?![^(])((?:\(B)*+)")
_ASCII_STRETCH = re.compile("[\x1b -~]+")
# Some programs put a sign or a space for the ESC, which cannot be told from one that was typed.
_REPLACED_ESCAPE = re.compile(r"([?#\ufffd])\(S.*\1\(B|^[ ?#\ufffd]\(S")
_WORD = re.compile(rb"[!-'A-~]+")
# ESC s and ESC g leave only a letter, which is also π or ϛ.
_SHORT_ESCAPE = re.compile("g|s$")
# In bits, set with benchmarks/garbled.py. A closing "(B" is enough unless the spelling is against it.
_ENOUGH_GAIN, _CLOSED, _REOPENED = 20, 50, 15


def find_dropped_escapes(texts: dict[int, str]) -> dict[int, Mending]:
    gains = {key: _gain(text) for key, text in texts.items() if "(S" in text}
    garbled = [key for key, gain in gains.items() if gain > 0]
    if sum(gains[key] for key in garbled) < _ENOUGH_GAIN:
        return {}
    return {key: _read(texts[key]) for key in garbled}


def _gain(text: str) -> int:
    runs = _RUN.findall(text)
    if text.count("(") <= text.count(")") or not runs:
        return 0
    spelling = sum(
        _word_gain(word) for run, _ in runs for word in _WORD.findall(run.encode("ascii", "ignore"))
    )
    return (
        spelling + sum(_CLOSED if closer else _REOPENED for _, closer in runs) - _REOPENED * (not runs[-1][1])
    )


@lru_cache(maxsize=4096)
def _word_gain(word: bytes) -> int:
    return ascii_word_cost(word) - greek_cost(word)


def _read(text: str) -> Mending:
    notes: Notes = {}
    decoder = SubfieldDecoder((ASCII, ANSEL, None, None), Habits(), references=False)

    def restore(match: re.Match[str]) -> str:
        return "\x1b(S" + match[1].encode("ascii", "ignore").decode() + ("\x1b(B" if match[2] else "")

    restored = _RUN.sub(restore, text)
    mended = _ASCII_STRETCH.sub(lambda part: decoder.decode(part[0].encode(), notes, Content.WORDS), restored)
    is_doubtful = (
        any(
            not run.isascii() or (not closer and _SHORT_ESCAPE.search(run))
            for run, closer in _RUN.findall(text)
        )
        or any(KINDS[code].level is not Level.REPAIR for code in notes)
        or _REPLACED_ESCAPE.search(text)
    )
    return Mending(_MISTAKE, mended, not is_doubtful)
