"""Text that earlier programs garbled. Vector tests find the suspect records, and only those are searched."""

from marcgreek.arrays import NOWHERE, Array, where
from marcgreek.batch import Batch
from marcgreek.charsets.encodings import UTF8
from marcgreek.detection.verdicts import Verdicts
from marcgreek.edits.suspects import ascii_suspects, misread_suspects
from marcgreek.transcoder.stage import Transcoder


def search_garbled(text: Batch, transcoder: Transcoder, verdicts: Verdicts) -> Batch:
    source = transcoder.source
    fields, is_unicode = source.fields, NOWHERE
    in_ascii, misread = _records_at(source, ascii_suspects(fields.data)), set[int]()
    if (UTF8 in verdicts.encodings or verdicts.exceptions) and not fields.data.isascii():
        is_unicode = _was_unicode(source, verdicts)
        if is_unicode.all():
            misread = _records_at(source, misread_suspects(fields.data))
        else:
            indexes = where(is_unicode)
            unicode = fields.take(indexes)
            suspects = indexes.take(unicode.at(misread_suspects(unicode.data)))
            misread = set(source.field_records.take(suspects).tolist())
    values: dict[int, bytes] = {}
    for record in in_ascii | misread:
        from marcgreek.edits.garbled_record import Search

        search = Search(transcoder, record)
        text.report(
            record,
            search.run(is_unicode if record in misread else None, has_ascii_suspect=record in in_ascii),
        )
        values |= search.mended()
    return text.with_fields(values)


def _records_at(batch: Batch, positions: Array) -> set[int]:
    return set(batch.field_records.take(batch.fields.at(positions)).tolist()) if len(positions) else set()


def _was_unicode(batch: Batch, verdicts: Verdicts) -> Array:
    is_unicode = verdicts.records.each(lambda each: each.provenance.encoding == UTF8).take(
        batch.field_records
    )
    for index, encoding in verdicts.exceptions.items():
        is_unicode[index] = encoding == UTF8
    return is_unicode
