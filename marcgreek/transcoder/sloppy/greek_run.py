"""A run of left-half ISO 5428, while the rules for sloppy typing decide which bytes are ASCII."""

from dataclasses import dataclass

from marcgreek.detection.habits import Habits
from marcgreek.finding_codes import Notes
from marcgreek.transcoder.sloppy.patterns import greek_pattern

TO_GREEK, TO_ASCII = b"\x1b(S", b"\x1b(B"

PUNCTUATION, NUMBER, UNCERTAIN = "unescaped-punctuation", "unescaped-number", "uncertain-character"
# A file's habits. Only runs that hold ASCII vote, so an answer alone never turns sound Greek into
# something else without a doubt.
ESCAPING, SLOPPY = "escaping", "sloppy"
ACCENTS, MONOTONIC, POLYTONIC = "accents", "monotonic", "polytonic"
QUESTION_MARK, STANDARD, SEMICOLON = "question mark", "standard", "semicolon"

# Inside a word it is no quote, e.g. Αθήνα
INNER_ACCENT = greek_pattern("{ACUTE}(?<={LETTER}{ACUTE}){SMALL_VOWEL}")
# Among capitals these bytes are likelier to be ASCII, so a small letter is needed, e.g. Ἐν Ἀθήναις
_POLYTONIC_MARK = greek_pattern(
    "[{GRAVE}{PERISPOMENI}{BREATHING}]{MARK}{0,2}(?:{SMALL_VOWEL}|{VOWEL} ?[{MARK}{SMALL}])"
)


def is_polytonic(data: bytes) -> bool:
    return _POLYTONIC_MARK.search(data) is not None


@dataclass(slots=True)
class GreekRun:
    data: bytes
    is_closed: bool  # an escape or shift ends it, not the end of the subfield
    following: bytes  # the next few words of the subfield, escapes and all
    is_sloppy: bool  # its field is known to hold ASCII among Greek
    habits: Habits
    notes: Notes
    ascii_spans: list[tuple[int, int]]

    def read_as_ascii(self, start: int, end: int, code: str) -> None:
        self.ascii_spans.append((start, end))
        self.notes[code] = ""
        self.is_sloppy = self.is_sloppy or code != UNCERTAIN

    def read_sign_as_ascii(self, place: int, *, is_certain: bool = True) -> None:
        self.read_as_ascii(place, place + 1, PUNCTUATION if is_certain else UNCERTAIN)

    def is_well_formed(self) -> bool:
        return self.is_closed and not self.is_sloppy

    def is_in_sloppy_file(self) -> bool:
        return self.is_sloppy or self.habits.ask(ESCAPING) == SLOPPY

    def is_in_sloppy_monotonic(self) -> bool:
        """Tell whether neither the run nor, if it must be asked, the file has polytonic marks."""
        return not is_polytonic(self.data) and (self.is_sloppy or self.habits.ask(ACCENTS) == MONOTONIC)
