"""Output files that appear under their names only when the whole run has succeeded."""

import gzip
import io
import os
import stat
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO, Self

from marcgreek.errors import OptionError, OutputError
from marcgreek.files import PathOrFile, descriptor_named, explaining_writes, is_stream, name_of
from marcgreek.writers.replacement import Replacement, replace_together

_GZIP_LEVEL = 6
# An audit event: from here on, files are only renamed or removed. The command then ignores Ctrl-C.
_SETTLING = "marcgreek.outputs.settle"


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
    """One output. A path is written under a temporary name; a file object or stream directly."""

    def __init__(self, target: PathOrFile) -> None:
        self.name = name_of(target)
        self.replacement: Replacement | None = None
        self._is_ours = isinstance(target, str | os.PathLike)
        self._file: IO[bytes] | None = None
        self._target = target
        self._packer: gzip.GzipFile | None = None

    def open(self) -> IO[bytes]:
        with explaining_writes(self.name):
            target = self._target
            self._file = self._create(Path(target)) if isinstance(target, str | os.PathLike) else target
            if self._is_ours and self.name.lower().endswith(".gz"):
                self._packer = gzip.GzipFile("", "wb", _GZIP_LEVEL, self._file, mtime=0)
        return self._file

    def _create(self, path: Path) -> IO[bytes]:
        if (descriptor := descriptor_named(path)) is not None:
            # Opened by its name, a file that the shell appends to would be emptied.
            return open(descriptor, "wb", closefd=False)
        if is_stream(path):
            return path.open("wb")
        self.replacement = Replacement(path, self.name)
        return self.replacement.create()

    def write(self, data: bytes) -> None:
        assert self._file
        with explaining_writes(self.name):
            try:
                (self._packer or self._file).write(data)
            except TypeError as error:
                raise OptionError(f"{self.name} is open as text. Open it in binary mode ('wb').") from error

    def close(self) -> None:
        if self._file is None:
            return
        with explaining_writes(self.name):
            if self._packer:
                self._packer.close()
            self._file.close() if self._is_ours else self._file.flush()
        self._file = None

    def discard(self) -> None:
        if self._is_ours and isinstance(self._file, io.BufferedWriter):
            with suppress(OSError):
                self._file.raw.close()  # with no flush, which a full pipe would hold up for ever
        if self._packer:
            with suppress(ValueError):
                self._packer.close()
        if self.replacement:
            self.replacement.remove_new()


class Outputs:
    """All the files of a run. On leaving, they are published together or not at all."""

    def __init__(self, inputs: list[PathOrFile]) -> None:
        self._taken = {identity: "an input" for source in inputs for identity in _identities(source)}
        self._files: list[OutputFile] = []

    def reserve(self, target: PathOrFile, role: str) -> None:
        with explaining_writes(name_of(target)):
            identities = _identities(target)
            if isinstance(target, str | os.PathLike) and (descriptor := descriptor_named(target)) is not None:
                os.fstat(descriptor)  # if it is closed, one of our own files may get its number
        for identity in identities & self._taken.keys():
            raise OutputError(
                f"{name_of(target)} is {self._taken[identity]}, so it cannot be {role}. Give another name."
            )
        self._taken |= dict.fromkeys(identities, role)

    def open(self, target: PathOrFile) -> OutputFile:
        output = OutputFile(target)
        self._files.append(output)
        file = output.open()
        if output.replacement:
            self._taken |= dict.fromkeys(_identities(file), "another output")
        return output

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        try:
            if error_type is None:
                for file in self._files:
                    file.close()
                sys.audit(_SETTLING)
                # The records were opened first, and go last: their name must mean that all is done.
                replace_together([file.replacement for file in reversed(self._files) if file.replacement])
            elif issubclass(error_type, Exception):
                for file in self._files:
                    with suppress(OutputError):
                        file.close()  # so that a stream ends with a whole record
        finally:
            sys.audit(_SETTLING)
            for file in self._files:
                file.discard()
