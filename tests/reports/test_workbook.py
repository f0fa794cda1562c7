import kit
import openpyxl
import pytest
from review_kit import LOST_ETA, LOST_PI, STRAY_ACCENT, book, convert, decide, note, read_rows

GARBLED = "Επιστολές από το νησί".encode().decode("cp1252")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "review.xlsx"


@pytest.mark.parametrize("filler", [b"", book(note(b"x" * 9000)) * 40], ids=["one block", "several"])
def test_a_row_for_each_group_worst_and_most_frequent_first(path, filler):
    dump = book(note(LOST_PI)) + b"".join(
        book(note(STRAY_ACCENT), note(STRAY_ACCENT), note(LOST_ETA), id=b"%03d" % number) + b"\n" + filler
        for number in range(7)
    )
    convert(dump + book()[:70], path)
    rows = read_rows(path)
    assert [(row["level"], row["count"]) for row in rows] == [
        ("reject", "1"),
        ("loss", "7"),
        ("loss", "1"),
        ("doubt", "14"),
    ]
    assert [rows[1][column] for column in ("title", "id", "tag", "subfield", "text", "source")] == [
        *("Τα λιμάνια", "000, 001, 002, 003, 004", "500", "a"),
        *("Αθ\ufffdνα", "<ESC ( S>AkCpa<ESC ( B>"),
    ]
    assert [(row["code"], row["count"]) for row in read_rows(path, 1)] == [("stray-bytes", "7")]
    sheet = openpyxl.load_workbook(path).active
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:P5")


def test_records_set_aside_for_a_loss_are_one_row(path):
    convert(book(note(LOST_ETA), id=b"1") + book(note(LOST_ETA), id=b"2"), path, errors="reject")
    assert [(row["level"], row["id"]) for row in read_rows(path)] == [("reject", "1, 2"), ("loss", "1, 2")]


def test_two_findings_in_one_subfield_are_one_decision(path):
    summary, _ = convert(book(note(LOST_ETA + b"\x1b")), path)
    (row,) = read_rows(path)
    assert (set(row["code"].split(", ")), row["count"]) == ({"undecodable", "bad-escape"}, "1")
    assert summary.decisions_left == 1


@pytest.mark.parametrize(
    ("data", "readings"),
    [
        (b"96 \xf6.", {"96 σ.", "96 φ."}),
        (kit.shifted("ζῴα", iota_after=True).replace(b'"', b""), {"ζῳα", "ζωᾳ"}),
        (GARBLED.encode(), {GARBLED, "Επιστολές από το νησί"}),
    ],
)
def test_the_other_reading(path, data, readings):
    convert(kit.marc21(b"A title", note(data)), path)
    (row,) = read_rows(path)
    assert {row["text"], row["other reading"]} == readings


@pytest.mark.parametrize("start", ["=1+1", "{=A1}", "007", "http://x.example/", "<r><t>x</t></r>", "_x0041_"])
def test_every_cell_is_text(path, start):
    convert(kit.marc21(start.encode(), note(LOST_ETA), id=start.encode()), path)
    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row if cell.value]
    assert {(cell.data_type, cell.number_format, cell.hyperlink) for cell in cells} == {("s", "@", None)}
    assert read_rows(path)[0]["title"].replace("<U+003C>", "<").replace("_x005F", "") == start


def test_past_excels_limit_it_says_what_is_left_out_and_keeps_the_decisions(tmp_path, path, monkeypatch):
    first = decide(tmp_path / "first.csv", book(note(LOST_PI)), "Κύπρος")
    monkeypatch.setattr("marcgreek.reports.workbook.MOST_ROWS", 3)
    dump = b"".join(book(note(LOST_ETA + b"%d" % number)) for number in range(6))
    summary, _ = convert(dump, path, corrections=first)
    assert [row["correction"] for row in read_rows(path)] == ["", "", "Κύπρος"]
    assert "last 4 groups" in str(summary)
    assert any("last 4 groups" in row["summary"] for row in read_rows(path, 2))


def test_a_text_too_long_for_a_cell_says_that_it_is_cut(path):
    text = "\U0001d6fc" * 20_000
    field = f'<datafield tag="500" ind1=" " ind2=" "><subfield code="a">{text}</subfield></datafield>'
    xml = f"<record>{field}</record>"
    convert(xml.encode(), path)
    cell = read_rows(path)[0]["text"]
    assert (cell.endswith("<cut here>"), len(cell.encode("utf-16-le")) <= 2 * 32_767) == (True, True)
