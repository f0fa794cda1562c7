"""Measure detection on made-up dumps of real words, or on real text beside yaz."""

import argparse
import random
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import dumps
from dumps import kit

LATIN = ["marc8", "iso5426"]
YAZ_NAMES = {
    "iso5428": "iso5428:1984",
    "advance": "advancegreek",
    "cp1253": "cp1253",
    "iso8859-7": "iso-8859-7",
    "cp737": "cp737",
    "cp869": "cp869",
    "mac-greek": "macgreek",
}


def measure(name: str, records: list[tuple[bytes, bytes]]) -> int:
    """Print one row, and return how many records were wrong without a doubt."""
    run = kit.Run(b"".join(source for source, _ in records))
    doubted = {finding["record"] for finding in run.findings if finding["level"] != "repair"}
    results = zip(run.output.split(b"\x1d")[:-1], records, strict=True)
    wrong = {number for number, (got, (_, right)) in enumerate(results, 1) if got != right[:-1]}
    silent = len(wrong - doubted)
    print(f"| {name} | {len(records):,} | {len(wrong):,} | {len(doubted):,} | {silent} |")
    return silent


def dump_of(encoding: str, count: int, seed: int) -> list[tuple[bytes, bytes]]:
    cataloguer = dumps.french_cataloguer(seed) if encoding in LATIN else dumps.greek_cataloguer(seed)
    sets = b"0103" if encoding == "iso5426" else None
    texts = [cataloguer.hard_record(number) for number in range(count)]
    if encoding == "cp737":  # it has no ΐ or ΰ
        texts = [
            [(tag, text.replace("ΐ", "ϊ").replace("ΰ", "ϋ")) for tag, text in fields] for fields in texts
        ]
    return [(dumps.encoded(text, encoding, sets), dumps.expected(text, unimarc=bool(sets))) for text in texts]


def measure_made_up(count: int, seed: int) -> int:
    print("| Dump | Records | Wrong | With a doubt | Wrong in silence |\n|---|---|---|---|---|")
    encodings = [*kit.GREEK_ENCODINGS, *LATIN]
    single = {name: dump_of(name, count, seed * 100 + number) for number, name in enumerate(encodings)}
    silent = sum(measure(name, records) for name, records in single.items())
    mix = [record for records in single.values() for record in records[: count // 4]]
    silent += measure("all ten, one after another", mix)
    random.Random(seed).shuffle(mix)
    return silent + measure("all ten, shuffled", mix)


def encodable(lines: list[str], encoding: str) -> list[tuple[str, bytes]]:
    """Return the lines that the encoding can hold, each with a MARC 21 record that has it as its title."""
    titles = []
    for line in lines:
        # Our encoders would drop an accent from a Latin letter.
        if not any(base.isascii() and marks for base, marks in kit.clusters(line)):
            with suppress(KeyError, UnicodeEncodeError):
                titles.append((line, kit.marc21(kit.ENCODERS[encoding](line))))
    return titles


def wrong_in_yaz(dump: bytes, lines: list[str], encoding: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "dump.mrc")
        source.write_bytes(dump)
        command = ["yaz-marcdump", "-f", encoding, "-t", "utf-8", "-o", "marc", source]
        output = subprocess.run(command, capture_output=True, check=False).stdout
    if not output:
        return "cannot"
    titles = [record.partition(b"\x1fa")[2][:-1] for record in output.split(b"\x1d")[:-1]]
    pairs = zip(titles, lines, strict=True)
    return f"{sum(kit.nfc(title.decode(errors='replace')) != line for title, line in pairs):,}"


def measure_text(name: str, lines: list[str], encoding: str) -> int:
    """Print one row, if the encoding holds most of the lines. Return how many were wrong without a doubt."""
    titles = encodable(lines, encoding)
    if len(titles) < len(lines) / 2:
        return 0
    lines, dump = [line for line, _ in titles], b"".join(record for _, record in titles)
    run = kit.Run(dump)
    doubted = {finding["record"] for finding in run.findings if finding["level"] != "repair"}
    wrong = {number for number, title in enumerate(run.titles, 1) if title != lines[number - 1]}
    counts = (f"{len(each):,}" for each in (lines, wrong, doubted, wrong - doubted))
    yaz = (wrong_in_yaz(dump, lines, told) for told in ("marc8", YAZ_NAMES[encoding]))
    print("|", " | ".join([name, encoding, *counts, *yaz]), "|")
    return len(wrong - doubted)


def measure_folder(folder: Path) -> int:
    print("| Text | Encoding | Records | Wrong | With a doubt | Wrong in silence ", end="")
    print("| yaz as MARC-8: wrong | yaz told: wrong |\n" + "|---" * 8 + "|")
    silent = 0
    for path in sorted(folder.glob("*.txt")):
        lines = [kit.nfc(line) for line in path.read_text("utf-8").splitlines() if line.strip()]
        silent += sum(measure_text(path.stem, lines, encoding) for encoding in YAZ_NAMES)
    return silent


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="UTF-8 .txt files, with one title a line")
    parser.add_argument("--records", type=int, default=20_000, help="in each made-up dump")
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    sys.exit(
        bool(measure_folder(given.folder) if given.folder else measure_made_up(given.records, given.seed))
    )
