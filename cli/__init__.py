"""The marcgreek command. It uses only the library's public names."""

import os
import signal
import sys

import click

from .convert import convert
from .inspect import inspect
from .show import show


@click.group(commands=[convert, inspect, show], context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="marcgreek")
def marcgreek() -> None:
    """Convert MARC 21 and UNIMARC records with legacy Greek to UTF-8.

    \b
    Examples:
      marcgreek inspect old.mrc
      marcgreek convert old.mrc -o new.mrc --report review.html
      marcgreek show old.mrc --record 12 --raw
    """


def main() -> None:
    # NumPy would start a thread a core for algebra that is never used.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Being told to stop cleans up just as Ctrl-C does.
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    marcgreek(prog_name="marcgreek")
