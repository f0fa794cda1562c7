"""Time marcgreek beside yaz-marcdump. Usage: python benchmarks/speed.py [--records N] [--only WORD]

Needs Debian's yaz, libmarc-charset-perl, hunspell-el and hunspell-fr, and `pip install ".[bench]"`.
"""

import argparse
import filecmp
import os
import shutil
import statistics
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from measuring import measure
from speed_dumps import make_dumps

MARCGREEK = str(Path(sys.executable).with_name("marcgreek"))
FROM_MARC8 = ["yaz-marcdump", "-f", "marc8", "-t", "utf8", "-o", "marc"]
YAZ = [*FROM_MARC8, "escaped"]
YAZ_XML = ["yaz-marcdump", "-i", "marcxml", "-o", "marc", "xml-ids"]
YAZ_BACK = ["yaz-marcdump", "-f", "utf8", "-t", "marc8", "-o", "marc", "utf8"]
PEER_READER = "for record in {0}.MARCReader(open('escaped', 'rb'), hide_utf8_warnings=True): record.fields"
READERS = {
    "marcgreek.read": "import marcgreek\nfor item in marcgreek.read('escaped'): item.record.fields",
    **{name: f"import {name}\n{PEER_READER.format(name)}" for name in ("pymarc", "rmarc")},
}


class Job(NamedTuple):
    name: str
    arguments: str
    right: str | None = "utf8"  # the dump that the output must equal
    peer: list[str] = YAZ


JOBS = [
    Job("Escaped Greek to MARC", "convert escaped"),
    Job("Bare ISO 5428 to MARC", "convert bare"),
    Job("To MARCXML", "convert escaped --format marcxml", None),
    Job("A line break after each record", "convert line-breaks"),
    Job("Already UTF-8, checked for garbled text", "convert utf8"),
    Job("`--fix lookalikes,sigma,nonfiling`", "convert faults --fix lookalikes,sigma,nonfiling", None),
    Job("To JSON lines", "convert escaped --format jsonl", None),
    Job("`inspect`", "inspect escaped", None),
    Job("From MARCXML", "convert xml"),
    Job("From MARCXML with `id` attributes", "convert xml-ids", peer=YAZ_XML),
    Job("One sloppy field in each record", "convert one-sloppy", None),
    Job("Every Greek field sloppy", "convert all-sloppy", None),
    Job("Escaped polytonic to MARC", "convert polytonic", "polytonic-utf8"),
    Job("Greek with ANSEL accents, as yaz writes it", "convert ansel-accents"),
    Job("yaz's `marc8lossless`", "convert lossless", peer=[*FROM_MARC8, "lossless"]),
    Job("MARC::Charset's MARC-8, as from Koha", "convert marc-charset", peer=[*FROM_MARC8, "marc-charset"]),
    Job(
        "Bare ISO 5428, a fifth mixed with ANSEL",
        "convert mixed",
        "mixed-utf8",
        [*FROM_MARC8, "mixed-escaped"],
    ),
    Job("Windows-1253 to MARC", "convert cp1253"),
    Job("UTF-8 `--to marc8`", "convert utf8 --to marc8", None, YAZ_BACK),
    Job("UTF-8 `--to iso5428`", "convert utf8 --to iso5428", "bare", YAZ_BACK),
]


def timed(command: list[str]) -> tuple[float, int]:
    """Return the wall time, and the peak memory of the largest process in MB."""
    Path("output").unlink(missing_ok=True)
    os.sync()
    cost = measure(command, stdout=os.devnull if "output" in command else "output")
    return cost.wall, int(cost.megabytes)


def ours(arguments: str) -> list[str]:
    return [
        MARCGREEK,
        *arguments.split(),
        *(["-q", "-o", "output"] if arguments.startswith("convert") else []),
    ]


def run_job(job: Job, repeats: int) -> None:
    peers, runs = [], []
    for _ in range(repeats):
        peers.append(timed(job.peer)[0])
        runs.append(timed(ours(job.arguments)))
    if job.right and not filecmp.cmp("output", job.right, shallow=False):
        sys.exit(f"{job.name}: the output is not the known text.")
    peer, seconds = statistics.median(peers), statistics.median(seconds for seconds, _ in runs)
    memory = max(peak for _, peak in runs)
    print(f"| {job.name} | {peer:.1f} s | {seconds:.2f} s | {peer / seconds:.2g} | {memory} MB |", flush=True)


def check_cores() -> None:
    """A shared host may give less than the cores it shows, and then workers cannot pay."""
    yaz = f"{' '.join(YAZ)} >/dev/null"
    one, two = (timed(["sh", "-c", script])[0] for script in (yaz, f"{yaz} & {yaz}; wait"))
    print(f"\nTwo yaz processes at once did {2 * one / two:.1f} times the work of one.", flush=True)


def run_readers() -> None:
    print("\n| Reader | Time |\n|---|---|")
    for name, program in READERS.items():
        print(f"| {name} | {timed([sys.executable, '-c', program])[0]:.1f} s |", flush=True)


def run_scaling(count: int) -> None:
    print("\n| Records, escaped | Time | Largest process |\n|---|---|---|")
    whole = Path("escaped").read_bytes()
    ten = b"".join(record + b"\x1d" for record in whole.split(b"\x1d", 10)[:10])
    for records, data, times in ((10, ten, 1), (10 * count, whole, 10)):
        with Path("scaled").open("wb") as file:
            file.writelines([data] * times)
        seconds, memory = sorted(timed(ours("convert scaled")) for _ in range(3))[1]
        print(f"| {records:,} | {seconds:.2f} s | {memory} MB |", flush=True)
    Path("scaled").unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", help="run just the jobs with this in their name")
    parser.add_argument("--keep", type=Path, help="a folder to keep the dumps in between runs")
    arguments = parser.parse_args()
    if not shutil.which("yaz-marcdump"):
        sys.exit("yaz-marcdump is missing. Install Debian's yaz.")
    with tempfile.TemporaryDirectory() as scratch:
        folder = (arguments.keep or Path(scratch)).resolve()
        folder.mkdir(exist_ok=True)
        make_dumps(folder, arguments.records)
        os.chdir(folder)
        print("| Job | yaz | marcgreek | Times as fast | Largest process |\n" + "|---" * 5 + "|")
        for job in JOBS:
            if (arguments.only or "") in job.name:
                run_job(job, arguments.repeats)
        if arguments.only is None:
            check_cores()
            run_readers()
            run_scaling(arguments.records)
        os.chdir(folder.parent)


if __name__ == "__main__":
    main()
