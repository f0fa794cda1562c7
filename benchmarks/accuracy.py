"""Measure detection on dumps of real words. Usage: python benchmarks/accuracy.py [RECORDS [SEED]]"""

import random
import sys

import dumps
from dumps import kit

LATIN = ["marc8", "iso5426"]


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


def main(count: int = 20_000, seed: int = 1) -> int:
    print("| Dump | Records | Wrong | With a doubt | Wrong in silence |\n|---|---|---|---|---|")
    encodings = [*kit.GREEK_ENCODINGS, *LATIN]
    single = {name: dump_of(name, count, seed * 100 + number) for number, name in enumerate(encodings)}
    silent = sum(measure(name, records) for name, records in single.items())
    mix = [record for records in single.values() for record in records[: count // 4]]
    silent += measure("all ten, one after another", mix)
    random.Random(seed).shuffle(mix)
    return silent + measure("all ten, shuffled", mix)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])) > 0)
