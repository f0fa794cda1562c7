"""The opt-in edits to cataloguing. Each edit is a finding."""

import re
from collections.abc import Callable
from typing import NamedTuple

from marcgreek.arrays import where
from marcgreek.batch import Batch
from marcgreek.charsets.charset import NON_SORT_BEGIN, NON_SORT_END
from marcgreek.coded_data import Content, content_of
from marcgreek.edits.lookalikes import fix_lookalikes
from marcgreek.edits.nonfiling import fix_nonfiling
from marcgreek.edits.sigma import fix_sigma
from marcgreek.finding_codes import RawFinding, finding
from marcgreek.options import Options
from marcgreek.record import DELIMITER, MARC21, UNIMARC, is_control, role_of
from marcgreek.transcoder.normalization import normalize


def _without_nonsorting(text: str) -> str:
    return text.replace(NON_SORT_BEGIN, "").replace(NON_SORT_END, "")


class TextFix(NamedTuple):
    hint: re.Pattern[str]  # a field without a match has nothing to fix, which spares most fields the work
    apply: Callable[[str], str]


# In the order they run: a word must be in one script before its sigma can be judged.
TEXT_FIXES = {
    "nonsorting": TextFix(re.compile(f"[{NON_SORT_BEGIN}{NON_SORT_END}]"), _without_nonsorting),
    "beta": TextFix(re.compile("ϐ"), lambda text: text.replace("ϐ", "β")),
    "lookalikes": TextFix(re.compile("[A-Za-zÀ-ž](?<!\x1f.)"), fix_lookalikes),
    "sigma": TextFix(re.compile("σ(?![α-ωά-ώ])"), fix_sigma),
}
_LINK = re.compile(r"((?<!\S)(?=\S{0,200}?(?:://|www\.|@\w|urn:|doi:))\S+)", re.IGNORECASE)
# Shelf marks, class numbers and barcodes, and the ISSN, ISBN or number of a linked record.
_IDENTIFIERS = {
    MARC21: re.compile(r"(?:85[2-9]|8[67]\d|9\d\d).|(?:4\d\d|8[0-3]\d)x|7[6-8]\d[oxyz]"),
    UNIMARC: re.compile(r"(?:6[6-8]\d|85\d|9\d\d).|(?:225|4\d\d)[xy]"),
}


def apply_fixes(batch: Batch, decode: Callable[[int], str], options: Options) -> Batch:
    """Edit a normalised batch. `decode` gives a field as it was before normalisation."""
    values = {}
    if not options.fix.isdisjoint(TEXT_FIXES):
        for index in where(batch.fields.is_wide).tolist():
            record, data, findings = (
                batch.field_records.item(index),
                batch.fields[index].decode(),
                list[RawFinding](),
            )
            flavour = MARC21 if batch.is_marc21[record] else UNIMARC
            if (fixed := _fix_field(flavour, batch.fields.tag(index), data, options, findings)) != data:
                values[index] = fixed.encode()
                batch.report(record, findings)
    batch = batch.with_fields(values)
    if "nonfiling" in options.fix:

        def convert(text: str) -> str:
            return normalize(
                _without_nonsorting(text) if "nonsorting" in options.fix else text, options.normalize
            )

        batch = fix_nonfiling(batch, decode, convert)
    return batch


def _fix_field(flavour: str, tag: str, data: str, options: Options, findings: list[RawFinding]) -> str:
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
