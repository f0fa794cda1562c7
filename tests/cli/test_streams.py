"""Closed, full and redirected streams, and Ctrl-C. Exit status 1 means that no file changed."""

import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import kit
import pytest
from conftest import COMMAND

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell, signals and links")
full = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")

GOOD = kit.marc21(kit.shifted("Αθήνα"))
RIGHT = kit.marc21("Αθήνα".encode(), leader=kit.UTF8_LEADER)
BEFORE = {"old.mrc": GOOD, "cut.mrc": GOOD + GOOD[:60], "new.mrc": b"earlier", "r.csv": b"earlier"}


@pytest.fixture
def folder(tmp_path):
    for name, data in BEFORE.items():
        (tmp_path / name).write_bytes(data)
    return tmp_path


def files_in(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if not file.is_symlink()}


def shell(folder, line):
    result = subprocess.run(f"{shlex.join(COMMAND)} {line}", shell=True, cwd=folder, capture_output=True)
    assert b"Traceback" not in result.stderr
    return result.returncode, result.stderr.decode()


@pytest.mark.parametrize("streams", [pytest.param("2>/dev/full", marks=full), "2>&-", "<&- >&- 2>&-"])
@pytest.mark.parametrize(("name", "status"), [("old.mrc", 0), ("cut.mrc", 3)])
def test_a_summary_that_cannot_be_shown_changes_nothing(folder, streams, name, status):
    assert shell(folder, f"convert {name} -o new.mrc {streams}")[0] == status
    assert (folder / "new.mrc").read_bytes() == RIGHT


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("convert - -o new.mrc <&-", "Cannot read <stdin>: it is closed"),
        ("convert old.mrc --report r.csv >&-", "Cannot write <stdout>: it is closed"),
        ("convert old.mrc --report r.csv -o /dev/stdout >&-", "Cannot write /dev/stdout: it is closed"),
        ("convert old.mrc --report r.csv -o /dev/fd/4", "Cannot write /dev/fd/4: it is closed"),
        ("convert old.mrc -o /dev/stdout >> old.mrc", "is an input"),
        ("inspect old.mrc >&-", "Cannot write <stdout>: it is closed"),
        ("--help >&-", "Cannot write <stdout>: it is closed"),
        pytest.param("convert old.mrc --report r.csv >/dev/full", "Cannot write <stdout>", marks=full),
        pytest.param("show old.mrc >/dev/full", "Cannot write <stdout>", marks=full),
        ("convert loop -o new.mrc", "Cannot read loop"),
        ("convert old.mrc -o loop", "Cannot write loop: its symbolic links"),
        ("convert cut.mrc -o new.mrc --rejects loop", "Cannot write loop: its symbolic links"),
    ],
)
def test_a_stream_or_link_that_cannot_be_used(folder, line, message):
    (folder / "loop").symlink_to("loop")
    status, said = shell(folder, line)
    assert (status, files_in(folder)) == (1, BEFORE)
    assert message in said


@pytest.mark.parametrize("output", ["/dev/stdout >> new.mrc", "/dev/fd/3 3>> new.mrc"])
def test_a_file_that_the_shell_appends_to_is_not_replaced(folder, output):
    assert shell(folder, f"convert cut.mrc -o {output}")[0] == 3
    assert files_in(folder) == BEFORE | {"new.mrc": b"earlier" + RIGHT}


def default_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_ctrl_c_held_down(folder):
    with subprocess.Popen(
        [*COMMAND, "convert", "-", "-o", "new.mrc", "--report", "r.csv"],
        cwd=folder,
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=default_ctrl_c,
    ) as process:
        process.stdin.write(GOOD * 5000)  # more than a pipe holds, so the run has begun
        process.stdin.flush()
        while process.poll() is None:
            process.send_signal(signal.SIGINT)
        said = process.stderr.read()
    assert (process.returncode, said.split(), files_in(folder)) == (1, [b"Aborted!"], BEFORE)


CTRL_C_AT_EACH_RENAME = """
import pathlib, runpy, signal
rename = pathlib.Path.replace
def replace(old, new):
    rename(old, new)
    signal.raise_signal(signal.SIGINT)
pathlib.Path.replace = replace
runpy.run_module("marcgreek", run_name="__main__")
"""


def test_ctrl_c_comes_too_late_once_files_are_renamed(folder):
    arguments = ["convert", "old.mrc", "-q", "-o", "new.mrc", "--report", "r.csv"]
    command = [sys.executable, "-c", CTRL_C_AT_EACH_RENAME, *arguments]
    result = subprocess.run(command, cwd=folder, capture_output=True, preexec_fn=default_ctrl_c)
    after = files_in(folder)
    assert (result.returncode, result.stderr, after.keys()) == (0, b"", BEFORE.keys())
    assert (after["new.mrc"], after["r.csv"] == b"earlier") == (RIGHT, False)
