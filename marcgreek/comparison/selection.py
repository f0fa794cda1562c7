"""What a comparison pairs records by, and which tags it leaves out."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from marcgreek.errors import OptionError

LEADER_TAG = "LDR"
_KEY = re.compile(r"([0-9A-Za-z]{3}) ?\$?([0-9A-Za-z]?)")


class KeyField(NamedTuple):
    tag: str
    code: str  # empty for a field of plain data

    def __str__(self) -> str:
        return f"{self.tag} ${self.code}" if self.code else self.tag


CONTROL_NUMBER = KeyField("001", "")


def key_field(given: str) -> KeyField:
    if not (match := _KEY.fullmatch(str(given).strip())):
        raise OptionError(f"'{given}' is no key. Give a tag such as 001, or a tag and code such as 035a.")
    tag, code = match.groups()
    if tag.isdigit() and not code and not tag.startswith("00"):
        raise OptionError(
            f"The key {tag} needs a subfield. Write it as {tag}a, since a shell may drop the $a of {tag}$a."
        )
    if code and tag.startswith("00"):
        raise OptionError(f"Field {tag} has no subfields. Give the key as {tag}.")
    return KeyField(tag, code)


class IgnoredTags:
    def __init__(self, given: str | Iterable[str]) -> None:
        is_list = isinstance(given, Iterable) and not isinstance(given, str)
        listed = ",".join(map(str, given)) if is_list else str(given)
        self.names = [*dict.fromkeys(listed.upper().replace(",", " ").split())]
        for name in self.names:
            if not re.fullmatch("[0-9A-Z]{3}", name):
                raise OptionError(
                    f"'{name}' is no tag to ignore. Give three characters, as in '005,9XX,{LEADER_TAG}'. "
                    "PowerShell needs the quotes, or it drops the zeros."
                )
        self._pattern = re.compile("|".join(self.names).replace("X", "[0-9X]"), re.IGNORECASE)

    def __contains__(self, tag: str) -> bool:
        return self._pattern.fullmatch(tag) is not None
