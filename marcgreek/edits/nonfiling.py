"""MARC 21 non-filing counts, which count a mark as a character and so change with composition."""

import re
import unicodedata
from collections.abc import Callable

from marcgreek.finding_codes import finding
from marcgreek.findings import Finding
from marcgreek.record import TextField, TextRecord, role_of

# Which indicator holds the count, from 0.
_BIBLIOGRAPHIC = {
    **dict.fromkeys(("130", "630", "730", "740"), 0),
    **dict.fromkeys(("222", "240", "242", "243", "245", "440", "830"), 1),
}
_AUTHORITY = dict.fromkeys(("130", "430", "530"), 1)
_TITLE = re.compile(r"\x1f[at]([^\x1f]*)")


def fix_nonfiling(
    record: TextRecord, counted_in: list[TextField], convert: Callable[[str], str], findings: list[Finding]
) -> TextRecord:
    """Recount. `counted_in` has the fields as first decoded; `convert` repeats what was done since."""
    positions = _AUTHORITY if record.leader[6] == "z" else _BIBLIOGRAPHIC
    fields = []
    for (tag, data), (_, old_data) in zip(record.fields, counted_in, strict=True):
        position = positions.get(role_of(tag, data))
        old_title, title = _TITLE.search(old_data), _TITLE.search(data)
        if position is not None and data[position] in "123456789" and old_title and title:
            old = int(data[position])
            new = _recount(old, old_title[1], title[1], convert)
            if new != old:
                code = "fix-nonfiling" if new <= 9 else "nonfiling-overflow"
                findings.append(
                    finding(code, f"{old} to {new}", tag=tag, source=old_title[1].encode(), text=title[1])
                )
                data = f"{data[:position]}{new if new <= 9 else old}{data[position + 1 :]}"
        fields.append((tag, data))
    return record._replace(fields=fields)


def _recount(count: int, old_title: str, title: str, convert: Callable[[str], str]) -> int:
    cut = count
    # By an older rule the marks on the first filing letter were counted too.
    while 0 < cut < len(old_title) and unicodedata.combining(old_title[cut]):
        cut -= 1
    new = len(convert(old_title[:cut]))
    # A count that did not end before a word was not made by the rule, so it is not ours to move.
    before, after = title[new - 1 : new], title[new : new + 1]
    starts_word = after.strip() and not (before.isalpha() and unicodedata.category(before) != "Lm")
    return new if starts_word else count
