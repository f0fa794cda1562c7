"""The manual's examples run, and say what the product says."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys

import kit
import pytest
from conftest import ROOT

from marcgreek.finding_codes import KINDS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.DOTALL | re.MULTILINE)
    return [block for page in PAGES for block in pattern.findall(page.read_text("utf-8"))]


@pytest.fixture
def clone(samples, tmp_path, monkeypatch):
    shutil.copytree(samples, tmp_path / "sample_records")
    shutil.copy(samples / "marc8_880.mrc", tmp_path / "old.mrc")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "example", [each for block in examples("console") for each in block.split("$ marcgreek ")[1:]]
)
def test_commands(cli, clone, example):
    command, _, shown = example.partition("\n")
    result = cli(*shlex.split(command))
    assert result.returncode in (0, 3)
    assert (
        not shown
        or (result.stdout + result.stderr).decode().strip().splitlines() == shown.strip().splitlines()
    )


def test_interactive_examples(clone):
    session = doctest.DocTestParser().get_doctest("\n".join(examples("pycon")), {}, "manual", None, 0)
    failed, attempted = doctest.DocTestRunner().run(session)
    assert (failed, attempted > 10) == (0, True)


def test_the_migration_script(clone):
    (script,) = examples("python")
    subprocess.run([sys.executable, "-c", script], check=True)
    assert [fields[-1] for _, fields in kit.parse((clone / "new.mrc").read_bytes())] == [
        ("959", "  \x1faWas marc8")
    ] * 4
    assert b"d003" in (clone / "set-aside.mrc").read_bytes()


def test_every_finding_code_is_listed_under_its_level():
    sections = (ROOT / "docs" / "findings.md").read_text("utf-8").split("\n## ")[1:]
    levels = {"Rejects": "reject", "Losses": "loss", "Doubts": "doubt", "Repairs": "repair"}
    listed = {
        code: levels[text.split()[0]] for text in sections for code in re.findall(r"(?m)^\| `(.*?)`", text)
    }
    assert listed == {code: kind.level for code, kind in KINDS.items()}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
