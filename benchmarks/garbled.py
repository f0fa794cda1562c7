"""Measure the search for garbled text. Usage: python benchmarks/garbled.py FOLDER [LINES]

FOLDER holds .txt files of Greek, a sentence or entry a line. Each line is garbled in each way and
becomes the only text of a record. Sound text comes from the system's gettext catalogues.
"""

import random
import sys
import time
from pathlib import Path

from catalogues import LOCALES, lines_of

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import garbling
import kit

from marcgreek.edits.suspects import ascii_suspects, misread_suspects


def dump_of(texts: list[str]) -> bytes:
    return b"".join(kit.marc21(text.encode(), leader=kit.UTF8_LEADER) for text in texts)


def measure(form: garbling.Form, lines: list[str]) -> tuple[int, int, int, int, int]:
    """Count records: garbled, doubted, with nothing lost, mended of those, and changed wrongly."""
    cases = [(line, *garbled) for line in lines if (garbled := form(line)) and garbled[0] != line]
    if not cases:
        return 0, 0, 0, 0, 0
    run = kit.Run(dump_of([text for _, text, _ in cases]), fix="mojibake")
    noticed = {
        found["record"] for found in run.findings if found["code"] in ("double-encoded", "fix-mojibake")
    }
    results = list(zip(cases, run.titles, strict=True))
    return (
        len(cases),
        len(noticed),
        sum(is_whole for *_, is_whole in cases),
        sum(is_whole and title == line for (line, _, is_whole), title in results),
        sum(title not in (line, kit.nfc(text)) for (line, text, _), title in results),
    )


def print_garbled(texts: dict[str, list[str]]) -> None:
    print("Noticed / mended where nothing is lost, in per cent\n")
    print(f"| Mistake | {' | '.join(texts)} | Changed wrongly |\n|---|{'---|' * (len(texts) + 1)}")
    for family, forms in garbling.FAMILIES.items():
        cells, wrong, total = [], 0, 0
        for lines in texts.values():
            counts = [measure(form, lines) for form in forms.values()]
            cases, noticed, whole, mended, changed = map(sum, zip(*counts, strict=True))
            shares = (
                f"{100 * part / of:.1f}" if of else "-" for part, of in ((noticed, cases), (mended, whole))
            )
            cells.append(" / ".join(shares))
            wrong, total = wrong + changed, total + cases
        print(f"| {family} | {' | '.join(cells)} | {wrong} of {total:,} |", flush=True)


def print_ansel(texts: dict[str, list[str]]) -> None:
    print("\n| ANSEL as Latin-1 | Lines | Noticed | Mended | Changed wrongly |\n|---|---|---|---|---|")
    for name, lines in texts.items():
        cases, noticed, _, mended, changed = measure(garbling.ANSEL_AS_LATIN_1, lines)
        print(f"| {name} | {cases} | {noticed} | {mended} | {changed} |")


def print_sound(texts: dict[str, list[str]]) -> None:
    print("\n| Sound text | Lines | Suspects | Doubted or changed | Test, ms a MB |\n|---|---|---|---|---|")
    for name, lines in texts.items():
        data = dump_of(lines)
        misread_suspects(data)
        start = time.process_time()
        places = [*ascii_suspects(data), *misread_suspects(data)]
        cost = (time.process_time() - start) * 1e9 / len(data)
        suspects = {data.rfind(b"\x1d", 0, place) for place in places}
        findings = kit.Run(data, fix="mojibake").findings
        touched = {
            found["record"] for found in findings if found["code"] in ("double-encoded", "fix-mojibake")
        }
        print(f"| {name} | {len(lines):,} | {len(suspects):,} | {len(touched)} | {cost:.0f} |", flush=True)


def main(folder: str, count: str = "200") -> None:
    def sample(lines: list[str], size: int) -> list[str]:
        return random.Random(1).sample(lines, min(size, len(lines)))

    texts = {
        path.stem: kit.nfc(path.read_text("utf-8")).splitlines()
        for path in sorted(Path(folder).glob("*.txt"))
    }
    texts["gettext Greek"] = [kit.nfc(line) for line in lines_of("el")]
    print_garbled({name: sample(lines, int(count)) for name, lines in texts.items()})
    print_ansel({language: sample(lines_of(language), int(count)) for language in ("fr", "de", "es", "it")})
    languages = sorted(path.name for path in LOCALES.iterdir())
    others = [line for language in languages for line in sample(lines_of(language), 5 * int(count))]
    print_sound({**texts, "French": lines_of("fr"), "Russian": lines_of("ru"), "all languages": others})


if __name__ == "__main__":
    main(*sys.argv[1:])
