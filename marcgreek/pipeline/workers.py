"""Worker processes, fed by threads over pipes of their own.

concurrent.futures shares one pipe between its workers, and waits for ever if one is killed
halfway through sending a large result. With separate pipes, a death is an end of file.
"""

import copyreg
import gc
import importlib
import io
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
from typing import Any, TypeVar, cast

from marcgreek.errors import MarcGreekError
from marcgreek.review.decisions import Decisions

T = TypeVar("T")


class Workers:
    """Helpers for this process, which takes tasks too rather than wait."""

    def __init__(self, count: int) -> None:
        # With two pipes a worker converts one block while another travels, but each costs memory here.
        self._pipes_each = 2 if count <= 3 else 1
        self.capacity = count * self._pipes_each
        self._threads = ThreadPoolExecutor(self.capacity, initializer=self._connect)
        self._own = threading.local()
        self._starting = threading.Lock()
        self._processes: list[BaseProcess] = []
        self._free_pipes: list[Connection] = []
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
        self._own.pipe, self._own.has_decisions = None, False
        with suppress(EOFError, OSError, RuntimeError):
            pipe = self._free_pipe()
            pipe.recv()
            self._own.pipe = pipe

    def _run(self, task: Callable[[], T]) -> T:
        try:
            if self._own.pipe is None:
                raise EOFError
            self._own.pipe.send_bytes(self._pickled(task))
            result = self._own.pipe.recv()
        except (EOFError, OSError) as error:
            raise MarcGreekError(
                "A worker process was killed or could not start. Run again with --jobs 1. "
                "(A script that passes jobs= needs an if __name__ == '__main__' guard.)"
            ) from error
        if isinstance(result, Exception):
            raise result
        return cast(T, result)

    def _pickled(self, task: Callable[[], T]) -> bytes:
        """The decisions may be as large as a block, so they go down each pipe only once."""

        def once(decisions: Decisions) -> tuple[Any, ...]:
            was_sent, self._own.has_decisions = self._own.has_decisions, True
            return _kept_decisions, () if was_sent else (decisions.corrections,)

        buffer = io.BytesIO()
        pickler = pickle.Pickler(buffer)
        pickler.dispatch_table = copyreg.dispatch_table | {Decisions: once}
        pickler.dump(task)
        return buffer.getvalue()

    def _free_pipe(self) -> Connection:
        """Return a pipe that no thread has yet, starting a process if need be."""
        with self._starting:
            if self._is_closed:
                raise EOFError
            if not self._free_pipes:
                context = multiprocessing.get_context("spawn")
                ours, theirs = zip(*(context.Pipe() for _ in range(self._pipes_each)), strict=True)
                process = context.Process(target=_work, args=(gc.get_threshold(), *theirs), daemon=True)
                _shield_from_ctrl_c()
                process.start()
                self._processes.append(process)
                self._free_pipes += ours
                for pipe in theirs:
                    pipe.close()
            return self._free_pipes.pop()


_decisions = Decisions()  # in a worker, which serves one run


def _kept_decisions(corrections: dict[str, str] | None = None) -> Decisions:
    if corrections is not None:
        _decisions.corrections = corrections
    return _decisions


def _shield_from_ctrl_c() -> None:
    """A new process inherits this thread's mask, so Ctrl-C cannot catch it while it starts."""
    if hasattr(signal, "pthread_sigmask"):
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # it would clear the mask
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


def _work(gc_threshold: tuple[int, ...], *pipes: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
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
