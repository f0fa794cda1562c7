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


def examples(language, pages=PAGES):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.DOTALL | re.MULTILINE)
    return [block for page in pages for block in pattern.findall(page.read_text("utf-8"))]


@pytest.fixture
def clone(samples, tmp_path, monkeypatch):
    shutil.copytree(samples, tmp_path / "sample_records")
    shutil.copy(samples / "marc8_880.mrc", tmp_path / "old.mrc")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples("console", [page])], ids=lambda page: page.name
)
def test_commands(cli, clone, page):
    for example in "".join(examples("console", [page])).split("$ marcgreek ")[1:]:
        command, _, shown = example.partition("\n")
        result = cli(*shlex.split(command))
        printed = (result.stdout + result.stderr).decode().strip().splitlines()
        assert result.returncode in (0, 3)
        assert not shown or printed == shown.strip().splitlines()


def test_interactive_examples(clone):
    session = doctest.DocTestParser().get_doctest("\n".join(examples("pycon")), {}, "manual", None, 0)
    failed, attempted = doctest.DocTestRunner().run(session)
    assert (failed, attempted > 10) == (0, True)


def test_the_migration_script(clone):
    (script,) = examples("python")
    item = ("949", b"  \x1flMAIN\x1fc" + kit.shifted("938 ΑΘΗ") + b"\x1fi0042\x1fnNote")
    book, second = (kit.marc21(kit.shifted(title), item, id=b"1") for title in ("Αθήνα", "Άρτα"))
    authority = kit.build(
        [("001", b"1"), ("150", b"  \x1fa" + kit.shifted("Τέχνη"))], b"00000nz   2200000n  4500"
    )
    (clone / "old.mrc").write_bytes(book + authority + second + book[:50])
    subprocess.run([sys.executable, "-c", script], check=True)
    assert [
        [fields[-1] for _, fields in kit.parse((clone / name).read_bytes())]
        for name in ("books.mrc", "authorities.mrc")
    ] == [[("952", "  \x1faMAIN\x1fo938 ΑΘΗ\x1fp0042\x1fnNote")], [("150", "  \x1faΤέχνη")]]
    assert (clone / "books.mrc.rejects.mrc").read_bytes() == authority + second + book[:50]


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
