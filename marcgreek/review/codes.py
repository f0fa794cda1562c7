"""The finding codes, by what a person does with them."""

from marcgreek.finding_codes import KINDS
from marcgreek.findings import Level

CORRECTED, ACCEPTED = "corrected", "accepted"
# Those that a decision settles.
OPEN_CODES = frozenset(code for code, kind in KINDS.items() if kind.level in (Level.DOUBT, Level.LOSS))
# Those that nobody need look at, and nobody has decided.
PLAIN_REPAIRS = {code for code, kind in KINDS.items() if kind.level is Level.REPAIR} - {CORRECTED, ACCEPTED}
