import csv
import io
import json
import subprocess
import sys
import weakref
from dataclasses import asdict

import kit
import pytest
from lxml import html
from review_kit import read_rows

import marcgreek
from marcgreek.reports.html import MOST_REPAIRS_OF_A_KIND
from marcgreek.reports.lines import CsvReport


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


def test_the_line_reports_say_what_the_library_says(tmp_path):
    path = tmp_path / "a, b.mrc"
    padding = kit.marc21(b"x", ("500", b"  \x1fa" + b"x" * 9000)) * 40  # so that there are several blocks
    path.write_bytes(lossy(b'a, "b" ', id=b"1,2") + padding + lossy(b"") + b"\n" + lossy(b"")[:90])
    findings = [asdict(found) for item in marcgreek.read([path, path]) for found in item.findings]
    for name in ("r.jsonl", "r.csv"):
        marcgreek.convert([path, path], io.BytesIO(), report=tmp_path / name)
    assert [json.loads(line) for line in (tmp_path / "r.jsonl").read_bytes().splitlines()] == findings
    rows = read_rows(tmp_path / "r.csv")
    assert ",".join(rows[0]) == (
        "level,code,message,file,record,offset,id,tag,subfield,source,text,line,correction,accept,key"
    )
    assert [[row[name].replace(" ", "") for name in findings[0]] for row in rows] == [
        ["" if value is None else str(value).replace(" ", "") for value in found.values()]
        for found in findings
    ]


def test_a_csv_row_shows_just_the_subfield_that_a_correction_would_replace(tmp_path):
    report(tmp_path, "r.csv", kit.marc21(b"A title", ("300", b"  \x1fa2 v.\x1fb96 \xf6.")))
    (row,) = read_rows(tmp_path / "r.csv")
    assert [row[name] for name in ("code", "subfield", "text")] == ["uncertain-encoding", "b", "96 σ."]


def test_html_lists_repairs_and_keeps_text_as_text(tmp_path):
    title = "<script>alert(1)</script>$script Aθήνα"
    page = html.fromstring(
        report(tmp_path, "r.html", kit.marc21(title.encode(), id=b"<b>") + b"\n", fix="lookalikes")
    )
    assert page.xpath("//details//code/text()") == ["fix-lookalikes", "stray-bytes"]
    cells = [cell.text for cell in page.xpath("//details[1]//td")]
    assert cells == ["1", "<b>", "245 $a", title, title.replace("Aθ", "Αθ")]
    assert (len(page.xpath("//script")), page.xpath("//@src | //@href")) == (3, [])


def test_html_says_what_it_left_out(tmp_path):
    page = html.fromstring(report(tmp_path, "r.html", (kit.marc21(b"x") + b"\n") * 507))
    assert len(page.xpath("//tbody/tr")) == MOST_REPAIRS_OF_A_KIND
    assert page.xpath("//details//@data-n") == ["507", "500"]


def test_a_run_with_no_report_loads_none(samples):
    script = "import io, sys, marcgreek; marcgreek.convert(sys.argv[1], io.BytesIO()); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script, samples / "damaged.mrc"]).split()
    assert b"marcgreek.reports.tally" in modules
    assert not {b"marcgreek.reports.report", b"marcgreek.review.corrections_file", b"sqlite3"} & {*modules}


def test_a_clean_run_has_an_empty_report(tmp_path):
    assert report(tmp_path, "r.jsonl", kit.marc21(b"x")) == b""
    assert b'data-word="nothing-to-review"' in report(tmp_path, "r.html", kit.marc21(b"x"))


def test_one_record_cannot_flood_a_report():
    run = kit.Run(kit.marc21(b"\x1fa\x00" * 3000, ("500", b"  \x1fa" + b"\x1b" * 9000)), format="marcxml")
    assert run.codes == {"control-character", "bad-escape"}
    assert len(run.findings) < 600
    assert len(run.findings[-1]["text"]) < 9000


class Rows(list):
    """Unlike a plain list, it can have a weak reference."""


@pytest.mark.parametrize("reads_ahead", [False, True])
def test_the_rows_of_earlier_blocks_do_not_stay_in_memory(tmp_path, monkeypatch, small_blocks, reads_ahead):
    made, held, prepare = [], [], CsvReport.prepare

    def watched(converted):
        held.append(sum(each() is not None for each in made))
        made.append(weakref.ref(rows := Rows(prepare(converted))))
        return rows

    monkeypatch.setattr(CsvReport, "prepare", staticmethod(watched))
    # The first block waits for the rest, if its iota needs their votes.
    first = kit.marc21(kit.shifted("ζῷα", iota_after=True)) if reads_ahead else b""
    report(tmp_path, "r.csv", first + kit.marc21(b"A\x00 history" * 50) * 100)
    assert len(read_rows(tmp_path / "r.csv")) >= 100
    assert len(held) > 4
    assert max(held) == int(reads_ahead)
