"""The files of a run take their names all together, or not at all."""

import io
from itertools import count
from pathlib import Path

import kit
import pytest

import marcgreek

GOOD = kit.marc21(b"Athens", leader=kit.UTF8_LEADER)
BEFORE = {"new-0001.mrc": b"first", "new-0002.mrc": b"second", "r.csv": b"report"}
# Two for each old file but the first part, which goes last, and one for the rejects.
RENAMES = 6


@pytest.fixture
def folder(tmp_path):
    for name, data in BEFORE.items():
        (tmp_path / name).write_bytes(data)
    return tmp_path


def files_in(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def convert(folder):
    marcgreek.convert(io.BytesIO(GOOD * 2 + GOOD[:60]), folder / "new.mrc", split=1, report=folder / "r.csv")


def break_renames(monkeypatch, *, refused=(), interrupted=()):
    rename, numbers = Path.replace, count(1)

    def replace(old, new):
        if (number := next(numbers)) in refused:
            raise PermissionError(13, "It is open in another program")
        rename(old, new)
        if number in interrupted:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", replace)


def test_a_run_that_succeeds_leaves_no_old_file(folder):
    convert(folder)
    after = files_in(folder)
    assert b"truncated-record" in after.pop("r.csv")
    assert after == {"new-0001.mrc": GOOD, "new-0002.mrc": GOOD, "new.mrc.rejects.mrc": GOOD[:60]}


@pytest.mark.parametrize("number", range(1, RENAMES + 1))
def test_a_rename_that_fails_puts_the_others_back(folder, monkeypatch, number):
    break_renames(monkeypatch, refused=[number])
    with pytest.raises(marcgreek.OutputError, match="open in another program"):
        convert(folder)
    assert files_in(folder) == BEFORE


@pytest.mark.parametrize("number", range(1, RENAMES))
def test_ctrl_c_between_renames_puts_them_back(folder, monkeypatch, number):
    break_renames(monkeypatch, interrupted=[number])
    with pytest.raises(KeyboardInterrupt):
        convert(folder)
    assert files_in(folder) == BEFORE


def test_ctrl_c_after_the_last_rename_leaves_all_the_new_files(folder, monkeypatch):
    break_renames(monkeypatch, interrupted=[RENAMES])
    with pytest.raises(KeyboardInterrupt):
        convert(folder)
    after = files_in(folder)
    assert (after["new-0001.mrc"], after["new-0002.mrc"]) == (GOOD, GOOD)
    assert b"truncated-record" in after["r.csv"]


def test_an_old_file_that_cannot_go_back_is_kept_and_named(folder, monkeypatch):
    break_renames(monkeypatch, refused=range(RENAMES, 99))
    with pytest.raises(marcgreek.OutputError, match="could not all be put back") as raised:
        convert(folder)
    (kept,) = (name for name, data in files_in(folder).items() if data == b"report")
    assert f"{kept} to {folder.resolve() / 'r.csv'}" in str(raised.value)
