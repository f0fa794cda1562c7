"""Whether 0-5 in a Greek run are digits, or the signs « » “ ” ʹ ͵ that ISO 5428 has there.

Evidence: a sign clings to a word on its own side, and quotes pair up.
"""

import re

from marcgreek.transcoder.sloppy.greek_run import NUMBER, UNCERTAIN, GreekRun

_DIGITS = re.compile(rb"[0-9]+")
_OPENING_SIGNS = re.compile(rb"[02]{0,3}5?")
_CLOSING_SIGNS = re.compile(rb"4?[13]{0,3}")
_SIGNS = re.compile(rb"[0-5]+")
# A lone [ or ] beside a number is a bracket, and a lone mark an apostrophe, quote or per cent sign.
_WORD_START = re.compile(rb"[!-']{0,3}(?:[A-\\^a-~\x80-\xff]|\][!-'A-~])")
_WORD_END = re.compile(rb"(?<=[A-Z\\-^a-~\x80-\xff?;])|(?<=[A-~][!'\[])")
_MAY_BE_SIGN = re.compile(rb"[0-5](?:(?=[!-'A-\\^-\xff]|\][!-'A-~])|(?<=[!-';?A-\xff].)|(?<=0)(?<![0-9]0))")
# The endings of 2ος, 5η, 20ΟΣ and their like.
_ORDINAL_ENDING = re.compile(rb"(?:r[wpyl]?|ryw|j[wp]?|a|fw|\}p|R[VPYL]?|J[VP]?)(?![!-'4A-~])")
_OPENER_OF = {b"1": b"0", b"3": b"2"}
# The next quote of a kind that clings to a word. The group is set if it closes.
_NEXT_QUOTE = {
    opener: re.compile(
        rb"(?<![0-9A-~])%b[025]?[!-'A-~]|((?:[A-~][.!?;)]{0,3}[134]?| (?=.\Z))%b(?![0256-9A-~]))"
        % (opener, closer)
    )
    for closer, opener in _OPENER_OF.items()
}
# Longer than a sentence; looking further would take quadratic time.
_LONGEST_QUOTATION = 400


def has_only_numbers(run: GreekRun) -> bool:
    """Tell cheaply that no digit of a sloppy run can be a sign: none touches a word or could be a quote."""
    return run.is_sloppy and not run.open_quotes and not _MAY_BE_SIGN.search(run.data)


def find_numbers(run: GreekRun, *, follows_text: bool) -> None:
    """Find the digits. With `follows_text`, no space comes between the run and the one before."""
    for match in _DIGITS.finditer(run.data):
        digits = match[0]
        if _SIGNS.fullmatch(digits) and _are_signs(run, match, follows_text):
            for place in range(len(digits)):
                _note_quote(run, digits[place : place + 1])
        else:
            _read_number(run, *match.span())


def _note_quote(run: GreekRun, sign: bytes) -> None:
    if sign in _NEXT_QUOTE:
        run.open_quotes.add(sign)
    elif sign in _OPENER_OF:
        run.open_quotes.discard(_OPENER_OF[sign])


def _closes_later(data: bytes, opener: bytes | None, start: int) -> bool:
    found = opener in _NEXT_QUOTE and _NEXT_QUOTE[opener].search(data, start, start + _LONGEST_QUOTATION)
    return bool(found and found[1])


def _are_signs(run: GreekRun, match: re.Match[bytes], follows_text: bool) -> bool:
    data, digits, (start, end) = run.data, match[0], match.span()
    before, after = data[start - 1 : start], data[end : end + 1]
    is_closing = _CLOSING_SIGNS.fullmatch(digits) is not None
    opener = _OPENER_OF.get(digits[:1])
    closes_quote = is_closing and opener in run.open_quotes
    if start and _WORD_END.match(data, start):
        if not run.is_sloppy and (is_closing or len(digits) == 1):
            return True
        return closes_quote or (is_closing and (digits[:1] == b"4" or (digits == b"1" and before >= b"a")))
    if not before and not run.is_sloppy and follows_text and is_closing:
        return True
    if _WORD_START.match(data, end):
        if not _OPENING_SIGNS.fullmatch(digits):
            return False
        if digits == b"0" or _closes_later(data, digits[:1], end):
            return True
        return not _ORDINAL_ENDING.match(data, end) and (len(digits) == 1 or digits[:1] == b"0")
    if not before and not run.is_sloppy and after != b" ":
        # Nobody escapes to Greek in order to write one digit and no word.
        is_signs = is_closing or _OPENING_SIGNS.fullmatch(digits) is not None
        return bool(after) or len(digits) == 1 or (len(digits) == 2 and is_signs)
    if closes_quote:
        return (len(digits) == 1 or not before) and not _closes_later(data, opener, end)
    # Before an escape, an opening quote belongs to the text in the next set.
    opens_next_run = run.is_closed and not after and (not run.is_sloppy or run.following[3:4].isalnum())
    return digits == b"0" and before in b" " and (opens_next_run or _closes_later(data, digits, end))


def _read_number(run: GreekRun, start: int, end: int) -> None:
    """Read digits, less a quote at either end of them."""
    data, code = run.data, NUMBER
    may_open = data[start] == ord("0") and end - start > 1 and data[start - 1 : start] in b" ("
    if may_open and (_closes_later(data, b"0", end) or (end - start > 3 and data[end - 1] == ord("1"))):
        run.open_quotes.add(b"0")
        start, code = start + 1, UNCERTAIN
    if run.open_quotes and end - start > 1:
        opener = _OPENER_OF.get(data[end - 1 : end])
        if opener in run.open_quotes and not _closes_later(data, opener, end):
            run.open_quotes.remove(opener)
            end, code = end - 1, UNCERTAIN
    if end - start == 1 and data[start] < ord("6") and data[start - 1 : start].isalpha():
        code = UNCERTAIN
    run.read_as_ascii(start, end, code)
