"""Dumps of real titles and names, in which records mix Greek with accented Latin."""

import random
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from catalogues import lines_of
from dumps import kit
from pymarc.marc8_mapping import CODESETS

import marcgreek
from marcgreek.charsets import iso5426

Text = list[tuple[str, str]]  # tags and subfields
_GREEK = re.compile("[Ά-ώἀ-ῼ]")
_LATIN = re.compile("[A-Za-z]")
_ACCENTED = re.compile("[À-ÖØ-öø-ɏḀ-ỿ]")
_PLAIN_WORDS = re.compile(r"(?:[^\W_]|[ ,.'’-]){1,50}")
# The text is not known where it was garbled before it reached the catalogue.
_GARBLED = re.compile("[a-z][^\0-\u036fοόν\u1e00-\u1eff\u2000-\u206f]|[A-Z][ιΰσςυ][a-z]")
_LATIN_SETS = {
    "marc8": {chr(point): byte for byte, (point, _) in CODESETS[ord("E")].items()},
    "iso5426": {char: position | 0x80 for position, char in iso5426.TABLE.items()},
}
SHELFMARKS = [
    "899.86 ΔΑΒ",
    "ΠΑΙΔΙΚΟ",
    "938 ΠΑΠ",
    "τ. Α",
    "τ. Β",
    "Δωρεά",
    "αντ. 2",
    "215 σ. ;",
    "ΑΠΟΘΗΚΗ",
    "Γ 12",
]


class Pair(NamedTuple):
    greek: str
    latin: str | None
    unimarc_sets: bytes | None = None


PAIRS = {
    "ISO 5428 with ANSEL": Pair("iso5428", "marc8"),
    "ISO 5428 with ISO 5426": Pair("iso5428", "iso5426", b"0103"),
    "Windows-1253 with 1252": Pair("cp1253", "cp1252"),
    "ISO 5428 alone": Pair("iso5428", None),
    "ISO 5428 alone, labelled ISO 5426": Pair("iso5428", None, b"0103"),
    "Windows-1253 alone": Pair("cp1253", None),
}


def greek_records(paths: list[Path]) -> list[Text]:
    """Read tables of record number, tag, code and text."""
    records = defaultdict(list)
    for path in paths:
        for line in path.read_text("utf-8").splitlines():
            number, tag, _, text = line.split("\t")
            records[path, number].append((tag, kit.nfc(text)))
    return [
        fields
        for fields in records.values()
        if not any(
            _ACCENTED.search(text) or _GARBLED.search(text) or not text.isprintable() for _, text in fields
        )
    ]


def latin_records(paths: list[Path]) -> list[Text]:
    """Take the first few subfields of words from each record that has an accent."""
    records = []
    for item in marcgreek.read(paths):
        fields = [
            field for field in item.record.fields if not field.control_field and "100" <= field.tag < "800"
        ]
        texts = [("500", text) for field in fields for _, text in field.subfields if _ACCENTED.search(text)]
        if texts := [(tag, text) for tag, text in texts if text.isprintable() and not _GREEK.search(text)]:
            records.append(texts[:4])
    return records


def latin_messages(languages: list[str]) -> list[Text]:
    """Take short lines of plain words, many of them names of places, from the system's gettext catalogues."""
    records = []
    for language in languages:
        lines = [line for line in map(kit.nfc, lines_of(language)) if _PLAIN_WORDS.fullmatch(line)]
        lines = [line for line in lines if _ACCENTED.search(line) and not _GREEK.search(line)]
        records += [[("500", line)] for line in random.Random(1).sample(lines, min(len(lines), 1500))]
    return records


def _in_latin_set(char: str, encoding: str) -> bytes:
    if encoding not in _LATIN_SETS:
        return char.encode(encoding)
    base, *marks = char if char in _LATIN_SETS[encoding] else unicodedata.normalize("NFD", char)
    return bytes(ord(each) if each.isascii() else _LATIN_SETS[encoding][each] for each in (*marks, base))


def encoded(text: str, pair: Pair) -> bytes | None:
    """Write each word in a set that has all of it, if there is one."""
    words = []
    for word in text.split(" "):
        is_latin = _LATIN.search(word) and not _GREEK.search(word)
        sets = [pair.latin] if _ACCENTED.search(word) else [pair.latin, pair.greek][:: 1 if is_latin else -1]
        for encoding in filter(None, sets):
            with suppress(LookupError, UnicodeError):
                is_greek = encoding == pair.greek
                words.append(
                    kit.ENCODERS[encoding](word)
                    if is_greek
                    else b"".join(_in_latin_set(char, encoding) for char in word)
                )
                break
        else:
            return None
    return None if re.search("[\u0300-\u036f\ufe20-\ufe23]", text) else b" ".join(words)


def mixed(greek: Text, latin: Text, chance: random.Random) -> Text:
    """Put a foreign name or title into a Greek record, or a Greek shelfmark or word into a foreign one."""
    (tag, text), foreign = greek[0], chance.choice(latin)[1]
    word = chance.choice([each for each in foreign.split() if _ACCENTED.search(each)])
    return chance.choice(
        [
            [*greek, ("700", foreign)],
            [*greek, ("700", word)],
            [(tag, f"{text} = {foreign}"), *greek[1:]],
            [(tag, f"{text} / {word}"), *greek[1:]],
            [*latin, ("852", chance.choice(SHELFMARKS))],
            [*latin, ("650", text)],
            [("500", f"{latin[0][1]} : {chance.choice(text.split())}"), *latin[1:]],
        ]
    )


def dump(
    greek: list[Text], latin: list[Text], pair: Pair, count: int, seed: int
) -> Iterator[tuple[bytes, list[str]]]:
    """Yield records and their subfields. With a Latin set, half are mixed and a tenth wholly foreign."""
    chance = random.Random(seed)
    for fields in chance.sample(greek, min(count, len(greek))):
        if pair.latin and (kind := chance.random()) < 0.6:
            fields = mixed(fields, chance.choice(latin), chance) if kind < 0.5 else chance.choice(latin)
        values = [encoded(text, pair) for _, text in fields]
        if None in values:
            continue
        raw = [("500", b"  \x1fa" + value) for value in values]
        record = kit.unimarc(b"-", pair.unimarc_sets, *raw) if pair.unimarc_sets else kit.marc21(b"-", *raw)
        yield record, [text for _, text in fields]
