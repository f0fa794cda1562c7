"""Time each reader beside Catmandu and pymarc. Usage: python benchmarks/readers.py [--records N]

Each program converts the same file of UTF-8 Greek to ISO 2709, in one process. Needs Debian's
libcatmandu-marc-perl and hunspell-el.
"""

import argparse
import bz2
import filecmp
import lzma
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import dumps
from dumps import kit
from measuring import measure

# isort: split
import exported

MARCGREEK = [sys.executable, "-m", "marcgreek", "convert", "-q", "--jobs", "1"]
# Different records; a larger file repeats them. Together they are more than xz's window, so it gains nothing.
DIFFERENT_RECORDS = 10_000
PYMARC = """
import bz2, lzma, pymarc, sys, tarfile, zipfile
PATH = sys.argv[1]
def write(record): {}
"""
PYMARC_ISO = "for record in pymarc.MARCReader({}): write(record)"
MARCGREEK_PARSING = """
import sys
from marcgreek.reader import batches
from marcgreek.reader import inputs
for _, blocks in inputs.inputs_in(sys.argv[1]):
    for block in blocks: batches.read_batch(block, "auto")
"""


class Reader(NamedTuple):
    name: str
    make: Callable[[Path, list, int], object]
    catmandu: str | None = None
    pymarc: str | None = None


def text(write, start=b"", between=b"", end=b"", opener=open):
    def make(path, records, times):
        body = write(records)
        with opener(path, "wb") as file:
            file.writelines([start, *[body, between] * (times - 1), body, end])

    return make


def marcxml(records):
    whole = kit.Run(exported.iso(records), format="marcxml").output
    return whole[whole.index(b"<record") : whole.rindex(b"</collection")]


def archived(kind):
    def make(path, records, times):
        text(exported.iso)(member := path.with_suffix(".mrc"), records, times)
        if kind == "zip":
            with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
                archive.write(member, "a.mrc")
        else:
            with tarfile.open(path, "w:gz", compresslevel=6) as archive:
                archive.add(member, "a.mrc")
        member.unlink()

    return make


READERS = [
    Reader("ISO 2709", text(exported.iso), "ISO", PYMARC_ISO.format("open(PATH, 'rb')")),
    Reader(
        "MARCXML",
        text(marcxml, b'<collection xmlns="http://www.loc.gov/MARC21/slim">', end=b"</collection>"),
        "XML",
        "pymarc.map_xml(write, PATH)",
    ),
    Reader(
        "Mnemonic text",
        text(exported.mrk),
        "MARCMaker",
        "for record in pymarc.MARCMakerReader(open(PATH, encoding='utf-8')): write(record)",
    ),
    Reader(
        "Aleph sequential",
        text(
            lambda records: b"".join(
                b"%b FMT   L BK\n%b" % (each[1][0][1], exported.aleph([each])) for each in records
            )
        ),
        "ALEPHSEQ",
    ),
    Reader("JSON lines", text(exported.json_lines), "MiJ"),
    Reader(
        "JSON array",
        text(lambda records: exported.json_array(records, None)[1:-1], b"[", b",", b"]"),
        pymarc="for record in pymarc.JSONReader(open(PATH, encoding='utf-8')): write(record)",
    ),
    Reader("CDS/ISIS", text(exported.isis)),
    Reader("Wrapped ISO 2709", text(exported.wrapped)),
    Reader(
        "zip",
        archived("zip"),
        pymarc=PYMARC_ISO.format("zipfile.ZipFile(PATH).open('a.mrc')"),
    ),
    Reader(
        "tar.gz",
        archived("tar"),
        pymarc=PYMARC_ISO.format("tarfile.open(PATH).extractfile('a.mrc')"),
    ),
    *(
        Reader(
            name,
            text(exported.iso, opener=opener),
            pymarc=PYMARC_ISO.format(f"{module.__name__}.open(PATH)"),
        )
        for name, module, opener in (("bz2", bz2, bz2.open), ("xz", lzma, partial(lzma.open, preset=1)))
    ),
]


def measured(command: list[str], source: Path) -> tuple[float, int]:
    """Return the CPU time, and the peak memory in MB."""
    cost = measure(command, stdin=source)
    return cost.cpu, int(cost.megabytes)


def row(reader: Reader, source: Path, right: Path, arguments: argparse.Namespace) -> str:
    output = source.with_name("output")
    seconds, memory = measured([*MARCGREEK, str(source), "-o", str(output)], source)
    # Aleph's records have FMT besides, and those of ISIS another leader.
    is_right = filecmp.cmp(output, right, False) or (
        reader.name in ("Aleph sequential", "CDS/ISIS") and ends(output) == ends(right)
    )
    if not is_right:
        sys.exit(f"{reader.name}: the output is not the known text.")
    target, writing = ["MARC", "--type", "ISO"], "sys.stdout.buffer.write(record.as_marc())"
    if arguments.parse_only:
        target, writing = ["Null"], "pass"
        seconds, memory = measured([sys.executable, "-c", MARCGREEK_PARSING, str(source)], source)
    peers = [
        reader.catmandu and ["catmandu", "convert", "MARC", "--type", reader.catmandu, "to", *target],
        reader.pymarc and [sys.executable, "-c", PYMARC.format(writing) + reader.pymarc, str(source)],
    ]
    times = [
        f"{measured(peer, source)[0]:.1f} s" if peer and not arguments.no_peers else "" for peer in peers
    ]
    return f"| {reader.name} | {seconds:.1f} s | {' | '.join(times)} | {memory} MB |"


def ends(path: Path) -> int:
    with path.open("rb") as file:
        return sum(
            chunk.count(b"\x1d") + chunk.count(b"\x1f") for chunk in iter(partial(file.read, 1 << 20), b"")
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=20_000)
    parser.add_argument("--no-peers", action="store_true", help="only marcgreek, as for 1,000,000 records")
    parser.add_argument("--parse-only", action="store_true", help="time reading, with nothing written")
    parser.add_argument("--only", nargs="+", metavar="ROW", choices=[each.name for each in READERS])
    arguments = parser.parse_args()
    different = min(arguments.records, DIFFERENT_RECORDS)
    cataloguer, times = dumps.greek_cataloguer(1), arguments.records // different
    made = b"".join(dumps.expected(cataloguer.full_record(number)) for number in range(1, different + 1))
    records = [
        (leader.encode(), [(tag, data.encode()) for tag, data in fields])
        for leader, fields in kit.parse(made)
    ]
    print(
        f"| {different * times:,} records | marcgreek | Catmandu | pymarc | marcgreek's memory |\n"
        + "|---" * 5
        + "|"
    )
    with tempfile.TemporaryDirectory() as folder:
        source, right = Path(folder, "source"), Path(folder, "right")
        text(exported.iso)(right, records, times)
        for reader in READERS:
            if not arguments.only or reader.name in arguments.only:
                reader.make(source, records, times)
                print(row(reader, source, right, arguments), flush=True)


if __name__ == "__main__":
    main()
