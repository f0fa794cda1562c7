"""The dumps that speed.py times: the same made-up records, written in each way."""

import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from pathlib import Path

import dumps
from dumps import kit
from mixed_dumps import SHELFMARKS

import other_encoders  # isort: skip  # dumps puts tests/ on the path

Fields = list[tuple[str, str]]

_GREEK_RUN = re.compile(rb"[\x80-\xff][\x80-\xff ]*")
_TO_SUBFIELD_END = re.compile(rb"[\x80-\xff][^\x1e\x1f]*")
_SEVEN_BITS = bytes(byte & 0x7F for byte in range(0x100))
_ACCENTS, _TO_ANSEL = re.compile(rb'["#]+'), bytes.maketrans(b'"#', b"\xe2\xe8")
_bare_char = cache(kit.bare)
_ACCENTED_LATIN = re.compile("([À-œ]+)")
# MARC::Charset takes α, β and γ from the Greek symbols, and changes set only at a character that needs it.
_ALPHA_TO_GAMMA, _GREEK_ACCENTS = kit.bare("αβγ"), kit.high(b'"#')
_RUN_OF_ONE_SET = re.compile(
    rb"((?:[%b]*[%b] *)+)|((?:[%b]*(?![%b])[\xc0-\xff] *)+)|([ -~]+)"
    % ((_GREEK_ACCENTS, _ALPHA_TO_GAMMA) * 2)
)
_AS_LETTERS = _SEVEN_BITS.translate(_TO_ANSEL)
_AS_SYMBOLS = _AS_LETTERS.replace(b"d", b"c")
_CHECKED_RECORDS = 200
_TAKES_ID = re.compile(rb"<(?:record|controlfield|datafield)")


@lru_cache(maxsize=64)  # each field of a record is written in many ways
def bare(text: str) -> bytes:
    return b"".join(map(_bare_char, text))


def escaped(text: str) -> bytes:
    return _GREEK_RUN.sub(lambda run: kit.GREEK + run[0].translate(_SEVEN_BITS) + kit.ASCII, bare(text))


def with_ansel_accents(text: str) -> bytes:
    """Leave Greek for each accent, as yaz does."""
    return _ACCENTS.sub(lambda marks: kit.ASCII + marks[0].translate(_TO_ANSEL) + kit.GREEK, escaped(text))


def as_marc_charset(text: str) -> bytes:
    """Write one subfield as MARC::Charset does, which would itself take ten minutes over the dump."""
    pieces = []
    for symbols, letters, plain in _RUN_OF_ONE_SET.findall(bare(text)):
        if symbols:
            pieces.append(b"\x1bg" + symbols.translate(_AS_SYMBOLS))
        elif letters:
            pieces.append(kit.GREEK + letters.translate(_AS_LETTERS))
        else:
            pieces.append(kit.ASCII + plain if pieces else plain)
    return b"".join(pieces) + (b"" if text.isascii() else b"\x1bs")


def _check_against_marc_charset() -> None:
    if not other_encoders.is_installed("MARC::Charset"):
        sys.exit("MARC::Charset is missing. Install Debian's libmarc-charset-perl.")
    records = _greek_records(_CHECKED_RECORDS)
    texts = [part[1:] for fields in records for _, text in fields for part in text.split("$")[1:]]
    if other_encoders.marc_charset(texts) != [*map(as_marc_charset, texts)]:
        sys.exit("This MARC::Charset writes Greek otherwise than as_marc_charset does.")


def _each_subfield(encode: Callable[[str], bytes]) -> Callable[[str], bytes]:
    def field(text: str) -> bytes:
        indicators, *subfields = text.split("\x1f")
        return b"\x1f".join(
            [indicators.encode(), *(each[0].encode() + encode(each[1:]) for each in subfields)]
        )

    return field


def _with_ansel(greek: Callable[[str], bytes]) -> Callable[[str], bytes]:
    """Write accented Latin letters in ANSEL, and the rest in this way."""

    def field(text: str) -> bytes:
        parts = enumerate(_ACCENTED_LATIN.split(text))
        return b"".join(kit.ENCODERS["marc8"](part) if place % 2 else greek(part) for place, part in parts)

    return field


def sloppy(text: str) -> bytes:
    """Escape to Greek once in each subfield, and never back."""
    return _TO_SUBFIELD_END.sub(lambda run: kit.GREEK + run[0].translate(_SEVEN_BITS), bare(text))


def _record(fields: Fields, encode: Callable[[str], bytes], sloppy_tag: str = "") -> bytes:
    return kit.build(
        [(tag, (sloppy if tag == sloppy_tag else encode)(text.replace("$", "\x1f"))) for tag, text in fields]
    )


def _with_faults(fields: Fields, number: int) -> Fields:
    """Give one title in ten a Latin letter and a wrong sigma, and one in four a non-filing article."""

    def title(text: str) -> str:
        text = text.replace("ς ", "σ ").replace("ο", "o", 1) if number % 10 == 0 else text
        return "12$aΗ " + text[4:] if number % 4 == 0 else text

    return [(tag, title(text) if tag == "245" else text) for tag, text in fields]


def _greek_records(count: int, seed: int = 1, *, polytonic: bool = False) -> Iterator[Fields]:
    return map(dumps.greek_cataloguer(seed, polytonic=polytonic).full_record, range(count))


def _mixed_records(count: int) -> Iterator[Fields]:
    """Make one record in five a Greek one with some French, or a French one with a Greek shelfmark."""
    french = dumps.french_cataloguer(3)

    def accented(least: int, most: int) -> str:
        while (phrase := french.phrase(least, most)).isascii():
            pass
        return phrase

    def adding(fields: Fields, wanted: str, more: str) -> Fields:
        return [(tag, text + more if tag == wanted else text) for tag, text in fields]

    for number, fields in enumerate(_greek_records(count)):
        match number % 20:
            case 0:
                yield adding(fields, "700", f",$t{accented(1, 4)}")
            case 5:
                yield adding(fields, "245", f" = {accented(2, 6)}.")
            case 10:
                yield adding(fields, "500", f" {french.phrase(1, 1)} {accented(1, 1).capitalize()}.")
            case 15:
                yield adding(french.full_record(number), "852", f" {french.random.choice(SHELFMARKS)}")
            case _:
                yield fields


MONOTONIC = {
    "escaped": lambda fields, _: _record(fields, escaped),
    "ansel-accents": lambda fields, _: _record(fields, with_ansel_accents),
    "bare": lambda fields, _: _record(fields, bare),
    "line-breaks": lambda fields, _: _record(fields, escaped) + b"\r\n",
    "utf8": lambda fields, _: dumps.expected(fields),
    "faults": lambda fields, number: _record(_with_faults(fields, number), escaped),
    "one-sloppy": lambda fields, _: _record(fields, escaped, "260"),
    "all-sloppy": lambda fields, _: _record(fields, sloppy),
    "marc-charset": lambda fields, _: _record(fields, _each_subfield(as_marc_charset)),
    "cp1253": lambda fields, _: dumps.encoded(fields, "cp1253"),
}
POLYTONIC = {
    "polytonic": lambda fields, _: _record(fields, escaped),
    "polytonic-utf8": lambda fields, _: dumps.expected(fields),
}
MIXED = {
    "mixed": lambda fields, _: _record(fields, _with_ansel(bare)),
    "mixed-escaped": lambda fields, _: _record(fields, _with_ansel(escaped)),
    "mixed-utf8": lambda fields, _: dumps.expected(fields),
}
BY_YAZ = {"lossless": "-f utf8 -t marc8lossless -l 9=32 -o marc", "xml": "-o marcxml"}


def _add_ids(source: Path, target: Path) -> None:
    """Give each record and each of its fields an id, as the schema allows."""
    with source.open("rb") as lines, target.open("wb") as file:
        for number, line in enumerate(lines):
            file.write(_TAKES_ID.sub(rb'\g<0> id="n%d"' % number, line))


def make_dumps(folder: Path, count: int) -> None:
    if (folder / "xml-ids").exists():
        return
    _check_against_marc_charset()
    for ways, records in (
        (MONOTONIC, _greek_records(count)),
        (POLYTONIC, _greek_records(count, 2, polytonic=True)),
        (MIXED, _mixed_records(count)),
    ):
        files = {name: (folder / name).open("wb") for name in ways}
        for number, fields in enumerate(records):
            for name, write in ways.items():
                files[name].write(write(fields, number))
        for file in files.values():
            file.close()
    for name, options in BY_YAZ.items():
        with (folder / name).open("wb") as file:
            subprocess.run(["yaz-marcdump", *options.split(), folder / "utf8"], stdout=file, check=True)
    _add_ids(folder / "xml", folder / "xml-ids")
