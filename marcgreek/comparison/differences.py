"""What one record lacks of another, and what it adds."""

from collections import Counter
from typing import NamedTuple, TypeVar

from marcgreek.comparison.matching import Item, matched
from marcgreek.comparison.records import ComparedRecord
from marcgreek.comparison.selection import LEADER_TAG
from marcgreek.records.record import RawField, is_control

Value = TypeVar("Value", RawField, bytes)

# Worst first. Like those of findings, the codes are released: add, never rename.
MESSAGES = {
    "missing-record": "The record is not in NEW. Load it again.",
    "unreadable-old": "The record cannot be read in OLD, so it was not looked for. Export it again.",
    "unreadable-new": "The record cannot be read in NEW. Export it again.",
    "repeated-key": "Its key is in more than one record, so it was not compared. Check for duplicates.",
    "missing-key": "The record has no key, so it was not compared. Look it up, or choose another key.",
    "missing-field": "The field is not in NEW.",
    "missing-subfield": "The subfield is not in NEW.",
    "changed-text": "The text differs.",
    "changed-indicators": "The indicators differ.",
    "changed-order": "The subfields are in another order.",
}


class Difference(NamedTuple):
    code: str
    tag: str = ""
    subfield: str = ""
    old: str = ""
    new: str = ""


class Changes:
    """Compares records, and counts by tag what NEW has added to them."""

    def __init__(self) -> None:
        self.added_fields, self.added_subfields = Counter[str](), Counter[str]()

    def between(self, old: ComparedRecord, new: ComparedRecord) -> list[Difference]:
        found = []
        if old.leader != new.leader:
            found.append(Difference("changed-text", LEADER_TAG, "", old.leader.decode(), new.leader.decode()))
        lacking, added = _unequal(old.fields(), new.fields())
        if lacking and added:
            lacking, added = self._not_extended(lacking, added)
        for tag in dict.fromkeys(tag for tag, _ in lacking):
            olds, news = ([data for own, data in fields if own == tag] for fields in (lacking, added))
            for data, other in zip(olds, matched([*map(_parts, olds)], [*map(_parts, news)]), strict=True):
                if other is None:
                    found.append(Difference("missing-field", tag, "", _shown(data)))
                else:
                    found += self._in_field(tag, data, news[other])
                    self.added_fields[tag] -= 1
        self.added_fields.update([tag for tag, _ in added])
        return found

    def _not_extended(
        self, olds: list[RawField], news: list[RawField]
    ) -> tuple[list[RawField], list[RawField]]:
        """Take out the fields that only gained subfields at the end, as most do in a library system.

        Measured: that halves the time for a whole export.
        """
        left, tags, others = Counter(olds), {tag for tag, _ in olds}, []
        for tag, data in news:
            start, gained = data if tag in tags else b"", 0
            while start and not left.get((tag, start)):
                start, gained = start.rpartition(b"\x1f")[0], gained + 1
            if start and not is_control(tag, start):
                left[tag, start] -= 1
                self.added_subfields[tag] += gained
            else:
                others.append((tag, data))
        return [*left.elements()], others

    def _in_field(self, tag: str, old: bytes, new: bytes) -> list[Difference]:
        if is_control(tag, old) or is_control(tag, new):
            return [Difference("changed-text", tag, "", _shown(old), _shown(new))]
        (old_indicators, *olds), (new_indicators, *news) = old.split(b"\x1f"), new.split(b"\x1f")
        found = []
        if old_indicators != new_indicators:
            shown = (each.decode().replace(" ", "#") for each in (old_indicators, new_indicators))
            found.append(Difference("changed-indicators", tag, "", *shown))
        lacking, added = _unequal(olds, news)
        self.added_subfields[tag] += len(added)
        for code in dict.fromkeys(part[:1] for part in lacking):
            texts, others = (
                [(part[1:],) for part in parts if part[:1] == code] for parts in (lacking, added)
            )
            place = tag, code.decode(errors="replace")
            for (text,), other in zip(texts, matched(texts, others), strict=True):
                if other is None:
                    found.append(Difference("missing-subfield", *place, _shown(text)))
                else:
                    found.append(Difference("changed-text", *place, _shown(text), _shown(others[other][0])))
                    self.added_subfields[tag] -= 1
        rest = iter(news)
        if not lacking and not all(part in rest for part in olds):
            found.append(Difference("changed-order", tag, "", _shown(old), _shown(new)))
        return found


def _unequal(old: list[Value], new: list[Value]) -> tuple[list[Value], list[Value]]:
    """Return what is left of each when equal ones are taken out in pairs."""
    olds, news = set(old), set(new)
    if len(olds) == len(old) and len(news) == len(new):
        return [each for each in old if each not in news], [each for each in new if each not in olds]
    balance = Counter(old)
    balance.subtract(new)
    return list((+balance).elements()), list((-balance).elements())


def _parts(data: bytes) -> Item:
    return tuple(data.split(b"\x1f"))


def _shown(data: bytes) -> str:
    return data.decode(errors="replace").replace("\x1f", "$")
