"""Real words, from Debian's hunspell-el, wamerican and hunspell-fr."""

import sys
from functools import cache
from pathlib import Path

# A word list counts each word once, so the commonest words of running text are added.
_GREEK = "και του της των το η ο τα οι την τον στην στο στη με για από σε να τους στα τις ή ένα μια"
_ENGLISH = "the the the of of and and in to a for on by with from an at its as or"
COMMON_GREEK, COMMON_ENGLISH = _GREEK.split(), _ENGLISH.split()


def _load(path: str, package: str, encoding: str) -> list[str]:
    if not Path(path).exists():
        sys.exit(f"{path} is missing. Install Debian's {package}.")
    entries = (line.split("/")[0] for line in Path(path).read_text(encoding).splitlines())
    return [word for word in entries if word.isalpha()]


@cache
def greek() -> list[str]:
    return _load("/usr/share/hunspell/el_GR.dic", "hunspell-el", "iso8859-7")


@cache
def english() -> list[str]:
    return [
        word for word in _load("/usr/share/dict/american-english", "wamerican", "utf-8") if word.isascii()
    ]


@cache
def french() -> list[str]:
    words = _load("/usr/share/hunspell/fr.dic", "hunspell-fr", "utf-8")
    return [word for word in words if set(word.lower()) <= set("abcdefghijklmnopqrstuvwxyzàâçéèêëîïôùûüœ")]
