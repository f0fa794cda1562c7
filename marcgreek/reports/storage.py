"""The temporary databases in which reports and comparisons wait, so that memory stays bounded."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from marcgreek.errors import OutputError


def temporary_database() -> sqlite3.Connection:
    # With no name, SQLite uses a temporary file when its cache is full, and removes it itself.
    return sqlite3.connect("")


@contextmanager
def explaining_storage(task: str, advice: str) -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        raise OutputError(f"Cannot {task}: {error}. {advice}") from error
