"""writer: pymarc records to a file."""

from collections.abc import Iterator
from contextlib import contextmanager

import pymarc

from marcgreek.errors import RecordError
from marcgreek.pymarc_records import writable
from marcgreek.reader.source import PathOrFile, name_of
from marcgreek.writers.formats import FORMATS, Format, choose_format
from marcgreek.writers.outputs import Outputs
from marcgreek.writers.sinks import RecordSink


class Writer:
    """What writer() gives."""

    def __init__(self, sink: RecordSink, output_format: Format) -> None:
        self._sink, self._format = sink, output_format

    def write(self, record: pymarc.Record) -> None:
        """Write a record, without changing it. On RecordError nothing is written, and you can go on."""
        batch = writable(record)
        _, records = self._format.write(batch)
        if not records:
            raise RecordError(batch.findings[0][-1].published(id=batch.id_of(0)))
        data = self._format.separator + records[0]
        self._sink.write(data, [len(data)])


@contextmanager
def writer(target: PathOrFile, *, format: str | None = None) -> Iterator[Writer]:
    """Open a path or binary file for records. A path appears only if the block ends without an error."""
    output_format = FORMATS[choose_format(format, name_of(target))]
    with Outputs([]) as outputs:
        sink = RecordSink(outputs, target, output_format)
        yield Writer(sink, output_format)
        sink.finish()
