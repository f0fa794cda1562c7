"""What a person decided."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from marcgreek.review.cells import as_text, from_cell

if TYPE_CHECKING:
    from marcgreek.review.fingerprints import Fingerprints

# In place of a correction: the text is right as converted.
ACCEPT = ""
# What a row says beside its decision. It is only shown again, never trusted.
CONTEXT = ("title", "id", "tag", "subfield", "text")
UNSEEN = "An earlier decision with no finding in this run. It is kept for later runs."


@dataclass(eq=False)
class Decisions:
    name: str = ""
    corrections: dict[str, str] = field(default_factory=dict)  # by key; ACCEPT where there is none
    idle_marks: int = 0  # on rows with nothing to decide
    contexts: dict[str, Sequence[object]] = field(default_factory=dict)  # by key: the cells of CONTEXT

    def context(self, key: str) -> dict[str, str]:
        return {
            name: from_cell(as_text(cell)) for name, cell in zip(CONTEXT, self.contexts[key], strict=True)
        }

    @cached_property
    def fingerprints(self) -> "Fingerprints":
        from marcgreek.review.fingerprints import Fingerprints

        return Fingerprints(self.corrections)
