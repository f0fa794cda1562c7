"""Time compare beside yaz-marcdump. Usage: python benchmarks/comparing.py [--keep FOLDER]

It uses the dumps of speed.py, and about 5 GB of temporary space for the million records.
"""

import argparse
import random
import statistics
import sys
import tempfile
from collections.abc import Iterable
from contextlib import chdir
from pathlib import Path

from dumps import kit
from speed import MARCGREEK, YAZ, timed
from speed_dumps import make_dumps

RECORDS = 100_000


def records_of(name: str) -> list[bytes]:
    return [record + b"\x1d" for record in Path(name).read_bytes().split(b"\x1d")[:-1]]


def write(name: str, records: Iterable[bytes]) -> None:
    with Path(name).open("wb") as file:
        file.writelines(records)


def as_loaded(record: bytes) -> bytes:
    """Add what a library system adds, so that no record is the same as it was."""
    ((leader, fields),) = kit.parse(record)
    fields = [(tag, text + "\x1f9123" * (tag[0] in "167")) for tag, text in fields]
    fields += [("942", "  \x1fcBK"), ("999", "  \x1fc1\x1fd1")]
    return kit.build([(tag, text.encode()) for tag, text in fields], leader.encode())


def renumbered(record: bytes, copy: int) -> bytes:
    """The first field is the 001, whose first character is always the same."""
    base = int(record[12:17])
    return record[:base] + b"%d" % copy + record[base + 1 :]


def report(name: str, new: str, old: str = "escaped", repeats: int = 3, yaz_times: int = 1) -> None:
    runs = [(timed(YAZ)[0], *timed([MARCGREEK, "compare", old, new])) for _ in range(repeats)]
    if not Path("output").read_text("utf-8").startswith("NEW holds everything"):
        sys.exit(f"{name}: compare found differences.")
    yaz, seconds, memory = map(statistics.median, zip(*runs, strict=True))
    print(f"| {name} | {seconds:.1f} s | {seconds / yaz / yaz_times:.2g} | {memory} MB |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="the folder of dumps, as for speed.py")
    keep, rng = parser.parse_args().keep, random.Random(1)
    with tempfile.TemporaryDirectory() as scratch:
        folder = (keep or Path(scratch)).resolve()
        folder.mkdir(exist_ok=True)
        make_dumps(folder, RECORDS)
        with chdir(folder):
            old, new = records_of("escaped"), records_of("utf8")
            rng.shuffle(new)
            print("| NEW | Time | Times what yaz takes to convert OLD | Largest process |\n|---|---|---|---|")
            write("new", new)
            report("100,000 records, shuffled", "new")
            write("new", map(as_loaded, new))
            report("The same, each with fields and subfields added", "new")
            report("100,000 records as MARCXML", "xml")
            places = [(copy, index) for copy in range(10) for index in range(RECORDS)]
            write("old", (renumbered(old[index], copy) for copy, index in places))
            rng.shuffle(places)
            write("new", (renumbered(new[index], copy) for copy, index in places))
            report("1,000,000 records, shuffled", "new", "old", repeats=1, yaz_times=10)
            for name in ("old", "new"):
                Path(name).unlink()


if __name__ == "__main__":
    main()
