"""Items that can be read ahead of their turn, even from a pipe, without filling memory."""

import pickle
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, Generic, TypeVar

from marcgreek.errors import OutputError

T = TypeVar("T")


class Spool(Generic[T]):
    def __init__(self, items: Iterator[T], cleanup: ExitStack) -> None:
        self._items = items
        self._cleanup = cleanup
        self._file: IO[bytes] | None = None
        self._read_from = self._write_from = 0

    def take(self) -> T | None:
        if self._file is None or self._read_from == self._write_from:
            self._read_from = self._write_from = 0
            return next(self._items, None)
        self._file.seek(self._read_from)
        item: T = pickle.load(self._file)
        self._read_from = self._file.tell()
        return item

    def look_further(self) -> T | None:
        """Return the first item not yet seen, and keep it for take()."""
        item = next(self._items, None)
        if item is not None:
            import tempfile

            try:
                self._file = self._file or self._cleanup.enter_context(tempfile.TemporaryFile(buffering=0))  # noqa: SIM115
                self._file.seek(self._write_from)
                data = memoryview(pickle.dumps(item))
                while data:
                    data = data[self._file.write(data) :]
                self._write_from = self._file.tell()
            except OSError as error:
                raise OutputError(
                    f"Cannot write to the temporary folder: {error.strerror}. "
                    "Free some space there, or name the encoding with --from."
                ) from error
        return item
