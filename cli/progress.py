"""A progress bar, on a terminal only and only once a run has taken a while."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

_DELAY_SECONDS = 0.5


@contextmanager
def progress_bar(wanted: bool = True) -> Iterator[Callable[[int, int | None], None] | None]:
    if not (wanted and sys.stderr.isatty()):
        yield None
        return
    started, bar = time.monotonic(), None

    def show(done: int, total: int | None) -> None:
        nonlocal bar
        if bar is not None:
            bar.update(done - bar.n)
        elif time.monotonic() - started > _DELAY_SECONDS:
            bar = cleanup.enter_context(_new_bar(done, total))

    with ExitStack() as cleanup:
        yield show


def _new_bar(done: int, total: int | None) -> Any:
    import threading

    from tqdm import tqdm

    # Its default lock is a semaphore between processes, which only this one draws with.
    tqdm.set_lock(threading.RLock())
    return tqdm(initial=done, total=total, unit="B", unit_scale=True, leave=False)
