"""Switches the vector code off, so that it can be checked against the plain code that defines it."""

import sys
from contextlib import ExitStack, contextmanager
from unittest import mock

from marcgreek.detection import words
from marcgreek.reader import batches
from marcgreek.reader.iso2709.framing import split_records
from marcgreek.records.batch import Batch
from marcgreek.transcoder import stage


def parsing_every_record(block):
    return Batch.of(split_records(block.data, block.offset))


@contextmanager
def vector_code(is_on):
    with ExitStack() as patches:
        patches.enter_context(mock.patch.object(stage, "KERNEL_FROM", 1 if is_on else sys.maxsize))
        if not is_on:
            patches.enter_context(mock.patch.object(batches, "_read_iso2709", parsing_every_record))
            patches.enter_context(
                mock.patch.object(words, "_only_accents_on_greek", lambda _, is_mixed, __: is_mixed & False)
            )
        yield
