"""An input: a path or a binary file, plain or gzipped."""

import gzip
import io
import os
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, TypeAlias

from marcgreek.errors import InputError, OptionError

PathOrFile: TypeAlias = str | os.PathLike[str] | IO[bytes]
Sources: TypeAlias = PathOrFile | Iterable[PathOrFile]

_GZIP_MAGIC = b"\x1f\x8b"


def as_list(sources: Sources) -> list[PathOrFile]:
    if isinstance(sources, bytes | bytearray):
        raise OptionError("Give a path or a binary file, not bytes: wrap them in io.BytesIO.")
    if isinstance(sources, str | os.PathLike) or hasattr(sources, "read"):
        return [sources]  # type: ignore[list-item]
    return list(sources)


def name_of(source: PathOrFile) -> str:
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if not isinstance(name, str):
        return "<stream>"
    # A file name may hold bytes that are not text, and reports must stay UTF-8.
    return name.encode(errors="backslashreplace").decode()


def size_of(source: PathOrFile) -> int | None:
    """Return the size in bytes, if it can be known. A path that is not there fails here, early."""
    if isinstance(source, str | os.PathLike):
        with _explained(name_of(source)):
            return Path(source).stat().st_size or None
    try:
        return os.fstat(source.fileno()).st_size or None
    except (OSError, AttributeError):
        return None


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{name} is a damaged or incomplete gzip file ({error}). Copy it again.") from error
    except OSError as error:
        raise InputError(
            f"Cannot read {name}: {error.strerror or error}. Check the name and its permissions."
        ) from error


class Stream:
    """Reads that come back short only at the end, so a pipe is cut up exactly as a file is."""

    def __init__(self, file: "IO[bytes] | gzip.GzipFile", name: str) -> None:
        self.name = name
        self.position = 0
        self._file = file
        self._peeked = b""

    def peek(self, size: int) -> bytes:
        pieces, count = [self._peeked], len(self._peeked)
        with _explained(self.name):
            while count < size and (piece := self._file.read(size - count)):
                if isinstance(piece, str):
                    raise OptionError(f"{self.name} is open as text. Open it in binary mode ('rb').")
                pieces.append(piece)
                count += len(piece)
        self._peeked = b"".join(filter(None, pieces))
        return self._peeked[:size]

    def read(self, size: int = io.DEFAULT_BUFFER_SIZE) -> bytes:
        data = self.peek(size)
        self._peeked = self._peeked[size:]
        self.position += len(data)
        return data


@contextmanager
def opened(source: PathOrFile) -> Iterator[tuple[Stream, Stream]]:
    """Yield the content, and the stored bytes, whose position shows the progress."""
    name = name_of(source)
    with ExitStack() as stack:
        if isinstance(source, str | os.PathLike):
            with _explained(name):
                source = stack.enter_context(Path(source).open("rb"))
        content = stored = Stream(source, name)
        if stored.peek(len(_GZIP_MAGIC)) == _GZIP_MAGIC:
            content = Stream(stack.enter_context(gzip.GzipFile(fileobj=stored, mode="rb")), name)  # type: ignore[call-overload]
        yield content, stored
