"""Both files' records in a temporary database, and paired there, so that memory stays bounded."""

import re
from collections.abc import Iterator
from enum import IntEnum
from typing import Any, NamedTuple

from marcgreek.comparison.records import ComparedBlock, ComparedRecord
from marcgreek.reports.storage import temporary_database

# In 035 and its like, a number follows the code of its system: (OCoLC)123.
_PREFIXED = re.compile(r"(\([^()]*\)) *(.+)")
_TABLES = """
    CREATE TABLE old (row INTEGER PRIMARY KEY, file, number, id, is_marc21, leader, tags, data);
    CREATE TABLE new (row INTEGER PRIMARY KEY, file, number, id, is_marc21, leader, tags, data);
    CREATE TABLE old_keys (row, is_moved, name, PRIMARY KEY (row, is_moved, name)) WITHOUT ROWID;
    CREATE TABLE new_keys (row, prefix, name, PRIMARY KEY (row, prefix, name)) WITHOUT ROWID;
    CREATE TABLE links (name PRIMARY KEY, olds, news, old, new) WITHOUT ROWID;
    CREATE TABLE pairs (old INTEGER PRIMARY KEY, new);
"""
_BEST_WAY = """
    SELECT is_moved, prefix
    FROM (SELECT is_moved, name, row FROM old_keys GROUP BY 1, 2 HAVING count(*) = 1) AS unique_in_old
    JOIN new_keys USING (name) WHERE is_moved OR prefix = ''
    GROUP BY 1, 2 ORDER BY count(DISTINCT unique_in_old.row) DESC, 1, 2 LIMIT 1
"""
_LINK = """
    INSERT INTO links SELECT name, count(old), count(new), max(old), max(new) FROM (
        SELECT name, row AS old, NULL AS new FROM old_keys
        UNION ALL SELECT name, NULL, row FROM new_keys WHERE prefix = ?
    ) GROUP BY name
"""
# A record may have several keys. It is paired only if all that lead anywhere lead to one record.
_PAIR = """
    WITH sure AS (SELECT DISTINCT old, new FROM links WHERE olds = 1 AND news = 1)
    INSERT INTO pairs SELECT old, new FROM sure
    WHERE new NOT IN (SELECT new FROM sure GROUP BY new HAVING count(*) > 1)
    AND old NOT IN (SELECT old FROM sure GROUP BY old HAVING count(*) > 1) ORDER BY old
"""
_UNEQUAL = """
    SELECT old.*, new.* FROM old LEFT JOIN pairs ON pairs.old = old.row LEFT JOIN new ON new.row = pairs.new
    WHERE (old.leader, old.tags, old.data) IS NOT (new.leader, new.tags, new.data) ORDER BY old.row
"""
_ADDED = """
    SELECT (SELECT count(*) FROM new) - count(*) FROM (
        SELECT new FROM pairs UNION SELECT row FROM new_keys JOIN links USING (name) WHERE olds AND prefix = ?
    )
"""


class Way(IntEnum):
    SAME_FIELD = 0
    MOVED = 1  # OLD's 001 is in NEW's key
    POSITION = 2


class Pairing(NamedTuple):
    way: Way
    prefix: str  # what stands before a moved number
    pairs: int
    only_in_new: int
    keyless_in_new: int


class Stored(NamedTuple):
    row: int
    file: str
    record: ComparedRecord


class Store:
    def __init__(self) -> None:
        self._database = temporary_database()
        self._database.executescript("PRAGMA page_size = 16384; PRAGMA journal_mode = OFF;" + _TABLES)
        self._counts = {"old": 0, "new": 0}

    def close(self) -> None:
        self._database.close()

    def add_old(self, block: ComparedBlock, file: str, records_before: int) -> None:
        first = self._add("old", block, file, records_before)
        keys = [
            (first + record, way.value, name)
            for way, names in ((Way.SAME_FIELD, block.keys), (Way.MOVED, block.control_numbers))
            for record, own in names.items()
            for name in own
        ]
        self._database.executemany("INSERT OR IGNORE INTO old_keys VALUES (?, ?, ?)", keys)

    def add_new(self, block: ComparedBlock, file: str, records_before: int) -> None:
        first = self._add("new", block, file, records_before)
        keys = [(first + record, "", name) for record, own in block.keys.items() for name in own]
        keys += [(row, match[1], match[2]) for row, _, name in keys if (match := _PREFIXED.fullmatch(name))]
        self._database.executemany("INSERT OR IGNORE INTO new_keys VALUES (?, ?, ?)", keys)

    def _add(self, side: str, block: ComparedBlock, file: str, records_before: int) -> int:
        first = self._counts[side]
        self._database.executemany(
            f"INSERT INTO {side} VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            [
                (row, file, records_before + record.number, *record[1:])
                for row, record in enumerate(block.records, first)
            ],
        )
        self._counts[side] += len(block.records)
        return first

    def pair(self) -> Pairing:
        run = self._database.execute
        ways = {Way(way) for (way,) in run("SELECT DISTINCT is_moved FROM old_keys")}
        if not ways:
            run("INSERT INTO pairs SELECT row, row FROM old WHERE row < ?", [self._counts["new"]])
            pairs = min(self._counts.values())
            return Pairing(Way.POSITION, "", pairs, self._counts["new"] - pairs, 0)
        # The key may have been in OLD already, or be where its 001 went. That is judged for the whole file.
        way, prefix = (Way.MOVED in ways and run(_BEST_WAY).fetchone()) or (max(ways), "")
        run("DELETE FROM old_keys WHERE is_moved <> ?", [int(way)])
        run(_LINK, [prefix])
        run(_PAIR)
        (pairs,) = run("SELECT count(*) FROM pairs").fetchone()
        (added,) = run(_ADDED, [prefix]).fetchone()
        (keyed,) = run("SELECT count(DISTINCT row) FROM new_keys WHERE prefix = ?", [prefix]).fetchone()
        return Pairing(Way(way), prefix, pairs, added, self._counts["new"] - keyed)

    def unequal(self) -> Iterator[tuple[Stored, Stored | None]]:
        """Yield in OLD's order each record that has no partner, or one that is not just the same."""
        for columns in self._database.execute(_UNEQUAL):
            half = len(columns) // 2
            yield _stored(*columns[:half]), None if columns[half] is None else _stored(*columns[half:])

    def keys_of(self, old: Stored) -> dict[str, int]:
        """Return the keys of a record in OLD, each with the number of records in NEW that have it."""
        query = "SELECT name, news FROM old_keys JOIN links USING (name) WHERE row = ?"
        return dict(self._database.execute(query, [old.row]))

    def has_number(self, new: Stored, number: str) -> bool:
        """Tell whether a record in NEW has this in its key, after any prefix."""
        query = "SELECT 1 FROM new_keys WHERE row = ? AND name = ?"
        return bool(self._database.execute(query, (new.row, number)).fetchone())


def _stored(row: int, file: str, *columns: Any) -> Stored:
    return Stored(row, file, ComparedRecord(*columns))
