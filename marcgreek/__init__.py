"""Convert MARC 21 and UNIMARC records with legacy Greek to Unicode.

The names below are the whole public surface; every submodule is internal.
"""

from marcgreek.api.converting import convert
from marcgreek.api.describing import describe
from marcgreek.api.inspecting import Inspection, inspect
from marcgreek.api.python_codecs import register_codecs
from marcgreek.api.reading import Item, convert_record, read
from marcgreek.api.text import decode, encode
from marcgreek.api.writing import Writer, writer
from marcgreek.errors import EncodeError, InputError, MarcGreekError, OptionError, OutputError, RecordError
from marcgreek.findings import Finding, Level
from marcgreek.summary import Summary

__all__ = [
    "EncodeError",
    "Finding",
    "InputError",
    "Inspection",
    "Item",
    "Level",
    "MarcGreekError",
    "OptionError",
    "OutputError",
    "RecordError",
    "Summary",
    "Writer",
    "convert",
    "convert_record",
    "decode",
    "describe",
    "encode",
    "inspect",
    "read",
    "register_codecs",
    "writer",
]
