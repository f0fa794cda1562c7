"""Text that was written in one encoding and read as another: one search over the pairs.

Evidence: turned back into bytes and read again, the text costs far fewer bits than as it stands,
and is valid UTF-8 or well-spelt Greek. The subfields of a record add up their evidence.
"""

import codecs
import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from marcgreek.charsets.charset import (
    GREEK_LETTER,
    GREEK_LETTERS,
    LOST,
    NON_SORT_BEGIN,
    NON_SORT_END,
    PREFIXES,
)
from marcgreek.charsets.encodings import UTF8
from marcgreek.detection.text_costs import GONE, LATIN_TWINS, Array, byte_costs, costs_of
from marcgreek.edits.misreadings import (
    GONE_BYTE,
    WESTERN,
    CodePage,
    Reading,
    SetWithMarks,
    chars_of,
    misreadings,
)
from marcgreek.edits.suspects import misread_suspects
from marcgreek.finding_codes import Notes
from marcgreek.spelling.greek import greek_model
from marcgreek.transcoder.marks import place_marks
from marcgreek.transcoder.normalization import normalize

_GREEK_SETS = ("cp1253", "iso8859-7", "iso5428", "cp737", "cp869", "mac-greek", "advance")
_NAMES = {
    **{UTF8: "UTF-8", WESTERN: "Latin-1 or Windows-1252", "marc8": "MARC-8 (ANSEL)", "koi8-r": "KOI8-R"},
    **{"mac-greek": "Mac Greek", "mac-roman": "Mac Roman", "advance": "Advance Greek"},
}

# Thresholds in bits, set with benchmarks/garbled.py to where no sound line of any language passes.
_ENOUGH_GAIN = 14
_WELL_SPELT_A_PAIR, _WELL_SPELT_SLACK = 6, 16
_BADLY_SPELT_A_PAIR = 8
_CLEAR_LEAD = 5  # over a rival that reads otherwise; twice this if the text may be an acronym
_MORE_TO_MEND = 6  # for a Greek set, whose bytes have no structure to vouch for them
_SOUND_WORD = 14  # what a word loses when it was never garbled
_FOLLOWING_SLACK = 12  # what a short subfield may lose by its record's mistake, and still be doubted
_SHORTLIST_SPREAD = 20
_BEYOND_CHANCE = 8  # characters of valid UTF-8
_A_MISSING_ACCENT, _A_LOST_BYTE, _A_UTF8_SEQUENCE = 4, 8, 8
# What each encoding of a mistake takes from the gain, for being seldom met in a Greek library.
_RARITY = {
    **dict.fromkeys((UTF8, WESTERN, "cp1253", "iso5428", "marc8"), 0),
    **dict.fromkeys(("iso8859-7", "cp737", "cp437", "cp1251", "iso5426"), 1),
}
_RARE = 6
# A garbled part of a subfield: bytes between its suspects, their number, and characters that make it long.
_WIDEST_GAP, _FEWEST_SUSPECTS, _LONG_PART = 24, 4, 25
# These bound the work on a huge record.
_PROBE_SIZE, _MOST_PROBES, _MOST_LAYERS = 80, 8, 3

_GREEK = f"[{GREEK_LETTERS}]"
_LATIN_ONLY = f"(?![{LATIN_TWINS}o])[A-Za-z]"
_GREEK_WORD = re.compile(
    rf"(?<![^\W\d_])[{LATIN_TWINS}o]*+{_GREEK}[.\ufffd]? ?{_GREEK}"
    rf"[{GREEK_LETTERS}{LATIN_TWINS}o]*+(?![A-Za-z])"
)
# What a sound Latin word becomes when its accents are taken for Greek.
_GREEK_IN_LATIN = re.compile(
    f"{_LATIN_ONLY}{_GREEK}|{_GREEK}{_LATIN_ONLY}|[a-z]o{_GREEK}|[A-Z]o{_GREEK}(?!{_GREEK})"
    f"|[a-z] (?![ήηο]){_GREEK} [A-Za-z]"
)
# Some converters put a question mark for a byte they cannot read.
_LOSS = re.compile(rf"\ufffd|\?{_GREEK}")
_WESTERN_WORD = re.compile("[À-ÿ][\x80-\xffŒœŠšŸŽžƒˆ˜–-›€™]{3}")
_GREEK_OR_CYRILLIC_WORD = re.compile(f"[{GREEK_LETTERS}А-я]{{3}}")
_LONG_WORD = re.compile(f"[{GREEK_LETTERS}\u0300-\u036f]{{5}}")
_CAPITAL_IN_WORD = re.compile("[α-ω][Α-ΩϚϜϞϠ]|[Α-Ω]{2}[ά-ώ]")
_BEYOND_ASCII = re.compile("[^\0-\x7f]")
# Greek in small letters has an accent on any word this long.
_UNACCENTED_WORD = re.compile(r"\b[α-ω]{5,}+\b")
# Short words in one script may be acronyms, which no spelling rules out.
_ONLY_SHORT_WORDS = re.compile(r"(?:[\0-\x7f]|[Α-Ωα-ω]{1,3}+\b|[А-я]{1,3}+\b)*+")
_NEITHER_GREEK_NOR_LATIN = re.compile(
    "[^\0-\u017f\u0218-\u021b\u02b9-\u02dc\u0370-\u03ff\u1e00-\u214f\ufffd]"
)
_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xf4][\x80-\xbf]")
# ANSEL has no CE or CF, which open nearly every Greek letter in UTF-8, but the byte after tells which it was.
_TAIL_WITHOUT_LEAD = re.compile(rb"[\x1a ]?([\xb1-\xbf\xa1-\xa9])")
_DESIGNATIONS_OF_G1 = re.compile(rb"[)-]S(?=[\xa1-\xfe])|(?<=[\xa1-\xfe])\)!?E")
_PREFIX = re.compile(f"[{PREFIXES}]")
_COMBINING = "\u0300-\u036f\ufe20-\ufe23"
_BEYOND_READING = re.compile(
    rf"\ufffd[^0-9A-Za-z]{{0,2}}\ufffd|(?:^|[ \ufffd])[{_COMBINING}]{{2}}"
    rf"|[^{GREEK_LETTERS}{_COMBINING}][{_COMBINING}]{{4}}"
)

# ANSEL's accents before a letter, but not as Spanish, Portuguese, Romanian, Gaelic or Nordic have them.
_SURELY_ANSEL = re.compile(
    r"â[aeo][a-z]|[a-z]{2}â[eo]|\b[âåè][AEIOU][A-Za-z]|ðc[aouä]|äao\b|äoes\b|ã[aeiou][cglmnprt]"
    r"|\bá[ae]\b|[a-z][rt]áa\b|\boáu\b|áe(?:[cdgmqrtv][a-z]|ne|s\b)"
    r"|(?<![dD])(?<![dD]h)è[ao][cdfghnrstz][a-z]|èu(?:r|ber|[cs][hks]|n[cdfg]|h[lnr]|ll)"
)
_PERHAPS_ANSEL = re.compile(
    r"â[aeo]|âi[acfstv]|âu[bms]|å[aiou]|åe(?!nd|[tnr]\b|rne|lse)|(?:è[aou]|[aeo]èi)(?=[a-z]{2})"
)
# Mistakes that change so few characters that the models cannot see them, with the spellings that
# give them away and the bits that each is worth.
_TELLING = {
    ("marc8", WESTERN): [(_SURELY_ANSEL, _ENOUGH_GAIN), (_PERHAPS_ANSEL, _ENOUGH_GAIN // 2)],
    ("iso5426", WESTERN): [(re.compile("(?:[A-Za-z][ÂÈ]|[A-Za-z][a-z][ÁÃ])[aeiou]"), _ENOUGH_GAIN + 1)],
    # The two pages swap Ά and ’. A word that lost its first vowel follows a short one, as in να ’ναι.
    ("cp1253", "iso8859-7"): [
        (
            re.compile(r"(?:^|(?<=\w{4} )|(?<=[^\w\s] ))’(?!ς|σ?τ[ηο]ν?\b|ναι|μπρος)[α-ω]{3,}+\b"),
            _ENOUGH_GAIN + 1,
        )
    ],
}
_ODD_MARKS = {"mark-without-letter", "misplaced-mark"}
_UNCOMPOSED_ACCENT = re.compile("[\u0300-\u035f]")
_LATIN_SETS = ("marc8", "iso5426")


class _Way(NamedTuple):
    written: str
    read_as: CodePage


class _Trial(NamedTuple):
    text: str
    is_whole: bool
    gain: int
    is_evidence: bool  # it would be believed alone, given enough gain


def find_mojibake(texts: dict[int, str]) -> dict[int, Reading]:
    """Take a record's subfields that are beyond ASCII, and read those that are garbled."""
    found = _search(texts, _MOST_LAYERS)
    parts = {key: part for key, text in texts.items() if key not in found and (part := _suspect_part(text))}
    # Nothing tells where a garbled part ends, so it is never mended.
    for key, (mistake, text, is_certain) in _search(parts, _MOST_LAYERS).items():
        if is_certain or len(parts[key]) >= _LONG_PART:
            found[key] = Reading(f"in part {mistake}", text and texts[key].replace(parts[key], text), False)
    for key, text in texts.items():
        if key not in found and _BEYOND_READING.search(normalize(text, "nfd")):
            found[key] = Reading("read in the wrong encoding", None, False)
    return found


def _suspect_part(text: str) -> str | None:
    """Return the longest run of suspect words, if it is long and there is other text beyond ASCII."""
    data = b"  %b " % text.encode()
    places = misread_suspects(data)
    runs = np.split(places, np.flatnonzero(np.diff(places) > _WIDEST_GAP) + 1)
    run = max(runs, key=len)
    if len(run) < _FEWEST_SUSPECTS:
        return None
    start, end = data.rfind(b" ", 0, run[0]) + 1, data.find(b" ", run[-1])
    return None if (data[:start] + data[end:]).isascii() else data[start:end].decode()


def _search(texts: dict[int, str], layers: int) -> dict[int, Reading]:
    costs = dict(zip(texts, costs_of([normalize(text, "nfc") for text in texts.values()]), strict=True))
    found: dict[int, Reading] = {}
    oddest_first = sorted(texts, key=lambda key: _WELL_SPELT_A_PAIR * costs[key][1] - costs[key][0])
    probes = (key for key in oddest_first if key not in found)
    for _, probe in zip(range(_MOST_PROBES), probes, strict=False):
        rest = {key: text for key, text in texts.items() if key not in found}
        trials = {way: _try(way, rest, costs) for way in _distinct(_shortlist(texts[probe]), rest)}
        way, readings = _decide(trials, rest)
        found |= readings
        if way and way.written == UTF8 and layers > 1:
            found |= _read_again(readings, layers - 1)
    return found


def _read_again(readings: dict[int, Reading], layers: int) -> dict[int, Reading]:
    """Undo an earlier mistake still, since a text may have been garbled twice over."""
    texts = {key: each.text for key, each in readings.items() if each.text and not each.text.isascii()}
    if all(cost <= _WELL_SPELT_A_PAIR * pairs for cost, pairs in costs_of(list(texts.values()))):
        return {}
    return {
        key: Reading(
            f"{inner.mistake}, and then {outer.mistake}", inner.text, inner.is_certain and outer.is_certain
        )
        for key, inner in _search(texts, layers).items()
        for outer in [readings[key]]
    }


@cache
def _greek_costs() -> Array:
    """Return a row for each pair of bytes, with its cost in each of the Greek sets."""
    table = np.stack([byte_costs(greek_model(encoding)) for encoding in _GREEK_SETS], axis=-1)
    table[ord(GONE_BYTE), :] = table[:, ord(GONE_BYTE)] = 0
    return table


def _shortlist(text: str) -> Iterator[_Way]:
    """Choose the ways worth trying on a whole record, by the start of one subfield."""
    first = _BEYOND_ASCII.search(text)
    if _GREEK_OR_CYRILLIC_WORD.search(text):
        first = _WESTERN_WORD.search(text) or first
    start = max(0, first.start() - 2) if first else 0
    probe = text[start : start + _PROBE_SIZE]
    costs: dict[_Way, int] = {}
    for page in misreadings():
        if (prepared := _prepared(probe, page)) is None:
            continue
        data = b" %b " % page.to_bytes(" ".join(page.run.findall(prepared)))
        if _UTF8_SEQUENCE.search(data) or (
            page.encoding == "marc8" and len(_TAIL_WITHOUT_LEAD.findall(data)) > 2
        ):
            yield _Way(UTF8, page)
        for (written, read_as), patterns in _TELLING.items():
            if read_as == page.encoding and any(pattern.search(text) for pattern, _ in patterns):
                yield _Way(written, page)
        if not page.run.fullmatch(prepared):
            # Only a part is costed, which cannot be compared with the whole.
            yield from (_Way(name, page) for name in _GREEK_SETS)
            continue
        bytes_ = np.frombuffer(data, np.uint8)
        totals = _greek_costs()[bytes_[:-1], bytes_[1:]].sum(axis=0).tolist()
        costs |= {_Way(name, page): total for name, total in zip(_GREEK_SETS, totals, strict=True)}
    limit = min(costs.values(), default=0) + _SHORTLIST_SPREAD
    yield from (way for way, cost in costs.items() if cost <= limit and way.written != way.read_as.encoding)


def _distinct(ways: Iterator[_Way], texts: dict[int, str]) -> Iterator[_Way]:
    """Leave out each way that would only repeat a commoner one, as pages share most of their characters."""
    chars = {char for char in set(normalize("".join(texts.values()), "nfc")) if not char.isascii()}
    tried: list[set[tuple[str, str]]] = []
    for way in sorted(ways, key=_rarity):
        if not isinstance(way.read_as, SetWithMarks):
            known = "".join(way.read_as.run.findall("".join(chars)))
            meanings = way.read_as.to_bytes(known).decode("latin-1")
            if way.written != UTF8:
                meanings = meanings.translate(_decoding_table(way.written))
            changes = set(zip(known, meanings, strict=True))
            if any(changes <= earlier for earlier in tried):
                continue
            tried.append(changes)
        yield way


def _prepared(text: str, page: CodePage) -> str | None:
    """Return the text if the page could have given it, or a Western page a part of it."""
    text = page.prepare(text)
    if page.run.fullmatch(text) or (page.encoding == WESTERN and _WESTERN_WORD.search(text)):
        return text
    return None


def _try(way: _Way, texts: dict[int, str], costs: dict[int, tuple[int, int]]) -> dict[int, _Trial]:
    undone = {}
    for key, text in texts.items():
        notes: Notes = {}
        prepared = _prepared(text, way.read_as)
        if prepared is not None and (mended := _undo(way, prepared, notes)) != prepared:
            undone[key] = mended, normalize(mended, "nfc"), notes
    trials = {}
    new_costs = costs_of([normal for _, normal, _ in undone.values()])
    for (key, (mended, normal, notes)), (cost, pairs) in zip(undone.items(), new_costs, strict=True):
        text = texts[key]
        is_whole = not (notes.keys() & _ODD_MARKS or _LOSS.search(mended)) and way.read_as.is_reversible(text)
        is_well_spelt = cost <= _WELL_SPELT_A_PAIR * pairs + _WELL_SPELT_SLACK
        trial = _Trial(mended, is_whole, costs[key][0] - cost, is_well_spelt)
        if way.written in _LATIN_SETS:
            judged = _judge_latin(way, text, normal, trial)
        elif way.written == UTF8 and not isinstance(way.read_as, SetWithMarks):
            # Text garbled twice is still badly spelt after one step back, and how badly says nothing.
            is_valid = mended.count(GONE) <= 2 * text.count(GONE)
            gain = costs[key][0] - (min(cost, _BADLY_SPELT_A_PAIR * pairs) if is_valid else cost)
            judged = _judge_utf8(way, text, normal, trial._replace(gain=gain))
        else:
            judged = _judge_greek(way, text, normal, trial)
        if judged:
            trials[key] = judged
    return trials


def _telling_bits(way: _Way, text: str) -> int:
    telling = _TELLING.get((way.written, way.read_as.encoding), [])
    return sum(bits * len(pattern.findall(text)) for pattern, bits in telling)


def _judge_latin(way: _Way, text: str, mended: str, trial: _Trial) -> _Trial | None:
    """Evidence: telling spellings, and Unicode has a letter for each accent and its base."""
    if not trial.is_whole or _UNCOMPOSED_ACCENT.search(mended):
        return None
    return trial._replace(gain=_telling_bits(way, text), is_evidence=True)


def _judge_utf8(way: _Way, text: str, mended: str, trial: _Trial) -> _Trial | None:
    """Evidence: mostly valid UTF-8. Other pages than the Western make it by chance, but in odd scripts."""
    lost = mended.count(GONE)
    letters = len(mended) - len(mended.encode("ascii", "ignore")) - lost
    is_odd = _NEITHER_GREEK_NOR_LATIN.search(mended) is not None
    if is_odd and letters < _BEYOND_CHANCE:
        is_plain_western = way.read_as.encoding == WESTERN and way.read_as.run.fullmatch(
            normalize(text, "nfc")
        )
        if not is_plain_western or letters < 2 + lost:
            return None
    if letters <= lost and GONE not in text:
        return None
    gain = trial.gain + _A_UTF8_SEQUENCE * (letters - 1 - lost - is_odd)
    return trial._replace(gain=gain, is_evidence=letters > lost or (letters > 1 and GONE in text))


def _judge_greek(way: _Way, text: str, mended: str, trial: _Trial) -> _Trial | None:
    """Evidence: well-spelt Greek words. Bytes lost before speak for a mistake; bytes lost now, against."""
    is_greek = trial.is_evidence and _GREEK_WORD.search(mended) is not None
    if _rarity(way) and len(GREEK_LETTER.findall(mended)) < 3:
        is_greek = False  # 10 µΩ is ISO 5428 for 10 εη, read as DOS 437
    if not is_greek and _GREEK_IN_LATIN.search(mended):
        return None
    lost_before = text.count(GONE)
    gain = trial.gain + _telling_bits(way, text)
    gain -= sum(_A_MISSING_ACCENT + len(word) for word in _UNACCENTED_WORD.findall(mended))
    gain += _A_LOST_BYTE * (min(lost_before, 2) - 3 * max(mended.count(GONE) - lost_before, 0))
    # The lead bytes of UTF-8 were guessed. Beside sound text, only Windows-1253 keeps the sound quotes.
    is_whole = trial.is_whole and way.written != UTF8
    is_whole &= way.written == "cp1253" or way.read_as.run.fullmatch(way.read_as.prepare(text)) is not None
    return _Trial(trial.text, is_whole, gain, is_greek and not _ONLY_SHORT_WORDS.fullmatch(text))


@cache
def _decoding_table(encoding: str) -> str:
    chars = list(chars_of(encoding).replace(LOST, GONE).replace(GONE_BYTE, GONE))
    # Non-sorting marks come through a wrong conversion as they were.
    for byte, mark in zip(b"\x88\x89\x98\x9c", (NON_SORT_BEGIN, NON_SORT_END) * 2, strict=True):
        if chars[byte] == GONE:
            chars[byte] = mark
    return "".join(chars)


def _undo(way: _Way, text: str, notes: Notes) -> str:
    def read(run: re.Match[str]) -> str:
        data = way.read_as.to_bytes(run[0])
        if way.written == UTF8:
            if way.read_as.encoding == "marc8":
                data = _TAIL_WITHOUT_LEAD.sub(b"\xce\\1", data)
            return data.replace(GONE_BYTE.encode(), b"\xff").decode(errors="replace").replace(GONE * 2, GONE)
        if way.written == "iso5428":
            data = _DESIGNATIONS_OF_G1.sub(b"", data)
        chars = codecs.charmap_decode(data, "strict", _decoding_table(way.written))[0]
        return place_marks(chars, notes).replace(LOST, GONE) if _PREFIX.search(chars) else chars

    return way.read_as.run.sub(read, text)


def _decide(
    trials: dict[_Way, dict[int, _Trial]], texts: dict[int, str]
) -> tuple[_Way | None, dict[int, Reading]]:
    gains = {
        way: sum(trial.gain for trial in each.values() if trial.gain > 0) - _rarity(way)
        for way, each in trials.items()
        if any(trial.is_evidence and trial.gain > 0 for trial in each.values())
    }
    best = max(gains, key=gains.__getitem__, default=None)
    if best is None or gains[best] < _ENOUGH_GAIN:
        return None, {}
    has_word = best.written == UTF8 or any(_LONG_WORD.search(trial.text) for trial in trials[best].values())
    lead = _CLEAR_LEAD if has_word else 2 * _CLEAR_LEAD
    rivals = [trials[way] for way, gain in gains.items() if gains[best] - gain < lead]
    mistake = f"{_name(best.written)} read as {_name(best.read_as.encoding)}"
    is_enough = _is_enough_to_mend(best, gains[best], "".join(trial.text for trial in trials[best].values()))
    readings = {}
    for key, trial in trials[best].items():
        if trial.gain > -_FOLLOWING_SLACK:
            is_alone = all(
                rival[key].text == trial.text for rival in rivals if key in rival and rival[key].is_whole
            )
            is_better = best.written in (UTF8, *_LATIN_SETS) or _spoils_nothing(texts[key], trial)
            readings[key] = Reading(
                mistake, trial.text, trial.is_whole and is_enough and is_alone and is_better
            )
    return best, readings


def _is_enough_to_mend(way: _Way, gain: int, mended: str) -> bool:
    """An edit needs more evidence than a doubt. Three Greek letters could have come from anything."""
    if (way.written, way.read_as.encoding) in _TELLING:
        return True
    if way.written == UTF8:
        return gain >= _ENOUGH_GAIN + 2 * _rarity(way)
    return gain >= _ENOUGH_GAIN + _MORE_TO_MEND + 2 * _rarity(way) and len(GREEK_LETTER.findall(mended)) > 3


def _spoils_nothing(text: str, trial: _Trial) -> bool:
    """Tell that no sound word, such as a French one beside garbled Greek, would change with the rest."""
    if trial.gain < 0 or _GREEK_IN_LATIN.search(trial.text) or _CAPITAL_IN_WORD.search(trial.text):
        return False
    before, after = (costs_of(normalize(each, "nfc").split(" ")) for each in (text, trial.text))
    changes = (new - old for (old, _), (new, _) in zip(before, after, strict=False))
    return len(before) != len(after) or max(changes) < _SOUND_WORD


def _rarity(way: _Way) -> int:
    return _RARITY.get(way.written, _RARE) + _RARITY.get(way.read_as.encoding, _RARE)


def _name(encoding: str) -> str:
    family = "ISO " if encoding.startswith("iso") else "Windows-" if encoding.startswith("cp125") else "DOS "
    return _NAMES.get(encoding) or family + encoding.lstrip("isocp")
