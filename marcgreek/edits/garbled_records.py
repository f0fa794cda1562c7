"""The search for garbled text, over a batch."""

import numpy as np

from marcgreek.arrays import where
from marcgreek.batch import Batch
from marcgreek.charsets.encodings import UTF8
from marcgreek.detection.verdicts import Verdicts
from marcgreek.edits.garbled import check_garbled
from marcgreek.edits.suspects import ascii_suspects, misread_suspects
from marcgreek.transcoder.normalization import normalize_field
from marcgreek.transcoder.stage import Transcoder


def search_garbled(text: Batch, transcoder: Transcoder, verdicts: Verdicts) -> Batch:
    fields, options = transcoder.source.fields, transcoder.options
    is_unicode = verdicts.records.each(lambda each: each.provenance.encoding == UTF8).take(text.field_records)
    for index, encoding in verdicts.exceptions.items():
        is_unicode[index] = encoding == UTF8
    suspects = fields.at(ascii_suspects(fields.data))
    if is_unicode.any():
        indexes = where(is_unicode)
        unicode = fields if is_unicode.all() else fields.take(indexes)
        suspects = np.append(suspects, indexes.take(unicode.at(misread_suspects(unicode.data))))
    values = {}
    for record in sorted(set(text.field_records.take(suspects).tolist())):
        own = text.fields_of(record)
        findings, mended = check_garbled(
            [(fields.tag(index), transcoder.decode(index)) for index in own],
            [(fields.tag(index), fields[index]) for index in own],
            {index - own.start for index in own if is_unicode[index]},
            options,
        )
        text.report(record, findings)
        for place, (tag, data) in mended.items():
            values[own[place]] = normalize_field(tag, data, options.normalize).encode()
    return text.with_fields(values)
