"""The options that decide what a record becomes, checked once and then immutable."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self, TypedDict

from marcgreek.charsets.encodings import UTF8, canonical_name
from marcgreek.errors import OptionError
from marcgreek.record import MARC21, UNIMARC

if TYPE_CHECKING:
    from marcgreek.reader.source import PathOrFile
    from marcgreek.review.decisions import Decisions

AUTO = "auto"
TARGETS = (UTF8, "marc8", "iso5428")
FIXES = ("lookalikes", "sigma", "beta", "nonfiling", "nonsorting", "mojibake", "references")


class OptionKeywords(TypedDict, total=False):
    """The keywords shared by convert, read, convert_record and inspect."""

    encoding: str
    flavour: str
    normalize: str
    iota: str
    errors: str
    fix: str | Iterable[str]
    corrections: "PathOrFile | None"


@dataclass(frozen=True)
class Options:
    encoding: str = AUTO
    flavour: str = AUTO
    normalize: str = "nfc"
    iota: str = AUTO
    errors: str = "replace"
    fix: frozenset[str] = frozenset()
    decisions: "Decisions | None" = None
    to: str = UTF8  # only convert and writer take it

    @classmethod
    def from_keywords(cls, given: OptionKeywords) -> Self:
        for keyword in given.keys() - OptionKeywords.__optional_keys__:
            raise OptionError(f"There is no option '{keyword}'. See docs/library.md for the keywords.")
        encoding = str(given.get("encoding", AUTO))
        fix = given.get("fix") or ()
        fixes = ",".join([fix] if isinstance(fix, str) else fix).replace(",", " ").split()
        return cls(
            AUTO if encoding.lower() == AUTO else canonical_name(encoding),
            choice("flavour", given.get("flavour", AUTO), (AUTO, MARC21, UNIMARC)),
            choice("normalize", given.get("normalize", "nfc"), ("nfc", "nfd", "none")),
            choice("iota", given.get("iota", AUTO), (AUTO, "before", "after")),
            choice("errors", given.get("errors", "replace"), ("replace", "reject", "strict")),
            frozenset(choice("fix", name, FIXES) for name in fixes),
            _decisions(given.get("corrections")),
        )


def _decisions(corrections: "PathOrFile | None") -> "Decisions | None":
    if corrections is None:
        return None
    from marcgreek.review.corrections_file import read_decisions

    return read_decisions(corrections)


def choice(option: str, value: str, allowed: Iterable[str]) -> str:
    if str(value).lower() not in allowed:
        raise OptionError(f"'{value}' is not a value of {option}. Use one of: {', '.join(allowed)}.")
    return str(value).lower()


def positive(option: str, value: int) -> int:
    if not isinstance(value, int) or value < 1:
        raise OptionError(f"{option} must be a whole number from 1, not {value!r}.")
    return value
