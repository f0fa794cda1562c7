"""Redundant escapes, wherever marcgreek would otherwise misread its own MARC-8.

Detection overrules labels and the decoder mends sloppy typing, so now and then valid bytes look
to them like something else. They are asked, so that their rules are not repeated here.
"""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from marcgreek.charsets.marc8 import ANSEL, ASCII
from marcgreek.detection.evidence import Evidence
from marcgreek.detection.habits import Habits
from marcgreek.detection.stage import detect
from marcgreek.detection.votes import Answer, BlockVotes, Question
from marcgreek.labels.reading import Labels, read_labels
from marcgreek.options import Options
from marcgreek.records.arrays import Array, Column, where
from marcgreek.records.batch import Batch, Fields
from marcgreek.records.record import MARC21
from marcgreek.transcoder.fields import Noticed, decode_field
from marcgreek.transcoder.stage import KERNEL_FROM
from marcgreek.transcoder.standard.references import REFERENCE_START

_MARC8 = Labels(MARC21, "marc8", ASCII, ANSEL)
_TO_GREEK = b"\x1b(S"
_GREEK_RUN = re.compile(rb"(?<=\x1b\(S)[^\x1b]+")
# ASCII that could be a mark which marc4j left outside the escape.
_AFTER_MARK_IN_ASCII = re.compile(rb"(?<=[!-'])(?=\x1b\(S)")
# Where to part a Greek run: at words and signs; failing that, at every letter.
_PARTINGS = (
    re.compile(rb"(?<=[ 0-?])(?=.)|(?<=[A-~])(?=[0-?])"),
    re.compile(rb"(?<=[ 0-~])(?=[^ ])"),
)
# The standard's final is "! E", which MARC::Charset and pymarc cannot read.
_ANSEL_IN_G1 = b"\x1b)E"
_START_OF_TEXT_WITH_ANSEL = re.compile(rb"(?:^|\x1f.)(?=[^\x1f]*?(?:[\x80-\xff]|&#x))")
_INSIDE_UTF8 = re.compile(rb"(?<=[\xc2-\xf4])(?=[\x80-\xbf])")


def with_clear_greek(batch: Batch) -> Batch:
    """Part the Greek runs that would be read as digits, punctuation or Latin words."""
    fields, values = batch.fields, {}
    if _TO_GREEK not in fields.data:
        return batch
    is_suspect = np.full(len(fields), len(fields.data) < KERNEL_FROM)
    if not is_suspect.all():
        from marcgreek.transcoder.kernel.legacy import transcode_legacy

        transcode_legacy(
            fields, Column([_MARC8], np.zeros(len(fields), np.intp)), "nfc", is_suspect, Counter()
        )
    for index in where(is_suspect).tolist():
        if _TO_GREEK in fields[index]:
            values[index] = _clear(fields.tag(index), fields[index])
    return batch.with_fields(values)


def _clear(tag: str, plain: bytes) -> bytes:
    data = plain
    for parting in _PARTINGS:
        noticed: list[Noticed] = []
        decode_field(tag, data, _MARC8, Habits(), noticed)
        # An iota subscript that could belong to either neighbour is read as MARC-8 has it.
        if all(notes.keys() == {"uncertain-iota"} for notes, *_ in noticed):
            break
        data = _parted(plain, parting)
    return data


def _parted(data: bytes, parting: re.Pattern[bytes]) -> bytes:
    data = _AFTER_MARK_IN_ASCII.sub(b"\x1b(B", data)
    return _GREEK_RUN.sub(lambda run: parting.sub(_TO_GREEK, run[0]), data)


def naming_ansel(batch: Batch) -> Batch:
    """Designate ANSEL, though it is the default, where a reader could take the bytes for another set.

    That is all of UNIMARC, which has no code for it, and any MARC 21 that our own detection mistakes.
    """
    fields = batch.fields
    uses_ansel = fields.is_wide.copy()
    uses_ansel[fields.at(fields.find(REFERENCE_START))] = True
    is_unclear = ~batch.is_marc21
    if fields.is_wide.any() and batch.is_marc21.any():
        is_unclear |= _is_mistaken(batch)
    indexes = where(uses_ansel & is_unclear.take(batch.field_records))
    return batch.with_fields({index: _with_ansel(fields, index) for index in indexes.tolist()})


class _NoVotes(BlockVotes):
    """Judges each record alone, so that its bytes do not depend on which others share its block."""

    def ask(self, question: Question[Answer]) -> Answer:
        return question.answer(Evidence())


def _is_mistaken(batch: Batch) -> Array:
    unknown = replace(batch, is_unicode=np.zeros(len(batch), dtype=bool))
    verdicts = detect(unknown, read_labels(unknown, MARC21), Options(), _NoVotes(Evidence()))
    is_mistaken = verdicts.records.each(lambda verdict: verdict.provenance.encoding not in ("marc8", "ascii"))
    is_mistaken[batch.field_records[[note.field for note in verdicts.notes]]] = True
    return is_mistaken


def _with_ansel(fields: Fields, index: int) -> bytes:
    # An escape also parts bytes that would be valid UTF-8 together, as those of ©ł are.
    data = _START_OF_TEXT_WITH_ANSEL.sub(rb"\g<0>" + _ANSEL_IN_G1, fields[index])
    return _INSIDE_UTF8.sub(_ANSEL_IN_G1, data)
