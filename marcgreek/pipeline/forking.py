"""Forks, where they are safe. This module loads little, so that a fork can come before NumPy."""

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar, cast

T = TypeVar("T")


def can_fork() -> bool:
    """A fork is safe only in a process with one thread, and only Linux says how many there are."""
    with suppress(OSError):
        return sys.platform == "linux" and len(list(Path("/proc/self/task").iterdir())) == 1
    return False


def in_fork(task: Callable[[], T], meanwhile: Callable[[], object]) -> T:
    """Return the task's result. If the fork gives none, the task runs here, and so raises its error here."""
    with suppress(OSError, EOFError, pickle.UnpicklingError):
        if can_fork():
            return cast(T, pickle.loads(_pickled_by_fork(task, meanwhile)))
    return task()


def _pickled_by_fork(task: Callable[[], object], meanwhile: Callable[[], object]) -> bytes:
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb") as ours, os.fdopen(writing, "wb") as theirs:
        if not (child := os.fork()):
            try:
                ours.close()
                pickle.dump(task(), theirs)
                theirs.close()
            finally:
                os._exit(0)
        try:
            theirs.close()
            meanwhile()
            return ours.read()
        finally:
            ours.close()  # or a child that is still writing would never end
            os.waitpid(child, 0)
