"""Equal findings as one group, for one decision. The groups wait on disk, so memory stays bounded."""

import marshal
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from marcgreek.decisions import BY_TEXT, UNSEEN, Decisions, Key
from marcgreek.display import counted, spell_bytes
from marcgreek.finding_codes import KINDS
from marcgreek.findings import WORST_FIRST
from marcgreek.reports.converted import Converted
from marcgreek.reports.excerpts import Excerpts
from marcgreek.reports.report import Prepared, Report
from marcgreek.reports.storage import explaining_storage, temporary_database
from marcgreek.review.cells import LONGEST_CELL, fitted, to_cell
from marcgreek.review.codes import PLAIN_REPAIRS
from marcgreek.summary import Summary

MOST_IDS, _MOST_CONCERNS = 5, 50
_RANKS = {code: WORST_FIRST.index(kind.level) for code, kind in KINDS.items()}


class Group(NamedTuple):
    cells: dict[str, str]  # of its first finding
    counts: dict[str, int]  # by code: a subfield may have several
    messages: dict[str, str]
    ids: list[str]
    concerns: list[str]  # the characters or words of its text that a person should look at

    def add(self, later: "Group") -> None:
        for code, count in later.counts.items():
            self.counts[code] = self.counts.get(code, 0) + count
            self.messages.setdefault(code, later.messages[code])
        self.ids[:] = [*dict.fromkeys(self.ids + later.ids)][:MOST_IDS]
        self.concerns[:] = [*dict.fromkeys(self.concerns + later.concerns)][:_MOST_CONCERNS]
        if not self.cells["other reading"]:
            # Another record may read the same bytes differently, and one decision covers both.
            is_same = later.cells["text"] == self.cells["text"]
            self.cells["other reading"] = later.cells["other reading" if is_same else "text"]


def groups_of(converted: Converted) -> dict[str, Group]:
    """Return a block's groups by key. They count records from the block's first."""
    groups: dict[str, Group] = {}
    for number, own in sorted(converted.text.findings.items()):
        if not (own := [raw for raw in own if raw.code not in PLAIN_REPAIRS]):
            continue
        excerpts = Excerpts(converted, number)
        for raw, found in zip(own, converted.publish(number, own), strict=True):
            subject = excerpts.subjects.of(raw)
            tag, code, source, text = excerpts.of(raw, subject)
            known = groups.get(key := subject.key)
            texts = {"text": text, "other reading": "" if raw.other == text else raw.other}
            if not known:
                texts |= {"title": excerpts.title(), "tag": tag or "", "subfield": code or ""}
                texts |= {"source": spell_bytes(source[:LONGEST_CELL]), "record": str(found.record)}
            ids = [found.id] if found.id else []
            concerns = [*map(to_cell, raw.concerns[:_MOST_CONCERNS])]
            group = Group(_cells(texts), {raw.code: 1}, {raw.code: found.message}, ids, concerns)
            if known:
                known.add(group)
            else:
                groups[key] = group
    return groups


def _cells(texts: dict[str, str]) -> dict[str, str]:
    return {column: text and fitted(to_cell(text)) for column, text in texts.items()}


_explained = partial(
    explaining_storage, "group the findings", "Check the free space in the temporary folder."
)


class GroupedReport(Report[Prepared]):
    def __init__(self, write: Callable[[bytes], None], decisions: Decisions | None) -> None:
        super().__init__(write, decisions)
        self._unseen = dict.fromkeys(self._decisions.corrections)
        self._store = temporary_database()
        self._store.execute("CREATE TABLE groups (key TEXT UNIQUE, rank, count, packed)")

    def _add_groups(self, groups: dict[str, Group], file: str, records_before: int) -> None:
        file = to_cell(file)
        with _explained():
            for key, group in groups.items():
                self._unseen.pop(key, None)
                if stored := self._store.execute("SELECT packed FROM groups WHERE key = ?", [key]).fetchone():
                    later, group = group, Group(*marshal.loads(stored[0]))
                    group.add(later)
                else:
                    group.cells.update(file=file, record=str(records_before + int(group.cells["record"])))
                rank, count = min(map(_RANKS.__getitem__, group.counts)), max(group.counts.values())
                self._store.execute(
                    "INSERT INTO groups VALUES (?1, ?2, ?3, ?4) "
                    "ON CONFLICT (key) DO UPDATE SET rank = ?2, count = ?3, packed = ?4",
                    (key, rank, count, marshal.dumps(tuple(group))),
                )

    def _rows_within(
        self, room: int, size_of: Callable[[dict[str, str]], int], summary: Summary
    ) -> Iterator[dict[str, str]]:
        """Yield the rows that fit. Those with an earlier decision always do, so that none is lost."""
        decisions, left_out = self._decisions, 0
        room -= decisions.count
        with _explained():
            for key, *stored in self._store.execute("SELECT * FROM groups ORDER BY rank, count DESC, rowid"):
                if key in decisions.corrections:
                    yield self._row(key, _group_cells(*stored))
                elif room > 0:
                    yield (row := self._row(key, _group_cells(*stored)))
                    room -= size_of(row)
                else:
                    left_out += 1
        for key in self._unseen:
            yield self._row(key, _cells({"count": "0", "message": UNSEEN, **decisions.contexts[key]}))
        for text_key in decisions.by_text:
            cells = {"message": BY_TEXT, "title": decisions.contexts[text_key]["title"], **text_key._asdict()}
            yield self._row(text_key, _cells(cells))
        if left_out:
            summary.notes.append(
                f"The report is full, and leaves out the last {counted(left_out, 'group')} of findings. "
                "A .csv or .jsonl report has them all."
            )

    def _row(self, key: Key, cells: dict[str, str]) -> dict[str, str]:
        correction, accept = self._carried_forward(key)
        return cells | {
            "correction": fitted(correction),
            "accept": accept,
            "key": key if isinstance(key, str) else "",
        }

    def close(self) -> None:
        self._store.close()


def _group_cells(rank: int, count: int, packed: bytes) -> dict[str, str]:
    group = Group(*marshal.loads(packed))
    texts = _cells({"id": ", ".join(group.ids), "message": " ".join(group.messages.values())})
    totals = {"level": WORST_FIRST[rank].value, "code": ", ".join(group.counts), "count": str(count)}
    # No cell holds a line break of its own.
    return group.cells | texts | totals | {"concerns": "\n".join(group.concerns)}
