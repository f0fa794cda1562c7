"""The marcgreek command. It uses only the library's public names."""

import atexit
import gc
import os
import signal
import sys


def main() -> None:
    # Hardly anything here makes cycles. Looking for them less often saves a tenth of a short run.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    # Not at the top: every worker process imports this module, and none needs click.
    from .group import marcgreek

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
