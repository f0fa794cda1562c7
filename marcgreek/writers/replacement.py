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
        self._new = self._path.with_name(f".marcgreek-{os.urandom(6).hex()}.tmp")
        self._old = self._new.with_suffix(".old")
        self._has_begun_renaming = False

    def create(self) -> IO[bytes]:
        with suppress(FileNotFoundError):
            # Fail now, not after an hour, if it is read-only, in use, or a loop of links.
            os.close(os.open(self._path, os.O_WRONLY | os.O_APPEND))
        file = self._new.open("xb")
        with suppress(OSError):
            self._new.chmod(stat.S_IMODE(self._path.stat().st_mode))
        return file

    def keep_old(self) -> None:
        with explaining_writes(self._name):
            if self._path.is_file() and not self._link_old():
                self._path.replace(self._old)

    def _link_old(self) -> bool:
        """With a link, the name is never without a file. But we must be able to remove it again.

        On Windows we cannot if the file is open, nor in a folder like /tmp if it is another user's.
        """
        with suppress(OSError):
            if hasattr(os, "geteuid") and self._path.stat().st_uid == os.geteuid():
                self._old.hardlink_to(self._path)
                return True
        return False

    def put_in_place(self) -> None:
        with explaining_writes(self._name):
            self._has_begun_renaming = True
            try:
                self._new.replace(self._path)
            except OSError:
                self._has_begun_renaming = False
                raise

    @property
    def is_in_place(self) -> bool:
        # The disk is asked, since Ctrl-C can come between a rename and any note of it.
        return self._has_begun_renaming and not self._new.exists()

    def undo(self) -> str | None:
        """Leave the path as it was, or return what is left for the user to do."""
        try:
            if not self._old.exists():
                if self.is_in_place:
                    self._path.unlink(missing_ok=True)
            elif self.is_in_place or not self._path.exists():
                self._old.replace(self._path)
            else:
                self.remove_old()
        except OSError:
            return f"rename {self._old} to {self._path}" if self._old.exists() else f"delete {self._path}"
        return None

    def remove_old(self) -> None:
        with suppress(OSError):
            self._old.unlink()

    def remove_new(self) -> None:
        with suppress(OSError):
            self._new.unlink()


def replace_together(replacements: Sequence[Replacement]) -> None:
    """The last rename decides. Until it is done, the other old files are kept so that they can go back."""
    if not replacements:
        return
    *others, last = replacements
    try:
        for each in others:
            each.keep_old()
            each.put_in_place()
        last.put_in_place()
    except BaseException as error:
        if not last.is_in_place and (steps := [step for each in others if (step := each.undo())]):
            raise OutputError(
                f"{error} The earlier files could not all be put back: {'; '.join(steps)}.".lstrip()
            ) from error
        raise
    finally:
        if last.is_in_place:
            for each in others:
                each.remove_old()
