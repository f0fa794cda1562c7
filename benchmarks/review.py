"""What a report of many different findings costs. Usage: python benchmarks/review.py [LOSSES]"""

import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import dumps  # noqa: F401  # it puts tests/ on the path
from measuring import measure

# isort: split
import review_kit

CONVERT = [sys.executable, "-m", "marcgreek", "convert", "losses.mrc", "-q", "-o", "new.mrc", "-j1"]


def main(losses: int = 100_000) -> None:
    with Path("losses.mrc").open("wb") as file:
        for number in range(0, losses, 10):
            notes = (review_kit.note(review_kit.LOST_ETA + b" %d" % (number + n)) for n in range(10))
            file.write(review_kit.book(*notes, id=b"%d" % number))
    for report in ("losses.html", "losses.xlsx"):
        _, seconds, megabytes = measure([*CONVERT, "--report", report])
        print(f"{losses:,} different losses, --report {report}: {seconds:.0f} s of CPU, {megabytes:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        main(*map(int, sys.argv[1:]))
