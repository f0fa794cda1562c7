"""Whether [ and ] in a Greek run are brackets, or the Χ and Ω that ISO 5428 has there.

Evidence: brackets pair up, and the words at their edges are better spelt without those letters.
"""

import re

from marcgreek.transcoder.sloppy.greek_run import UNCERTAIN, GreekRun
from marcgreek.transcoder.sloppy.latin_words import greek_cost

# The group is the word that it may open.
_BRACKET = re.compile(rb"\[(?<![!#-'A-~]\[)(?=([!-'A-~]{0,40}))|\](?<=[^ ]\])(?![#-&A-~]|\"[A-~])")
# A number, an ellipsis, a capital before small letters, or a consonant that never follows Χ.
# Or the commonest designations of material, ΗΛΕΚΤΡΟΝΙΚΟΣ ΠΟΡΟΣ and ΗΧΟΓΡΑΦΗΣΗ.
_NEVER_AFTER_CHI = re.compile(rb"[0-9?]|\.\.|[!-']*[A-^][!-']*[a-~]|[b-eimqsvz-|]|JNFMXU|J\[RDU")
# Anything but a capital, or the full stop of an initial.
_NEVER_BEFORE_OMEGA = re.compile(rb"(?<=[0-9?!)a-~-])|(?<=[0-9a-~.]\.)|(?<=\.)(?!\]\.)")
_CLOSES_IN_ASCII = re.compile(rb"\x1b\(B[0-9A-Za-z][^[]*\]")
_AFTER_BREAK = re.compile(rb"\A|(?<=[,.:;=/] )")
_BEFORE_BREAK = re.compile(rb" ?(?:[(),.:;=/0-9-]|\Z)")
_LAST_WORD = re.compile(rb"[!-'A-~]*\Z")
_LONGEST_WORD = 40
# In bits, set with benchmarks/real_text.py.
_LIKELY_LEAD, _SURE_LEAD, _LEAD_IN_VALID_RUN = 6, 12, 24
_AT_BREAK, _MID_ELEMENT = 4, 12  # what a cataloguer supplies is mostly a whole element
_CERTAIN = 100


def find_brackets(run: GreekRun) -> None:
    data = run.data
    openers: list[tuple[int, int]] = []
    for match in _BRACKET.finditer(data):
        place, word = match.start(), match[1]
        if word is not None:
            is_certain = _NEVER_AFTER_CHI.match(data, place + 1) or (
                place + 1 == len(data)
                and b"[" not in run.open_quotes
                and _CLOSES_IN_ASCII.match(run.following)
            )
            lead = _lead(b"[" + word, word) + _AT_BREAK * bool(_AFTER_BREAK.match(data, place))
            openers.append((_CERTAIN if is_certain else lead, -place))
        elif _read_pair(run, sorted(openers, reverse=True), place):
            openers = []
        else:
            del openers[:-1]
    for lead, place in openers if run.is_sloppy else ():
        if lead == _CERTAIN:
            run.read_sign_as_ascii(-place)
            run.open_quotes.add(b"[")


def _read_pair(run: GreekRun, openers: list[tuple[int, int]], closer: int) -> bool:
    """Read a closing bracket with the likeliest opening one, if together they are likely enough."""
    if _NEVER_BEFORE_OMEGA.match(run.data, closer):
        lead = _CERTAIN
    else:
        found = _LAST_WORD.search(run.data, max(closer - _LONGEST_WORD, 0), closer)
        word = found[0].removeprefix(b"[") if found else b""
        lead = _lead(word + b"]", word)
    if b"[" in run.open_quotes or not openers:
        lead += _SURE_LEAD * (b"[" in run.open_quotes)
        is_bracket = lead >= (_LIKELY_LEAD if b"[" in run.open_quotes else _CERTAIN)
        is_last = not run.is_closed or (lead >= _CERTAIN and run.following == b"\x1b(B")
        if is_bracket and (run.is_sloppy or (b"[" in run.open_quotes and is_last)):
            run.read_sign_as_ascii(closer, is_certain=lead >= _SURE_LEAD)
            run.open_quotes.discard(b"[")
        return is_bracket
    (opener_lead, opener), *others = openers
    lead += opener_lead - (0 if _BEFORE_BREAK.match(run.data, closer + 1) else _MID_ELEMENT)
    if lead < (_LIKELY_LEAD if run.is_sloppy else _LEAD_IN_VALID_RUN if run.is_closed else _SURE_LEAD):
        if lead > 0 and run.is_sloppy:
            run.notes[UNCERTAIN] = ""
        return False
    is_certain = lead >= (_SURE_LEAD + _AT_BREAK if run.is_sloppy else _LEAD_IN_VALID_RUN)
    has_rival = bool(others) and others[0][0] > opener_lead - _AT_BREAK // 2
    run.read_sign_as_ascii(-opener, is_certain=is_certain and not has_rival)
    run.read_sign_as_ascii(closer, is_certain=is_certain)
    return True


def _lead(with_letter: bytes, without: bytes) -> int:
    return greek_cost(with_letter) - greek_cost(without) if without else 0
