import csv
import io

import kit
import pytest
from lxml import html

import marcgreek
from marcgreek.reports.html import MOST_ROWS_OF_A_KIND


def report(tmp_path, name, data, **options):
    marcgreek.convert(io.BytesIO(data), io.BytesIO(), report=tmp_path / name, **options)
    return (tmp_path / name).read_bytes()


def lossy(before, id=b"id"):
    return kit.marc21(before + kit.GREEK + b"AkCpa" + kit.ASCII, id=id)


@pytest.mark.parametrize("start", ["=1+1", "+1", "-1", "@SUM(1)", " =1"])
def test_csv_keeps_greek_and_runs_no_formula(tmp_path, start):
    data = report(tmp_path, "r.csv", lossy(start.encode() + b";=2", id=start.encode()))
    assert data.startswith(b"\xef\xbb\xbf")
    (row,) = csv.DictReader(io.StringIO(data.decode("utf-8-sig")))
    assert (row["id"], row["text"]) == (f"'{start}", f"'{start};'=2Αθ\ufffdνα")
    assert bytes.fromhex(row["source"]).endswith(b"AkCpa\x1b(B")


def test_html_puts_the_worst_first_and_keeps_text_as_text(tmp_path):
    data = (
        lossy(b"<script>alert(1)</script>$sections", id=b"<b>")
        + b"\n"
        + kit.marc21("Aθήνα".encode())
        + lossy(b"")[:90]
    )
    page = html.fromstring(report(tmp_path, "r.html", data, fix="lookalikes"))
    kinds = ["truncated-record", "undecodable", "fix-lookalikes", "stray-bytes"]
    assert page.xpath("//summary/b/text()") == kinds
    assert [cell.text for cell in page.xpath("//details[2]//td")] == [
        "1",
        "<b>",
        "245 $a",
        "<script>alert(1)</script>$sections<ESC ( S>AkCpa<ESC ( B>",
        "<script>alert(1)</script>$sectionsΑθ\ufffdνα",
    ]
    assert [cell.text for cell in page.xpath("//details[3]//td")][3:] == ["Aθήνα", "Αθήνα"]
    assert (len(page.xpath("//script")), page.xpath("//@src | //@href")) == (1, [])


def test_html_says_what_it_left_out(tmp_path):
    page = html.fromstring(report(tmp_path, "r.html", lossy(b"") * (MOST_ROWS_OF_A_KIND + 7)))
    assert len(page.xpath("//tbody/tr")) == MOST_ROWS_OF_A_KIND
    assert "leaves out 7 findings" in page.text_content()


def test_a_clean_run_has_an_empty_report(tmp_path):
    assert report(tmp_path, "r.jsonl", kit.marc21(b"x")) == b""
    assert b"nothing to review" in report(tmp_path, "r.html", kit.marc21(b"x"))


def test_one_record_cannot_flood_a_report():
    run = kit.Run(kit.marc21(b"\x1fa\x00" * 3000, ("500", b"  \x1fa" + b"\x1b" * 9000)), format="marcxml")
    assert run.codes == {"control-character", "bad-escape"}
    assert len(run.findings) < 600
    assert len(run.findings[-1]["text"]) < 9000
