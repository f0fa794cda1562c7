"""Blocks that can be read ahead of their turn, even from a pipe, without filling memory."""

import pickle
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO

from marcgreek.errors import OutputError
from marcgreek.reader.blocks import Block


class Spool:
    def __init__(self, blocks: Iterator[Block], cleanup: ExitStack) -> None:
        self._blocks = blocks
        self._cleanup = cleanup
        self._file: IO[bytes] | None = None
        self._read_from = self._write_from = 0

    def take(self) -> Block | None:
        if self._file is None or self._read_from == self._write_from:
            self._read_from = self._write_from = 0
            return next(self._blocks, None)
        self._file.seek(self._read_from)
        block: Block = pickle.load(self._file)
        self._read_from = self._file.tell()
        return block

    def look_further(self) -> Block | None:
        """Return the first block not yet seen, and keep it for take()."""
        block = next(self._blocks, None)
        if block is not None:
            import tempfile

            try:
                self._file = self._file or self._cleanup.enter_context(tempfile.TemporaryFile(buffering=0))  # noqa: SIM115
                self._file.seek(self._write_from)
                data = memoryview(pickle.dumps(block))
                while data:
                    data = data[self._file.write(data) :]
                self._write_from = self._file.tell()
            except OSError as error:
                raise OutputError(
                    f"Cannot write to the temporary folder: {error.strerror}. "
                    "Free some space there, or name the encoding with --from."
                ) from error
        return block
