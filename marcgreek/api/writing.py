"""writer: pymarc records to a file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import pymarc

from marcgreek.api.keywords import checked_options
from marcgreek.api.pymarc_records import writable
from marcgreek.errors import RecordError
from marcgreek.files import PathOrFile, name_of
from marcgreek.findings import Level
from marcgreek.options import AUTO, TARGETS, UTF8, Options, choice
from marcgreek.writers.formats import FORMATS, Format, choose_format
from marcgreek.writers.outputs import Outputs
from marcgreek.writers.sinks import RecordSink


class Writer:
    """What writer() gives."""

    def __init__(self, sink: RecordSink, output_format: Format, options: Options) -> None:
        self._sink, self._format, self._options = sink, output_format, options

    def write(self, record: pymarc.Record) -> None:
        """Write a record, without changing it. On RecordError nothing is written, and you can go on."""
        text = batch = writable(record)
        if self._options.to != UTF8:
            from marcgreek.writers.legacy.stage import to_legacy

            batch = to_legacy(text, text, self._options)
        _, records = self._format.write(batch)
        for found in batch.findings[0]:
            if found.level is Level.REJECT or (
                found.level is Level.LOSS and self._options.errors != "replace"
            ):
                raise RecordError(found.published(id=text.id_of(0)))
        data = self._format.separator + records[0]
        self._sink.write(data, [len(data)])


@contextmanager
def writer(
    target: PathOrFile, *, format: str | None = None, to: str = UTF8, iota: str = AUTO, errors: str = "strict"
) -> Iterator[Writer]:
    """Open a path or binary file for records. A path appears only if the block ends without an error.

    There is no report to put a loss in, so a character that `to` lacks raises unless errors="replace".
    """
    options = replace(checked_options({"iota": iota, "errors": errors}), to=choice("to", to, TARGETS))
    output_format = FORMATS[choose_format(format, name_of(target), options.to)]
    with Outputs([]) as outputs:
        sink = RecordSink(outputs, target, output_format)
        yield Writer(sink, output_format, options)
        sink.finish()
