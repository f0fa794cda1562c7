"""Time marcgreek beside its peers. Usage: python benchmarks/speed.py [--records N] [--uva FILE]

Needs Debian's yaz, hunspell-el and hunspell-fr, and `pip install ".[bench]"`.
"""

import argparse
import filecmp
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import dumps
from dumps import kit
from lxml import etree

MARCGREEK = [str(Path(sys.executable).with_name("marcgreek")), "convert", "-q"]
PEER_READER = "for record in {0}.MARCReader(open(PATH, 'rb'), hide_utf8_warnings=True): record.fields"
READERS = {
    "marcgreek.read": "import marcgreek\nfor item in marcgreek.read(PATH): item.record.fields",
    **{name: f"import {name}\n{PEER_READER.format(name)}" for name in ("pymarc", "rmarc")},
}
# A child starts with its parent's peak memory, so a small process in between does the measuring.
MEASURE = """
import resource, subprocess, sys, time
started = time.perf_counter()
assert subprocess.run(sys.argv[1:], stderr=subprocess.DEVNULL).returncode in (0, 3)
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
"""


class Job(NamedTuple):
    name: str
    dump: str
    yaz_encoding: str
    format: str = "marc"


JOBS = [
    Job("Escaped Greek to MARC", "escaped", "marc8"),
    Job("Escaped Greek to MARCXML", "escaped", "marc8", "marcxml"),
    Job("Bare ISO 5428 to MARC", "bare", "iso5428:1984"),
    Job("Latin MARC-8 to MARC", "latin", "marc8"),
    Job("Escaped polytonic to MARC", "polytonic", "marc8"),
    Job("Bare UNIMARC to MARC", "unimarc", "iso5428:1984"),
]


def make_dumps(folder: Path, count: int, uva: Path | None) -> None:
    recipes = {
        "escaped": (dumps.greek_cataloguer(1), "escaped", None),
        "bare": (dumps.greek_cataloguer(2), "iso5428", None),
        "polytonic": (dumps.greek_cataloguer(3, polytonic=True), "escaped", None),
        "unimarc": (dumps.greek_cataloguer(4), "iso5428", b"0105"),
        "latin": (dumps.french_cataloguer(5), "marc8", None),
    }
    for name, (cataloguer, encoding, sets) in recipes.items():
        source, right = folder / f"{name}.mrc", folder / f"{name}.right"
        if source.exists():
            continue
        if name == "latin" and uva:
            source.write_bytes(uva.read_bytes() * -(-count // 2000))
            continue
        with source.open("wb") as legacy, right.open("wb") as unicode:
            for fields in map(cataloguer.full_record, range(count)):
                legacy.write(dumps.encoded(fields, encoding, sets))
                unicode.write(dumps.expected(fields, unimarc=bool(sets)))


def timed(command: list[str], output: Path) -> tuple[float, int]:
    """Return the wall time, and the peak memory of the largest process in MB."""
    output.unlink(missing_ok=True)
    os.sync()
    with (Path(os.devnull) if str(output) in command else output).open("wb") as stdout:
        run = subprocess.run([sys.executable, "-c", MEASURE, *command], stdout=stdout, stderr=subprocess.PIPE)
    if run.returncode:
        sys.exit(f"{' '.join(command)} failed.")
    seconds, kilobytes = run.stderr.split()
    return float(seconds), int(kilobytes) // 1024


def xml_matches(path: Path, right: Path) -> bool:
    records = kit.parse(right.read_bytes())
    count = 0
    for count, (_, element) in enumerate(etree.iterparse(path, tag="{*}record"), 1):
        if kit.from_xml(element) != records[count - 1]:
            return False
        element.clear()
    return count == len(records)


def run_job(job: Job, folder: Path, repeats: int) -> None:
    source, right, output = folder / f"{job.dump}.mrc", folder / f"{job.dump}.right", folder / "output"
    ours = [*MARCGREEK, str(source), "--format", job.format, "-o", str(output)]
    yaz = ["yaz-marcdump", "-f", job.yaz_encoding, "-t", "utf-8", "-l", "9=97", "-o", job.format, str(source)]
    commands = {"yaz": yaz, "alone": [*ours, "--jobs", "1"], "default": ours}
    runs = {name: [] for name in commands}
    for repeat in range(repeats):
        for name, command in commands.items():
            runs[name].append(timed(command, output))
            if name != "yaz" and repeat == 0 and right.exists():
                is_right = (
                    xml_matches(output, right)
                    if job.format == "marcxml"
                    else filecmp.cmp(output, right, False)
                )
                if not is_right:
                    sys.exit(f"{job.name}: the output is not the known text.")
    peer, alone, default = (statistics.median(seconds for seconds, _ in runs[name]) for name in commands)
    memory = max(peak for _, peak in runs["alone"] + runs["default"])
    print(
        f"| {job.name} | {peer:.2f} s | {default:.2f} s | {peer / default:.1f}x "
        f"| {alone:.2f} s | {peer / alone:.1f}x | {memory} MB |",
        flush=True,
    )


def check_cores(folder: Path, repeats: int) -> None:
    """A shared host may give less than the cores it shows, and then workers cannot pay."""
    yaz = f"yaz-marcdump -f marc8 -t utf-8 -o marc {shlex.quote(str(folder / 'escaped.mrc'))} >/dev/null"
    scripts = yaz, f"{yaz} & {yaz}; wait"
    runs = [[timed(["sh", "-c", script], folder / "output")[0] for script in scripts] for _ in range(repeats)]
    cores = statistics.median(2 * one / two for one, two in runs)
    print(f"\nTwo yaz processes at once did {cores:.1f} times the work of one.", flush=True)


def run_readers(folder: Path) -> None:
    print("\n| Reader | Time | marcgreek.read is |\n|---|---|---|")
    ours = None
    for name, program in READERS.items():
        program = program.replace("PATH", repr(str(folder / "escaped.mrc")))
        seconds, _ = timed([sys.executable, "-c", program], folder / "output")
        ours = ours or seconds
        print(f"| {name} | {seconds:.1f} s | {seconds / ours:.1f}x |", flush=True)


def run_slower_work(folder: Path) -> None:
    print("\n| Other work | Time | Largest process |\n|---|---|---|")
    escaped, source, output = folder / "escaped.mrc", folder / "scaled", folder / "output"
    source.write_bytes(escaped.read_bytes().replace(b"\x1d", b"\x1d\n"))
    (folder / "sloppy").write_bytes(escaped.read_bytes().replace(kit.ASCII + b".", kit.GREEK + b"."))
    convert = [*MARCGREEK, "-o", str(output)]
    commands = {
        "Already UTF-8": [*convert, str(folder / "escaped.right")],
        "A newline after every record": [*convert, str(source)],
        "A repair in the text of every record": [*convert, str(folder / "sloppy")],
        "Every `--fix`": [*convert, str(escaped), "--fix", "lookalikes,sigma,beta,nonfiling,nonsorting"],
        "To JSON": [*convert, str(escaped), "--format", "json"],
        "`inspect`": [MARCGREEK[0], "inspect", str(escaped)],
    }
    for name, command in commands.items():
        seconds, memory = timed(command, output)
        print(f"| {name} | {seconds:.1f} s | {memory} MB |", flush=True)
    (folder / "sloppy").unlink()


def run_scaling(folder: Path, count: int) -> None:
    print("\n| Records, escaped | Time | Largest process |\n|---|---|---|")
    whole = (folder / "escaped.mrc").read_bytes()
    source, output = folder / "scaled", folder / "output"
    ten = b"".join(record + b"\x1d" for record in whole.split(b"\x1d", 10)[:10])
    for records, data, times in ((10, ten, 1), (count, whole, 1), (10 * count, whole, 10)):
        with source.open("wb") as file:
            file.writelines([data] * times)
        runs = [timed([*MARCGREEK, str(source), "-o", str(output)], output) for _ in range(3)]
        seconds, memory = sorted(runs)[1]
        print(f"| {records:,} | {seconds:.2f} s | {memory} MB |", flush=True)
    source.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument(
        "--uva", type=Path, help="uva_001_2000.mrc, for the Latin job (default: made-up French)"
    )
    parser.add_argument("--keep", type=Path, help="a folder to keep the dumps in between runs")
    arguments = parser.parse_args()
    if not shutil.which("yaz-marcdump"):
        sys.exit("yaz-marcdump is missing. Install Debian's yaz.")
    started = time.monotonic()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        make_dumps(folder, arguments.records, arguments.uva)
        print("| Job | yaz | marcgreek | Ratio | --jobs 1 | Ratio | Largest process |\n" + "|---" * 7 + "|")
        for job in JOBS:
            run_job(job, folder, arguments.repeats)
        check_cores(folder, arguments.repeats)
        run_readers(folder)
        run_slower_work(folder)
        run_scaling(folder, arguments.records)
    print(f"\nDone in {time.monotonic() - started:.0f} s.")


if __name__ == "__main__":
    main()
