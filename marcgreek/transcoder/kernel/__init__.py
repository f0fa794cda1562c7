"""The kernel: the transcoder's common cases, in NumPy over a whole batch.

It takes only fields that it can prove have no finding, and hands the others to the reference.
Its tables are built by calling the reference.
"""

from collections import Counter

import numpy as np

from marcgreek.charsets.marc8 import ASCII
from marcgreek.detection.verdicts import Verdicts
from marcgreek.options import UTF8
from marcgreek.records.arrays import Array, Column, sizes, where
from marcgreek.records.batch import Batch, Fields
from marcgreek.transcoder.kernel.legacy import transcode_legacy
from marcgreek.transcoder.kernel.utf8 import finish_utf8


def run_kernel(
    batch: Batch, verdicts: Verdicts, form: str, votes: Counter[tuple[str, str]]
) -> tuple[Fields, Array]:
    """Return the fields in UTF-8, and those whose bytes there are still to be made by the reference."""
    fields, records = batch.fields, verdicts.records
    sets = Column([verdict.sets for verdict in records.values], records.indexes.repeat(sizes(batch.bounds)))
    handed_over = fields.is_misshapen | sets.each(lambda each: each.g0 is not ASCII)
    handed_over[list(verdicts.utf8_fields)] = True
    if len(fields.stray_terminators):
        with_stray = fields.at(fields.stray_terminators)
        handed_over[with_stray] = True
        fields = fields.replace(dict.fromkeys(with_stray.tolist(), b""))
    is_utf8 = sets.each(lambda each: each.g1.codec == UTF8)
    handed_over[[index for index in verdicts.second_words if is_utf8[index]]] = True
    second_words = {index: each for index, each in verdicts.second_words.items() if not handed_over[index]}
    if not is_utf8.any():
        return transcode_legacy(fields, sets, form, handed_over, votes, second_words), where(handed_over)
    if is_utf8.all():
        return finish_utf8(fields, form, handed_over), where(handed_over)
    utf8, legacy = where(is_utf8), where(~is_utf8)
    second_words = {int(legacy.searchsorted(index)): each for index, each in second_words.items()}
    in_utf8, in_legacy = handed_over[utf8], handed_over[legacy]
    legacy_sets = Column(sets.values, sets.indexes[legacy])
    converted = finish_utf8(fields.take(utf8), form, in_utf8)
    converted += transcode_legacy(fields.take(legacy), legacy_sets, form, in_legacy, votes, second_words)
    order = np.append(utf8, legacy).argsort()
    return converted.take(order), where(np.append(in_utf8, in_legacy).take(order))
