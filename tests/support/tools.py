"""Other people's programs. A test skips without one, unless MARCGREEK_ALL_TOOLS says that all are there."""

import os
import shutil
import subprocess
from functools import cache

import pytest


def require(found, name):
    if not found:
        (pytest.fail if os.environ.get("MARCGREEK_ALL_TOOLS") else pytest.skip)(f"{name} is not installed")
    return found


@cache
def works(*command):
    return bool(shutil.which(command[0])) and subprocess.run(command, capture_output=True).returncode == 0


def perl(module):
    require(works("perl", f"-M{module}", "-e1"), module)
    return "perl"


class ToolError(Exception):
    """A program failed. The message is what it said."""


def run(*command, **keywords):
    result = subprocess.run(command, capture_output=True, timeout=300, **keywords)
    if result.returncode:
        raise ToolError(result.stderr.decode(errors="replace"))
    return result.stdout
