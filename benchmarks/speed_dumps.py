"""The dumps that speed.py times: the same made-up records, written in each way."""

import re
import subprocess
from collections.abc import Callable
from functools import cache
from pathlib import Path

import dumps
from dumps import kit

_GREEK_RUN = re.compile(rb"[\x80-\xff][\x80-\xff ]*")
_TO_SUBFIELD_END = re.compile(rb"[\x80-\xff][^\x1e\x1f]*")
_SEVEN_BITS = bytes(byte & 0x7F for byte in range(0x100))
_ACCENTS, _TO_ANSEL = re.compile(rb'["#]+'), bytes.maketrans(b'"#', b"\xe2\xe8")
_bare_char = cache(kit.bare)


def bare(text: str) -> bytes:
    return b"".join(map(_bare_char, text))


def escaped(text: str) -> bytes:
    return _GREEK_RUN.sub(lambda run: kit.GREEK + run[0].translate(_SEVEN_BITS) + kit.ASCII, bare(text))


def with_ansel_accents(text: str) -> bytes:
    """Leave Greek for each accent, as yaz does."""
    return _ACCENTS.sub(lambda marks: kit.ASCII + marks[0].translate(_TO_ANSEL) + kit.GREEK, escaped(text))


def sloppy(text: str) -> bytes:
    """Escape to Greek once in each subfield, and never back."""
    return _TO_SUBFIELD_END.sub(lambda run: kit.GREEK + run[0].translate(_SEVEN_BITS), bare(text))


def _record(fields: list[tuple[str, str]], encode: Callable[[str], bytes], sloppy_tag: str = "") -> bytes:
    return kit.build(
        [(tag, (sloppy if tag == sloppy_tag else encode)(text.replace("$", "\x1f"))) for tag, text in fields]
    )


def _with_faults(fields: list[tuple[str, str]], number: int) -> list[tuple[str, str]]:
    """Give one title in ten a Latin letter and a wrong sigma, and one in four a non-filing article."""

    def title(text: str) -> str:
        text = text.replace("ς ", "σ ").replace("ο", "o", 1) if number % 10 == 0 else text
        return "12$aΗ " + text[4:] if number % 4 == 0 else text

    return [(tag, title(text) if tag == "245" else text) for tag, text in fields]


MONOTONIC = {
    "escaped": lambda fields, _: _record(fields, escaped),
    "ansel-accents": lambda fields, _: _record(fields, with_ansel_accents),
    "bare": lambda fields, _: _record(fields, bare),
    "line-breaks": lambda fields, _: _record(fields, escaped) + b"\r\n",
    "utf8": lambda fields, _: dumps.expected(fields),
    "faults": lambda fields, number: _record(_with_faults(fields, number), escaped),
    "one-sloppy": lambda fields, _: _record(fields, escaped, "260"),
    "all-sloppy": lambda fields, _: _record(fields, sloppy),
    "cp1253": lambda fields, _: dumps.encoded(fields, "cp1253"),
}
POLYTONIC = {
    "polytonic": lambda fields, _: _record(fields, escaped),
    "polytonic-utf8": lambda fields, _: dumps.expected(fields),
}


def make_dumps(folder: Path, count: int) -> None:
    if (folder / "xml").exists():
        return
    for ways, cataloguer in (
        (MONOTONIC, dumps.greek_cataloguer(1)),
        (POLYTONIC, dumps.greek_cataloguer(2, polytonic=True)),
    ):
        files = {name: (folder / name).open("wb") for name in ways}
        for number in range(count):
            fields = cataloguer.full_record(number)
            for name, write in ways.items():
                files[name].write(write(fields, number))
        for file in files.values():
            file.close()
    with (folder / "xml").open("wb") as file:
        subprocess.run(["yaz-marcdump", "-o", "marcxml", folder / "utf8"], stdout=file, check=True)
