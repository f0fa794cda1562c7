"""Worker processes, fed by threads over pipes of their own.

concurrent.futures shares one pipe between its workers, and waits for ever if one is killed
halfway through sending a large result. With separate pipes, a death is an end of file.
"""

import gc
import importlib
import multiprocessing
import pickle
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, TypeVar, cast

from marcgreek.errors import MarcGreekError

T = TypeVar("T")
_STOPPING = {getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)}


class Workers:
    """Helpers for this process, which takes tasks too rather than wait."""

    def __init__(self, count: int) -> None:
        # With two pipes a worker converts one block while another travels, but each costs memory here.
        pipes_each = 2 if count <= 3 else 1
        self.capacity = count * pipes_each
        self._processes: list[BaseProcess] = []
        self._free_pipes: list[Connection] = []
        self._threads = ThreadPoolExecutor(self.capacity, initializer=self._connect)
        self._own = threading.local()
        self._unclaimed: deque[Callable[[], None]] = deque()
        # A process that cannot start leaves its threads without a pipe, and the first task says so.
        with _shielded_from_ctrl_c(), suppress(OSError, RuntimeError):
            for _ in range(count):
                self._start_process(pipes_each)

    def submit(self, task: Callable[[], T]) -> Callable[[], T]:
        """Queue a task, and return a function that waits for its result."""
        future = self._threads.submit(self._run, task)
        done_here: list[T] = []

        def claim() -> None:
            if future.cancel():
                done_here.append(task())

        def wait() -> T:
            while not future.done() and self._unclaimed:
                self._unclaimed.popleft()()
            if claim in self._unclaimed:
                self._unclaimed.remove(claim)
            return done_here[0] if done_here else future.result()

        self._unclaimed.append(claim)
        return wait

    def close(self) -> None:
        for process in self._processes:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes:
            process.join()

    def _connect(self) -> None:
        """Wait until the process is ready, so that no task waits for it."""
        self._own.pipe = None
        with suppress(EOFError, OSError, IndexError):
            pipe = self._free_pipes.pop()
            pipe.recv()
            self._own.pipe = pipe

    def _run(self, task: Callable[[], T]) -> T:
        try:
            if self._own.pipe is None:
                raise EOFError
            self._own.pipe.send(task)
            result = self._own.pipe.recv()
        except (EOFError, OSError) as error:
            raise MarcGreekError(
                "A worker process was killed or could not start. Run again with --jobs 1. "
                "(A script that passes jobs= needs an if __name__ == '__main__' guard.)"
            ) from error
        if isinstance(result, Exception):
            raise result
        return cast(T, result)

    def _start_process(self, pipe_count: int) -> None:
        method = _start_method()
        context: Any = multiprocessing.get_context(method)
        ours, theirs = zip(*(context.Pipe() for _ in range(pipe_count)), strict=True)
        inherited = [*self._free_pipes, *ours] if method == "fork" else []
        process = context.Process(target=_work, args=(theirs, inherited, gc.get_threshold()), daemon=True)
        process.start()
        self._processes.append(process)
        self._free_pipes += ours
        for pipe in theirs:
            pipe.close()


def _start_method() -> str:
    """A fork has its modules and tables already, which saves a tenth of a run on 100,000 records."""
    # It is safe only in a process with one thread, and only Linux says how many there are.
    with suppress(OSError):
        if sys.platform == "linux" and len(list(Path("/proc/self/task").iterdir())) == 1:
            return "fork"
    return "spawn"


@contextmanager
def _shielded_from_ctrl_c() -> Iterator[None]:
    """A new process inherits this thread's mask, so Ctrl-C cannot catch it while it starts."""
    with ExitStack() as cleanup:
        if hasattr(signal, "pthread_sigmask"):
            if _start_method() == "spawn":
                from multiprocessing import resource_tracker

                resource_tracker.ensure_running()  # it would clear the mask
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, _STOPPING)
            cleanup.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield


def _work(pipes: list[Connection], inherited: list[Connection], gc_threshold: tuple[int, ...]) -> None:
    for number in signal.valid_signals():
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPPING)
    for pipe in inherited:
        pipe.close()  # or the parent's death would be no end of file
    gc.freeze()
    gc.set_threshold(*gc_threshold)
    importlib.import_module("marcgreek.pipeline.stages")
    importlib.import_module("marcgreek.transcoder.kernel")
    one_at_a_time = threading.Lock()
    for pipe in pipes[1:]:
        threading.Thread(target=_serve, args=(pipe, one_at_a_time), daemon=True).start()
    _serve(pipes[0], one_at_a_time)


def _serve(pipe: Connection, one_at_a_time: "threading.Lock") -> None:
    with pipe, suppress(EOFError, OSError):
        pipe.send("ready")
        while True:
            task = pipe.recv()
            try:
                with one_at_a_time:
                    result = task()
            except Exception as error:
                result = error
            pipe.send_bytes(pickle.dumps(result))
