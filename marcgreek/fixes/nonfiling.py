"""MARC 21 non-filing counts, which count a mark as a character and so change with composition."""

import re
import unicodedata
from collections.abc import Callable

from marcgreek.finding_codes import finding
from marcgreek.options import UTF8
from marcgreek.records.arrays import Array, between, where
from marcgreek.records.batch import Batch, tag_number
from marcgreek.records.record import role_of

# Which indicator holds the count, from 0.
_BIBLIOGRAPHIC = {
    **dict.fromkeys(("130", "630", "730", "740"), 0),
    **dict.fromkeys(("222", "240", "242", "243", "245", "440", "830"), 1),
}
_AUTHORITY = dict.fromkeys(("130", "430", "530"), 1)
_TITLE = re.compile(r"\x1f[at]([^\x1f]*)")


def fix_nonfiling(
    batch: Batch,
    decode: Callable[[int], str],
    convert: Callable[[str], str],
    to: str,
    *,
    may_be_shorter: bool,
) -> Batch:
    """Recount for `to`. `decode` gives a field as first decoded; `convert` repeats what was done since."""
    values = {}
    for index in _candidates(batch).tolist():
        record, tag, data = (
            batch.field_records.item(index),
            batch.fields.tag(index),
            batch.fields[index].decode(),
        )
        positions = _AUTHORITY if batch.leaders.item(record, 6) == ord("z") else _BIBLIOGRAPHIC
        position, title = positions.get(role_of(tag, data)), _TITLE.search(data)
        if position is None or data[position] not in "123456789" or not title:
            continue
        old = int(data[position])
        if not may_be_shorter and not _has_marks(title[1][: old + 1]):
            continue
        old_title = _TITLE.search(decode(index))
        if old_title and (new := _recount(old, old_title[1], title[1], convert, to)) != old:
            code = "fix-nonfiling" if new <= 9 else "nonfiling-overflow"
            source = old_title[1].encode()
            batch.report(record, [finding(code, f"{old} to {new}", tag, None, source, title[1], field=index)])
            values[index] = f"{data[:position]}{new if new <= 9 else old}{data[position + 1 :]}".encode()
    return batch.with_fields(values)


def _has_marks(text: str) -> bool:
    return any(map(unicodedata.combining, unicodedata.normalize("NFD", text)))


def _candidates(batch: Batch) -> Array:
    """Return the fields that may hold a count, and more than ASCII."""
    fields = batch.fields
    may_count = fields.tags == tag_number("880")
    for tag, position in {*_BIBLIOGRAPHIC.items(), *_AUTHORITY.items()}:
        indexes = fields.tagged(tag)
        may_count[indexes] |= between(fields.array[position:].take(fields.starts.take(indexes)), 0x31, 0x39)
    return where(may_count & fields.is_wide & batch.is_marc21.take(batch.field_records))


def _recount(count: int, old_title: str, title: str, convert: Callable[[str], str], to: str) -> int:
    cut = count
    # By an older rule the marks on the first filing letter were counted too.
    while 0 < cut < len(old_title) and unicodedata.combining(old_title[cut]):
        cut -= 1
    new = len(convert(old_title[:cut]))
    # A count that did not end before a word was not made by the rule, so it is not ours to move.
    before, after = title[new - 1 : new], title[new : new + 1]
    starts_word = after.strip() and not (before.isalpha() and unicodedata.category(before) != "Lm")
    if starts_word and to != UTF8:
        from marcgreek.writers.legacy.stage import characters_written

        return characters_written(title[:new], to)
    return new if starts_word else count
