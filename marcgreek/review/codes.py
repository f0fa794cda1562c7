"""The finding codes, by what a person does with them."""

from marcgreek.finding_codes import KINDS, RawFinding
from marcgreek.findings import Level

CORRECTED, ACCEPTED = "corrected", "accepted"
# Those that nobody need look at, and nobody has decided.
PLAIN_REPAIRS = {code for code, kind in KINDS.items() if kind.level is Level.REPAIR} - {CORRECTED, ACCEPTED}


def accepted(found: RawFinding) -> RawFinding:
    return found._replace(
        code=ACCEPTED, detail=f"{found.code}: {found.detail}" if found.detail else found.code
    )


def before_accepting(found: RawFinding) -> RawFinding:
    if found.code != ACCEPTED:
        return found
    code, _, detail = found.detail.partition(": ")
    return found._replace(code=code, detail=detail)
