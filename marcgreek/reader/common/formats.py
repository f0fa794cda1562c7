"""The input formats, and the error for a file that is in none."""

from enum import StrEnum

from marcgreek.errors import InputError


class InputFormat(StrEnum):
    """Each value is the extension for a file of that format."""

    ISO2709 = "mrc"
    WRAPPED = "wrapped.mrc"
    ISIS = "iso"
    XML = "xml"
    MNEMONIC = "mrk"
    ALEPH = "seq"
    JSON = "json"


class NotMarcError(InputError):
    """The content shows no sign of MARC records."""

    what = "empty"  # what it seems to be instead


def not_marc(
    name: str, what: str, advice: str = "Export the records as ISO 2709 or MARCXML."
) -> NotMarcError:
    error = NotMarcError(f"{name} is not MARC: it seems to be {what}. {advice}")
    error.what = what
    return error
