import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import tools
from hypothesis import settings

from marcgreek.reader.common import cutter

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parents[1]
COMMAND = [sys.executable, "-m", "marcgreek"]


@pytest.fixture
def shared():
    """Other people's records and schemas, which are not part of the project."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is not there")
    return folder


@pytest.fixture
def samples():
    return ROOT / "sample_records"


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(cutter, "FIRST_BLOCK_SIZE", 8192)
    monkeypatch.setattr(cutter, "BLOCK_SIZE", 8192)


@pytest.fixture
def yaz():
    tools.require(shutil.which("yaz-marcdump"), "yaz-marcdump")
    return lambda *arguments: (
        subprocess.run(["yaz-marcdump", *arguments], capture_output=True, check=True).stdout
    )


@pytest.fixture
def cli(tmp_path):
    """Run the command in an empty folder."""

    def run(*arguments, env=(), **keywords):
        keywords = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **keywords}
        result = subprocess.run(
            [*COMMAND, *arguments], cwd=tmp_path, env={**os.environ, **dict(env)}, **keywords
        )
        assert b"Traceback" not in result.stderr
        return result

    return run
