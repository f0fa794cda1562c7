"""A corrections file is read however it was saved, or refused with its row."""

import datetime
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from review_kit import LOST_ETA, LOST_PI, book, convert, decide, note, read_rows, write_rows
from tools import require

import marcgreek
from marcgreek.review import cells, fingerprints, keys

STORED = Path(__file__).parents[1] / "stored_corrections"
DUMP = book(note(LOST_ETA)) * 2 + book(note(LOST_PI))
CORRECTED = ["  \x1faΑθήνα", "  \x1faΑθήνα", "  \x1faΚύ\ufffdρος"]
AWKWARD = [
    "=1+1",
    "-α;@β",
    "'=x",
    "'21",
    "007",
    "1.50",
    "3/4",
    " α ",
    "\x98Η \x9cπόλη",
    "<U+0098>",
    'ᾠδή, "é"',
]


@pytest.fixture
def rows(tmp_path):
    return read_rows(decide(tmp_path / "first.csv", DUMP, "Αθήνα", "", True))


def refusal(path):
    with pytest.raises(marcgreek.InputError) as caught:
        convert(DUMP, corrections=path)
    return str(caught.value)


@pytest.mark.parametrize("name", ["report.xlsx", "report.csv", "download.csv"])
def test_every_release_reads_the_first_stored_format(name):
    """These files never change. If this fails, people's decisions are lost."""
    dumps = [(STORED / dump).read_bytes() for dump in ("dump.mrc", "dump.xml", "short.mrc")]
    runs = [convert(dump, corrections=STORED / name) for dump in dumps]
    assert [summary.needs_review for summary, _ in runs] == [False] * 3
    assert [field for _, last_fields in runs for field in last_fields] == [
        "  \x1fa\x98Η \x9cΑθήνα",
        "  \x1faΚύ\ufffdρος",
        "  \x1fa=Ἀθῆναι",
        "007",
        " 0\x1fax",
        "  \x1faΆρτα",
        "00\x1faΧωρίς ετικέτα",
        "  \x1fa96 σ.\x1fb4 α",
    ]


@pytest.mark.parametrize("name", ["was.csv", "was.xlsx"])
def test_every_release_reads_the_stored_corrections_by_text(name):
    summary, last_fields = convert((STORED / "dump.mrc").read_bytes(), corrections=STORED / name)
    assert (summary.codes["corrected"], summary.codes["accepted"], summary.decisions_unmatched) == (4, 1, 1)
    assert last_fields == [
        "  \x1fa\x98Η \x9cΑθήνα",
        "  \x1faΚύ\ufffdρος",
        "  \x1fa=Ἀθῆναι",
        "007",
        " 0\x1fay",
        "  \x1faΆρτα",
    ]


@pytest.mark.parametrize(
    ("encoding", "delimiter"), [("cp1253", ";"), ("utf-8", ","), ("utf-16", "\t"), ("utf-8-sig", ";")]
)
def test_as_a_spreadsheet_saves_it(tmp_path, rows, encoding, delimiter):
    moved = [
        {"σημείωση": "α;β", **{f" {name.title()}": row[name] for name in reversed(row)}}
        | {" Key": row["key"].upper(), " Source": "1E+27", " Id": "7"}
        for row in reversed(rows)
    ]
    path = write_rows(tmp_path / "saved.csv", moved, encoding, delimiter=delimiter)
    path.write_text(f"sep={delimiter}\nΈλεγχος\n\n{path.read_text(encoding)}\n{delimiter * 3}\n", encoding)
    summary, last_fields = convert(DUMP, corrections=path)
    assert (summary.needs_review, last_fields) == (False, CORRECTED)


def test_with_a_space_after_each_comma(tmp_path, rows):
    (tmp_path / "r.csv").write_text(f'key, correction, accept\n{rows[0]["key"]}, "Αθήνα, 1", ', "utf-8")
    assert convert(DUMP, corrections=tmp_path / "r.csv")[1][0] == "  \x1faΑθήνα, 1"


@pytest.mark.parametrize(("mark", "left"), [("ναι", 0), ("✓", 0), (1, 0), (True, 0), (False, 1), (" ", 1)])
def test_marks(tmp_path, rows, mark, left):
    rows[2]["accept"] = mark
    assert convert(DUMP, corrections=write_rows(tmp_path / "r.xlsx", rows))[0].decisions_left == left


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"correction": "α\x1fbβ"}, "<U+001F>, a delimiter"),
        ({"correction": "α<U+001e>"}, "<U+001E>, a delimiter"),
        ({"correction": "α\nβ"}, "<U+000A>"),
        ({"correction": "<U+D800>"}, "<U+D800>"),
        ({"correction": "10$aΑθήνα"}, "indicators"),
        ({"correction": "#NAME?"}, "formula"),
        ({"correction": "9,7896E+12"}, "number or a date"),
        ({"correction": "03-Απρ"}, "number or a date"),
        ({"correction": "712", "text": "007\ufffd2"}, "number or a date"),
        ({"correction": "α<cut here>"}, "not the whole text"),
        ({"accept": "x"}, "both"),
        ({"correction": "", "accept": "Όχι"}, "any mark"),
        ({"key": ""}, "missing or damaged"),
        ({"key": "k1s-12"}, "missing or damaged"),
        ({"key": "k2s-12"}, "later release"),
        ({"key": f"k1a-{0:08}-{0:024}"}, "only be accepted"),
    ],
)
def test_a_bad_row_is_named(tmp_path, rows, change, message):
    rows[0] |= change
    assert all(part in refusal(write_rows(tmp_path / "r.csv", rows)) for part in ("row 2 (001 id):", message))


def test_rows_that_disagree_are_both_named(tmp_path, rows):
    rows[1]["correction"] = "Αθη\u0301να"
    assert convert(DUMP, corrections=write_rows(tmp_path / "r.csv", rows))[1] == CORRECTED
    for change in ({"correction": "Άρτα"}, {"correction": "", "accept": "x"}):
        rows[1] |= change
        assert "row 2 (001 id) and row 3 (001 id)" in refusal(write_rows(tmp_path / "r.xlsx", rows))


def test_a_number_is_taken_but_not_a_date(tmp_path, rows):
    rows[0]["correction"] = 1984
    assert convert(DUMP, corrections=write_rows(tmp_path / "r.xlsx", rows))[1][0] == "  \x1fa1984"
    for value in (datetime.date(1984, 3, 4), 1.5, 1234567890123456789):
        rows[0]["correction"] = value
        assert "number or a date" in refusal(write_rows(tmp_path / "r.xlsx", rows))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Ἀθῆναι", "cp1253"),
        ("Περὶ", "cp1253"),
        ("Athènes", "cp1252"),
        ("Άρτα", "iso8859-7"),
        ("Πύλος", "cp737"),
    ],
)
def test_a_correction_spoilt_by_a_code_page_is_refused(tmp_path, rows, text, encoding):
    rows[0]["correction"] = text
    assert "CSV UTF-8" in refusal(write_rows(tmp_path / "r.csv", rows, encoding))


@pytest.mark.parametrize("page", ["cp1252", "cp1253"])
def test_so_is_one_from_a_csv_file_that_was_opened_in_a_code_page(tmp_path, rows, page):
    rows[0]["correction"] = "Αθήνα, 1984".encode().decode(page)
    assert "opened as" in refusal(write_rows(tmp_path / "r.xlsx", rows))


@pytest.mark.parametrize(
    "text", ["«Ο»", "[Αθήνα?]", "19--?", "Who?", "http://x.gr/?id=1", "TNFα και β-blockers"]
)
def test_a_sound_correction_in_windows_1253_is_not(tmp_path, rows, text):
    rows[0]["correction"] = text
    assert convert(DUMP, corrections=write_rows(tmp_path / "r.csv", rows, "cp1253"))[1][0][4:] == text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no header row"),
        (b"level,code,text\r\nloss,undecodable,x\r\n", "no header row"),
        (DUMP, "no header row"),
        (b"PK\3\4 cut short", "workbook"),
        (b"\xff\xfe\0", "UTF-8"),
        (b"<!DOCTYPE html>", "Download decisions"),
        (b'key,accept\r\n,"x\r\n', "row 2"),
        (b"key,accept,accept\r\n", "two columns"),
    ],
)
def test_a_file_that_is_not_understood_stops_the_run(cli, tmp_path, content, message):
    (tmp_path / "r.xlsx").write_bytes(content)
    result = cli("convert", "-", "--corrections", "r.xlsx", "--report", "left.csv", input=DUMP)
    assert (result.returncode, result.stdout, len(list(tmp_path.iterdir()))) == (1, b"", 1)
    assert message in result.stderr.decode()


def awkward_reports(tmp_path, *names):
    """Return a dump, and new reports that carry forward a correction to each of AWKWARD."""
    dump = b"".join(book(note(LOST_ETA + b" %d" % number)) for number in range(len(AWKWARD)))
    typed = [text.replace("<", "<U+003C>").replace("'=", "<U+0027>=") for text in AWKWARD]
    first = decide(tmp_path / "first.xlsx", dump, *typed)
    for name in names:
        convert(dump, tmp_path / name, corrections=first)
    return dump, [tmp_path / name for name in names]


def test_awkward_text_survives_being_carried_forward(tmp_path):
    dump, paths = awkward_reports(tmp_path, "r.csv", "r.xlsx", "r.csv.gz")
    for path in paths:
        assert [field[4:] for field in convert(dump, corrections=path)[1]] == AWKWARD


@pytest.mark.parametrize("to", ["xlsx", "csv:Text - txt - csv (StarCalc):59,34,76"])
def test_saved_again_by_libreoffice(tmp_path, tmp_path_factory, to):
    require(shutil.which("soffice"), "LibreOffice")
    dump, paths = awkward_reports(tmp_path, "lines.csv", "sheet.xlsx")
    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'libreoffice').as_uri()}"
    for path, options in zip(paths, (["--infilter=CSV:44,34,76"], []), strict=True):  # 76 is UTF-8
        command = ["soffice", profile, "--headless", *options, "--convert-to", to, path]
        subprocess.run([*command, "--outdir", tmp_path / "saved"], check=True, capture_output=True)
    saved = [convert(dump, corrections=path)[1] for path in (tmp_path / "saved").iterdir()]
    assert [[field[4:] for field in fields] for fields in saved] == [AWKWARD] * 2


@given(st.lists(st.sampled_from([*"'=;\" -<>07α\x98\t", "<U+0098>", "<U+003C>"])).map("".join))
def test_any_text_comes_back_from_a_cell(text):
    assert cells.from_cell(cells.without_formula(cells.without_number(cells.to_cell(text)))) == text


@given(st.lists(st.binary(max_size=40), min_size=1))
def test_numpy_finds_the_fingerprints_that_keys_carry(pieces):
    ends = np.cumsum([len(piece) for piece in pieces])
    starts = ends - [len(piece) for piece in pieces]
    found = fingerprints.fingerprints(np.frombuffer(b"".join(pieces) + b" " * 8, np.uint8), starts, ends)
    assert found.tolist() == [keys.fingerprint(piece) for piece in pieces]
