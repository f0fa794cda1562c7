"""Worker processes, each fed by a thread over a pipe of its own.

concurrent.futures shares one pipe between its workers, and waits for ever if one is killed
halfway through sending a large result. With a pipe each, a death is an end of file.
"""

import importlib
import multiprocessing
import pickle
import signal
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import TypeVar, cast

from marcgreek.errors import MarcGreekError

T = TypeVar("T")


class Workers:
    """Helpers for this process, which takes tasks too rather than wait."""

    def __init__(self, count: int) -> None:
        self._threads = ThreadPoolExecutor(count, initializer=self._connect)
        self._own = threading.local()
        self._starting = threading.Lock()
        self._processes: list[BaseProcess] = []
        self._is_closed = False
        self._unclaimed: deque[Callable[[], None]] = deque()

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
        with self._starting:
            self._is_closed = True
            for process in self._processes:
                process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes:
            process.join()

    def _connect(self) -> None:
        """Wait until the process is ready, so that no task waits for it."""
        self._own.pipe = None
        with suppress(EOFError, OSError, RuntimeError):
            pipe = self._start()
            pipe.recv()
            self._own.pipe = pipe

    def _run(self, task: Callable[[], T]) -> T:
        try:
            if self._own.pipe is None:
                raise EOFError
            self._own.pipe.send_bytes(pickle.dumps(task))
            result = self._own.pipe.recv()
        except (EOFError, OSError) as error:
            raise MarcGreekError(
                "A worker process was killed or could not start. Run again with --jobs 1. "
                "(A script that passes jobs= needs an if __name__ == '__main__' guard.)"
            ) from error
        if isinstance(result, Exception):
            raise result
        return cast(T, result)

    def _start(self) -> Connection:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs,), daemon=True)
        with self._starting, theirs:
            if not self._is_closed:
                _shield_from_ctrl_c()
                process.start()
                self._processes.append(process)
        return ours


def _shield_from_ctrl_c() -> None:
    """A new process inherits this thread's mask, so Ctrl-C cannot catch it while it starts."""
    if hasattr(signal, "pthread_sigmask"):
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # it would clear the mask
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    importlib.import_module("marcgreek.pipeline.rendering")
    importlib.import_module("marcgreek.fast.lane")
    with suppress(EOFError, OSError):
        pipe.send("ready")
        while True:
            task = pipe.recv()
            try:
                result = task()
            except Exception as error:
                result = error
            pipe.send_bytes(pickle.dumps(result))
