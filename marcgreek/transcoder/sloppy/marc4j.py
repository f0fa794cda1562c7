"""Escapes that marc4j misplaces, put back where they belong.

marc4j writes a letter with its escape, and then inserts the letter's marks before both. After a
precomposed letter it also escapes to ASCII, but goes on as if it had not. So ότι after ASCII is

    "  ESC(S  r  ESC(B  xl  ESC(B

Evidence: the mark stands just outside the escape, and ASCII is designated twice running. Where it
is not, the bytes are valid, and are left alone in a file that shows another program's habits.
"""

import re
from collections import Counter

from marcgreek.detection.habits import Habits
from marcgreek.finding_codes import Notes
from marcgreek.records.arrays import between
from marcgreek.records.batch import ESCAPE, Fields
from marcgreek.transcoder.sloppy import latin_words
from marcgreek.transcoder.sloppy.greek_run import INNER_ACCENT, TO_ASCII, TO_GREEK, is_polytonic
from marcgreek.transcoder.sloppy.patterns import CLASSES, greek_pattern, seven_bit
from marcgreek.transcoder.standard.references import REFERENCE_START

_WRITER, _MARC4J, _OTHER = "writer", "marc4j", "another program"
_ANSEL_ACUTE = 0xE2
_TO_SYMBOLS = b"\x1b(g"
# What a letter that takes marks may begin with.
MARKED_LETTER = CLASSES["MARK"] + CLASSES["VOWEL"] + seven_bit("ρΡ")
_LETTER = "{MARK}{0,2}[{VOWEL}ρΡ]"
_GREEK_TEXT = "(?:[ {MARK}{SIGN}{ANO_TELEIA}{QUESTION_MARK}{LETTER}{RIGHT_HALF}]*+(?<!{MARK}))"

_MARK_OUTSIDE = greek_pattern(r"\x1b\(S(?<={MARK}...)(?=[{MARK}{VOWEL}ρΡ])")
# These four mend a marked α, which marc4j takes from the Greek symbols.
_MARK_IN_ESCAPE = greek_pattern(r"\x1b({MARK})(\(S{MARK})")
_SYMBOLS_AFTER_MARKS = greek_pattern(r"(\x1b\(S{MARK}{1,2})\x1b\(g(?={MARK}?α)")
_EARLY_ASCII_AFTER_ALPHA = greek_pattern(r"(\x1b\(S{MARK}{1,3}α)\x1b\(B(?=" + _GREEK_TEXT + r"\x1b\(B)")
_EARLY_ASCII_IN_SYMBOLS = greek_pattern(
    r"((?<={ANSEL_MARK})\x1b\(g{ANSEL_MARK}?α)\x1b\(B(?=[ {GREEK_SYMBOL}{RIGHT_HALF}]*+{MARK}?\x1b)"
)
# e.g. Αθήνα, ότι πολύ λίγοι ήξεραν
_EARLY_ASCII = greek_pattern(
    r"({MARK})\x1b\(S(" + _LETTER + r")\x1b\(B(?=(" + _GREEK_TEXT + r")(\x1b\(B|\x1b|\Z))"
)
# From decomposed text, e.g. 315 σ. : έγχρ. εικ.
_OPENS_WORD = greek_pattern(
    r'(?<![^ ("-])([{ACUTE}{BREATHING}])\x1b\(S(?=(' + _LETTER + "[{MARK}{LETTER}{RIGHT_HALF}]{0,40}))"
)
_ASCII_RUN = re.compile(rb"(?:\A|\x1b\(B)([^\x1b]*)")
_CLOSING_QUOTE = re.compile(rb'"(?:(?<=[^ ("\x1b-]")|(?![\x1b"0-9A-Za-z]))')
# ή, or a word with no mark that has a second syllable or is cut short of one, like έκδ.
_LACKS_ACCENT = greek_pattern("η|{LETTER}{SMALL}*{SMALL_VOWEL}{SMALL}*|{LETTER}{SMALL}{2,}")


def writer_votes(fields: Fields) -> Counter[tuple[str, str]]:
    """Count what only marc4j writes, ESC ( g, and what it never does.

    That is an accent just inside the escape to Greek or an ANSEL one just before it, and a reference.
    """
    if ESCAPE not in fields.data:
        return Counter()
    escapes = fields.controls.compress(fields.control_bytes == ESCAPE)
    before, final, first = (fields.array.take(escapes + step) for step in (-1, 2, 3))
    is_accented = (final == TO_GREEK[-1]) & ((first == CLASSES["ACUTE"][0]) | (before == _ANSEL_ACUTE))
    is_accented &= ~between(before, min(CLASSES["MARK"]), max(CLASSES["MARK"]))  # the second of two marks
    standard = int(is_accented.sum()) + len(fields.find(REFERENCE_START))
    own = int(((final == _TO_SYMBOLS[-1]) & (fields.array.take(escapes + 1) == _TO_SYMBOLS[1])).sum())
    return +Counter({(_WRITER, _MARC4J): own, (_WRITER, _OTHER): standard})


def mend_escapes(data: bytes, habits: Habits, notes: Notes) -> bytes:
    mended = data
    if _TO_SYMBOLS in data:
        mended = _MARK_IN_ESCAPE.sub(b"\x1b\\2\\1", mended)
        mended = _SYMBOLS_AFTER_MARKS.sub(rb"\1", mended)
        mended = _EARLY_ASCII_AFTER_ALPHA.sub(rb"\1", mended)
        mended = _EARLY_ASCII_IN_SYMBOLS.sub(rb"\1", mended)
    if _MARK_OUTSIDE.search(mended):
        # Only ASCII designated twice running is invalid. The rest is also what yaz writes for "είναι".
        may_be_marc4j = _TO_SYMBOLS in data or (REFERENCE_START not in data and habits.ask(_WRITER) != _OTHER)
        mended = _EARLY_ASCII.sub(lambda match: _stay_in_greek(match, notes, may_be_marc4j), mended)
        mended = _take_marks_in(mended, notes) if may_be_marc4j else mended
    if mended != data:
        notes["misplaced-escape"] = ""
    return mended


def _stay_in_greek(match: re.Match[bytes], notes: Notes, may_be_marc4j: bool) -> bytes:
    mark, letter, rest, next_escape = match.groups()
    if next_escape != TO_ASCII:
        # Another set follows, or the last escape was trimmed off: only the spelling is left to go by.
        goes_on_in_greek = (
            may_be_marc4j and rest.strip() and latin_words.is_surely_greek(mark + letter + rest)
        )
        if not goes_on_in_greek:
            return match[0]
        notes["unescaped-greek"] = ""
    return TO_GREEK + mark + letter


def _take_marks_in(data: bytes, notes: Notes) -> bytes:
    """From decomposed text only the mark is out of place, and it could be a real quote, % or &.

    Evidence: the word lacks just that mark, and the closing quotes have enough others to pair with.
    """
    in_ascii = b"\x1b".join(_ASCII_RUN.findall(data))
    acute = CLASSES["ACUTE"]
    openings = list(_OPENS_WORD.finditer(data))
    accents = {each.start() for each in openings if each[1] == acute and _LACKS_ACCENT.fullmatch(each[2])}
    leaves_quote_unpaired = in_ascii.count(b'"') - len(accents) < 2 * len(_CLOSING_QUOTE.findall(in_ascii))
    if leaves_quote_unpaired:
        accents.clear()
    has_breathings = is_polytonic(data)

    def take_in(match: re.Match[bytes]) -> bytes:
        is_mark = match.start() in accents if match[1] == acute else has_breathings
        return TO_GREEK + match[1] if is_mark else match[0]

    mended = _OPENS_WORD.sub(take_in, data)
    # The text may be one that was typed without accents.
    took_only_accents = mended != data and not has_breathings and not INNER_ACCENT.search(data)
    if took_only_accents:
        notes["unescaped-greek"] = ""
    return mended
