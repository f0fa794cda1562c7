"""The opt-in edits to cataloguing. Each edit is a finding."""

import re
from collections.abc import Callable
from typing import NamedTuple

from marcgreek.charsets.charset import NON_SORT_BEGIN, NON_SORT_END
from marcgreek.coded_data import Content, content_of
from marcgreek.edits.lookalikes import HINT, fix_lookalikes
from marcgreek.edits.nonfiling import fix_nonfiling
from marcgreek.edits.sigma import fix_sigma
from marcgreek.finding_codes import finding
from marcgreek.findings import Finding
from marcgreek.options import Options
from marcgreek.record import DELIMITER, MARC21, UNIMARC, TextField, TextRecord, is_control, role_of
from marcgreek.transcoder.normalization import normalize


def _without_nonsorting(text: str) -> str:
    return text.replace(NON_SORT_BEGIN, "").replace(NON_SORT_END, "").replace("\x88", "").replace("\x89", "")


class TextFix(NamedTuple):
    hint: re.Pattern[str]  # a field without a match has nothing to fix, which spares most fields the work
    apply: Callable[[str], str]


# In the order they run: a word must be in one script before its sigma can be judged.
TEXT_FIXES = {
    "nonsorting": TextFix(re.compile(f"[{NON_SORT_BEGIN}{NON_SORT_END}\x88\x89]"), _without_nonsorting),
    "beta": TextFix(re.compile("ϐ"), lambda text: text.replace("ϐ", "β")),
    "lookalikes": TextFix(HINT, fix_lookalikes),
    "sigma": TextFix(re.compile("σ(?![α-ωά-ώ])"), fix_sigma),
}
_LINK = re.compile(r"((?<!\S)(?=\S{0,200}?(?:://|www\.|@\w|urn:|doi:))\S+)", re.IGNORECASE)
# Shelf marks, class numbers and barcodes, and the ISSN, ISBN or number of a linked record.
_IDENTIFIERS = {
    MARC21: re.compile(r"(?:85[2-9]|8[67]\d|9\d\d).|(?:4\d\d|8[0-3]\d)x|7[6-8]\d[oxyz]"),
    UNIMARC: re.compile(r"(?:6[6-8]\d|85\d|9\d\d).|(?:225|4\d\d)[xy]"),
}


def apply_fixes(
    record: TextRecord, decoded: list[TextField], options: Options, findings: list[Finding]
) -> TextRecord:
    """Edit a normalised record. `decoded` holds the same fields before normalisation."""
    if not options.fix.isdisjoint(TEXT_FIXES):
        fields = [
            (tag, _fix_field(record.flavour, tag, data, options, findings)) for tag, data in record.fields
        ]
        record = record._replace(fields=fields)
    if "nonfiling" in options.fix and record.flavour == MARC21:

        def convert(text: str) -> str:
            return normalize(
                _without_nonsorting(text) if "nonsorting" in options.fix else text, options.normalize
            )

        record = fix_nonfiling(record, decoded, convert, findings)
    return record


def _fix_field(flavour: str, tag: str, data: str, options: Options, findings: list[Finding]) -> str:
    if data.isascii() or is_control(tag, data):
        return data
    fixes = {
        name: fix.apply for name, fix in TEXT_FIXES.items() if name in options.fix and fix.hint.search(data)
    }
    if not fixes:
        return data
    role = role_of(tag, data)
    indicators, *subfields = data.split(DELIMITER)
    for index, subfield in enumerate(subfields):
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
            if fix(text) != text and (fixed := _outside_links(fix, text)) != text:
                fixed = normalize(fixed, options.normalize)
                findings.append(
                    finding(f"fix-{name}", tag=tag, subfield=code, source=text.encode(), text=fixed)
                )
                text = fixed
        subfields[index] = code + text
    return DELIMITER.join([indicators, *subfields])


def _outside_links(fix: Callable[[str], str], text: str) -> str:
    return "".join(part if index % 2 else fix(part) for index, part in enumerate(_LINK.split(text)))
