"""Escapes that marc4j misplaces, put back where they belong.

marc4j writes a letter with its escape, and then inserts the letter's marks before both. After a
precomposed letter it also escapes to ASCII, but goes on as if it had not. So ότι after ASCII is

    "  ESC(S  r  ESC(B  xl  ESC(B

Evidence: the mark stands just outside the escape, and ASCII is designated twice running.
"""

import re

from marcgreek.finding_codes import Notes
from marcgreek.transcoder.sloppy import latin_words
from marcgreek.transcoder.sloppy.greek_run import INNER_ACCENT, MARKS, SMALL_VOWELS, VOWELS, is_polytonic

_GREEK, _ASCII, _SYMBOLS = b"\x1b(S", b"\x1b(B", b"\x1b(g"
# What a letter that takes marks may begin with.
MARKED_LETTER = MARKS + SMALL_VOWELS + b"AFJLRY]uU"
_LETTER = rb"[!-']{0,2}[%buU]" % VOWELS
_GREEK_TEXT = rb"(?:[ -'0-5;?A-~\x80-\xff]*+(?<![!-']))"

_MARK_OUTSIDE = re.compile(rb"\x1b\(S(?<=[!-']...)(?=[%b])" % re.escape(MARKED_LETTER))
_MARK_IN_ESCAPE = re.compile(rb"\x1b([!-'])(\(S[!-'])")
_SYMBOLS_AFTER_MARKS = re.compile(rb"(\x1b\(S[!-']{1,2})\x1b\(g(?=[!-']?a)")
_EARLY_ASCII_AFTER_ALPHA = re.compile(rb"(\x1b\(S[!-']{1,3}a)\x1b\(B(?=%b\x1b\(B)" % _GREEK_TEXT)
_EARLY_ASCII_IN_SYMBOLS = re.compile(
    rb"((?<=[\xe0-\xfe])\x1b\(g[\xe0-\xfe]?a)\x1b\(B(?=[ abc\x80-\xff]*+[!-']?\x1b)"
)
_EARLY_ASCII = re.compile(rb"([!-'])\x1b\(S(%b)\x1b\(B(?=(%b)(\x1b\(B|\x1b|\Z))" % (_LETTER, _GREEK_TEXT))
_OPENS_WORD = re.compile(rb"(?<![^ (\"-])([\"%%&])\x1b\(S(?=(%b[!-'A-~\x80-\xff]{0,40}))" % _LETTER)
_ASCII_RUN = re.compile(rb"(?:\A|\x1b\(B)([^\x1b]*)")
_CLOSING_QUOTE = re.compile(rb'"(?:(?<=[^ ("\x1b-]")|(?![\x1b"0-9A-Za-z]))')
# ή, or a word with no mark that has a second syllable or is cut short of one, like έκδ.
_LACKS_ACCENT = re.compile(rb"j|[A-~][a-~]*[%b][a-~]*|[A-~][a-~]{2,}" % SMALL_VOWELS)


def mend_escapes(data: bytes, notes: Notes) -> bytes:
    mended = data
    if _SYMBOLS in data:
        mended = _MARK_IN_ESCAPE.sub(b"\x1b\\2\\1", mended)
        mended = _SYMBOLS_AFTER_MARKS.sub(rb"\1", mended)
        mended = _EARLY_ASCII_AFTER_ALPHA.sub(rb"\1", mended)
        mended = _EARLY_ASCII_IN_SYMBOLS.sub(rb"\1", mended)
    if _MARK_OUTSIDE.search(mended):
        mended = _EARLY_ASCII.sub(lambda match: _stay_in_greek(match, notes), mended)
        mended = _take_marks_in(mended, notes)
    if mended != data:
        notes["misplaced-escape"] = ""
    return mended


def _stay_in_greek(match: re.Match[bytes], notes: Notes) -> bytes:
    mark, letter, rest, next_escape = match.groups()
    if next_escape != _ASCII:
        # Another set follows, or the last escape was trimmed off: only the spelling is left to go by.
        if not latin_words.is_surely_greek(mark + letter + rest) or not rest.strip():
            return match[0]
        notes["unescaped-greek"] = ""
    return _GREEK + mark + letter


def _take_marks_in(data: bytes, notes: Notes) -> bytes:
    """From decomposed text only the mark is out of place, and it could be a real quote, % or &.

    Evidence: the word lacks just that mark, and the closing quotes have enough others to pair with.
    """
    in_ascii = b"\x1b".join(_ASCII_RUN.findall(data))
    openings = list(_OPENS_WORD.finditer(data))
    accents = {each.start() for each in openings if each[1] == b'"' and _LACKS_ACCENT.fullmatch(each[2])}
    if in_ascii.count(b'"') - len(accents) < 2 * len(_CLOSING_QUOTE.findall(in_ascii)):
        accents.clear()
    has_breathings = is_polytonic(data)

    def take_in(match: re.Match[bytes]) -> bytes:
        is_mark = match.start() in accents if match[1] == b'"' else has_breathings
        return _GREEK + match[1] if is_mark else match[0]

    mended = _OPENS_WORD.sub(take_in, data)
    if mended != data and not has_breathings and not INNER_ACCENT.search(data):
        notes["unescaped-greek"] = ""  # the text may be one that was typed without accents
    return mended
