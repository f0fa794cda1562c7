"""The input formats, and the error for a file that is in none."""

from enum import Enum, StrEnum, auto

from marcgreek.errors import InputError

EXPORT_AGAIN = "Export the records as ISO 2709 or MARCXML."


class InputFormat(StrEnum):
    """Each value is the extension for a file of that format."""

    ISO2709 = "mrc"
    WRAPPED = "wrapped.mrc"
    ISIS = "iso"
    XML = "xml"
    MNEMONIC = "mrk"
    ALEPH = "seq"
    JSON = "json"


class Content(Enum):
    """How far a file that is not read shows whether it held records."""

    RECORDS = auto()  # it does, in another format
    SEALED = auto()  # its packing cannot be taken off
    UNCLEAR = auto()  # it is empty, or binary data
    TEXT = auto()
    OTHER = auto()  # it is surely something else, such as a picture


class NotMarcError(InputError):
    """The content shows no sign of MARC records."""

    def __init__(self, message: str, what: str = "empty", content: Content = Content.UNCLEAR) -> None:
        super().__init__(message)
        self.what, self.content = what, content  # what it seems to be instead


def not_marc(name: str, what: str, content: Content, advice: str = EXPORT_AGAIN) -> NotMarcError:
    verdict = "is in a format that marcgreek does not read" if content is Content.RECORDS else "is not MARC"
    return NotMarcError(f"{name} {verdict}: it seems to be {what}. {advice}", what, content)
