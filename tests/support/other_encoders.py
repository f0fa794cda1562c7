"""Greek as other programs and careless typists write it, and how a reading of it compares with the text."""

import re
import shutil
import subprocess
import unicodedata
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import kit

DRIVERS = Path(__file__).parent / "encoders"
MARC4J = Path("/usr/share/java/marc4j.jar")


def _through(command, lines):
    given = "".join(line + "\n" for line in lines).encode()
    written = subprocess.run(command, input=given, capture_output=True, check=True).stdout
    return written.split(b"\n")[:-1]


def _decomposed(lines):
    return [unicodedata.normalize("NFD", line) for line in lines]


def yaz(lines):
    """Give it decomposed text, since it drops precomposed Greek letters."""
    records = b"".join(kit.marc21(line.encode(), leader=kit.UTF8_LEADER) for line in _decomposed(lines))
    return yaz_titles(records, "utf-8", "marc8")


def yaz_titles(records, source, target):
    command = ["yaz-marcdump", "-f", source, "-t", target, "-o", "marc", "/dev/stdin"]
    written = subprocess.run(command, input=records, capture_output=True, check=True).stdout
    return [record.split(b"\x1e")[-2][4:] for record in written.split(b"\x1d")[:-1]]


def marc_charset(lines):
    return _through(["perl", DRIVERS / "marc_charset.pl"], lines)


def marc4j(lines):
    return _through(["java", "-cp", MARC4J, DRIVERS / "Marc4j.java"], lines)


ENCODERS = {
    "yaz": yaz,
    "MARC::Charset": marc_charset,
    "marc4j": marc4j,
    "marc4j, from NFD": lambda lines: marc4j(_decomposed(lines)),
}


def is_installed(name):
    if name == "yaz":
        return bool(shutil.which("yaz-marcdump"))
    if name == "MARC::Charset":
        command = ["perl", "-MMARC::Charset", "-e1"]
        return bool(shutil.which("perl")) and not subprocess.run(command, capture_output=True).returncode
    return bool(shutil.which("javac")) and MARC4J.exists()


def _typed(pattern, closing):
    """Put each match of the pattern, among the bytes of bare ISO 5428, in one Greek run."""

    def typed(line):
        if any(base.isascii() and marks for base, marks in kit.clusters(line)):
            return None
        try:
            data = kit.bare(line)
        except KeyError:
            return None
        return re.sub(pattern, lambda run: kit.GREEK + bytes(byte & 0x7F for byte in run[0]) + closing, data)

    return lambda lines: list(map(typed, lines))


TYPISTS = {
    "never escapes back": _typed(rb"[\x80-\xff].*", b""),
    "escapes back at the end": _typed(rb"[\x80-\xff].*", kit.ASCII),
    "escapes back for Latin letters": _typed(rb"[\x80-\xff][^A-Za-z]*", kit.ASCII),
    "escapes back for letters and digits": _typed(rb"[\x80-\xff][^0-9A-Za-z]*", kit.ASCII),
}


class Reading(NamedTuple):
    text: str
    got: str
    is_doubted: bool

    @property
    def is_right(self):
        return self.got == kit.nfc(self.text)


def read(lines, encoded, singly=False):
    """Convert one record a line, as one file or each as a file of its own. Skip what is not encoded."""
    pairs = [(line, kit.marc21(data)) for line, data in zip(lines, encoded, strict=True) if data]
    readings = []
    for file in [[pair] for pair in pairs] if singly else [pairs]:
        run = kit.Run(b"".join(record for _, record in file))
        doubted = {finding["record"] for finding in run.findings if finding["level"] != "repair"}
        for number, ((line, _), got) in enumerate(zip(file, run.titles, strict=True), 1):
            readings.append(Reading(line, got, number in doubted))
    return readings


def outcomes(readings):
    """Count the readings that are right, doubted needlessly, wrong with a doubt, and wrong in silence."""
    kinds = Counter((each.is_right, each.is_doubted) for each in readings)
    return kinds[True, True] + kinds[True, False], kinds[True, True], kinds[False, True], kinds[False, False]
