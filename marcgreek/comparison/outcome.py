"""The totals of a comparison, for a person and for a program."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from marcgreek.comparison.differences import MESSAGES, Changes
from marcgreek.comparison.pairing import Pairing, Way
from marcgreek.comparison.records import Contents
from marcgreek.comparison.selection import KeyField
from marcgreek.display import counted, printable
from marcgreek.findings import Level
from marcgreek.labels.record_types import RECORD_TYPES
from marcgreek.options import UTF8
from marcgreek.summary import PLAIN_ASCII, Summary, listed


@dataclass
class Side:
    digests: list[tuple[str, str]] = field(default_factory=list)  # each file's name and SHA-256
    reading: Summary = field(default_factory=Summary)
    contents: Contents = field(default_factory=Contents)

    def counts(self) -> dict[str, int]:
        types = self.contents.types
        return {
            "records": self.reading.records,
            **{name: types[name] for name in RECORD_TYPES},
            "unreadable": self.reading.records - types.total(),
            "fields": self.contents.fields,
            "subfields": self.contents.subfields,
        }


@dataclass
class Outcome:
    old: Side
    new: Side
    key: KeyField
    ignored: list[str]
    pairing: Pairing
    changes: Changes = field(default_factory=Changes)
    differences: Counter[tuple[str, str]] = field(default_factory=Counter)  # by tag and code
    changed_records: int = 0  # among the pairs
    notes: list[str] = field(default_factory=list)

    def as_dict(self) -> dict[str, Any]:
        sides = {
            name: {
                "files": [{"name": file, "sha256": digest} for file, digest in side.digests],
                **side.counts(),
                "encodings": dict(side.reading.encodings),
            }
            for name, side in (("old", self.old), ("new", self.new))
        }
        return sides | {
            "paired_by": self._paired_by(),
            "paired": self.pairing.pairs,
            "changed": self.changed_records,
            "ignored": self.ignored,
            "differences": [
                {"tag": tag or None, "code": code, "count": count} for tag, code, count in self._by_tag()
            ],
            "added": {
                "records": self.pairing.only_in_new,
                "fields": dict(sorted((+self.changes.added_fields).items())),
                "subfields": dict(sorted((+self.changes.added_subfields).items())),
            },
            "notes": self._notes(),
        }

    def __str__(self) -> str:
        lines = [self._verdict(), ""]
        for name, side in (("OLD", self.old), ("NEW", self.new)):
            for file, digest in side.digests:
                lines += [f"{name}  {file}", f"     SHA-256 {digest}"]
        lines += ["", f"{'':16}{'OLD':>13}{'NEW':>13}"]
        for (name, old), new in zip(self.old.counts().items(), self.new.counts().values(), strict=True):
            is_total = name in ("records", "fields", "subfields")
            if is_total or old or new:
                lines.append(f"{name.title() if is_total else '  ' + name:16}{old:13,}{new:13,}")
        whole = self.pairing.pairs - self.changed_records
        pairs = counted(self.pairing.pairs, "record")
        lines += ["", f"Paired by {self._paired_by()}: {pairs}, {whole:,} with nothing missing or changed."]
        lines += [f"Not compared: {', '.join(self.ignored)}."] if self.ignored else []
        lines += ["Missing or changed:"] if self.differences else []
        lines += [f"  {tag:5}{code:22}{count:13,}" for tag, code, count in self._by_tag()]
        return "\n".join(map(printable, [*lines, *self._added(), *self._notes()]))

    def _verdict(self) -> str:
        if not self.differences:
            return f"NEW holds everything that OLD does{', in the fields compared' if self.ignored else ''}."
        return f"Not all of OLD was found in NEW: {counted(self.differences.total(), 'difference')}."

    def _paired_by(self) -> str:
        if self.pairing.way is Way.MOVED:
            prefix = self.pairing.prefix
            return f"001 in OLD and {self.key} in NEW{prefix and f', after {prefix}'}"
        return "position" if self.pairing.way is Way.POSITION else str(self.key)

    def _by_tag(self) -> list[tuple[str, str, int]]:
        order = sorted(self.differences, key=lambda each: (each[0], [*MESSAGES].index(each[1])))
        return [(tag, code, self.differences[tag, code]) for tag, code in order]

    def _added(self) -> list[str]:
        lines = [f"  {'':5}{'records':22}{self.pairing.only_in_new:13,}"] if self.pairing.only_in_new else []
        counts = {"fields": +self.changes.added_fields, "subfields": +self.changes.added_subfields}
        rows = sorted((tag, name, count) for name, own in counts.items() for tag, count in own.items())
        lines += [f"  {tag:5}{name:22}{count:13,}" for tag, name, count in rows]
        return ["Added in NEW, which is no failure:", *lines] if lines else []

    def _notes(self) -> list[str]:
        old, new, notes = self.old.reading, self.new.reading, []
        if self.pairing.way is Way.POSITION:
            notes.append("No record of OLD has a key, so one that is missing shifts all after it.")
        if keyless := self.pairing.keyless_in_new:
            advice = "" if self.pairing.pairs else " Name the field that holds the old number with --key."
            notes.append(f"NEW has {counted(keyless, 'record')} with no key in {self.key}.{advice}")
        elif not self.pairing.pairs and old.records and new.records:
            notes.append("No key pairs two records. If the old number was moved, name its field with --key.")
        if doubts := old.levels[Level.DOUBT] + old.levels[Level.LOSS]:
            notes.append(
                f"OLD was read with {counted(doubts, 'finding')} to review, whose text may be wrong."
            )
        false = Counter({found: n for (label, found), n in new.mislabelled.items() if label == UTF8})
        if false:
            notes.append(f"In {counted(false.total(), 'record')} of NEW the label says UTF-8, falsely.")
        if legacy := {
            name: n for name, n in (new.encodings - false).items() if name not in (UTF8, PLAIN_ASCII)
        }:
            notes.append(f"NEW is not all Unicode, and was read as convert would: {listed(legacy)}.")
        return [*notes, *old.notes, *new.notes, *self.notes]
