"""The options that decide what a record becomes, checked once and then immutable."""

from collections.abc import Iterable
from dataclasses import dataclass

from marcgreek.decisions import Decisions
from marcgreek.errors import OptionError

UTF8 = "utf-8"
AUTO = "auto"
TARGETS = (UTF8, "marc8", "iso5428")
FIXES = ("lookalikes", "sigma", "beta", "nonfiling", "nonsorting", "mojibake", "references")


@dataclass(frozen=True)
class Options:
    encoding: str = AUTO
    candidates: tuple[str, ...] = ()  # if several encodings were named, detection chooses among these
    flavour: str = AUTO
    normalize: str = "nfc"
    iota: str = AUTO
    errors: str = "replace"
    fix: frozenset[str] = frozenset()
    decisions: Decisions | None = None
    to: str = UTF8  # only convert and writer take it


def choice(option: str, value: str, allowed: Iterable[str]) -> str:
    if str(value).lower() not in allowed:
        raise OptionError(f"'{value}' is not a value of {option}. Use one of: {', '.join(allowed)}.")
    return str(value).lower()


def positive(option: str, value: int) -> int:
    if not isinstance(value, int) or value < 1:
        raise OptionError(f"{option} must be a whole number from 1, not {value!r}.")
    return value
