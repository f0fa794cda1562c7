"""Output files that appear under their names only when the whole run has succeeded."""

import gzip
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Self

from marcgreek.errors import OptionError, OutputError
from marcgreek.files import PathOrFile, name_of

_GZIP_LEVEL = 6


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(
            f"Cannot write {name}: {error.strerror or error}. "
            "Check the folder, its free space, and that no other program has the file open."
        ) from error


def _identities(target: PathOrFile) -> set[object]:
    """Return whatever two names for one regular file would have in common."""
    is_path = isinstance(target, str | os.PathLike)
    found: set[object] = {os.path.normcase(os.path.realpath(target))} if is_path else set()  # type: ignore[arg-type]
    try:
        status = os.stat(target if is_path else target.fileno())  # type: ignore[arg-type,union-attr]  # noqa: PTH116
    except (OSError, AttributeError, ValueError):
        return found
    if not stat.S_ISREG(status.st_mode):
        return set()
    return found | {(status.st_dev, status.st_ino)} if status.st_ino else found


class OutputFile:
    """One output. A path is written under a temporary name; a file object or device directly."""

    def __init__(self, target: PathOrFile) -> None:
        self.name = name_of(target)
        self._is_ours = isinstance(target, str | os.PathLike)
        self._rename: tuple[Path, Path] | None = None
        self._file: IO[bytes] | None = None
        self._target = target
        self._packer: gzip.GzipFile | None = None

    def open(self) -> None:
        with _explained(self.name):
            target = self._target
            self._file = self._create(Path(target)) if isinstance(target, str | os.PathLike) else target
            if self._is_ours and self.name.lower().endswith(".gz"):
                self._packer = gzip.GzipFile("", "wb", _GZIP_LEVEL, self._file, mtime=0)

    def _create(self, path: Path) -> IO[bytes]:
        if path.exists() and not path.is_file():
            return path.open("wb")
        path = path.resolve()
        if path.exists():
            path.open("ab").close()  # fail now, not after an hour, if it is read-only or in use
        temporary = path.with_name(f".marcgreek-{os.urandom(6).hex()}.tmp")
        self._rename = temporary, path
        file = temporary.open("xb")
        with suppress(OSError):
            temporary.chmod(stat.S_IMODE(path.stat().st_mode))
        return file

    def write(self, data: bytes) -> None:
        assert self._file
        with _explained(self.name):
            try:
                (self._packer or self._file).write(data)
            except TypeError as error:
                raise OptionError(f"{self.name} is open as text. Open it in binary mode ('wb').") from error

    def close(self) -> None:
        file, self._file = self._file, None
        with _explained(self.name):
            if file is not None:
                try:
                    if self._packer:
                        self._packer.close()
                finally:
                    file.close() if self._is_ours else file.flush()

    def publish(self) -> None:
        if self._rename:
            with _explained(self.name):
                self._rename[0].replace(self._rename[1])

    def discard(self) -> None:
        with suppress(OutputError):
            self.close()
        if self._rename:
            with suppress(OSError):
                self._rename[0].unlink()


class Outputs:
    """All the files of a run. On leaving, they are published together or not at all."""

    def __init__(self, inputs: list[PathOrFile]) -> None:
        self._taken = {identity: "an input" for source in inputs for identity in _identities(source)}
        self._files: list[OutputFile] = []

    def reserve(self, target: PathOrFile, role: str) -> None:
        identities = _identities(target)
        for identity in identities & self._taken.keys():
            raise OutputError(
                f"{name_of(target)} is {self._taken[identity]}, so it cannot be {role}. Give another name."
            )
        self._taken |= dict.fromkeys(identities, role)

    def open(self, target: PathOrFile) -> OutputFile:
        self._files.append(OutputFile(target))
        self._files[-1].open()
        return self._files[-1]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        try:
            if error_type is None:
                for file in self._files:
                    file.close()
                # The records were opened first, and go last: their name must mean that all is done.
                for file in reversed(self._files):
                    file.publish()
        finally:
            for file in self._files:
                file.discard()
