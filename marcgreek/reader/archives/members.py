"""Whether a member that could not be read may have been records, from its name and what little it shows."""

import re
from pathlib import PurePosixPath

from marcgreek.reader.common.formats import Content

_ONLY_FOR_RECORDS = frozenset(
    ["mrc", "marc", "marc8", "marc21", "unimarc", "mrk", "mrk8", "iso", "iso2709", "2709", "seq", "marcxml"]
)
_OFTEN_FOR_RECORDS = frozenset(
    [
        "xml",
        "json",
        "jsonl",
        "ndjson",
        "dat",
        "uni",
        "zip",
        "gz",
        "tgz",
        "bz2",
        "xz",
        "tar",
        "7z",
        "rar",
        "zst",
    ]
)
# What comes beside an export: notes, pictures, and what macOS and Windows leave in folders.
_NEVER_RECORDS = re.compile(
    r"(?i)(?:^|/)(?:__MACOSX/.*|\.[^/.][^/]*|(?:read.?me|licen[cs]e|thumbs\.db)[^/]*)$"
    r"|\.(?:pdf|docx?|xlsx?|od[ts]|rtf|html?|md|log|ini|jpe?g|png|gif|tiff?|bmp|webp|svg|xs[dl]t?|md5|sha\d+)$"
)


def extension_of(name: str) -> str:
    return PurePosixPath(name).suffix[1:].lower()


def may_have_been_records(name: str, content: Content, record_extensions: set[str]) -> bool:
    """`record_extensions` are those of the members that did hold records."""
    if content is Content.OTHER or _NEVER_RECORDS.search(name):
        return False
    extension = extension_of(name)
    if content is Content.UNCLEAR:
        return extension in _ONLY_FOR_RECORDS | _OFTEN_FOR_RECORDS | record_extensions
    return content is not Content.TEXT or extension in _ONLY_FOR_RECORDS
