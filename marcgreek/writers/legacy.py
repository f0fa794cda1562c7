"""A batch from UTF-8 back to MARC-8 or bare ISO 5428."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from marcgreek.arrays import Array, where
from marcgreek.batch import Batch, Fields
from marcgreek.coded_data import Content, content_of
from marcgreek.detection.evidence import Evidence
from marcgreek.detection.labels import read_labels
from marcgreek.detection.stage import detect
from marcgreek.detection.votes import BlockVotes
from marcgreek.finding_codes import finding
from marcgreek.options import AUTO, Options
from marcgreek.record import DELIMITER, FIELD_END, MARC21, UNIMARC, is_control
from marcgreek.transcoder.iota import AFTER
from marcgreek.transcoder.normalization import normalize
from marcgreek.transcoder.references import REFERENCE_START
from marcgreek.transcoder.to_iso5428 import LACKING, lacking_in, to_iso5428
from marcgreek.transcoder.to_marc8 import to_marc8
from marcgreek.writers.legacy_labels import label_iso5428, label_marc8

_REPLACEMENT = b"?"
_MOST_NAMED = 5
# The standard's final is "! E", which MARC::Charset and pymarc cannot read.
_ANSEL_IN_G1 = b"\x1b)E"
_START_OF_TEXT_WITH_ANSEL = re.compile(rb"(?:^|\x1f.)(?=[^\x1f]*?(?:[\x80-\xff]|&#x))")
_INSIDE_UTF8 = re.compile(rb"(?<=[\xc2-\xf4])(?=[\x80-\xbf])")


def to_legacy(text: Batch, source: Batch, options: Options) -> Batch:
    """Encode and label. `source` has the same fields as they were read, for findings to quote."""
    if options.to == "marc8":
        return _naming_ansel(label_marc8(_encoded(text, source, to_marc8), text.fields))
    return label_iso5428(_encoded(text, source, partial(to_iso5428, iota_after=options.iota == AFTER)))


def _encoded(text: Batch, source: Batch, encode: Callable[[str], bytes]) -> Batch:
    fields = text.fields
    changing = np.union1d(where(fields.is_wide), fields.at(fields.find(b"&#")))
    encoded = encode(fields.take(changing).data.decode()).split(FIELD_END)[:-1]
    values = dict(zip(changing.tolist(), encoded, strict=True))
    for (index, data), tag in zip(values.items(), fields.tag_names(changing), strict=True):
        record = text.field_records.item(index)
        is_fixed = content_of(MARC21 if text.is_marc21.item(record) else UNIMARC, tag, "a") is Content.LABEL
        if is_fixed or LACKING in data:
            values[index] = _with_losses(text, index, source.fields[index], encode, is_fixed=is_fixed)
    return text.with_fields(values)


def _with_losses(
    text: Batch, index: int, source: bytes, encode: Callable[[str], bytes], *, is_fixed: bool
) -> bytes:
    """Encode one field subfield by subfield, and report each that loses a character."""
    tag, data = text.fields.tag(index), text.fields[index].decode()
    has_codes = not is_control(tag, data)
    pieces = []
    originals = source.split(b"\x1f") if has_codes else [source]
    for part, original in zip(data.split(DELIMITER), originals, strict=True):
        code, value, original = (part[0], part[1:], original[1:]) if has_codes else ("", part, original)
        encoded, lacking = _a_byte_each(value, encode) if is_fixed else (encode(value), lacking_in(value))
        encoded = encoded.replace(LACKING, _REPLACEMENT)
        pieces.append(code.encode() + encoded)
        if lacking:
            detail = _named(lacking) + (" in a field of fixed positions" if is_fixed else "")
            found = finding("unencodable", detail, tag, code or None, original, value, field=index)
            text.report(text.field_records.item(index), [found])
    return b"\x1f".join(pieces)


def _a_byte_each(text: str, encode: Callable[[str], bytes]) -> tuple[bytes, list[str]]:
    """Encode coded data, where anything longer would move every code after it. ANSEL may need an escape."""
    pieces, lacking = [], []
    for char in normalize(text, "nfc"):
        data = encode(char)
        if len(data) > 1 or data == LACKING or (encode is to_marc8 and not char.isascii()):
            data = LACKING
            lacking.append(char)
        pieces.append(data)
    return b"".join(pieces), lacking


def _named(clusters: list[str]) -> str:
    distinct = list(dict.fromkeys(normalize(cluster, "nfc") for cluster in clusters))
    names = [
        f"{each if each.isprintable() else ''} ({' '.join(f'U+{ord(char):04X}' for char in each)})".strip()
        for each in distinct[:_MOST_NAMED]
    ]
    return ", ".join(names) + (" and more" if len(distinct) > _MOST_NAMED else "")


def _naming_ansel(batch: Batch) -> Batch:
    """Designate ANSEL, though it is the default, where a reader could take the bytes for another set.

    That is all of UNIMARC, which has no code for it, and any MARC 21 that our own detection mistakes.
    """
    fields = batch.fields
    uses_ansel = fields.is_wide.copy()
    uses_ansel[fields.at(fields.find(REFERENCE_START))] = True
    is_unclear = ~batch.is_marc21
    if fields.is_wide.any() and batch.is_marc21.any():
        is_unclear |= _is_mistaken(batch)
    indexes = where(uses_ansel & is_unclear.take(batch.field_records))
    return batch.with_fields({index: _with_ansel(fields, index) for index in indexes.tolist()})


def _is_mistaken(batch: Batch) -> Array:
    unknown = replace(batch, is_unicode=np.zeros(len(batch), dtype=bool))
    verdicts = detect(unknown, read_labels(unknown, MARC21), AUTO, BlockVotes(Evidence()))
    is_mistaken = verdicts.records.each(lambda verdict: verdict.provenance.encoding not in ("marc8", "ascii"))
    is_mistaken[batch.field_records[[*verdicts.notes, *verdicts.exceptions]]] = True
    return is_mistaken


def _with_ansel(fields: Fields, index: int) -> bytes:
    # An escape also parts bytes that would be valid UTF-8 together, as those of ©ł are.
    data = _START_OF_TEXT_WITH_ANSEL.sub(rb"\g<0>" + _ANSEL_IN_G1, fields[index])
    return _INSIDE_UTF8.sub(_ANSEL_IN_G1, data)
