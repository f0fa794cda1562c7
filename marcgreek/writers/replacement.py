"""New files that take the places of old ones all together, or not at all."""

import os
import stat
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO

from marcgreek.errors import OutputError
from marcgreek.files import explaining_writes


class Replacement:
    """A file under a temporary name, beside the path that it is meant for."""

    def __init__(self, target: str | os.PathLike[str], name: str) -> None:
        self._name, self._path = name, Path(os.path.realpath(target))
        self.new = self._path.with_name(f".marcgreek-{os.urandom(6).hex()}.tmp")
        self._old = self.new.with_suffix(".old")
        self._path_was_free = False

    def create(self) -> IO[bytes]:
        with suppress(FileNotFoundError):
            # Fail now, not after an hour, if it is read-only, in use, or a loop of links.
            os.close(os.open(self._path, os.O_WRONLY | os.O_APPEND))
        file = self.new.open("xb")
        with suppress(OSError):
            self.new.chmod(stat.S_IMODE(self._path.stat().st_mode))
        return file

    def move_old_aside(self) -> None:
        with explaining_writes(self._name):
            self._path_was_free = not self._path.exists()
            if self._path.is_file():
                self._path.replace(self._old)

    def put_in_place(self) -> None:
        with explaining_writes(self._name):
            self.new.replace(self._path)

    def undo(self) -> str | None:
        """Leave the path as it was, or return what is left for the user to do."""
        try:
            if self._path_was_free:
                self._path.unlink(missing_ok=True)
            elif self._old.exists():
                self._old.replace(self._path)
        except OSError:
            return f"delete {self._path}" if self._path_was_free else f"rename {self._old} to {self._path}"
        return None

    def remove_old(self) -> None:
        with suppress(OSError):
            self._old.unlink()

    def remove_new(self) -> None:
        with suppress(OSError):
            self.new.unlink()


def replace_together(replacements: Sequence[Replacement]) -> None:
    """The last rename decides. Until it is done, the other old files are kept so that they can go back."""
    if not replacements:
        return
    *others, last = replacements
    try:
        for each in others:
            each.move_old_aside()
            each.put_in_place()
        last.put_in_place()
    except BaseException as error:
        # A script's Ctrl-C may come just after the last rename, and then it is too late to go back.
        is_too_late = not isinstance(error, OutputError) and not last.new.exists()
        if not is_too_late and (steps := [step for each in others if (step := each.undo())]):
            raise OutputError(
                f"{error} The earlier files could not all be put back: {'; '.join(steps)}.".lstrip()
            ) from error
        raise
    for each in others:
        each.remove_old()
