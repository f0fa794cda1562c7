"""What a person decided."""

from dataclasses import dataclass, field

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
    contexts: dict[str, dict[str, str]] = field(default_factory=dict)  # by key: the cells of CONTEXT
