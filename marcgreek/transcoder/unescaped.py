"""ASCII typed inside a Greek run without escaping back.

ISO 5428 has no digits, comma or full stop. Most of them fall on unassigned positions, which
makes them certain, but 0-5 are « » “ ” ʹ ͵ and the square brackets are Χ and Ω.
"""

import re
from itertools import groupby, pairwise

from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.iso5428 import ISO_5428
from marcgreek.charsets.marc8 import ASCII
from marcgreek.finding_codes import Notes
from marcgreek.transcoder import latin_words
from marcgreek.transcoder.iso2022 import Run

_PUNCTUATION = re.compile(rb"[(-/:<->]+")
_UNASSIGNED = re.compile(rb"[(-/6-:<->]")
_DIGITS = re.compile(rb"[0-9]+")
# In a closed run, every rule below starts from one of these.
_MAY_NOT_BE_GREEK = re.compile(
    b"|".join(trigger.pattern for trigger in (_UNASSIGNED, _DIGITS, latin_words.NOT_GREEK_SPELLING))
)
# Once a run is known to hold ASCII, these are likelier to be ASCII too.
_LIKELY_ASCII = re.compile(
    rb"(?<![A-~])\[(?=[0-9.])|(?<=[0-9.?-])[\]?]|(?<=[a-~])[!\]](?![!-'A-~])|(?<= )[&;](?![!-'A-~])"
    rb"|(?<=[b-eikm-qsv-xz-|])'(?= )|(?<![A-~])\[(?=[^\[\]]{1,200}[a-~0-9.?-]\](?![!-'A-~]))"
)
SPACED_SEMICOLON = b" ;"
# The endings of 2ος, 5η and their like.
_ORDINAL_ENDING = re.compile(rb"(?:r[wpyl]?|ryw|j[wp]?|a|fw|\}p)(?![!-'4A-~])")
_OPENING_SIGNS = re.compile(rb"[02]{0,3}5?")
_CLOSING_SIGNS = re.compile(rb"4?[13]{0,3}")
_AFTER_LATIN_WORD = re.compile(rb"[ -?]{1,40}(?:$|(?<![!-'025]))")
_OPENER_OF = {ord("1"): ord("0"), ord("3"): ord("2")}


def _is_letter(byte: bytes) -> bool:
    return b"A" <= byte <= b"~" or b"!" <= byte <= b"'" or byte >= b"\x80"


class GreekRunReader:
    """Decodes the left-half Greek runs of one field, remembering its open quotations."""

    def __init__(self) -> None:
        self._open_quotes: set[int] = set()

    def decode(self, run: Run, notes: Notes, *, was_escaped: bool) -> str:
        data = run.data
        if run.is_closed and was_escaped and not _MAY_NOT_BE_GREEK.search(data):
            return decode_halves(data, ISO_5428, run.right)
        is_sloppy = not was_escaped or _UNASSIGNED.search(data) is not None
        is_ascii = bytearray(len(data))
        if is_sloppy or _may_hold_latin(run):
            spans = latin_words.latin_spans(
                data, is_valid=run.is_closed and not is_sloppy, was_escaped=was_escaped
            )
            _mark_latin(data, spans, is_ascii, notes)
        self._mark_numbers(data, is_ascii, notes, is_sloppy)
        if is_sloppy:
            _mark(_PUNCTUATION, data, is_ascii, notes, "unescaped-punctuation")
        if any(is_ascii) or (not run.is_closed and SPACED_SEMICOLON in data):
            _mark(_LIKELY_ASCII, data, is_ascii, notes, "uncertain-character")
        if not any(is_ascii):
            return decode_halves(data, ISO_5428, run.right)
        pieces, start = [], 0
        for flag, group in groupby(is_ascii):
            end = start + len(list(group))
            pieces.append(decode_halves(data[start:end], ASCII if flag else ISO_5428, run.right))
            start = end
        return "".join(pieces)

    def _mark_numbers(self, data: bytes, is_ascii: bytearray, notes: Notes, is_sloppy: bool) -> None:
        last_closer = {opener: data.rfind(closer) for closer, opener in _OPENER_OF.items()}
        for match in _DIGITS.finditer(data):
            start, end = match.span()
            if is_ascii[start]:
                continue
            closes_later = last_closer.get(data[start], -1) >= end
            if self._is_greek_signs(match, closes_later, is_sloppy):
                self._open_quotes |= {byte for byte in match[0] if byte in b"02"}
                self._open_quotes -= {_OPENER_OF.get(byte) for byte in match[0]}
                continue
            is_certain = end - start > 2 or _UNASSIGNED.search(match[0]) is not None
            if end - start > 1 and data[start] == ord("0") and closes_later:
                self._open_quotes.add(data[start])
                start, is_certain = start + 1, False
            opener = _OPENER_OF.get(data[end - 1], 0)
            if end - start > 1 and opener in self._open_quotes and last_closer[opener] < end:
                self._open_quotes.remove(opener)
                end, is_certain = end - 1, False
            is_ascii[start:end] = b"\1" * (end - start)
            notes["unescaped-number" if is_certain else "uncertain-character"] = ""

    def _is_greek_signs(self, match: re.Match[bytes], closes_later: bool, is_sloppy: bool) -> bool:
        """Evidence: quotes and numeral signs cling to a word on their own side, and quotes pair up."""
        data, digits = match.string, match[0]
        before, after = data[match.start() - 1 : match.start()], data[match.end() : match.end() + 1]
        is_closing = _CLOSING_SIGNS.fullmatch(digits) is not None
        closes_quote = is_closing and _OPENER_OF.get(digits[0]) in self._open_quotes
        if _UNASSIGNED.search(digits):
            return False
        if _is_letter(before) or before in (b"?", b";"):
            return not is_sloppy or closes_quote or (is_closing and digits.startswith(b"4"))
        if _is_letter(after) and _OPENING_SIGNS.fullmatch(digits):
            return digits == b"0" or closes_later or not _ORDINAL_ENDING.match(data, match.end())
        if not before and not is_sloppy and after != b" ":
            # Nobody escapes to Greek in order to write one digit and no word.
            is_signs = is_closing or _OPENING_SIGNS.fullmatch(digits) is not None
            return bool(after) or len(digits) == 1 or (len(digits) == 2 and is_signs)
        if _is_letter(after) or (len(digits) > 1 and (before or not closes_quote)):
            return False
        return closes_quote or (closes_later and not is_sloppy) or (digits == b"0" and not after)


def _may_hold_latin(run: Run) -> bool:
    if latin_words.NOT_GREEK_SPELLING.search(run.data):
        return True
    return not run.is_closed and any(
        latin_words.is_rare_pair(*pair) for pair in set(pairwise(run.data + b" "))
    )


def _mark_latin(data: bytes, spans: list[tuple[int, int]], is_ascii: bytearray, notes: Notes) -> None:
    for start, end in spans:
        # Signs and digits that follow a Latin word go with it, up to the next Greek one.
        trailing = _AFTER_LATIN_WORD.match(data, end)
        end = trailing.end() if trailing else end
        is_ascii[start:end] = b"\1" * (end - start)
        notes["unescaped-latin"] = ""


def _mark(pattern: re.Pattern[bytes], data: bytes, is_ascii: bytearray, notes: Notes, code: str) -> None:
    for match in pattern.finditer(data):
        if not is_ascii[match.start()]:
            is_ascii[match.start() : match.end()] = b"\1" * len(match[0])
            notes[code] = ""
