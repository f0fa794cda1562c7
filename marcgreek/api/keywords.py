"""The keywords that the public functions share, checked and made into Options."""

from collections.abc import Iterable
from typing import TypedDict

from marcgreek.charsets.encodings import canonical_name
from marcgreek.decisions import Decisions
from marcgreek.errors import OptionError
from marcgreek.files import PathOrFile
from marcgreek.options import AUTO, FIXES, Options, choice
from marcgreek.records.record import MARC21, UNIMARC
from marcgreek.spelling.costs import has_model
from marcgreek.spelling.sums import MOST_CANDIDATES


class OptionKeywords(TypedDict, total=False):
    """The keywords shared by convert, read, convert_record and inspect."""

    encoding: str | Iterable[str]
    flavour: str
    normalize: str
    iota: str
    errors: str
    fix: str | Iterable[str]
    corrections: PathOrFile | None


def checked_options(given: OptionKeywords) -> Options:
    for keyword in given.keys() - OptionKeywords.__optional_keys__:
        raise OptionError(f"There is no option '{keyword}'. See docs/library.md for the keywords.")
    encodings = _encodings(given.get("encoding", AUTO))
    fix = given.get("fix") or ()
    fixes = ",".join([fix] if isinstance(fix, str) else fix).replace(",", " ").split()
    return Options(
        encodings[0] if len(encodings) == 1 else AUTO,
        encodings if len(encodings) > 1 else (),
        choice("flavour", given.get("flavour", AUTO), (AUTO, MARC21, UNIMARC)),
        choice("normalize", given.get("normalize", "nfc"), ("nfc", "nfd", "none")),
        choice("iota", given.get("iota", AUTO), (AUTO, "before", "after")),
        choice("errors", given.get("errors", "replace"), ("replace", "reject", "strict")),
        frozenset(choice("fix", name, FIXES) for name in fixes),
        _decisions(given.get("corrections")),
    )


def _encodings(given: str | Iterable[str]) -> tuple[str, ...]:
    listed = (
        ",".join(map(str, given))
        if isinstance(given, Iterable) and not isinstance(given, str)
        else str(given)
    )
    if listed.lower() == AUTO:
        return (AUTO,)
    names = tuple(dict.fromkeys(canonical_name(name.strip()) for name in listed.split(",")))
    if len(names) > MOST_CANDIDATES:
        raise OptionError(f"Name at most {MOST_CANDIDATES} encodings, or use auto.")
    for name in names if len(names) > 1 else ():
        if not has_model(name):
            raise OptionError(
                f"{name} cannot be told from others: only UTF-8 and Greek, Latin and Cyrillic sets can. "
                "Name it alone, for a file that has no other."
            )
    return names


def _decisions(corrections: PathOrFile | None) -> Decisions | None:
    if corrections is None:
        return None
    from marcgreek.review.corrections_file import read_decisions

    return read_decisions(corrections)
