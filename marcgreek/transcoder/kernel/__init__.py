"""The kernel: the transcoder's common cases, in NumPy over a whole batch.

It takes only fields that it can prove have no finding, and hands the others to the reference.
Its tables are built by calling the reference.
"""

from collections import Counter

import numpy as np

from marcgreek.arrays import Array, Column, where
from marcgreek.batch import TERMINATOR, Fields
from marcgreek.charsets.encodings import UTF8
from marcgreek.charsets.marc8 import ASCII
from marcgreek.detection.labels import Labels
from marcgreek.transcoder.kernel.legacy import transcode_legacy
from marcgreek.transcoder.kernel.utf8 import unfinished_utf8


def run_kernel(
    fields: Fields, sets: Column[Labels], noted: list[int], form: str, votes: Counter[tuple[str, str]]
) -> tuple[Fields, Array]:
    """Return the fields in UTF-8, and those whose bytes there are still to be made by the reference."""
    handed_over = fields.is_misshapen | sets.each(lambda each: each.g0 is not ASCII)
    handed_over[noted] = True
    terminators = fields.controls.compress(fields.control_bytes == TERMINATOR)
    if len(terminators) > len(fields):
        with_stray = fields.at(np.setdiff1d(terminators, fields.bounds - 1))
        handed_over[with_stray] = True
        fields = fields.replace(dict.fromkeys(with_stray.tolist(), b""))
    is_utf8 = sets.each(lambda each: each.g1.codec == UTF8)
    if not is_utf8.any():
        return transcode_legacy(fields, sets, form, handed_over, votes), where(handed_over)
    utf8, legacy = where(is_utf8), where(~is_utf8)
    handed_over[utf8[unfinished_utf8(fields.take(utf8) if len(legacy) else fields, form)]] = True
    if len(legacy):
        refused = handed_over[legacy]
        converted = transcode_legacy(
            fields.take(legacy), Column(sets.values, sets.indexes[legacy]), form, refused, votes
        )
        handed_over[legacy] = refused
        order = np.arange(len(fields))
        order[legacy] = len(fields) + np.arange(len(legacy))
        fields = (fields + converted).take(order)
    return fields, where(handed_over)
