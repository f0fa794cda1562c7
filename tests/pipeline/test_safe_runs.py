"""A run that fails leaves everything as it was, and workers change nothing but the time."""

import io
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from random import Random

import kit
import made_up
import pytest
from conftest import COMMAND

import marcgreek
from marcgreek.pipeline import file_run, workers

GOOD = kit.marc21(kit.shifted("Αθήνα"))
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, links or limits")


@pytest.fixture
def folder(tmp_path):
    """A folder with an input and an earlier output, which must be just the same afterwards."""
    files = {"old.mrc": GOOD * 3000 + GOOD[:50], "new.mrc": b"earlier"}
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    yield tmp_path
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == files


@pytest.mark.parametrize(
    "arguments",
    [
        ["-o", "old.mrc"],
        ["-o", "./x/../old.mrc"],
        ["-o", "new.mrc", "--rejects", "old.mrc"],
        ["-o", "new.mrc", "--rejects", "new.mrc"],
        ["-o", "new.jsonl", "--report", "new.jsonl"],
        ["-o", "new.mrc", "--split", "1000", "--rejects", "new-0002.mrc"],
        ["-o", "new.mrc", "--split", "1000", "--report", "r.csv", "--errors", "strict"],
        ["missing.mrc", "-o", "new.mrc"],
        ["new.mrc", "-o", "other.mrc"],
    ],
)
def test_a_refused_or_failed_run(cli, folder, arguments):
    assert cli("convert", "old.mrc", *arguments).returncode == 1


@posix_only
def test_an_input_under_another_name(cli, folder):
    for make in (os.link, os.symlink):
        make(folder / "old.mrc", folder / "link")
        assert b"is an input" in cli("convert", "old.mrc", "-o", "link").stderr
        (folder / "link").unlink()
    with (folder / "old.mrc").open("rb") as stdin, (folder / "old.mrc").open("ab") as stdout:
        assert b"is an input" in cli("convert", "-", "-o", "old.mrc", stdin=stdin).stderr
        assert b"is an input" in cli("convert", "old.mrc", stdout=stdout).stderr


@posix_only
def test_a_full_disk(cli, folder):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    result = cli("convert", "old.mrc", "-o", "new.mrc", preexec_fn=limit)
    assert (result.returncode, b"Cannot write new.mrc" in result.stderr) == (1, True)


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_being_interrupted(folder, name):
    arguments = [*COMMAND, "convert", "-", "-o", "new.mrc", "-j", "2"]
    with subprocess.Popen(
        arguments,
        cwd=folder,
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdin.write(GOOD * (file_run.WORKERS_FROM // len(GOOD)))
        assert len(list(folder.iterdir())) == 3
        os.killpg(process.pid, getattr(signal, name))
        _, errors = process.communicate(timeout=60)
    assert (process.returncode, b"Traceback" in errors) == (1, False)


@pytest.mark.parametrize("command", ["convert", "show"])
def test_a_closed_pipe_is_quiet(folder, command):
    with subprocess.Popen(
        [*COMMAND, command, "old.mrc"], cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert process.stderr.read() == b""


@posix_only
def test_replacing_a_file_keeps_its_permissions(tmp_path):
    (tmp_path / "new.mrc").touch(0o600)
    marcgreek.convert(io.BytesIO(GOOD), tmp_path / "new.mrc")
    assert (tmp_path / "new.mrc").stat().st_mode & 0o777 == 0o600


@pytest.fixture(params=["spawn", "fork"] if sys.platform == "linux" else ["spawn"])
def early_workers(monkeypatch, request, small_blocks):
    """Use small blocks, start workers at once, and count the tasks that they do."""
    monkeypatch.setattr(file_run, "WORKERS_FROM", 0)
    monkeypatch.setattr(workers, "_start_method", lambda: request.param)
    done, run = [], workers.Workers._run
    monkeypatch.setattr(workers.Workers, "_run", lambda self, task: done.append(1) or run(self, task))
    return done


def until_a_worker_works(done):
    deadline = time.monotonic() + 60
    while multiprocessing.active_children() and not done and time.monotonic() < deadline:
        time.sleep(0.01)


def test_jobs_change_nothing(early_workers):
    """Sparse, shifting evidence, so that workers often start with too little of it."""
    random = Random(4)
    records = []
    for encoding in ("iso5428", "cp1253", "escaped", "iso5428"):
        for _ in range(1200):
            text = random.choice(["96 σ.", "plain", "plain", "ζῷα" if encoding != "cp1253" else "24 εκ."])
            usual = kit.marc21(
                kit.shifted(text, iota_after=True)
                if encoding == "escaped"
                else kit.bare(text, True)
                if encoding == "iso5428"
                else text.encode(encoding)
            )
            record = made_up.any_record(random, encoding, 0.1) if random.random() < 0.02 else usual
            records.append(made_up.damage(random, record) if random.random() < 0.01 else record)
    alone = kit.Run(b"".join(records))
    assert not early_workers
    shared = kit.Run(b"".join(records), jobs=3, progress=lambda *_: until_a_worker_works(early_workers))
    assert len(early_workers) > 5
    assert (shared.output, shared.findings, shared.rejects) == (alone.output, alone.findings, alone.rejects)
    assert multiprocessing.active_children() == []


def test_a_killed_worker_fails_the_run_cleanly(early_workers, folder):
    def kill(*_):
        until_a_worker_works(early_workers)
        for child in multiprocessing.active_children():
            child.kill()

    with pytest.raises(marcgreek.MarcGreekError, match="worker process was killed"):
        marcgreek.convert(folder / "old.mrc", folder / "new.mrc", jobs=2, progress=kill)


def test_progress_reaches_the_size_of_the_input(folder):
    calls = []
    marcgreek.convert(folder / "old.mrc", io.BytesIO(), progress=lambda *call: calls.append(call))
    assert calls[-1] == ((folder / "old.mrc").stat().st_size,) * 2
    assert calls == sorted(calls)
