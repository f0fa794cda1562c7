"""The exceptions. All that marcgreek raises derive from MarcGreekError."""

from marcgreek.display import printable
from marcgreek.findings import Finding


class MarcGreekError(Exception):
    """Base class. The message names the cause and the next step, and is safe to print."""

    def __str__(self) -> str:
        return printable(super().__str__())


class OptionError(MarcGreekError, ValueError):
    """An option or argument has a value that is not allowed."""


class InputError(MarcGreekError):
    """An input cannot be opened or read, or holds no MARC records."""


class OutputError(MarcGreekError):
    """An output cannot be written, or would overwrite an input or another output."""


class RecordError(MarcGreekError):
    """A record cannot be converted without loss under errors="strict", or cannot be written."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(finding)
        self.finding = finding


class EncodeError(MarcGreekError, UnicodeEncodeError):
    """ISO 5428 has no way to write a character."""


class Reject(Exception):
    """Raise this in the `edit` function of convert, with a reason, to set the record aside."""
