"""The review page's words and identity, which need no browser."""

import re
import shutil
from pathlib import Path

import pytest
from review_kit import book, convert

from marcgreek import InputError
from marcgreek.finding_codes import KINDS
from marcgreek.findings import Level
from marcgreek.reports import page_files
from marcgreek.review.correction_rules import RULES

FOLDER = Path(page_files.__file__).with_name("page")
WORDS = page_files.read_words()


def test_every_code_level_and_rule_has_words():
    assert set(KINDS) - set(WORDS["findings"]) == set()
    assert set(Level) - set(WORDS["levels"]) == set()
    assert {rule.name for rule in RULES} - set(WORDS["problems"]) == set()


def test_every_word_that_the_page_names_is_in_the_table():
    sources = [*FOLDER.glob("*.js"), FOLDER / "page.html", *FOLDER.parent.glob("*.py")]
    source = "".join(path.read_text("utf-8") for path in sources)
    calls = re.findall(r'(?:phrase\(|notify\(|"notify", |say\(language, |data-word=)"([a-z-]+)"', source)
    assert {"keep-all", "off-screen", "undo"} & set(calls)
    assert set(calls) - set(WORDS["page"]) == set()


@pytest.mark.parametrize("section", [name for name in WORDS if name != "languages"])
def test_every_entry_has_each_language_with_the_same_blanks(section):
    for name, entry in WORDS[section].items():
        assert set(entry) == set(WORDS["languages"]), name
        assert len({frozenset(re.findall(r"\{\w+\}", str(words))) for words in entry.values()}) == 1, name
        assert re.search("[ά-ώ]", str(entry["el"])), name


@pytest.fixture
def words_file(tmp_path, monkeypatch):
    shutil.copytree(FOLDER, tmp_path / "page")
    monkeypatch.setattr(page_files, "_page_file", (tmp_path / "page").joinpath)
    return tmp_path / "page" / "words.toml"


def test_words_saved_by_notepad_are_used(words_file, tmp_path):
    edited = words_file.read_text("utf-8").replace('"Άκυρο"', '"Ακύρωση</script>"')
    words_file.write_text(edited, "utf-8-sig", newline="\r\n")
    convert(book(), tmp_path / "r.html")
    assert r"Ακύρωση\u003c/script>" in (tmp_path / "r.html").read_text("utf-8")


def test_a_slip_in_the_words_is_named(words_file, tmp_path):
    words_file.write_text('[page]\nsave.el = "Αποθήκευση\n', "utf-8")
    with pytest.raises(InputError, match=r"words\.toml.*line 2"):
        convert(book(), tmp_path / "r.html")


def test_the_same_run_gives_the_same_page(cli, samples, tmp_path):
    pages = set()
    for number in "12":
        arguments = "-o", "new.mrc", "--fix", "sigma,beta,lookalikes,references", "--report", "r.html"
        cli("convert", samples / "doubtful.mrc", *arguments, "-j", number, env={"PYTHONHASHSEED": number})
        pages.add((tmp_path / "r.html").read_bytes())
    assert len(pages) == 1
