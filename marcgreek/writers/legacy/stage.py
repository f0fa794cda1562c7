"""A batch from UTF-8 back to MARC-8 or bare ISO 5428."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from marcgreek.charsets.normalization import normalize
from marcgreek.finding_codes import finding
from marcgreek.options import Options
from marcgreek.records.arrays import Column, where
from marcgreek.records.batch import Batch
from marcgreek.records.coded_data import Content, content_of
from marcgreek.records.record import DELIMITER, MARC21, UNIMARC, is_control
from marcgreek.transcoder.standard.iota import AFTER
from marcgreek.writers.legacy.labels import label_iso5428, label_marc8
from marcgreek.writers.legacy.read_back import naming_ansel, with_clear_greek
from marcgreek.writers.legacy.to_iso5428 import LACKING, lacking_in, to_iso5428
from marcgreek.writers.legacy.to_marc8 import to_marc8

_REPLACEMENT = b"?"
_MOST_NAMED = 5
_ESCAPE_OR_REST_OF_REFERENCE = re.compile(rb"\x1b[($]?.|(?<=&)#x[0-9A-F]+;")


def to_legacy(
    text: Batch, source: Batch, options: Options, origins: Sequence[int | None] | None = None
) -> Batch:
    """Encode and label. Findings quote `source`, whose fields `origins` names if a script moved them."""
    origins = range(len(text.fields)) if origins is None else origins
    if options.to == "marc8":
        return naming_ansel(
            label_marc8(with_clear_greek(_encoded(text, source, origins, to_marc8)), text.fields)
        )
    return label_iso5428(
        _encoded(text, source, origins, partial(to_iso5428, iota_after=options.iota == AFTER))
    )


def characters_written(text: str, to: str) -> int:
    """Count for a non-filing indicator: a mark or a reference is one character, and an escape is none."""
    return len(_ESCAPE_OR_REST_OF_REFERENCE.sub(b"", to_marc8(text)) if to == "marc8" else to_iso5428(text))


def _encoded(
    text: Batch, source: Batch, origins: Sequence[int | None], encode: Callable[[str], bytes]
) -> Batch:
    fields = text.fields
    changing = np.union1d(where(fields.is_wide), fields.at(fields.find(b"&#")))
    plain, order = fields.take(changing), np.arange(len(fields))
    order[changing] = len(fields) + np.arange(len(changing))
    fields = (fields + plain.with_data(encode(plain.data.decode()))).take(order)
    fixed = _fixed_and_wide(text)
    values = {
        index: _with_losses(text, index, source, origins[index], encode, is_fixed=index in fixed)
        for index in sorted(fixed.union(fields.at(fields.find(LACKING)).tolist()))
    }
    return replace(text, fields=fields.replace(values))


def _fixed_and_wide(batch: Batch) -> set[int]:
    """Return the fields of fixed positions that hold more than ASCII."""
    wide = where(batch.fields.is_wide)
    is_marc21 = batch.is_marc21.take(batch.field_records.take(wide)).tolist()
    kinds = Column.of(zip(is_marc21, batch.fields.tag_names(wide), strict=True))
    is_fixed = kinds.each(
        lambda kind: content_of(MARC21 if kind[0] else UNIMARC, kind[1], "a") is Content.LABEL
    )
    return set(wide.compress(is_fixed).tolist())


def _with_losses(
    text: Batch,
    index: int,
    source: Batch,
    origin: int | None,
    encode: Callable[[str], bytes],
    *,
    is_fixed: bool,
) -> bytes:
    """Encode one field subfield by subfield, and report each that loses a character."""
    tag, data = text.fields.tag(index), text.fields[index].decode()
    has_codes = not is_control(tag, data)
    pieces = []
    as_read = text.fields[index] if origin is None else source.fields[origin]
    originals = as_read.split(b"\x1f") if has_codes else [as_read]
    for place, (part, original) in enumerate(zip(data.split(DELIMITER), originals, strict=True)):
        code, value, original = (part[0], part[1:], original[1:]) if has_codes else ("", part, original)
        encoded, lacking = _a_byte_each(value, encode) if is_fixed else (encode(value), lacking_in(value))
        encoded = encoded.replace(LACKING, _REPLACEMENT)
        pieces.append(code.encode() + encoded)
        if lacking:
            detail = _named(lacking) + (" in a field of fixed positions" if is_fixed else "")
            found = finding(
                "unencodable",
                detail,
                tag,
                code or None,
                original,
                value,
                None,
                origin,
                None if origin is None else place,
                tuple(dict.fromkeys(lacking)),
            )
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
