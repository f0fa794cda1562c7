"""Measure the search for garbled text. Usage: python benchmarks/garbled.py FOLDER [LINES]

FOLDER holds .txt files of Greek, a sentence or entry a line. Each line is garbled in each way and becomes the
only text of a record. Whole records are made up of such lines and the short subfields that catalogues have.
More sound text comes from the system's gettext catalogues and Greek dictionary.
"""

import io
import random
import sys
import time
import unicodedata
from collections import Counter
from itertools import chain, pairwise
from pathlib import Path

from catalogues import LOCALES, lines_of

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "support"))
import garbling
import kit

import marcgreek
from marcgreek.proofreading.likely_mistakes import likely_mistakes

Record = list[str]
DICTIONARY = Path("/usr/share/hunspell/el_GR.dic")
SHORT = ["215 σ. ;", "24 εκ.", "σ.", "εικ.", "2η έκδ.", "Αθήνα :", "[χ.χ.]", "τ. Α", "Ιστορία", "επιμ."]


def sample(items: list, size: int) -> list:
    return random.Random(1).sample(items, min(size, len(items)))


def whole_records(lines: list[str], count: int, short: list[str] = SHORT) -> list[Record]:
    chance = random.Random(1)
    return [chance.sample(lines, 4) + chance.sample(short, min(4, len(short))) for _ in range(count)]


def convert(records: list[Record]) -> list[tuple[str, bool]]:
    """Return each subfield after --fix mojibake, and whether it was doubted or mended."""
    dump = b"".join(
        kit.build([(f"5{n:02}", b"  \x1fa" + text.encode()) for n, text in enumerate(texts)], kit.UTF8_LEADER)
        for texts in records
    )
    run = kit.Run(dump, fix="mojibake")
    noticed = {
        (found["record"], found["tag"])
        for found in run.findings
        if found["code"] in ("double-encoded", "fix-mojibake")
    }
    return [
        (data[4:], (number, tag) in noticed)
        for number, (_, fields) in enumerate(run.records, 1)
        for tag, data in fields
    ]


def measure(form: garbling.Form, records: list[Record], garbled_of: int | None = None) -> Counter[str]:
    """Garble the first so many subfields of each record, or all, and count subfields."""
    cases = [
        [(text, *(form(text) or (None, False))) for text in texts[:garbled_of]]
        + [(text, text, False) for text in texts[garbled_of or len(texts) :]]
        for texts in records
    ]
    cases = [case for case in cases if all(garbled for _, garbled, _ in case)]
    results = convert([[garbled for _, garbled, _ in case] for case in cases]) if cases else []
    counts = Counter[str]()
    for (text, garbled, is_whole), (result, is_noticed) in zip(chain(*cases), results, strict=True):
        if garbled == text:
            counts.update(needless=is_noticed)
        else:
            counts.update(garbled=1, noticed=is_noticed, whole=is_whole, mended=is_whole and result == text)
        counts.update(wrong=result not in (text, kit.nfc(garbled)))
    return counts


def shares(counts: Counter[str]) -> str:
    parts = ((counts["noticed"], counts["garbled"]), (counts["mended"], counts["whole"]))
    return " / ".join(f"{100 * part / of:.1f}" if of else "-" for part, of in parts)


def print_garbled(
    title: str, families: dict[str, list[garbling.Form]], columns: dict[str, tuple[list[Record], int | None]]
) -> None:
    print(f"\n| {title} | {' | '.join(columns)} | Changed wrongly | Sound, but doubted |")
    print("|---" * (len(columns) + 3) + "|")
    for family, forms in families.items():
        cells = [sum((measure(form, *column) for form in forms), Counter()) for column in columns.values()]
        total = sum(cells, Counter())
        errors = f"{total['wrong']} of {total['garbled']:,} | {total['needless']}"
        print(f"| {family} | {' | '.join(map(shares, cells))} | {errors} |", flush=True)


def print_sound(kinds: dict[str, list[Record]]) -> None:
    print("\n| Sound text | Records | Subfields doubted or changed |\n|---|---|---|")
    for name, records in kinds.items():
        touched = sum(is_noticed for _, is_noticed in convert(records))
        print(f"| {name} | {len(records):,} | {touched} |", flush=True)


def print_speed(lines: list[str]) -> None:
    records = [
        [line[:40] for line in first + second]
        for first, second in zip(*[iter(whole_records(lines, 400))] * 2, strict=True)
    ]
    print("\n| 16 subfields, all garbled | CPU, ms a record |\n|---|---|")
    for name, form in garbling.COMMON.items():
        garbled = [[found[0] for text in texts if (found := form(text))] for texts in records]
        dump = b"".join(garbling.record(*texts) for texts in garbled)
        seconds = []
        for _ in range(3):
            likely_mistakes.cache_clear()
            start = time.process_time()
            marcgreek.convert(io.BytesIO(dump), io.BytesIO())
            seconds.append(time.process_time() - start)
        print(f"| {name} | {min(seconds) * 1000 / len(records):.2f} |", flush=True)


def greek_names() -> list[str]:
    words = DICTIONARY.read_text("iso8859-7").split()[1:] if DICTIONARY.exists() else []
    return [word for word in words if word[0].isupper()]


def acronyms(lines: list[str]) -> list[str]:
    """Make them of the initials of two to six words in a row."""
    initials = [
        letter
        for word in " ".join(lines).split()
        if "Α" <= (letter := unicodedata.normalize("NFD", word.upper())[0]) <= "Ω"
    ]
    return sorted({"".join(initials[start : start + 2 + start % 5]) for start in range(len(initials))})


def sound_records(texts: dict[str, list[str]], count: int) -> dict[str, list[Record]]:
    greek, names = [*chain(*texts.values())], greek_names()
    odd = sample(acronyms(greek), 30 * count)
    pairs = [" ".join(pair) for pair in pairwise(odd)]
    languages = sorted(path.name for path in LOCALES.iterdir())
    others = [sample(lines_of(language), 5 * count) for language in languages]
    words = sorted({word.upper() for line in lines_of("fr") + lines_of("ru") for word in line.split()})
    words = [word for word in words if word.isalpha() and not word.isascii()]
    lines = {
        "Greek lines": greek,
        "Names, also in capitals": names + [name.upper() for name in names],
        "Acronyms": odd,
        "Two acronyms": pairs,
        "Two acronyms in a sentence": [f"Πρακτικά του {pair} για το έτος" for pair in pairs],
        "French and Russian lines": lines_of("fr") + lines_of("ru"),
        "Their words, alone and in capitals": sample(words, 60 * count),
        "Lines in all languages": [*chain(*others)],
    }
    return {name: [[line] for line in each] for name, each in lines.items()} | {
        "Greek records with acronyms": whole_records(greek, 30 * count, odd + pairs + SHORT * count),
        "Records in all languages": [
            each[start : start + 5] for each in others for start in range(0, len(each), 5)
        ],
    }


def main(folder: str, lines: str = "100") -> None:
    count = int(lines)
    texts = {
        path.stem: kit.nfc(path.read_text("utf-8")).splitlines()
        for path in sorted(Path(folder).glob("*.txt"))
    }
    texts["gettext"] = [kit.nfc(line) for line in lines_of("el")]
    families = {name: [*forms.values()] for name, forms in garbling.FAMILIES.items()}
    alone = {name: ([[line] for line in sample(each, count)], None) for name, each in texts.items()}
    print_garbled("One line", families, alone)
    whole = {name: (whole_records(each, count // 5), None) for name, each in texts.items()}
    one_field = whole_records([*chain(*texts.values())][:1500], count // 2), 1
    print_garbled("Whole records", families, whole | {"one field": one_field})
    latin = {language: lines_of(language) for language in ("fr", "de", "es", "it")}
    columns = {name: ([[line] for line in sample(each, count)], None) for name, each in latin.items()}
    columns |= {f"{name}, whole": (whole_records(each, count, []), None) for name, each in latin.items()}
    print_garbled("Latin", {"ANSEL as Latin-1": [garbling.ANSEL_AS_LATIN_1]}, columns)
    print_sound(sound_records(texts, count))
    print_speed(texts["gettext"])


if __name__ == "__main__":
    main(*sys.argv[1:])
