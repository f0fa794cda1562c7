"""The decisions that name a text and no key: which subfields they are for, and which row wins."""

from collections import defaultdict
from collections.abc import Container, Iterator
from functools import lru_cache

import numpy as np

from marcgreek.charsets.normalization import normalize, normalize_field
from marcgreek.decisions import Decisions, Key, TextKey
from marcgreek.display import printable, shorten
from marcgreek.errors import InputError
from marcgreek.records.arrays import where
from marcgreek.records.batch import Batch, Fields
from marcgreek.review.fingerprints import Fingerprints
from marcgreek.review.keys import Scope, fingerprint
from marcgreek.review.subjects import Part


class _Rows:
    def __init__(self, decisions: Decisions) -> None:
        self.by_text = defaultdict[bytes, dict[str, list[TextKey]]](dict)  # and then by 001
        for key in decisions.by_text:
            self.by_text[key.was.encode(errors="replace")].setdefault(key.id, []).append(key)
        known = np.array([*map(fingerprint, self.by_text)])
        self.screen = Fingerprints(known, (Scope.SUBFIELD, Scope.CONTROL_FIELD))


_rows_of = lru_cache(maxsize=1)(_Rows)


def decided_by_text(
    text: Batch, decisions: Decisions, form: str, matched: set[Key], keyed: Container[Part]
) -> Iterator[tuple[Part, str]]:
    """Yield each part that a row is for, with its decision. A key has decided those in `keyed`."""
    rows = _rows_of(decisions)
    for part, tag, code, data in _candidates(text.fields if form == "nfc" else _in_nfc(text.fields), rows):
        if not (by_id := rows.by_text.get(data)):
            continue
        identifier = (text.id_of(text.field_records.item(part.field)) or "").strip()
        # A spreadsheet drops the zeros of 000123.
        names = dict.fromkeys(["", identifier, identifier.lstrip("0") if identifier.isdecimal() else ""])
        keys = [
            key
            for name in names
            for key in by_id.get(name, ())
            # A control field must be named: a year or a number is often some record's 001 too.
            if (key.tag == tag or (part.place and not key.tag)) and key.subfield in ("", code)
        ]
        matched.update(keys)
        if keys and part not in keyed:
            yield part, _narrowest(keys, decisions)


def _in_nfc(fields: Fields) -> Fields:
    wide = where(fields.is_wide)
    each = zip(wide.tolist(), fields.tag_names(wide), fields.values(wide), strict=True)
    return fields.replace(
        {index: normalize_field(tag, data.decode(), "nfc").encode() for index, tag, data in each}
    )


def _candidates(fields: Fields, rows: _Rows) -> Iterator[tuple[Part, str, str, bytes]]:
    indexes, places, parts = rows.screen.subfields(fields, with_code=False)
    for index, place, data in zip(indexes.tolist(), places.tolist(), parts, strict=True):
        yield Part(index, place), fields.tag(index), data[:1].decode(), data[1:]
    for index in rows.screen.control_fields(fields).tolist():
        yield Part(index, 0), fields.tag(index), "", fields[index]


def _narrowest(keys: list[TextKey], decisions: Decisions) -> str:
    def narrowness(key: TextKey) -> tuple[bool, int]:
        return bool(key.id), bool(key.tag) + bool(key.subfield)

    best = max(keys, key=narrowness)
    correction = decisions.by_text[best]
    for key in keys:
        is_same = normalize(decisions.by_text[key], "nfc") == normalize(correction, "nfc")
        if narrowness(key) == narrowness(best) and not is_same:
            raise InputError(
                f"{decisions.name}: two rows decide '{printable(shorten(key.was, 80))}' differently "
                f"in the same subfield: those for {_place(best)} and for {_place(key)}. "
                "Make them agree, or fill in both tag and subfield on one of them."
            )
    return correction


def _place(key: TextKey) -> str:
    names = key.id and f"001 {key.id}", key.tag and f"field {key.tag}", key.subfield and f"${key.subfield}"
    return printable(" ".join(filter(None, names)))
