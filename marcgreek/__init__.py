"""Convert MARC 21 and UNIMARC records with legacy Greek to Unicode.

The names below are the whole public surface; every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from marcgreek.errors import (
    EncodeError,
    InputError,
    MarcGreekError,
    OptionError,
    OutputError,
    RecordError,
    Reject,
)
from marcgreek.findings import Finding, Level
from marcgreek.summary import Summary

if TYPE_CHECKING:
    from marcgreek.api.comparing import Comparison, compare
    from marcgreek.api.converting import convert
    from marcgreek.api.describing import describe
    from marcgreek.api.inspecting import Inspection, inspect
    from marcgreek.api.items import Item
    from marcgreek.api.python_codecs import register_codecs
    from marcgreek.api.reading import convert_record, read
    from marcgreek.api.text import decode, encode
    from marcgreek.api.writing import Writer, writer

__all__ = [
    "Comparison",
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
    "Reject",
    "Summary",
    "Writer",
    "compare",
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

# Imported on first use, so that a command loads only what it runs.
_API_MODULES = {
    "Comparison": "comparing",
    "compare": "comparing",
    "convert": "converting",
    "describe": "describing",
    "Inspection": "inspecting",
    "inspect": "inspecting",
    "register_codecs": "python_codecs",
    "Item": "items",
    "convert_record": "reading",
    "read": "reading",
    "decode": "text",
    "encode": "text",
    "Writer": "writing",
    "writer": "writing",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _API_MODULES:
            raise AttributeError(f"module 'marcgreek' has no attribute '{name}'")
        globals()[name] = getattr(import_module(f"marcgreek.api.{_API_MODULES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
