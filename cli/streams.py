"""The standard streams, any of which may be closed or full."""

import io
import os
import sys
from contextlib import suppress


class _Messages(io.TextIOWrapper):
    """Standard error. A message that cannot be shown must not change how the run ends."""

    def write(self, text: str, /) -> int:
        with suppress(OSError):
            super().write(text)
        return len(text)

    def flush(self) -> None:
        with suppress(OSError):
            super().flush()


def prepare_streams() -> None:
    # A closed stream gets a stand-in that fails when used. Or the next file opened would take its number.
    for name, mode, flags in (
        ("stdin", "r", os.O_WRONLY),
        ("stdout", "w", os.O_RDONLY),
        ("stderr", "w", os.O_RDONLY),
    ):
        if getattr(sys, name) is None:
            raw = io.FileIO(os.open(os.devnull, flags), mode, closefd=False)
            raw.name = f"<{name}>"
            os.set_inheritable(raw.fileno(), True)
            buffer = io.BufferedReader(raw) if mode == "r" else io.BufferedWriter(raw)
            setattr(sys, name, io.TextIOWrapper(buffer, "utf-8"))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr = _Messages(sys.stderr.detach(), "utf-8", "backslashreplace", line_buffering=True)
        sys.__stderr__ = sys.stderr  # type: ignore[misc]


def finish_stdout(*, may_wait: bool) -> None:
    """Python flushes at exit. That must not fail a second time, nor wait for a pager after Ctrl-C."""
    if may_wait:
        with suppress(OSError):
            sys.stdout.flush()
            return
    with suppress(OSError, AttributeError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
