"""Files that marcgreek does not read: what each seems to be, and what to do about it."""

import re
from typing import NamedTuple

from marcgreek.reader.common.formats import EXPORT_AGAIN, Content, NotMarcError, not_marc


class _Kind(NamedTuple):
    sign: bytes  # a pattern for the first bytes
    what: str
    content: Content
    advice: str = EXPORT_AGAIN


_TO_MARC21 = "Export the records as MARC 21, or map them to it with Catmandu's {} importer."
_PICA_TAG = rb"[012]\d\d[A-Z@]"
# These could be taken for damaged MARC, so they are looked for first.
_BY_SIGNATURE = [
    _Kind(
        rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|\x1f\x9d",
        "a 7z, RAR or other compressed archive",
        Content.SEALED,
        "Unpack it and convert the file inside.",
    ),
    _Kind(rb"%PDF|\xd0\xcf\x11\xe0", "a PDF or Office document", Content.OTHER),
    _Kind(rb"\xff\xd8\xff|\x89PNG|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP", "a picture", Content.OTHER),
    _Kind(
        rb"\s*+(?:### )?[\d -]{5}[a-z]M2\.0|<.{0,2000}?<(?:\w+:)?datensatz\b[^<>]*+>\s*+<(?:\w+:)?feld ",
        "MAB2",
        Content.RECORDS,
        _TO_MARC21.format("MAB2"),
    ),
    _Kind(
        rb"(?:[^\n]{0,200}\n){0,5}?[\s\x1d\x1e]*+"
        rb"(?:%(tag)b(?:/\d\d\d?)? (?:[$\x1f\x83\x9f]|\xc6\x92)[^\n\x1e]++[\n\x1e]++){2}"
        rb"""|<.{0,2000}?<(?:\w+:)?(?:datafield tag=["']%(tag)b|tag id=["']%(tag)b)""" % {b"tag": _PICA_TAG},
        "PICA",
        Content.RECORDS,
        _TO_MARC21.format("PICA"),
    ),
    _Kind(
        rb"\s*+(?:\*\*\* DOCUMENT BOUNDARY \*\*\*|(?:FORM=\w++\s++)?(?:\.\d{3}\. ..?.?\|[^\n]*+\n){2})",
        "Symphony's flat text",
        Content.RECORDS,
        "Export the records as ISO 2709, with catalogdump -om.",
    ),
    _Kind(
        rb"\s*+[\d ]{0,5}[a-z ][a-z][^\n\x1e]{13,18}\r?\n(?:00\d [^\n]*+\n)*+\d{3} [^\n]{0,2} ?[$*_]\w",
        "yaz's line format",
        Content.RECORDS,
        "Turn it into ISO 2709 with yaz-marcdump -i line -o marc, and convert that.",
    ),
    _Kind(
        rb"<(?:(?!(?:control|data)field).)*?<(?:\w+:)?(?:fix|var)field id=",
        "oai_marc, the XML of early OAI",
        Content.RECORDS,
        "Harvest the records as MARCXML (often metadataPrefix=marc21), or transform them with the Library of "
        "Congress's OAIMARC2MARC21slim.xsl.",
    ),
]
_BY_LOOKS = [
    _Kind(rb"[^\0]*+\0", "binary data", Content.UNCLEAR),
    _Kind(rb"\s*(?:LDR|LEADER|000) ", "records as a screen displays them", Content.RECORDS),
    _Kind(rb"\s*[\[{]", "JSON with no MARC-in-JSON records", Content.TEXT),
    _Kind(rb"[^\n]*[,;\t]", "CSV or other delimited text", Content.TEXT),
    _Kind(rb"", "plain text", Content.TEXT),
]


def refusal_by_signature(text: bytes, name: str) -> NotMarcError | None:
    return _first_of(_BY_SIGNATURE, text, name)


def refusal_by_looks(text: bytes, name: str) -> NotMarcError:
    """Describe a file that is in no known format."""
    error = _first_of(_BY_LOOKS, text, name)
    assert error  # the last kind takes anything
    return error


def _first_of(kinds: list[_Kind], text: bytes, name: str) -> NotMarcError | None:
    kind = next((each for each in kinds if re.match(each.sign, text, re.DOTALL)), None)
    return kind and not_marc(name, kind.what, kind.content, kind.advice)
