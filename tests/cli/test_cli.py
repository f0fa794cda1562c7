import json
import os
import re
import shlex
import zipfile

import kit
import pytest

GOOD = kit.marc21(kit.shifted("Αθήνα"), id=b"good")
LOSSY = kit.marc21(kit.GREEK + b"AkCpa" + kit.ASCII, id=b"lossy")
CONTROLS = re.compile("[\0-\t\x0b\x0c\x0e-\x1f\x7f-\x9f\u202e]")


def test_a_clean_run(cli, tmp_path):
    (tmp_path / "παλιό.mrc").write_bytes(GOOD + b"\n")
    result = cli("convert", "παλιό.mrc", "παλιό.mrc", "-o", "new.mrc")
    assert (result.returncode, result.stdout) == (0, b"")
    assert "2 records read, 2 written, 0 rejected" in result.stderr.decode()
    assert (tmp_path / "new.mrc").read_bytes() == kit.Run(GOOD).output * 2
    assert sorted(file.name for file in tmp_path.iterdir()) == ["new.mrc", "παλιό.mrc"]


def test_stdin_to_stdout_quietly(cli):
    result = cli(
        "convert", "-", "-q", "--fix", "beta,sigma", "--fix", "nonfiling", "-f", "MARC-8", input=GOOD + LOSSY
    )
    assert (result.returncode, result.stdout, result.stderr) == (3, kit.Run(GOOD + LOSSY).output, b"")


def test_rejects_get_a_file_beside_the_output(cli, tmp_path):
    assert cli("convert", "-", "-o", "new.xml", input=GOOD + GOOD[:60]).returncode == 3
    assert (tmp_path / "new.xml.rejects.mrc").read_bytes() == GOOD[:60]
    assert b"left from an earlier run" in cli("convert", "-", "-o", "new.xml", input=GOOD).stderr
    assert b"--rejects" in cli("convert", "-", input=GOOD + GOOD[:60]).stderr


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["missing.mrc"], 1, "Cannot read missing.mrc"),
        (["."], 1, "Cannot read"),
        (["-", "-o", "no/folder.mrc"], 1, "Cannot write"),
        (["-", "-o", "."], 1, "Cannot write"),
        (["-", "--errors", "strict", "-o", "new.mrc"], 1, "record 2, 001 lossy"),
        (["-", "--from", "ebcdic"], 2, "ASCII-based"),
        (["-", "--fix", "all"], 2, "lookalikes"),
        (["-", "--split", "2"], 2, "-o"),
        (["-", "--report", "r.doc"], 2, ".html"),
        ([], 2, "INPUT"),
    ],
)
def test_failures(cli, tmp_path, arguments, status, message):
    result = cli("convert", *arguments, input=GOOD + LOSSY)
    assert (result.returncode, list(tmp_path.iterdir())) == (status, [])
    assert message in result.stderr.decode()


@pytest.mark.parametrize("command", ["convert", "inspect", "show"])
def test_no_locale_and_no_control_characters(cli, command):
    hostile = kit.marc21(
        "Αθήνα \x9b31m \u202e".encode() + b"\x1b[2J", id="\x9b\u202e".encode(), leader=kit.UTF8_LEADER
    )
    env = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": "ascii"}
    extra = {"convert": ["-o", "new.mrc"], "inspect": ["--json"], "show": ["--raw"]}[command]
    result = cli(command, "-", *extra, input=hostile, env=env)
    shown = (result.stdout + result.stderr).decode()
    assert "Αθήνα" in shown or command == "convert"
    assert "bad-escape" in shown
    assert not CONTROLS.search(shown)


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_binary_is_kept_off_the_terminal(cli):
    ours, theirs = os.openpty()
    assert cli("convert", "-", input=GOOD, stdout=theirs).returncode == 2
    assert (
        cli(
            "convert", "-", "--format", "mrk", input=GOOD[:-1].replace(b"\x1b(B", b"\x88x\x89"), stdout=theirs
        ).returncode
        == 0
    )
    shown = os.read(ours, 9999).decode()
    assert "Αθήνα<U+0098>" in shown


@pytest.mark.parametrize("command", [[], ["convert"], ["inspect"], ["show"]])
def test_help_has_examples(cli, command):
    assert "Examples:\n    marcgreek " in cli(*command, "--help").stdout.decode().replace("\r", "")


def test_inspect(cli, samples, tmp_path):
    dumps = [samples / f"{name}.mrc" for name in ("bare_8bit", "unimarc_polytonic", "damaged")]
    facts = json.loads(cli("inspect", *dumps, "--json").stdout)
    assert (facts["records"], facts["flavours"]) == (10, {"marc21": 7, "unimarc": 2})
    assert facts["mislabelled"] == [{"labelled": "marc8", "found": "iso5428", "records": 3}]
    assert facts["greek"] == {"monotonic": 7, "polytonic": 2}
    assert facts["fixes"] == {"lookalikes": 1} | dict.fromkeys(
        ("sigma", "beta", "nonfiling", "nonsorting", "mojibake", "references"), 0
    )
    assert (facts["findings"][0]["code"], facts["findings"][0]["example"]["record"]) == (
        "truncated-record",
        3,
    )
    screen = cli("inspect", *dumps)
    lines = screen.stdout.decode().splitlines()
    assert (screen.returncode, list(tmp_path.iterdir())) == (0, [])
    assert len(lines) <= 24
    assert any("Ιστορία των νερόμυλων" in line for line in lines)
    assert lines[-1].endswith(facts["command"])


def test_inspect_counts_what_would_be_mended_and_shows_the_notes(cli, samples, tmp_path):
    with zipfile.ZipFile(tmp_path / "export.zip", "w") as archive:
        archive.write(samples / "doubtful.mrc", "old.mrc")
        archive.writestr("codes.mrc", kit.marc21(b"&alpha;&beta;"))
        archive.writestr("cover.pdf", "%PDF-1.4")
    screen = " ".join(cli("inspect", "export.zip").stdout.decode().split())
    for text in ("mojibake 1, references 1", "cover.pdf was skipped", "4 decisions left, for 6 findings"):
        assert text in screen


def test_inspect_shows_each_candidate_when_unsure(cli):
    (sample,) = json.loads(cli("inspect", "-", "--json", input=kit.marc21(b"96 \xf6.")).stdout)["samples"]
    assert sample["readings"].items() >= {("iso5428", "96 σ."), ("cp1253", "96 φ.")}


def test_the_recommended_command_runs_and_loses_nothing(cli, tmp_path):
    (tmp_path / "old file.mrc").write_bytes(kit.marc21(kit.shifted("λόγος " * 1000)))
    command = json.loads(cli("inspect", "old file.mrc", "--json").stdout)["command"]
    assert cli(*shlex.split(command)[1:]).returncode == 0
    assert "λόγος" in (tmp_path / "old file-utf8.xml").read_text("utf-8")


def test_show(cli):
    data = GOOD + LOSSY + GOOD[:99]
    by_number = cli("show", "-", "--record", "2", "--raw", input=data).stdout.decode().splitlines()
    assert by_number[by_number.index("245 10 $a Αθ\ufffdνα") + 1] == "  < 10$a<ESC ( S>AkCpa<ESC ( B>"
    assert not any("good" in line for line in by_number)
    by_id = cli("show", "-", "--id", "good", input=data).stdout.decode()
    assert re.findall("Record (.*)", by_id.replace("\r", "")) == ["1: marc21, marc8", "3: rejected"]
    missing = cli("show", "-", "--record", "9", input=data)
    assert (missing.returncode, b"no record 9" in missing.stderr) == (1, True)
