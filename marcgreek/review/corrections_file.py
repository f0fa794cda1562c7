"""The decisions in a corrections file, each checked, or refused with its row."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from operator import itemgetter

from marcgreek.charsets.normalization import normalize
from marcgreek.decisions import ACCEPT, CONTEXT, Decisions
from marcgreek.errors import InputError, OptionError
from marcgreek.files import PathOrFile, Stream, name_of, opened
from marcgreek.review.cells import as_text, from_cell
from marcgreek.review.correction_rules import problem_with
from marcgreek.review.keys import KEY, VERSION, Scope, is_correctable, scope_of
from marcgreek.review.tables import Row, Table, read_tables

_UNTICKED = ("false", "ψευδες", "ψευδές")
_REFUSALS = ("no", "όχι", "οχι")


def read_decisions(source: PathOrFile) -> Decisions:
    if not (isinstance(source, str | os.PathLike) or hasattr(source, "read")):
        raise OptionError(f"corrections must be a path or a binary file, not {type(source).__name__}.")
    with opened(source) as file:
        stream = Stream(file, name_of(source))
        data = b"".join(iter(lambda: stream.read(1 << 20), b""))
        with suppress(OSError, AttributeError):
            file.seek(-len(data), os.SEEK_CUR)  # so that an open file serves the next call too
    return _parse(data, stream.name)


# convert_record is called with the same file for one record after another.
@lru_cache(maxsize=1)
def _parse(data: bytes, name: str) -> Decisions:
    decisions, origins = Decisions(name), dict[str, tuple[str, int]]()
    for table in read_tables(data, name):
        for number, key, cell, mark, context in _filled_rows(table):
            if problem := _problem(key, cell, mark, context, table):
                raise InputError(f"{table.place}, row {number}: {problem}")
            correction = from_cell(as_text(cell))
            if scope_of(key) == Scope.NOTHING:
                decisions.idle_marks += 1
            elif key not in origins:
                decisions.corrections[key] = correction
                decisions.contexts[key] = dict(
                    zip(CONTEXT, map(from_cell, map(as_text, context)), strict=True)
                )
                origins[key] = table.place, number
            elif normalize(decisions.corrections[key], "nfc") != normalize(correction, "nfc"):
                place, first = origins[key]
                elsewhere = "" if place == table.place else f"{table.place}, "
                raise InputError(
                    f"{place}, row {first} and {elsewhere}row {number} decide "
                    "the same text differently. Make them agree, or empty one of them."
                )
    return decisions


def _filled_rows(table: Table) -> Iterator[tuple[int, str, object, str, Row]]:
    """Yield the number, key, correction, mark and context of each row that decides something."""
    columns = ("key", "correction", "accept")
    for column in columns:
        if table.header.count(column) > 1:
            raise InputError(f"{table.place} has two columns named {column}. Rename or remove one.")
    places = {column: place for place, column in enumerate(table.header)}
    cells_of, context_of = (
        itemgetter(*(places.get(name, -1) for name in each)) for each in (columns, CONTEXT)
    )
    blanks = [""] * len(table.header)  # for the cells and columns that a row lacks
    for number, row in table.rows:
        key, correction, mark = cells_of(row := [*row, *blanks])
        key, mark = str(key).strip().lower(), str(mark).strip().lower()
        mark = "" if mark in _UNTICKED else mark
        correction = correction if str(correction).strip() else ACCEPT
        # Two reports joined end to end have a second header.
        if (mark or correction != ACCEPT) and key != "key":
            yield number, key, correction, mark, context_of(row)


def _problem(key: str, correction: object, mark: str, context: Row, table: Table) -> str | None:
    if not KEY.fullmatch(key):
        if re.match(r"k\d+[a-z]-", key) and not re.match(rf"{VERSION}\D", key):
            return "its key was written by a later release. Upgrade marcgreek."
        return "it has a decision, but its key is missing or damaged. Copy the row again from the report."
    if mark in _REFUSALS:
        return f"accept says '{mark}', but any mark there accepts the text. Empty the cell, or write x."
    if correction == ACCEPT:
        return None
    if mark:
        return "it has both a correction and a mark in accept. Empty one of the two."
    if not is_correctable(key):
        if scope_of(key) == Scope.NOTHING:
            return "the finding is about the record's structure, not its text. Empty the correction."
        return "the finding is not about one subfield, so it can only be accepted. Empty the correction."
    return problem_with(correction, from_cell(as_text(context[CONTEXT.index("text")])), table)
