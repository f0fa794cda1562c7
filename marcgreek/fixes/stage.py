"""The opt-in edits to cataloguing. Each edit is a finding."""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from marcgreek.charsets.charset import NON_SORT_BEGIN, NON_SORT_END
from marcgreek.charsets.normalization import normalize
from marcgreek.finding_codes import ENCODING_DOUBTS, RawFinding, finding
from marcgreek.fixes import lookalikes, sigma
from marcgreek.fixes.nonfiling import fix_nonfiling
from marcgreek.fixes.screening import Trigger, fields_with
from marcgreek.options import Options
from marcgreek.proofreading.links import outside_links
from marcgreek.records.batch import Batch
from marcgreek.records.coded_data import Content, content_of
from marcgreek.records.record import DELIMITER, MARC21, UNIMARC, is_control, role_of

# UNIMARC in Unicode may keep the marks at their 8-bit positions.
_NON_SORTING = NON_SORT_BEGIN + NON_SORT_END + "\x88\x89"
_WITHOUT_NON_SORTING = dict.fromkeys(map(ord, _NON_SORTING))


def _without_nonsorting(text: str) -> str:
    return text.translate(_WITHOUT_NON_SORTING)


class TextFix(NamedTuple):
    triggers: tuple[Trigger, ...]  # a field that has none of them has nothing to fix
    apply: Callable[[str], str]


# In the order they run: a word must be in one script before its sigma can be judged.
TEXT_FIXES = {
    "nonsorting": TextFix(((_NON_SORTING,),), _without_nonsorting),
    "beta": TextFix((("ϐ",),), lambda text: text.replace("ϐ", "β")),
    "lookalikes": TextFix(lookalikes.TRIGGERS, lookalikes.fix_lookalikes),
    "sigma": TextFix(sigma.TRIGGERS, sigma.fix_sigma),
}
# With these doubts a letter of the other script may be a misread accent, which must stay in sight.
_OF_SCRIPT = {*ENCODING_DOUBTS, "double-encoded", "damaged-text"}
_SHORTENING = ("nonsorting", "mojibake", "references")
# Shelf marks, class numbers and barcodes, and the ISSN, ISBN or number of a linked record.
_IDENTIFIERS = {
    MARC21: re.compile(r"(?:85[2-9]|8[67]\d|9\d\d).|(?:4\d\d|8[0-3]\d)x|7[6-8]\d[oxyz]"),
    UNIMARC: re.compile(r"(?:6[6-8]\d|85\d|9\d\d).|(?:225|4\d\d)[xy]"),
}


def apply_fixes(batch: Batch, decode: Callable[[int], str], options: Options) -> Batch:
    """Edit a normalised batch. `decode` gives a field as it was before normalisation."""
    fixes, values = {name: fix for name, fix in TEXT_FIXES.items() if name in options.fix}, {}
    in_doubt = defaultdict[int | None, set[int | None]](set)
    for found in (found for own in batch.findings.values() for found in own if found.code in _OF_SCRIPT):
        in_doubt[found.field].add(found.place)
    for index in fields_with(
        batch.fields, tuple(trigger for fix in fixes.values() for trigger in fix.triggers)
    ):
        record, data = batch.field_records.item(index), batch.fields[index].decode()
        flavour = MARC21 if batch.is_marc21.item(record) else UNIMARC
        fixed, findings = _fix_field(
            flavour, batch.fields.tag(index), data, fixes, options.normalize, in_doubt[index]
        )
        if findings:
            values[index] = fixed.encode()
            batch.report(record, [found._replace(field=index) for found in findings])
    batch = batch.with_fields(values)
    if "nonfiling" in options.fix:

        def convert(text: str) -> str:
            return normalize(
                _without_nonsorting(text) if "nonsorting" in options.fix else text, options.normalize
            )

        may_be_shorter = not options.fix.isdisjoint(_SHORTENING)
        batch = fix_nonfiling(batch, decode, convert, options.to, may_be_shorter=may_be_shorter)
    return batch


def _fix_field(
    flavour: str, tag: str, data: str, fixes: dict[str, TextFix], form: str, in_doubt: set[int | None]
) -> tuple[str, list[RawFinding]]:
    if is_control(tag, data):
        return data, []
    role, findings = role_of(tag, data), []
    indicators, *subfields = data.split(DELIMITER)
    for place, subfield in enumerate(subfields):
        code, text = subfield[0], subfield[1:]
        if flavour == UNIMARC and code == "1" and text[:3].isdigit():
            role = text[:3]  # a linking field embeds another from here on
        if (
            text.isascii()
            or content_of(flavour, role, code) is not Content.WORDS
            or _IDENTIFIERS[flavour].fullmatch(role + code)
        ):
            continue
        for name, fix in fixes.items():
            if name == "lookalikes" and place + 1 in in_doubt:
                continue
            if (fixed := outside_links(fix.apply, text)) != text:
                fixed = normalize(fixed, form)
                findings.append(finding(f"fix-{name}", "", tag, code, text.encode(), fixed, place=place + 1))
                text = fixed
        subfields[place] = code + text
    return DELIMITER.join([indicators, *subfields]), findings
