"""The bytes that keys are made from. Like the keys, this is part of the stored format."""

import re
from contextlib import suppress

from marcgreek.charsets.encodings import right_half
from marcgreek.detection.verdicts import Verdicts
from marcgreek.options import UTF8
from marcgreek.records.arrays import where
from marcgreek.records.batch import Batch, Fields

_IN_UTF8 = re.compile(rb"\x1b%G([^\x1b]*)\x1b%@")


def keyed_xml(source: Batch, verdicts: Verdicts, declared: str | None) -> Batch:
    """XML is keyed by its characters, in UTF-8, where it is in its declared code page or has a reference."""
    fields, values = source.fields, {}
    with_references = set(source.field_records.take(fields.at(fields.find(b"\x1b%G"))).tolist())
    for index in where(fields.is_wide).tolist() if declared not in (None, UTF8) or with_references else ():
        record = source.field_records.item(index)
        _, labelled, encoding = verdicts.records[record].provenance
        is_declared = declared not in (None, UTF8) and encoding in (labelled, declared)
        if (is_declared or record in with_references) and encoding != UTF8 and right_half(encoding).codec:
            pieces = _IN_UTF8.split(fields[index])
            with suppress(UnicodeError):
                pieces[::2] = [piece.decode(encoding).encode() for piece in pieces[::2]]
                values[index] = b"".join(pieces)
    return source.with_fields(values)


def in_declared_page(keyed: Batch) -> Fields | None:
    """Undo `keyed_xml`. A release that did not believe the declaration keyed the bytes themselves."""
    if keyed.declared is None or keyed.declared == UTF8 or not right_half(keyed.declared).codec:
        return None
    wide = where(keyed.fields.is_wide)
    # Not "replace": its question marks could make one text pass for another.
    return keyed.fields.replace(
        {
            index: data.decode(errors="replace").encode(keyed.declared, "namereplace")
            for index, data in zip(wide.tolist(), keyed.fields.values(wide), strict=True)
        }
    )
