"""The converted text proofread. Vector tests find the suspect records, and only those are searched."""

import re
from collections import defaultdict

from marcgreek.charsets.normalization import normalize
from marcgreek.detection.verdicts import Verdicts
from marcgreek.options import AUTO, UTF8
from marcgreek.proofreading.suspects import (
    ascii_suspects,
    fields_beyond_greek,
    fields_mixing_scripts,
    misread_suspects,
)
from marcgreek.records.arrays import Array, where
from marcgreek.records.batch import SUBFIELD, Batch, Fields
from marcgreek.transcoder.stage import Transcoder

_TEXT = re.compile(rb"[^\x1e\x1f]*")


def proofread(text: Batch, transcoder: Transcoder, verdicts: Verdicts) -> Batch:
    source, owners = transcoder.source, text.field_records
    in_ascii = set(owners.take(text.fields.at(ascii_suspects(text.fields.data))).tolist())
    damaged, misread, is_searched = set[int](), set[int](), source.fields.is_wide
    if not text.fields.data.isascii():
        is_unicode, is_beyond_greek = _was_unicode(source, verdicts), fields_beyond_greek(text.fields)
        # Detection has read plain Greek for its spelling already, unless it was told the encoding.
        options = transcoder.options
        is_told = source.fields.is_wide & (options.encoding != AUTO or bool(options.candidates))
        is_searched = is_unicode | is_beyond_greek | is_told
        misread = _misread(source.fields, is_unicode, owners) | _misread(
            text.fields, is_searched & ~is_unicode, owners
        )
        damaged = _damaged(text.fields, where(is_beyond_greek | fields_mixing_scripts(text.fields)), owners)
    values: dict[int, bytes] = {}
    for record in sorted(in_ascii | damaged | misread):
        from marcgreek.proofreading.record_search import Search

        search = Search(transcoder, text, record, has_ascii_suspect=record in in_ascii)
        text.report(record, search.run(is_searched if record in misread else None))
        values |= search.mended()
    return text.with_fields(values)


def _damaged(fields: Fields, indexes: Array, owners: Array) -> set[int]:
    if not len(indexes):
        return set()
    from marcgreek.proofreading.damage import may_be_damaged

    suspects = defaultdict[int, list[str]](list)
    for record, data in zip(owners.take(indexes).tolist(), fields.values(indexes), strict=True):
        suspects[record].append(normalize(data.decode(), "nfc"))
    return {record for record, texts in suspects.items() if may_be_damaged(texts)}


def _misread(all_fields: Fields, is_chosen: Array, owners: Array) -> set[int]:
    indexes = where(is_chosen)
    fields = all_fields if len(indexes) == len(is_chosen) else all_fields.take(indexes)
    if not len(places := misread_suspects(fields.data)):
        return set()
    from marcgreek.proofreading.mojibake import may_be_garbled

    suspects = defaultdict[int, list[str]](list)
    for record, place in zip(
        owners.take(indexes.take(fields.at(places))).tolist(), places.tolist(), strict=True
    ):
        start = place + (fields.data[place - 1] == SUBFIELD and 0x1F < fields.data[place] < 0x80)
        suspects[record].append(next(_TEXT.finditer(fields.data, start))[0].decode(errors="replace"))
    return {record for record, texts in suspects.items() if may_be_garbled(texts)}


def _was_unicode(batch: Batch, verdicts: Verdicts) -> Array:
    is_unicode = verdicts.records.each(lambda each: each.provenance.encoding == UTF8).take(
        batch.field_records
    )
    is_unicode[list(verdicts.utf8_fields)] = True
    is_unicode[list(verdicts.second_words)] = False
    return is_unicode
