"""The static files that the review page is joined from."""

import tomllib
from importlib import resources
from importlib.resources.abc import Traversable
from typing import Any

from marcgreek.errors import InputError

# Each uses only those before it.
_SCRIPTS = (
    "rows",
    "words",
    "cells",
    "rules",
    "filter",
    "state",
    "storage",
    "download",
    "card",
    "draw",
    "input",
)


def _page_file(name: str) -> Traversable:
    return resources.files("marcgreek.reports") / "page" / name


def read_page_file(name: str) -> str:
    return _page_file(name).read_text("utf-8-sig")  # Notepad may add a byte-order mark


def read_script() -> str:
    return "\n".join(['"use strict";', *(read_page_file(f"{name}.js") for name in _SCRIPTS)])


def read_words() -> dict[str, Any]:
    try:
        return tomllib.loads(read_page_file("words.toml"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise InputError(
            f"The page's words in {_page_file('words.toml')} cannot be read: {error}. "
            "Check the quotation marks, and save the file as UTF-8."
        ) from error
