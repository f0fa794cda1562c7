"""What a person decided."""

from dataclasses import dataclass, field
from typing import NamedTuple

# In place of a correction: the text is right as converted.
ACCEPT = ""
# What a row says beside its decision. On a row with a key it is only shown again, never trusted.
CONTEXT = ("title", "id", "tag", "subfield", "text")
UNSEEN = "An earlier decision with no finding in this run. It is kept for later runs."
BY_TEXT = "An earlier decision for every subfield with the text in the column was. It is kept for later runs."


class TextKey(NamedTuple):
    """What a row with no key is for: a subfield's whole text in NFC, and where, if not everywhere."""

    was: str
    id: str = ""
    tag: str = ""
    subfield: str = ""


Key = str | TextKey


@dataclass(eq=False)
class Decisions:
    name: str = ""
    corrections: dict[str, str] = field(default_factory=dict)  # by key; ACCEPT where there is none
    by_text: dict[TextKey, str] = field(default_factory=dict)  # the same, for the rows with no key
    idle_marks: int = 0  # on rows with nothing to decide
    idle_texts: int = 0  # rows with an old text and no decision
    contexts: dict[Key, dict[str, str]] = field(default_factory=dict)  # the cells of CONTEXT

    @property
    def count(self) -> int:
        return len(self.corrections) + len(self.by_text)
