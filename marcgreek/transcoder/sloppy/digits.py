"""Whether 0-5 in a Greek run are digits, or the signs « » “ ” ʹ ͵ that ISO 5428 has there.

Evidence: a sign clings to a word on its own side, and quotes pair up.
"""

import re
from collections.abc import Iterator

from marcgreek.transcoder.sloppy.greek_run import NUMBER, TO_ASCII, UNCERTAIN, GreekRun
from marcgreek.transcoder.sloppy.pairing import CURLY_QUOTES, GUILLEMETS, PairMatcher, Settled
from marcgreek.transcoder.sloppy.patterns import CLASSES, greek_pattern, seven_bit

_OPENING_GUILLEMET, _CLOSING_GUILLEMET, _ALPHA = seven_bit("«"), seven_bit("»"), seven_bit("α")
_OPENED_BY = {seven_bit(pair[0]): pair for pair in (GUILLEMETS, CURLY_QUOTES)}
_CLOSED_BY = {seven_bit(pair[1]): pair for pair in (GUILLEMETS, CURLY_QUOTES)}

_DIGITS = re.compile(rb"[0-9]+")
_SIGNS = greek_pattern("{SIGN}+")
_OPENING_SIGNS = greek_pattern("[«“]{0,3}{LOWER_KERAIA}?")
_CLOSING_SIGNS = greek_pattern("{KERAIA}?[»”]{0,3}")
# A lone Χ or Ω beside a number is a bracket, and a lone mark an apostrophe, quote or per cent sign.
_WORD_START = greek_pattern("{MARK}{0,3}(?:[Α-ΨϠ{SMALL}{RIGHT_HALF}]|Ω[{MARK}{LETTER}])")
_WORD_END = greek_pattern("(?<=[Α-ΦΨΩϠ{SMALL}{RIGHT_HALF}{QUESTION_MARK}{ANO_TELEIA}])|(?<={LETTER}[!'Χ])")
_MAY_BE_SIGN = greek_pattern(
    r"{SIGN}(?:(?=[{MARK}Α-ΨϠ-\xff]|Ω[{MARK}{LETTER}])"  # before a word
    r"|(?<=[{MARK}{ANO_TELEIA}{QUESTION_MARK}Α-\xff].)"  # after one
    r"|(?<=«)(?<![0-9]«))"  # no number opens with a zero
)
_ORDINAL_ENDING = greek_pattern("(?:ο[ςνυι]?|ους|η[ςν]?|α|ες|ων|Ο[ΣΝΥΙ]?|Η[ΣΝ]?)(?![{MARK}{KERAIA}{LETTER}])")
# The next quote of a kind that clings to a word. The group is set if it closes.
_NEXT_QUOTE = {
    pair: greek_pattern(
        "(?<![0-9{LETTER}])" + pair[0] + "[«“{LOWER_KERAIA}]?[{MARK}{LETTER}]"
        r"|((?:{LETTER}[.!?;)]{0,3}[»”{KERAIA}]?| (?=.\Z))" + pair[1] + "(?![«“{LOWER_KERAIA}6-9{LETTER}]))"
    )
    for pair in (GUILLEMETS, CURLY_QUOTES)
}
# Longer than a sentence; looking further would take quadratic time.
_LONGEST_QUOTATION = 400


def has_only_numbers(run: GreekRun, pairs: PairMatcher) -> bool:
    """Tell cheaply that no digit of a sloppy run can be a sign: none touches a word or could be a quote."""
    return run.is_sloppy and not pairs.has_open_pair() and not _MAY_BE_SIGN.search(run.data)


def find_numbers(run: GreekRun, pairs: PairMatcher, *, follows_text: bool) -> None:
    """Find the digits. With `follows_text`, no space comes between the run and the one before."""
    pairs.match(run, _quotes(run, pairs, follows_text))


def _quotes(run: GreekRun, pairs: PairMatcher, follows_text: bool) -> Iterator[Settled]:
    """Settle each quote where it stands, since a number may make the run sloppy for those after it."""
    for match in _DIGITS.finditer(run.data):
        if _SIGNS.fullmatch(match[0]) and _are_signs(run, pairs, match, follows_text):
            for place in range(*match.span()):
                sign = run.data[place : place + 1]
                if pair := _OPENED_BY.get(sign) or _CLOSED_BY.get(sign):
                    yield Settled(pair, opens=sign in _OPENED_BY)
        else:
            yield from _read_number(run, pairs, *match.span())


def _closes_later(data: bytes, pair: str | None, start: int) -> bool:
    found = pair and _NEXT_QUOTE[pair].search(data, start, start + _LONGEST_QUOTATION)
    return bool(found and found[1])


def _are_signs(run: GreekRun, pairs: PairMatcher, match: re.Match[bytes], follows_text: bool) -> bool:
    data, digits, (start, end) = run.data, match[0], match.span()
    before, after = data[start - 1 : start], data[end : end + 1]
    is_single = len(digits) == 1
    is_closing = _CLOSING_SIGNS.fullmatch(digits) is not None
    pair = _CLOSED_BY.get(digits[:1])
    closes_quote = is_closing and pair is not None and pairs.is_open(pair)  # e.g. «Αθήνα.»
    if start and _WORD_END.match(data, start):
        return closes_quote or _are_signs_after_word(run, digits, before, is_closing)
    opens_valid_run = not before and not run.is_sloppy
    closes_previous_run = opens_valid_run and follows_text and is_closing  # e.g. το «1821»
    if closes_previous_run:
        return True
    if _WORD_START.match(data, end):
        return _are_signs_before_word(data, digits, end)
    if opens_valid_run and after != b" ":
        # Nobody escapes to Greek in order to write one digit and no word.
        is_two_signs = len(digits) == 2 and (is_closing or _OPENING_SIGNS.fullmatch(digits) is not None)
        return bool(after) or is_single or is_two_signs
    if closes_quote:
        may_stand_apart = is_single or not before  # e.g. « Αθήνα »
        return may_stand_apart and not _closes_later(data, pair, end)
    is_lone_guillemet = digits == _OPENING_GUILLEMET and before in b" "  # e.g. « Αθήνα »
    return is_lone_guillemet and (_opens_next_run(run, end) or _closes_later(data, GUILLEMETS, end))


def _are_signs_after_word(run: GreekRun, digits: bytes, before: bytes, is_closing: bool) -> bool:
    if not run.is_sloppy:
        return is_closing or len(digits) == 1
    ends_numeral = is_closing and digits[:1] == CLASSES["KERAIA"]  # e.g. “ναι”, ͵αωκαʹ, 1984
    # Its quotation may have opened in another field, e.g. θα ανακοινωθούν στις 21 Ιουνίου».
    is_guillemet_after_small = digits == _CLOSING_GUILLEMET and before >= _ALPHA
    return ends_numeral or is_guillemet_after_small


def _are_signs_before_word(data: bytes, digits: bytes, end: int) -> bool:
    if not _OPENING_SIGNS.fullmatch(digits):
        return False  # e.g. Οδηγός, έκδοση 3η
    pair = _OPENED_BY.get(digits[:1])
    opens_quote = digits == _OPENING_GUILLEMET or _closes_later(data, pair, end)  # e.g. “ο” και “η πόλη”
    if opens_quote:
        return True
    is_ordinal = _ORDINAL_ENDING.match(data, end)  # e.g. ο 20ος αιώνας
    is_unlike_number = len(digits) == 1 or pair == GUILLEMETS  # e.g. ͵αωκαʹ
    return is_unlike_number and not is_ordinal


def _opens_next_run(run: GreekRun, end: int) -> bool:
    """Tell whether a quote before an escape belongs to the text in the next set."""
    precedes_escape = run.is_closed and end == len(run.data)  # e.g. Οδηγός, για το «Windows», 1995
    precedes_word = run.following[len(TO_ASCII) : len(TO_ASCII) + 1].isalnum()
    return precedes_escape and (precedes_word or not run.is_sloppy)


def _read_number(run: GreekRun, pairs: PairMatcher, start: int, end: int) -> Iterator[Settled]:
    """Read digits, less a quote at either end of them."""
    data, code = run.data, NUMBER
    has_leading_zero = end - start > 1 and data.startswith(b"0", start) and data[start - 1 : start] in b" ("
    if has_leading_zero:
        is_quoted = end - start > 3 and data.endswith(_CLOSING_GUILLEMET, 0, end)  # e.g. το «1821»
        if is_quoted or _closes_later(data, GUILLEMETS, end):
            yield Settled(GUILLEMETS, opens=True)
            start, code = start + 1, UNCERTAIN
    pair = _CLOSED_BY.get(data[end - 1 : end])
    if pair and end - start > 1:
        closes_quote = pairs.is_open(pair) and not _closes_later(data, pair, end)  # e.g. «Ιστορία 1821»
        if closes_quote:
            yield Settled(pair, opens=False)
            end, code = end - 1, UNCERTAIN
    may_be_sign = end - start == 1 and data[start] in CLASSES["SIGN"]
    clings_to_word = may_be_sign and data[start - 1 : start].isalpha()
    run.read_as_ascii(start, end, UNCERTAIN if clings_to_word else code)
