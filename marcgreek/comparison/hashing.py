"""An input that works out its SHA-256 as it is read, so that a pipe has one too."""

import hashlib
import io
from typing import IO

from marcgreek.files import Stream


class HashedFile(io.RawIOBase):
    def __init__(self, file: IO[bytes], name: str) -> None:
        self.name, self._file, self._stream, self._hash = name, file, Stream(file, name), hashlib.sha256()

    def read(self, size: int = -1, /) -> bytes:
        data = self._stream.read(size if size >= 0 else io.DEFAULT_BUFFER_SIZE)
        self._hash.update(data)
        return data

    @property
    def position(self) -> int:
        return self._stream.position

    def fileno(self) -> int:
        return self._file.fileno()

    def finish(self) -> str:
        """A reader may stop at the end of an archive, before the end of the file."""
        while self.read():
            pass
        return self._hash.hexdigest()
