"""Ctrl-C and its like stop a run once, and never while its files are renamed or removed."""

import math
import signal
import sys
import time

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
# Stopping takes well under a second. After this long it is stuck, and another Ctrl-C may break in.
_SECONDS_TO_STOP = 5


class Interrupts:
    def __init__(self) -> None:
        self.has_come = False
        self._ignored_until = -math.inf
        numbers = (getattr(signal, name) for name in _NAMES if hasattr(signal, name))
        # One that is ignored already, as under nohup, stays so.
        self._numbers = [number for number in numbers if signal.getsignal(number) != signal.SIG_IGN]

    def listen(self) -> None:
        sys.addaudithook(self._on_event)
        sys.unraisablehook = self._on_unraisable
        for number in self._numbers:
            signal.signal(number, self._on_signal)

    def ignore(self) -> None:
        """As Python exits it takes handlers away, and a signal would then change the exit status."""
        self._ignored_until = math.inf
        sys.unraisablehook = lambda _: None  # it would report a signal that comes during the change
        for number in self._numbers:
            signal.signal(number, signal.SIG_IGN)

    def _on_signal(self, *_: object) -> None:
        if time.monotonic() >= self._ignored_until:
            self.has_come, self._ignored_until = True, time.monotonic() + _SECONDS_TO_STOP
            raise KeyboardInterrupt

    def _on_event(self, event: str, _: object) -> None:
        if event == "marcgreek.outputs.settle":
            self._ignored_until = math.inf

    def _on_unraisable(self, unraisable: "sys.UnraisableHookArgs") -> None:
        if unraisable.exc_type is KeyboardInterrupt:
            # It landed in a finaliser, which cannot stop the run. The next one must.
            self.has_come, self._ignored_until = False, -math.inf
        elif not self.has_come:
            sys.__unraisablehook__(unraisable)
