"""Measure accuracy on real text, as other programs, code pages and careless typists write it, beside yaz."""

import argparse
import subprocess
from collections.abc import Iterator
from pathlib import Path

import mixed_dumps
from dumps import kit

import other_encoders  # isort: skip  # dumps puts tests/ on the path

MIXED_RECORDS = 12_000
YAZ_NAMES = {
    "iso5428": "iso5428:1984",
    "advance": "advancegreek",
    "cp1253": "cp1253",
    "iso8859-7": "iso-8859-7",
    "cp737": "cp737",
    "cp869": "cp869",
    "mac-greek": "macgreek",
}


def encode(line: str, encoding: str) -> bytes | None:
    if any(base.isascii() and marks for base, marks in kit.clusters(line)):
        return None  # the kit would drop the accent
    try:
        return bytes(kit.ENCODERS[encoding](line))
    except (KeyError, UnicodeEncodeError):
        return None


def writings(lines: list[str]) -> Iterator[tuple[str, list[bytes | None]]]:
    """Yield each way of writing the lines, with None for a line that it cannot hold."""
    # The programs drop or replace what ISO 5428 lacks, which no reader can undo.
    held = [encode(line, "iso5428") is not None for line in lines]
    for name, encoder in {**other_encoders.ENCODERS, **other_encoders.TYPISTS}.items():
        if name in other_encoders.TYPISTS or other_encoders.is_installed(name):
            yield (
                name,
                [data if is_held else None for data, is_held in zip(encoder(lines), held, strict=True)],
            )
    for name in YAZ_NAMES:
        yield name, [encode(line, name) for line in lines]


def right_in_yaz(lines: list[str], written: list[bytes | None], encoding: str) -> str:
    pairs = [(line, kit.marc21(data)) for line, data in zip(lines, written, strict=True) if data]
    try:
        titles = other_encoders.yaz_titles(b"".join(record for _, record in pairs), encoding, "utf-8")
    except (OSError, subprocess.CalledProcessError):
        return "cannot"
    texts = (kit.nfc(title.decode(errors="replace")) for title in titles)
    right = sum(text == line for (line, _), text in zip(pairs, texts, strict=True))
    return f"{right / len(pairs):.1%}"


def measure(name: str, lines: list[str], *, list_faults: bool) -> None:
    for way, written in writings(lines):
        if sum(map(bool, written)) < len(lines) / 2:
            continue
        readings = other_encoders.read(lines, written)
        shares = (f"{count / len(readings):.1%}" for count in other_encoders.outcomes(readings))
        in_yaz = right_in_yaz(lines, written, YAZ_NAMES.get(way, "marc8"))
        print("|", " | ".join([name, way, f"{len(readings):,}", *shares, in_yaz]), "|")
        for each in readings if list_faults else ():
            if each.is_doubted or not each.is_right:
                print("doubted" if each.is_doubted else "silent", each.text, each.got, sep="\t")


def measure_mixed(tables: list[Path], latin: list[mixed_dumps.Text], seed: int, *, list_faults: bool) -> None:
    greek = mixed_dumps.greek_records(tables)
    print(
        "\n| Dump | Records | Right | Right, but doubted | Wrong with a doubt | Wrong in silence |\n"
        + "|---" * 6
        + "|"
    )
    for name, pair in mixed_dumps.PAIRS.items():
        records, texts = zip(*mixed_dumps.dump(greek, latin, pair, MIXED_RECORDS, seed), strict=True)
        run = kit.Run(b"".join(records))
        doubts = {each["record"]: each["code"] for each in run.findings if each["level"] != "repair"}
        readings = [
            other_encoders.Reading(
                " | ".join(right), " | ".join(data[4:] for _, data in got[3:]), number in doubts
            )
            for number, (right, (_, got)) in enumerate(zip(texts, run.records, strict=True), 1)
        ]
        shares = (f"{count / len(readings):.2%}" for count in other_encoders.outcomes(readings))
        print("|", " | ".join([name, f"{len(readings):,}", *shares]), "|")
        for number, each in enumerate(readings, 1) if list_faults else ():
            if each.is_doubted or not each.is_right:
                print(doubts.get(number, "silent"), each.text, each.got, sep="\t")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("texts", nargs="*", type=Path, help="UTF-8 files, with one entry a line")
    parser.add_argument(
        "--greek", nargs="+", type=Path, help="for mixed dumps: tables of number, tag, code and text"
    )
    parser.add_argument(
        "--latin", nargs="+", type=Path, help="for mixed dumps: MARC records with accented Latin"
    )
    parser.add_argument("--languages", nargs="+", help="or take the Latin from gettext, as in: fr de")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--faults", action="store_true", help="list each entry that is wrong or doubted")
    given = parser.parse_args()
    if given.texts:
        print("| Text | Written by | Records | Right | Doubted needlessly | Wrong with a doubt ", end="")
        print("| Wrong in silence | Right in yaz |\n" + "|---" * 8 + "|")
    for path in given.texts:
        entries = [kit.nfc(line) for line in path.read_text("utf-8").splitlines() if line.strip()]
        measure(path.stem, entries, list_faults=given.faults)
    if given.greek and given.latin:
        measure_mixed(
            given.greek, mixed_dumps.latin_records(given.latin), given.seed, list_faults=given.faults
        )
    if given.greek and given.languages:
        latin = mixed_dumps.latin_messages(given.languages)
        measure_mixed(given.greek, latin, given.seed, list_faults=given.faults)
