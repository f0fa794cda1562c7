"""A finding, with what a person needs to decide it."""

from enum import Enum, auto
from typing import NamedTuple

from marcgreek.finding_codes import KINDS
from marcgreek.findings import Finding, Level

# In place of a correction: the text is right as converted.
ACCEPT = ""
CORRECTED, ACCEPTED = "corrected", "accepted"
# Those that a decision settles.
OPEN_CODES = frozenset(code for code, kind in KINDS.items() if kind.level in (Level.DOUBT, Level.LOSS))
# Those that a person must look at, or has decided: all but the plain repairs.
REVIEWED_CODES = {code for code, kind in KINDS.items() if kind.level is not Level.REPAIR} | {
    CORRECTED,
    ACCEPTED,
}
MOST_REPAIRS_OF_A_KIND = 500


class Detail(Enum):
    """How much a report needs of each case. Each step costs time."""

    FINDINGS = auto()
    KEYS = auto()  # and the whole text
    GROUPS = auto()  # all of it, but of plain repairs only the first findings of each kind


class Case(NamedTuple):
    finding: Finding
    key: str = ""
    # These are of what the key stands for, which may be more or less than the finding quotes.
    tag: str | None = None
    subfield: str | None = None
    source: bytes = b""
    text: str = ""
    title: str = ""
    other_reading: str = ""
