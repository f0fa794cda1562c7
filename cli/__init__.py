"""The marcgreek command. It uses only the library's public names."""

import atexit
import gc
import os
import sys

from .interrupts import Interrupts
from .streams import finish_stdout, prepare_streams


def main() -> None:
    prepare_streams()
    interrupts = Interrupts()
    try:
        try:
            interrupts.listen()
            _run()
        finally:
            interrupts.ignore()
    except (Exception, KeyboardInterrupt):
        # Ctrl-C during an import can come out as any error.
        if not interrupts.has_come:
            raise
        interrupts.ignore()
        sys.exit("\nAborted!")
    finally:
        finish_stdout(may_wait=not interrupts.has_come)


def _run() -> None:
    # Hardly anything here makes cycles. Looking for them less often saves a tenth of a short run.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    # Not at the top: every worker process imports this module, and none needs click.
    from .common import explain
    from .group import marcgreek

    # NumPy would start a thread a core for algebra that is never used.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        marcgreek(prog_name="marcgreek")
    except OSError as error:  # from printing the help or the version
        sys.exit(f"Error: {explain(error)}")
