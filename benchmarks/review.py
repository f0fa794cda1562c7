"""What corrections and grouping cost. Usage: python benchmarks/review.py FOLDER [corrections|memory]

Needs what speed.py needs, and `pip install ".[test]"`. The dumps are kept in FOLDER for the next run.
"""

import subprocess
import sys
from pathlib import Path

import speed_dumps
from dumps import kit

# isort: split
import review_kit  # importing dumps puts tests/ on the path

MARCGREEK = [sys.executable, "-m", "marcgreek", "convert", "-q"]
# A child starts with its parent's peak memory, so a small process in between does the measuring.
MEASURE = """
import resource, subprocess, sys
assert subprocess.run(sys.argv[1:]).returncode in (0, 3)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
"""


def measure(folder: Path, *arguments: str) -> list[float]:
    """Return the CPU seconds of all processes, and the megabytes of the largest."""
    command = [sys.executable, "-c", MEASURE, *MARCGREEK, "-o", "new.mrc", *arguments]
    return [float(word) for word in subprocess.check_output(command, cwd=folder).split()]


def make_books(folder: Path) -> None:
    """Spoil a letter in every tenth record, and correct each in a report of either kind."""
    speed_dumps.make_dumps(folder, 100_000)
    with (folder / "books.mrc").open("wb") as file:
        for number, record in enumerate((folder / "escaped").read_bytes().split(b"\x1d")[:-1]):
            if number % 10 == 0:
                place = record.index(kit.GREEK, record.index(b"\x1e10\x1fa")) + len(kit.GREEK)
                record = record[:place] + b"C" + record[place + 1 :]  # unassigned in ISO 5428
            file.write(record + b"\x1d")
    for name in ("decided.xlsx", "decided.csv"):
        measure(folder, "books.mrc", "--report", name)
        rows = review_kit.read_rows(folder / name)
        review_kit.write_rows(
            folder / name, [row | {"correction": row["text"].replace("\ufffd", "α")} for row in rows]
        )


def corrections(folder: Path) -> None:
    if not (folder / "decided.csv").exists():
        make_books(folder)
    options = [(), ("--corrections", "decided.csv"), ("--corrections", "decided.xlsx")]
    rounds = [[measure(folder, "books.mrc", "-j1", *each)[0] for each in options] for _ in range(7)]
    for each, times in zip(options, zip(*rounds, strict=True), strict=True):
        print(f"100,000 records, 10,000 with a loss {' '.join(each)}: {min(times):.2f} s of CPU")


def memory(folder: Path) -> None:
    with (folder / "losses.mrc").open("wb") as file:
        for number in range(0, 1_000_000, 10):
            notes = (review_kit.note(review_kit.LOST_ETA + b" %d" % (number + n)) for n in range(10))
            file.write(review_kit.book(*notes, id=b"%d" % number))
    for report in ("losses.html", "losses.xlsx"):
        seconds, megabytes = measure(folder, "losses.mrc", "-j1", "--report", report)
        print(f"1,000,000 different losses, --report {report}: {seconds:.0f} s of CPU, {megabytes:.0f} MB")


if __name__ == "__main__":
    for part in (corrections, memory):
        if part.__name__ in sys.argv[2:] or len(sys.argv) == 2:
            part(Path(sys.argv[1]))
