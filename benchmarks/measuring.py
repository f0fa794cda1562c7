"""The time and memory of a command, with all its workers."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

# A child starts with its parent's peak memory, so a small process in between does the measuring.
_MEASURE = """
import resource, subprocess, sys, time
started = time.perf_counter()
run = subprocess.run(sys.argv[1:], stderr=subprocess.PIPE)
if run.returncode not in (0, 3):  # 3 is for doubts
    sys.exit(run.stderr.decode(errors="replace"))
wall, used = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
print(wall, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024, file=sys.stderr)
"""


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float  # the peak of the largest process


def measure(command: list[str], stdin: str | Path = os.devnull, stdout: str | Path = os.devnull) -> Cost:
    with Path(stdin).open("rb") as source, Path(stdout).open("wb") as target:
        run = subprocess.run(
            [sys.executable, "-c", _MEASURE, *command], stdin=source, stdout=target, stderr=subprocess.PIPE
        )
    if run.returncode:
        sys.exit(f"{' '.join(command)} failed.\n{run.stderr.decode(errors='replace')}")
    return Cost(*map(float, run.stderr.split()))
