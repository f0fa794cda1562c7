"""The decisions in a corrections file, each checked, or refused with its row."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from marcgreek.charsets.normalization import normalize
from marcgreek.decisions import ACCEPT, CONTEXT, Decisions, Key, TextKey
from marcgreek.display import printable, shorten
from marcgreek.errors import InputError, OptionError
from marcgreek.files import PathOrFile, Stream, name_of, opened
from marcgreek.review.cells import as_text, from_cell
from marcgreek.review.correction_rules import is_exact, is_failed_formula, problem_with
from marcgreek.review.keys import KEY, VERSION, Scope, is_correctable, scope_of
from marcgreek.review.tables import Table, read_tables

_UNTICKED = ("false", "ψευδες", "ψευδές")
_REFUSALS = ("no", "όχι", "οχι")
_LONGEST_NAME = 80


def read_decisions(source: PathOrFile) -> Decisions:
    if not (isinstance(source, str | os.PathLike) or hasattr(source, "read")):
        raise OptionError(f"corrections must be a path or a binary file, not {type(source).__name__}.")
    with opened(source) as file:
        stream = Stream(file, name_of(source))
        data = b"".join(iter(lambda: stream.read(1 << 20), b""))
        with suppress(OSError, AttributeError):
            file.seek(-len(data), os.SEEK_CUR)  # so that an open file serves the next call too
    return _parse(data, stream.name)


class _Row(NamedTuple):
    number: int
    key: str
    was: object
    correction: object
    mark: str
    context: dict[str, str]

    def __str__(self) -> str:
        """Name the row so that it can be found in a sheet that is sorted or filtered."""
        title, identifier = self.context["title"], self.context["id"]
        names = [f"001 {identifier}"] * bool(identifier) + [title] * bool(title)
        name = ", ".join(names) or from_cell(as_text(self.was))
        return f"row {self.number}" + (f" ({printable(shorten(name, _LONGEST_NAME))})" if name else "")


# convert_record is called with the same file for one record after another.
@lru_cache(maxsize=1)
def _parse(data: bytes, name: str) -> Decisions:
    decisions, origins = Decisions(name), dict[Key, tuple[str, _Row, str]]()
    for table in read_tables(data, name):
        for row in _filled_rows(table):
            if row.correction == ACCEPT and not row.mark:
                decisions.idle_texts += 1
                continue
            if problem := _problem(row, table):
                raise InputError(f"{table.place}, {row}: {problem}")
            if row.key and scope_of(row.key) == Scope.NOTHING:
                decisions.idle_marks += 1
                continue
            key, correction = row.key or _text_key(row), from_cell(as_text(row.correction))
            place, first, decided = origins.setdefault(key, (table.place, row, correction))
            if normalize(decided, "nfc") != normalize(correction, "nfc"):
                elsewhere = "" if place == table.place else f"{table.place}, "
                raise InputError(
                    f"{place}, {first} and {elsewhere}{row} decide "
                    "the same text differently. Make them agree, or empty one of them."
                )
            decisions.contexts[key] = first.context
            if isinstance(key, TextKey):
                decisions.by_text[key] = decided
            else:
                decisions.corrections[key] = decided
    return decisions


def _filled_rows(table: Table) -> Iterator[_Row]:
    """Yield each row that decides something, or that has an old text and no key."""
    columns = ("key", "was", "correction", "accept")
    for column in columns:
        if table.header.count(column) > 1:
            raise InputError(f"{table.place} has two columns named {column}. Rename or remove one.")
    places = {column: place for place, column in enumerate(table.header)}
    cells_of, context_of = (
        itemgetter(*(places.get(name, -1) for name in each)) for each in (columns, CONTEXT)
    )
    blanks = [""] * len(table.header)  # for the cells and columns that a row lacks
    for number, row in table.rows:
        key, was, correction, mark = cells_of(row := [*row, *blanks])
        key, mark = str(key).strip().lower(), str(mark).strip().lower()
        mark = "" if mark in _UNTICKED else mark
        was = was if str(was).strip() and not key else ""
        correction = correction if str(correction).strip() else ACCEPT
        # Two files joined end to end have a second header.
        is_header = key == "key" or (was, correction) == ("was", "correction")
        if (mark or correction != ACCEPT or was != "") and not is_header:
            context = dict(zip(CONTEXT, map(from_cell, map(as_text, context_of(row))), strict=True))
            yield _Row(number, key, was, correction, mark, context)


def _text_key(row: _Row) -> TextKey:
    identifier, tag, code = (row.context[name].strip() for name in ("id", "tag", "subfield"))
    return TextKey(
        normalize(from_cell(as_text(row.was)), "nfc"),
        normalize(identifier, "nfc"),
        tag.zfill(3) if tag.isdecimal() else tag,  # a spreadsheet makes 020 into 20
        code.removeprefix("$") or code,
    )


def _problem(row: _Row, table: Table) -> str | None:
    if problem := _problem_with_key(row.key) if row.was == "" else _problem_with_text_key(row):
        return problem
    if row.mark in _REFUSALS:
        return f"accept says '{row.mark}', but any mark there accepts the text. Empty the cell, or write x."
    if is_failed_formula(row.mark.upper()):
        return "accept holds a failed formula. Empty the cell, or write x."
    if row.correction == ACCEPT:
        return None
    if row.mark:
        return "it has both a correction and a mark in accept. Empty one of the two."
    if row.key and not is_correctable(row.key):
        if scope_of(row.key) == Scope.NOTHING:
            return "the finding is about the record's structure, not its text. Empty the correction."
        return "the finding is not about one subfield, so it can only be accepted. Empty the correction."
    return problem_with(row.correction, row.context["text"] if row.key else _text_key(row).was, table)


def _problem_with_key(key: str) -> str | None:
    if KEY.fullmatch(key):
        return None
    if re.match(r"k\d+[a-z]-", key) and not re.match(rf"{VERSION}\D", key):
        return "its key was written by a later release. Upgrade marcgreek."
    return (
        "it has a decision, but its key is missing or damaged. Copy the row again from the report, "
        "or give the old text in the column was, and no key."
    )


def _problem_with_text_key(row: _Row) -> str | None:
    _, identifier, tag, code = _text_key(row)
    if not is_exact(row.was) or any(map(is_failed_formula, (as_text(row.was), identifier))):
        return (
            "was or id became a number, a date or a failed formula. "
            "Type it again in a cell formatted as text, and save the file as .xlsx."
        )
    if len(tag) not in (0, 3) or len(code) > 1:
        return "tag takes one tag, such as 260, and subfield one code, such as b. Correct or empty them."
    return None
