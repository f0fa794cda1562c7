"""One record's encoding, field by field: first what its own bytes prove, then the verdict."""

import re
from dataclasses import dataclass, field

from marcgreek.charsets.charset import LOST, PREFIXES
from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.encodings import UTF8, name_of, right_half
from marcgreek.charsets.marc8 import ASCII
from marcgreek.detection import utf8, weighing
from marcgreek.detection.evidence import (
    DELIBERATE_LABEL,
    FOREIGN_PAGES,
    EncodingQuestion,
    Jury,
    Reading,
    Vote,
)
from marcgreek.detection.labels import Labels, read_labels
from marcgreek.finding_codes import Notes
from marcgreek.options import AUTO, Options
from marcgreek.record import RawRecord
from marcgreek.spelling.costs import CANDIDATES, GREEK_ENCODINGS, LATIN_ENCODINGS, packed_costs, unpack

# After these escapes the right half may hold any set, so its bytes prove nothing.
_CHANGES_RIGHT_HALF = re.compile(rb"\x1b(?:\$?[)*+-]|[|}~])")
# Subfield codes, and runs in another set, are no part of the words around them.
_NOT_WORDS = re.compile(rb"\x1f[ -~]|(?:\x1b(?:[(,][^B@\x1f]|[$gbpnoNO])|\x0e)[^\x1b\x0f\x1f]*")
_SINGLE_SHIFTED = re.compile(rb"[\x8e\x8f][^\x1f]")
# An accent before a character reference or an escape stands on a letter, whichever it is.
_LETTER_ELSEWHERE = re.compile(rb"&#x[0-9A-Fa-f]{4,6};|(?<=[\xe0-\xfe])(?=\x1b\([^B@])")
# Other encoders escape Greek letters but leave their accents to ANSEL, inside the run or just before it.
_TO_GREEK = rb"\x1b(?:[(,]S|\(?g)"
_GREEK_RUN = re.compile(rb"[\xe0-\xfe]{0,3}%b[^\x1b\x0f\x1f]*" % _TO_GREEK)
_ANSEL_ACCENT = re.compile(rb"(?<![\x80-\xff])[\xe1\xe2\xe8\xfe]{1,3}(?=[A-~]|%b)" % _TO_GREEK)
# ISO 5426's École and Greek ΒELL open with the same pair. Only the first goes on in small letters.
_ACCENTED_INITIAL = re.compile(rb"[\xc1-\xcf][A-Z][a-z]")
_NON_LATIN_WORD = re.compile(f"[\u0386-\u04ff][{PREFIXES}]{{0,3}}[\u0386-\u04ff.]")
_FOREIGN_NAMES = {
    "cp1252": "Western European (Windows-1252)",
    "cp850": "Western European (DOS 850)",
    "cp1251": "Cyrillic (Windows-1251)",
}
# What text in a labelled set that has no model is taken to cost: between real text and noise.
_UNMODELLED_BITS_A_PAIR = 6


@dataclass
class Verdict:
    labels: Labels
    encoding: str
    exceptions: dict[int, str] = field(default_factory=dict)  # the encodings of odd fields, by index
    notes: dict[int, Notes] = field(default_factory=dict)  # by the index of the field to show
    rivals: tuple[str, ...] = ()  # other encodings worth trying, when in doubt


class Examination:
    """Evidence: valid UTF-8, and else the spelling of every word with a byte above 7F."""

    def __init__(self, record: RawRecord, options: Options) -> None:
        self._labels = read_labels(record.leader, record.fields, options.flavour)
        self._label = self._labels.encoding
        self._fields = record.fields
        self._utf8_fields: set[int] = set()
        self._costs: dict[int, tuple[dict[str, int], int]] = {}  # by field: costs, and pairs counted
        self._is_odd_greek = False
        self._high_bytes = b""
        self._forced = UTF8 if record.is_unicode else None if options.encoding == AUTO else options.encoding
        self._outcome = self._weigh()

    @property
    def vote(self) -> Vote | None:
        proved = (
            self._outcome and not (self._forced or self._is_odd_greek) and weighing.vote_of(self._outcome)
        )
        return (self._label, proved) if proved else None

    def _weigh(self) -> Reading | EncodingQuestion | None:
        wide = {index: data for index, (_, data) in enumerate(self._fields) if not data.isascii()}
        if self._is_utf8(wide):
            self._forced = self._forced and UTF8
            return frozenset({UTF8}) if wide else None
        if self._forced:
            return None
        legacy = ((index, data) for index, data in wide.items() if index not in self._utf8_fields)
        words = {i: _words(data, self._labels) for i, data in legacy if not _CHANGES_RIGHT_HALF.search(data)}
        packed = {index: packed_costs(data) for index, data in words.items() if not data.isascii()}
        self._costs = {index: unpack(each) for index, each in packed.items()}
        if not packed:
            return None
        self._high_bytes = b"".join(words.values()).translate(None, weighing.LOW_BYTES)
        costs, pairs = unpack(sum(packed.values()))
        # Each field at its own best, since a record may mix encodings.
        least = sum(min(each.values()) for each, _ in self._costs.values())
        is_greek = min(costs, key=costs.__getitem__) in GREEK_ENCODINGS
        self._is_odd_greek = is_greek and least > weighing.GREEK_BITS_A_PAIR * pairs + weighing.GREEK_SLACK
        fits_nothing = least > weighing.FIT_BITS_A_PAIR * pairs + weighing.FIT_SLACK
        if fits_nothing or (self._is_odd_greek and self._is_valid_as_labelled()):
            return None
        costs.setdefault(self._label, _UNMODELLED_BITS_A_PAIR * pairs)
        return weighing.weigh(costs, self._label, self._high_bytes)

    def _is_utf8(self, wide: dict[int, bytes]) -> bool:
        """Tell whether the whole record is UTF-8; if it is not, note the fields that are."""
        is_valid = all(map(utf8.is_valid, wide.values()))
        if self._forced == UTF8 or (self._label == UTF8 and is_valid):
            return bool(wide) or not self._has_escapes()
        self._utf8_fields = {index for index, data in wide.items() if _is_surely_utf8(data)}
        return is_valid and bool(self._utf8_fields)

    def _has_escapes(self) -> bool:
        return any(b"\x1b" in data for _, data in self._fields)

    def verdict(self, jury: Jury) -> Verdict:
        """Decide. Every record of the block must have cast its vote by now."""
        if self._forced:
            verdict = Verdict(self._labels, self._forced)
        elif page := self._page_behind_valid_utf8(jury):
            verdict = Verdict(self._labels, page)
        elif self._outcome is None:
            verdict = self._by_label()
        else:
            verdict = self._by_spelling(self._outcome, jury)
        if verdict.encoding != UTF8:
            for index in self._utf8_fields:
                verdict.exceptions[index] = UTF8
                verdict.notes.setdefault(index, {})["utf8-field"] = ""
        return verdict

    def _page_behind_valid_utf8(self, jury: Jury) -> str | None:
        """Evidence: the label says UTF-8, but most records near by belie it, and this one reads like them."""
        if self._label != UTF8 or self._costs or not self._outcome:
            return None
        page = weighing.commonest_page(jury.local.encodings)
        wide = [data for _, data in self._fields if not data.isascii()] if page else []
        if not page or any(map(_is_surely_utf8, wide)):
            return None
        costs, pairs = unpack(sum(packed_costs(_words(data, self._labels)) for data in wide))
        return page if costs[page] <= weighing.FIT_BITS_A_PAIR * pairs else None

    def _by_label(self) -> Verdict:
        is_legacy = self._costs or self._has_escapes()
        verdict = Verdict(self._labels, name_of(self._labels.g1) if is_legacy else self._label)
        if self._costs and not self._is_valid_as_labelled():
            self._note(verdict, "unknown-encoding", "It was read as labelled. Name its encoding with --from.")
        return verdict

    def _is_valid_as_labelled(self) -> bool:
        """Odd text is still taken at its label, if someone chose that label and the bytes allow it."""
        is_deliberate = self._label == DELIBERATE_LABEL or self._label not in CANDIDATES
        return is_deliberate and LOST not in decode_halves(self._high_bytes, ASCII, self._labels.g1)

    def _by_spelling(self, outcome: Reading | EncodingQuestion, jury: Jury) -> Verdict:
        reading, runner_up = (
            jury.encoding(outcome) if isinstance(outcome, EncodingQuestion) else (outcome, None)
        )
        verdict = Verdict(self._labels, weighing.pick(reading, self._label))
        if verdict.encoding in FOREIGN_PAGES:
            advice = f"It looks {_FOREIGN_NAMES[verdict.encoding]} and was read so. If that is right, "
            self._note(verdict, "unknown-encoding", advice + f"confirm it with --from {verdict.encoding}.")
        elif self._is_odd_greek:
            advice = f"It was read as {verdict.encoding}, which it is most like. Check it, or use --from."
            self._note(verdict, "unknown-encoding", advice)
        elif runner_up:
            rival = weighing.pick(runner_up, self._label)
            choice = f"it was read as {verdict.encoding}, but could be {rival}"
            self._note(verdict, "uncertain-encoding", choice, rival)
        if runner_up and isinstance(outcome, EncodingQuestion):
            others = (weighing.pick(other, self._label) for other, _ in outcome.readings if other != reading)
            verdict.rivals = tuple(name for name in others if name in CANDIDATES)
        if verdict.encoding in CANDIDATES:
            self._find_strays(verdict)
        return verdict

    def _find_strays(self, verdict: Verdict) -> None:
        """Evidence: one field spelt far better in another encoding than in its record's."""
        if len(self._costs) + len(self._utf8_fields) < 2:
            return
        for index, (costs, pairs) in self._costs.items():
            best = min(costs, key=costs.__getitem__)
            lead = weighing.stray_lead(verdict.encoding, best, self._labels.flavour)
            is_better = costs[verdict.encoding] - costs[best] >= lead
            if is_better and _is_text(self._fields[index][1], best, costs[best] / pairs):
                verdict.exceptions[index] = best
                verdict.notes.setdefault(index, {})["mixed-encodings"] = best

    def _note(self, verdict: Verdict, code: str, detail: str, rival: str | None = None) -> None:
        """Put a note on the field that shows the matter best: where the rival differs, or the fullest."""

        def interest(index: int) -> tuple[bool, int]:
            costs, pairs = self._costs[index]
            return costs.get(rival or verdict.encoding) != costs.get(verdict.encoding), pairs

        verdict.notes[max(self._costs, key=interest)] = {code: detail}


def _is_surely_utf8(data: bytes) -> bool:
    return utf8.is_surely_utf8(data) and not weighing.may_be_capitals(data)


def _words(data: bytes, labels: Labels) -> bytes:
    if labels.g2 or labels.g3:
        data = _SINGLE_SHIFTED.sub(b" ", data)
    if b"\x1b" in data:
        data = _GREEK_RUN.sub(lambda run: b" " + b"e\xe2e " * len(_ANSEL_ACCENT.findall(run[0])), data)
    data = _ACCENTED_INITIAL.sub(lambda match: match[0].lower(), data)
    return _NOT_WORDS.sub(b" ", _LETTER_ELSEWHERE.sub(b"e", data))


def _is_text(data: bytes, encoding: str, bits_a_pair: float) -> bool:
    """Being less bad is not enough: one damaged byte always reads better in some other encoding."""
    text = decode_halves(data, ASCII, right_half(encoding))
    if encoding == UTF8:
        return sum(not char.isascii() for char in text) > 2 * text.count(LOST)
    if bits_a_pair > weighing.FIT_BITS_A_PAIR or LOST in text:
        return False
    return encoding in LATIN_ENCODINGS or _NON_LATIN_WORD.search(text) is not None


def default_sets(labels: Labels, encoding: str, *, has_high_bytes: bool) -> Labels:
    """Return the sets each field starts in: the labelled ones, as far as the encoding bears them out."""
    if encoding != name_of(labels.g1):
        return labels._replace(g0=ASCII, g1=right_half(encoding))
    # Greek on both sides means that the label has put the right half's set in the wrong place.
    return labels._replace(g0=ASCII) if has_high_bytes and labels.g0 is labels.g1 else labels
