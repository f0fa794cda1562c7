"""What corrections and grouping cost. Usage: python benchmarks/review.py FOLDER [corrections|memory]

Needs what speed.py needs, LibreOffice and `pip install ".[test]"`. The dumps stay in FOLDER for the next run.
"""

import os
import random
import statistics
import subprocess
import sys
from pathlib import Path

import speed_dumps
from dumps import kit
from measuring import Cost, measure

# isort: split
import review_kit  # importing dumps puts tests/ on the path

MARCGREEK = [sys.executable, "-m", "marcgreek", "convert", "-q", "-o", "new.mrc"]
DECIDED = {
    "`.csv`": "decided.csv",
    "`.xlsx` saved by LibreOffice": "resaved/decided.xlsx",
    "`.xlsx` saved by openpyxl": "decided.xlsx",
}


def convert(*arguments: str) -> Cost:
    Path("new.mrc").unlink(missing_ok=True)
    os.sync()
    return measure([*MARCGREEK, *arguments])


def make_books() -> None:
    """Spoil a letter in every tenth record, and correct each in a report of every kind."""
    speed_dumps.make_dumps(Path(), 100_000)
    with Path("books.mrc").open("wb") as file:
        for number, record in enumerate(Path("escaped").read_bytes().split(b"\x1d")[:-1]):
            if number % 10 == 0:
                place = record.index(kit.GREEK, record.index(b"\x1e10\x1fa")) + len(kit.GREEK)
                record = record[:place] + b"C" + record[place + 1 :]  # unassigned in ISO 5428
            file.write(record + b"\x1d")
    for path in (Path("decided.xlsx"), Path("decided.csv")):
        convert("books.mrc", "--report", path.name)
        rows = review_kit.read_rows(path)
        review_kit.write_rows(
            path, [row | {"correction": row["text"].replace("\ufffd", "α")} for row in rows]
        )
    resave = ["soffice", "--headless", "--convert-to", "xlsx", "--outdir", "resaved", "decided.xlsx"]
    subprocess.run(resave, check=True, capture_output=True)


def corrections() -> None:
    """Compare each run with the plain run of its own shuffled round, since a shared host's speed drifts."""
    if not Path("resaved").exists():
        make_books()
    flags = {"plain": []} | {name: ["--corrections", path] for name, path in DECIDED.items()}
    order = random.Random(1)
    for records, inputs, repeats in (
        ("100,000", ["books.mrc"], 15),
        # Not "escaped": it has a near twin of every corrected title, which no catalogue would.
        ("1,000,000", ["books.mrc", *["polytonic"] * 9], 7),
    ):
        walls = {name: [] for name in flags}
        for _ in range(repeats):
            for name in order.sample(list(flags), len(flags)):
                walls[name].append(convert(*inputs, *flags[name]).wall)
        plain = walls.pop("plain")
        spread = f"{min(plain):.1f} to {max(plain):.1f}"
        print(f"{records} records: {statistics.median(plain):.1f} s without corrections ({spread})")
        for name, each in walls.items():
            ratio = statistics.median(wall / base for wall, base in zip(each, plain, strict=True))
            print(f"  from {name}: {ratio - 1:+.0%}", flush=True)


def memory() -> None:
    with Path("losses.mrc").open("wb") as file:
        for number in range(0, 1_000_000, 10):
            notes = (review_kit.note(review_kit.LOST_ETA + b" %d" % (number + n)) for n in range(10))
            file.write(review_kit.book(*notes, id=b"%d" % number))
    for report in ("losses.html", "losses.xlsx"):
        _, seconds, megabytes = convert("losses.mrc", "-j1", "--report", report)
        print(f"1,000,000 different losses, --report {report}: {seconds:.0f} s of CPU, {megabytes:.0f} MB")


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir(exist_ok=True)
    os.chdir(sys.argv[1])
    for part in (corrections, memory):
        if part.__name__ in sys.argv[2:] or len(sys.argv) == 2:
            part()
