"""An input or an output: a path or a binary file."""

import errno
import io
import os
import re
import stat
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Protocol, TypeAlias

from marcgreek.errors import InputError, OptionError, OutputError

PathOrFile: TypeAlias = str | os.PathLike[str] | IO[bytes]
Sources: TypeAlias = PathOrFile | Iterable[PathOrFile]
# Called with the bytes read so far, and the total if it is known.
Progress = Callable[[int, int | None], object]

_DESCRIPTOR_FOLDERS = ("/dev/fd", "/proc/self/fd", "/proc/thread-self/fd")
_DESCRIPTOR = re.compile("[0-9]{1,9}")
_MOST_LINKS = 40  # as in Linux


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class StorageError(InputError):
    """The bytes themselves cannot be had, whatever they would hold."""


def as_list(sources: Sources) -> list[PathOrFile]:
    if isinstance(sources, bytes | bytearray):
        raise OptionError("Give a path or a binary file, not bytes: wrap them in io.BytesIO.")
    if isinstance(sources, str | os.PathLike) or hasattr(sources, "read"):
        return [sources]  # type: ignore[list-item]
    listed = list(sources) if isinstance(sources, Iterable) else [sources]
    for each in listed:
        if not (isinstance(each, str | os.PathLike) or hasattr(each, "read")):
            raise OptionError(
                f"An input is a path or a binary file, not a {type(each).__name__}. "
                "For pymarc's records, use convert_record and writer."
            )
    return listed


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


def total_of(sizes: list[int | None]) -> int | None:
    return None if None in sizes else sum(filter(None, sizes))


def descriptor_named(path: str | os.PathLike[str]) -> int | None:
    """Return the number of the open file that a name such as /dev/stdout or /dev/fd/3 stands for."""
    if os.name != "posix":
        return None
    folders, link = set(map(os.path.realpath, _DESCRIPTOR_FOLDERS)), Path(path)
    with suppress(OSError):
        for _ in range(_MOST_LINKS):
            if _DESCRIPTOR.fullmatch(link.name) and os.path.realpath(link.parent) in folders:
                return int(link.name)
            link = link.parent / link.readlink()
    return None


def is_stream(path: str | os.PathLike[str]) -> bool:
    """Tell a device, a pipe or an open file's name, which is written directly and has no files beside it."""
    if descriptor_named(path) is not None:
        return True
    try:
        return stat.S_IFMT(Path(path).stat().st_mode) not in (stat.S_IFREG, stat.S_IFDIR)
    except OSError:
        return False


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        problem = f"{error.strerror or error}. Check the name and its permissions."
        if error.errno == errno.EBADF:
            problem = "it is closed, or open only for writing. Name a file instead."
        raise StorageError(f"Cannot read {name}: {problem}") from error


@contextmanager
def explaining_writes(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        problem = (
            f"{error.strerror or error}. "
            "Check the folder, its free space, and that no other program has the file open."
        )
        if error.errno == errno.EBADF:
            problem = "it is closed, or open only for reading. Name a file instead."
        elif error.errno == errno.ELOOP:
            problem = "its symbolic links run in a circle. Mend them, or give another name."
        raise OutputError(f"Cannot write {name}: {problem}") from error


class Stream:
    """Reads that come back short only at the end, so a pipe is cut up exactly as a file is."""

    def __init__(self, file: Readable, name: str) -> None:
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
def opened(source: PathOrFile) -> Iterator[IO[bytes]]:
    """Open a path, and close it afterwards. A file that is open already is left so."""
    if not isinstance(source, str | os.PathLike):
        yield source
        return
    with _explained(name_of(source)):
        file = Path(source).open("rb")  # noqa: SIM115
    with file:
        yield file
