"""The matcher that pairs quotes and brackets through a field.

Each kind of pair gives its evidence as a stream of signs. The matcher alone chooses among the openers,
decides whether a pair is likely enough, and knows what is open. A lead is by how many bits ASCII is
likelier than Greek.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from marcgreek.transcoder.sloppy.greek_run import TO_ASCII, UNCERTAIN, GreekRun

BRACKETS, STRAIGHT_QUOTES, GUILLEMETS, CURLY_QUOTES = "[]", '""', "«»", "“”"

# In bits, set with benchmarks/real_text.py.
_LIKELY_LEAD, _SURE_LEAD, _SURE_PAIR_LEAD, _LEAD_IN_VALID_RUN = 6, 12, 16, 24
CLEAR_MARGIN = 2  # an opener with less than this over the next is a guess
CERTAIN = 100

_BRACKET_OR_QUOTE = re.compile(rb'[]["]')


class Opener(NamedTuple):
    """A byte that may be an opening sign in ASCII. It waits for a closer."""

    pair: str
    place: int
    lead: int
    needs_no_closer: bool
    is_guess: bool = False  # even if a closer is certain


class Closer(NamedTuple):
    """A byte that may be a closing sign in ASCII."""

    pair: str
    place: int
    lead_in_pair: int  # added to that of an opener in its run
    lead_alone: int
    is_invalid_greek: bool = False


class Settled(NamedTuple):
    """A sign whose reading is known already, so that it only opens or closes its pair."""

    pair: str
    opens: bool


Sign = Opener | Closer | Settled


class PairMatcher:
    """Serves all the runs of a field, since a pair may open in one and close in another."""

    def __init__(self) -> None:
        self._open: set[str] = set()

    def is_open(self, pair: str) -> bool:
        return pair in self._open

    def has_open_pair(self) -> bool:
        return bool(self._open)

    def note_ascii(self, data: bytes) -> None:
        """Note a bracket or quote that opens in ASCII, since it may be closed in Greek."""
        for sign in _BRACKET_OR_QUOTE.findall(data):
            if sign == b'"':
                self._set(STRAIGHT_QUOTES, opens=not self.is_open(STRAIGHT_QUOTES))
            else:
                self._set(BRACKETS, opens=sign == b"[")

    def match(self, run: GreekRun, signs: Iterable[Sign]) -> None:
        """Take the signs one at a time, so that the evidence for each can ask what is open by then."""
        waiting: list[Opener] = []
        for sign in signs:
            if isinstance(sign, Settled):
                self._set(sign.pair, opens=sign.opens)
            elif isinstance(sign, Opener):
                waiting.append(sign)
            else:
                opens_here = bool(waiting) and not self.is_open(sign.pair)
                closes = _read_pair(run, waiting, sign) if opens_here else self._read_closer(run, sign)
                # After a closer that was a letter, only the nearest opener is still in question.
                waiting = [] if closes else waiting[-1:]
        for opener in waiting if run.is_sloppy else ():
            if opener.needs_no_closer:
                run.read_sign_as_ascii(opener.place)
                self._set(opener.pair, opens=True)

    def _set(self, pair: str, *, opens: bool) -> None:
        if opens:
            self._open.add(pair)
        else:
            self._open.discard(pair)

    def _read_closer(self, run: GreekRun, closer: Closer) -> bool:
        """Tell whether it closes with no opener in its run, and read it so if the run allows ASCII."""
        is_open = self.is_open(closer.pair)  # e.g. [νέα σειρά]
        lead = closer.lead_alone + _SURE_LEAD * is_open
        if lead < (_LIKELY_LEAD if is_open else CERTAIN):
            return False
        precedes_last_escape = lead >= CERTAIN and run.following == TO_ASCII
        may_be_ascii = closer.is_invalid_greek or not run.is_closed or precedes_last_escape
        if run.is_sloppy or (is_open and may_be_ascii):
            run.read_sign_as_ascii(closer.place, is_certain=lead >= _SURE_LEAD)
            self._set(closer.pair, opens=False)
        return True


def _read_pair(run: GreekRun, openers: list[Opener], closer: Closer) -> bool:
    """Read a closer with the likeliest opener, if together they are likely enough."""
    opener, *others = sorted(openers, key=lambda each: -each.lead)
    lead = opener.lead + closer.lead_in_pair
    if run.is_sloppy:
        likely, sure = _LIKELY_LEAD, _SURE_PAIR_LEAD
    else:
        likely, sure = _LEAD_IN_VALID_RUN if run.is_closed else _SURE_LEAD, _LEAD_IN_VALID_RUN
    if lead < likely:
        is_near_miss = lead > 0 and run.is_sloppy  # e.g. Χίος, Κως : ΑΝΩ ΧΩΡΑ
        if is_near_miss:
            run.notes[UNCERTAIN] = ""
        return False
    is_certain = lead >= sure  # e.g. [Αθήνα] : Εστία, [199-?]
    has_rival = bool(others) and opener.lead - others[0].lead < CLEAR_MARGIN
    is_guess = opener.is_guess or has_rival
    run.read_sign_as_ascii(opener.place, is_certain=is_certain and not is_guess)
    run.read_sign_as_ascii(closer.place, is_certain=is_certain)
    return True
