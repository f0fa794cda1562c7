"""Record text and bytes made safe and readable for a person."""

import re

# C0, C1, line separators, direction overrides and surrogates can all corrupt a terminal.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_NOT_PLAIN = re.compile(rb"\x1b[!$(-/]{0,2}[0-~]?|[^ -~]")
_BYTE_NAMES = {b"\x0e": "SO", b"\x0f": "SI"}


def printable(text: str) -> str:
    """Spell out control characters, as in <U+0098>."""
    return _UNPRINTABLE.sub(lambda match: f"<U+{ord(match[0]):04X}>", text)


def spell_bytes(data: bytes) -> str:
    """Show ASCII as it is, escapes as <ESC ( S>, delimiters as $ and other bytes as <E1>."""
    return _NOT_PLAIN.sub(_spell, data).decode("ascii")


def _spell(match: re.Match[bytes]) -> bytes:
    found = match[0]
    if found == b"\x1f":
        return b"$"
    if found.startswith(b"\x1b"):
        return " ".join(["<ESC", *found[1:].decode("ascii")]).encode() + b">"
    return f"<{_BYTE_NAMES.get(found, found.hex().upper())}>".encode()


def differing_words(text: str, other: str) -> tuple[str, ...]:
    """Return the words of one reading that another lacks."""
    known = set(other.split())
    return tuple(dict.fromkeys(word for word in text.split() if word not in known))


def shorten(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


def plural(noun: str, number: int) -> str:
    return noun + ("" if number == 1 else "es" if noun.endswith("s") else "s")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {plural(noun, number)}"
