"""Text that earlier programs garbled. Vector tests find the suspect records, and only those are searched."""

import re
from collections import defaultdict

from marcgreek.detection.verdicts import Verdicts
from marcgreek.options import UTF8
from marcgreek.proofreading.suspects import ascii_suspects, misread_suspects
from marcgreek.records.arrays import NOWHERE, Array, where
from marcgreek.records.batch import SUBFIELD, Batch
from marcgreek.transcoder.stage import Transcoder

_TEXT = re.compile(rb"[^\x1e\x1f]*")


def search_garbled(text: Batch, transcoder: Transcoder, verdicts: Verdicts) -> Batch:
    source = transcoder.source
    fields, is_unicode = source.fields, NOWHERE
    in_ascii, misread = set[int](), set[int]()
    if len(places := ascii_suspects(fields.data)):
        in_ascii = set(source.field_records.take(fields.at(places)).tolist())
    if (UTF8 in verdicts.encodings or verdicts.utf8_fields) and not fields.data.isascii():
        is_unicode = _was_unicode(source, verdicts)
        misread = _misread_records(source, is_unicode)
    values: dict[int, bytes] = {}
    for record in in_ascii | misread:
        from marcgreek.proofreading.record_search import Search

        search = Search(transcoder, text, record, has_ascii_suspect=record in in_ascii)
        text.report(record, search.run(is_unicode if record in misread else None))
        values |= search.mended()
    return text.with_fields(values)


def _misread_records(source: Batch, is_unicode: Array) -> set[int]:
    indexes = where(is_unicode)
    fields = source.fields if len(indexes) == len(is_unicode) else source.fields.take(indexes)
    if not len(places := misread_suspects(fields.data)):
        return set()
    from marcgreek.proofreading.mojibake import may_be_garbled

    owners = source.field_records.take(indexes.take(fields.at(places)))
    suspects = defaultdict[int, list[str]](list)
    for record, place in zip(owners.tolist(), places.tolist(), strict=True):
        start = place + (fields.data[place - 1] == SUBFIELD and 0x1F < fields.data[place] < 0x80)
        suspects[record].append(next(_TEXT.finditer(fields.data, start))[0].decode(errors="replace"))
    return {record for record, texts in suspects.items() if may_be_garbled(texts)}


def _was_unicode(batch: Batch, verdicts: Verdicts) -> Array:
    is_unicode = verdicts.records.each(lambda each: each.provenance.encoding == UTF8).take(
        batch.field_records
    )
    is_unicode[list(verdicts.utf8_fields)] = True
    return is_unicode
