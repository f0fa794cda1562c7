"""Cells that a spreadsheet has spoilt stop the run, and the others are read as they were typed."""

import shutil
import subprocess
from zipfile import ZipFile

import kit
import openpyxl
import pytest
import xlsxwriter
from review_kit import LOST_ETA, book, convert, decide, note, read_rows, write_rows
from tools import require

import marcgreek

LOSSY = book(note(LOST_ETA), id=b"b7")
# Texts that a spreadsheet, or our own spelling of cells, could take for something else.
AWKWARD = ["=1+1", "-α;@β", "'21", "007", "1.50", "3/4", " α ", "\x98Η \x9cπόλη", 'ᾠδή, "é"', "a_x000D_"]


@pytest.fixture
def resave(tmp_path, tmp_path_factory):
    require(shutil.which("soffice"), "LibreOffice")
    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'libreoffice').as_uri()}"

    def resave(to, *paths, options=()):
        command = ["soffice", profile, "--headless", *options, "--convert-to", to, *paths]
        subprocess.run([*command, "--outdir", tmp_path / "saved"], check=True, capture_output=True)
        return [tmp_path / "saved" / f"{path.stem}.{to.partition(':')[0]}" for path in paths]

    return resave


def refusal(path):
    with pytest.raises(marcgreek.InputError) as caught:
        convert(LOSSY, corrections=path)
    return str(caught.value)


def typed_into_report(path, column, value):
    convert(LOSSY, path)
    workbook = openpyxl.load_workbook(path)
    sheet = workbook["Review"]
    cell = sheet.cell(2, [each.value for each in sheet[1]].index(column) + 1, value)
    cell.number_format = "General"
    workbook.move_sheet(sheet, 1)
    workbook.save(path)
    return path


@pytest.mark.parametrize("column", ["correction", "accept"])
@pytest.mark.parametrize(
    "error", ["#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#N/A", "#NUM!", "#NULL!", "=Αθήνα"]
)
def test_a_failed_formula_stops_the_run_and_names_its_record(tmp_path, column, error):
    message = refusal(typed_into_report(tmp_path / "r.xlsx", column, error))
    assert "sheet Review, row 2 (001 b7, Τα λιμάνια): " in message
    assert "failed formula" in message


@pytest.mark.parametrize("error", ["#NAME?", "#SPILL!", "#CALC!"])
@pytest.mark.parametrize("column", range(5))
def test_so_does_one_in_a_list_as_excel_saves_it(tmp_path, column, error):
    """Excel keeps the formula, and its result with the type of an error."""
    plain, path = tmp_path / "plain.xlsx", tmp_path / "r.xlsx"
    with xlsxwriter.Workbook(plain) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row("AA3", ["was", "correction", "id", "tag", "subfield"])
        sheet.write_row("AA5", ["α", "β"])
        sheet.write_formula(4, 26 + column, "=-α", None, "#NAME?")
    with ZipFile(plain) as old, ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"#NAME?", error.encode()))
    assert "row 5" in refusal(path)


def test_a_formula_that_worked_or_stands_in_another_column_does_not(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "r.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row("A1", ["was", "correction", "note"])
        sheet.write("A2", "Αθ\ufffdνα")
        sheet.write_formula("B2", '="Αθ"&"ήνα"', None, "Αθήνα")
        sheet.write_formula("C2", "=1/0", None, "#DIV/0!")
    assert convert(LOSSY, corrections=tmp_path / "r.xlsx")[1] == ["  \x1faΑθήνα"]


@pytest.mark.parametrize("to", ["xlsx", "xls", "ods"])
def test_a_formula_that_failed_in_libreoffice(tmp_path, resave, to):
    typed = [("correction", "=Αθήνα"), ("correction", "=1/0"), ("accept", "=x")]
    paths = [typed_into_report(tmp_path / f"{number}.xlsx", *each) for number, each in enumerate(typed)]
    for path in resave(to, *paths):
        assert all(part in refusal(path) for part in ("row 2 (001 b7, Τα λιμάνια)", "failed formula"))


def test_a_carriage_return_is_not_written_as_its_escape(tmp_path):
    (row,) = read_rows(decide(tmp_path / "first.csv", LOSSY))
    for text in ("Αθήνα\r", "a_x000D_"):  # stored as _x000D_ and as _x005F_x000D_
        with xlsxwriter.Workbook(tmp_path / f"{len(text)}.xlsx") as workbook:
            sheet = workbook.add_worksheet()
            sheet.write_row("A1", ["key", "correction"])
            sheet.write_row("A2", [row["key"], text])
    assert "<U+000D>" in refusal(tmp_path / "6.xlsx")
    assert convert(LOSSY, corrections=tmp_path / "8.xlsx")[1] == ["  \x1faa_x000D_"]


@pytest.mark.parametrize(
    ("cells", "name"),
    [
        ({"title": "Τα λιμάνια", "id": "b7"}, "row 2 (001 b7, Τα λιμάνια):"),
        ({"title": "Τα λιμάνια"}, "row 2 (Τα λιμάνια):"),
        ({"id": 7}, "row 2 (001 7):"),
        ({}, "row 2:"),
    ],
)
def test_an_error_names_its_row_by_what_the_row_has(tmp_path, cells, name):
    assert name in refusal(write_rows(tmp_path / "r.xlsx", [{"key": "k1s-0", "accept": "x", **cells}]))


def awkward_lists(tmp_path):
    """Return a dump with each of AWKWARD, and two reports that turn each into the one before it."""
    fields = [note(text.encode()) for text in AWKWARD]
    dump = b"".join(kit.marc21(b"A title", field, leader=kit.UTF8_LEADER, id=b"007") for field in fields)
    rows = [(text, AWKWARD[place - 1], {"id": "007"}) for place, text in enumerate(AWKWARD)]
    with xlsxwriter.Workbook(tmp_path / "list.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for number, (was, correction, _) in enumerate([("was", "correction", ""), *rows]):
            sheet.write_string(number, 0, was)
            sheet.write_string(number, 1, correction)
    for name in ("lines.csv", "sheet.xlsx"):
        convert(dump, tmp_path / name, corrections=tmp_path / "list.xlsx")
    return dump, tmp_path / "lines.csv", tmp_path / "sheet.xlsx"


def corrected(dump, path):
    texts = [field[4:] for field in convert(dump, corrections=path)[1]]
    return texts[1:] + texts[:1]


def test_awkward_old_texts_survive_being_carried_forward(tmp_path):
    dump, *paths = awkward_lists(tmp_path)
    assert [corrected(dump, path) for path in paths] == [AWKWARD] * 2


@pytest.mark.parametrize("to", ["xlsx", "ods", "csv:Text - txt - csv (StarCalc):59,34,76"])
def test_and_being_saved_again_by_libreoffice(tmp_path, resave, to):
    dump, lines, sheet = awkward_lists(tmp_path)
    saved = [*resave(to, lines, options=["--infilter=CSV:44,34,76"]), *resave(to, sheet)]  # 76 is UTF-8
    assert [corrected(dump, path) for path in saved] == [AWKWARD] * 2
