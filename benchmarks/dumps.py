"""Made-up catalogue records of real words, and the same records in each legacy encoding."""

import random
import sys
import unicodedata
from pathlib import Path

import words

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))
import kit


class Cataloguer:
    """Writes records at random. No two are alike, so nothing is gained by remembering one."""

    def __init__(
        self, seed: int, vocabulary: list[str], common: list[str], *, polytonic: bool = False
    ) -> None:
        self.random = random.Random(seed)
        self._vocabulary, self._common, self._polytonic = vocabulary, common, polytonic
        self._is_greek = not common[0].isascii()

    def word(self) -> str:
        word = self.random.choice(self._common if self.random.random() < 0.3 else self._vocabulary)
        return self._in_polytonic(word) if self._polytonic else word

    def _in_polytonic(self, word: str) -> str:
        letters = unicodedata.normalize("NFD", word)
        if letters[0] in "αεηιουω":
            letters = letters[0] + self.random.choice("\u0313\u0314") + letters[1:]
        if self.random.random() < 0.4:
            letters = letters.replace("ω\u0301", "ω\u0342").replace("η\u0301", "η\u0342")
        if letters.endswith(("ω\u0342", "η\u0342")):
            letters += "\u0345"
        return kit.nfc(letters)

    def phrase(self, least: int, most: int) -> str:
        first, *rest = (self.word() for _ in range(self.random.randint(least, most)))
        # A capital cannot carry every mark that its small letter can.
        opening = (
            first[0].upper() if first[0] in "αβγδεζηθικλμνξοπρστυφχψωάέήίόύώ" or first.isascii() else first[0]
        )
        return " ".join([opening + first[1:], *rest])

    def name(self) -> str:
        return f"{self.phrase(1, 1)}, {self.phrase(1, 1)}"

    def extent(self) -> str:
        pages, height = self.random.randint(20, 900), self.random.randint(17, 31)
        return f"  $a{pages} σ. ;$c{height} εκ." if self._is_greek else f"  $a{pages} p. ;$c{height} cm."

    def full_record(self, number: int) -> list[tuple[str, str]]:
        """About 1 KB in 20 fields."""
        phrase, year = self.phrase, self.random.randint(1850, 2005)
        return [
            *self._head(number),
            ("020", f"  $a960{self.random.randrange(10**7):07}"),
            ("040", "  $aGR-XX$bgre$eAACR2"),
            ("082", f"04$a{self.random.randrange(1000):03}.{self.random.randrange(100)}$221"),
            ("100", f"1 $a{self.name()},$d{year - 40}-"),
            ("245", f"10$a{phrase(2, 5)} :$b{phrase(2, 6)} /$c{phrase(2, 3)}."),
            ("250", f"  $a{phrase(1, 2)}."),
            ("260", f"  $a{phrase(1, 1)} :$b{phrase(1, 2)},$c{year}."),
            ("300", self.extent()),
            ("490", f"0 $a{phrase(1, 3)} ;$v{self.random.randint(1, 99)}"),
            ("500", f"  $a{phrase(2, 8)}."),
            ("504", f"  $a{phrase(2, 4)}."),
            ("650", f" 4$a{phrase(1, 2)}$x{phrase(1, 1)}"),
            ("650", f" 4$a{phrase(1, 2)}$z{phrase(1, 1)}"),
            ("700", f"1 $a{self.name()}"),
            ("710", f"2 $a{phrase(1, 3)}"),
            ("852", f"  $aMAIN$h{self.random.randrange(10**6)}"),
            ("901", f"  $a{self.random.randrange(10**9)}"),
        ]

    def hard_record(self, number: int) -> list[tuple[str, str]]:
        """Mostly short. One in twenty is all capitals, and one in twenty has only its extent."""
        kind, title = self.random.random(), self.phrase(1, 6)
        if kind < 0.05:
            plain = "".join(c for c in unicodedata.normalize("NFD", title) if not unicodedata.combining(c))
            return [*self._head(number), ("245", f"10$a{plain.upper()}")]
        if kind < 0.1:
            return [*self._head(number), ("245", "10$aA history of the city"), ("300", self.extent())]
        if kind < 0.3:
            return [*self._head(number), ("245", f"10$a{title}")]
        return [
            *self._head(number),
            ("100", f"1 $a{self.name()}"),
            ("245", f"10$a{title}"),
            ("300", self.extent()),
        ]

    def _head(self, number: int) -> list[tuple[str, str]]:
        stamp = f"{self.random.randrange(10**14):014}.0"
        return [("001", f"{number:09}"), ("005", stamp), ("008", kit.FIXED_008.decode())]


def greek_cataloguer(seed: int, *, polytonic: bool = False) -> Cataloguer:
    return Cataloguer(seed, words.greek(), words.COMMON_GREEK, polytonic=polytonic)


def french_cataloguer(seed: int) -> Cataloguer:
    return Cataloguer(seed, words.french(), words.COMMON_ENGLISH)


def encoded(fields: list[tuple[str, str]], encoding: str, unimarc_sets: bytes | None = None) -> bytes:
    """Write a record in an encoding of kit.ENCODERS, as MARC 21 with a blank leader/09 or as UNIMARC."""
    encode = kit.ENCODERS[encoding]
    raw = [(tag, encode(text.replace("$", "\x1f"))) for tag, text in fields]
    if unimarc_sets is None:
        return kit.build(raw)
    others = [({"245": "200", "100": "700"}.get(tag, tag), data) for tag, data in raw[3:]]
    return kit.build([*raw[:2], kit.coded_100(unimarc_sets), *others], kit.UNIMARC_LEADER)


def expected(fields: list[tuple[str, str]], *, unimarc: bool = False) -> bytes:
    """Return the bytes that converting the record must give."""
    record = encoded(fields, "utf-8", b"50" if unimarc else None)
    return record if unimarc else record[:9] + b"a" + record[10:]
