"""compare, on NEW files that are built without marcgreek."""

import csv
import gzip
import hashlib
import io
import json
import random
import unicodedata
import zipfile
from pathlib import Path

import kit
import lxml.html
import openpyxl
import pytest

import marcgreek

TITLE = ("245", "10$aΗ Αθήνα του Μαΐου :$bμελέτη")
FIELDS = [("008", kit.FIXED_008.decode()), TITLE, ("650", " 4$aΙστορία$zΑττική"), ("650", " 4$aΤέχνη")]


def built(records, encode, leader):
    return b"".join(
        kit.build([(tag, encode(text.replace("$", "\x1f"))) for tag, text in fields], leader)
        for fields in records
    )


def old_file(*records):
    return built(records, kit.shifted, kit.MARC21_LEADER)


def new_file(*records, leader=kit.UTF8_LEADER):
    return built(records, str.encode, leader)


def book(number, *more):
    return [("001", str(number)), *FIELDS, *more]


class Run:
    def __init__(self, old, new, **options):
        report = io.BytesIO()
        self.comparison = marcgreek.compare(io.BytesIO(old), io.BytesIO(new), report=report, **options)
        self.totals, self.text = self.comparison.as_dict(), str(self.comparison)
        self.rows = [json.loads(line) for line in report.getvalue().splitlines()]
        self.differences = [
            (row["code"], row["tag"], row["subfield"], row["old"], row["new"]) for row in self.rows
        ]
        self.places = [(row["code"], row["record"]) for row in self.rows]
        assert self.comparison.needs_review == bool(self.rows)
        assert sum(each["count"] for each in self.totals["differences"]) == len(self.rows)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ([("FMT", "BK")], [], [("missing-field", "FMT", "", "BK", "")]),
        ([("500", "  $aΑ")] * 2, [("500", "  $aΑ")], [("missing-field", "500", "", "  $aΑ", "")]),
        ([("500", "  $aΑ$5Β")], [("500", "  $aΑ")], [("missing-subfield", "500", "5", "Β", "")]),
        ([("500", "  $aΑ$aΑ")], [("500", "  $aΑ")], [("missing-subfield", "500", "a", "Α", "")]),
        ([("500", "  $aΆρτα")], [("500", "  $a")], [("changed-text", "500", "a", "Άρτα", "")]),
        ([("500", "  $aΆρτα")], [("500", "  $aΑρτα")], [("changed-text", "500", "a", "Άρτα", "Αρτα")]),
        ([("500", "  $aΑ ")], [("500", "  $aΑ")], [("changed-text", "500", "a", "Α ", "Α")]),
        ([("005", "1999")], [("005", "2026")], [("changed-text", "005", "", "1999", "2026")]),
        ([("500", "1 $aΑ")], [("500", "  $aΑ")], [("changed-indicators", "500", "", "1#", "##")]),
        (
            [("500", "  $aΑ$bΒ")],
            [("500", "  $bΒ$aΑ")],
            [("changed-order", "500", "", "  $aΑ$bΒ", "  $bΒ$aΑ")],
        ),
        ([("500", "  $aΑ")], [("590", "  $aΑ")], [("missing-field", "500", "", "  $aΑ", "")]),
        (  # subfields that have changed fields
            [("700", "1 $aΑΑΑ$dΒ"), ("700", "1 $aΓΓΓ$dΔ")],
            [("700", "1 $aΑΑΑ$dΔ"), ("700", "1 $aΓΓΓ$dΒ")],
            [("changed-text", "700", "d", "Β", "Δ"), ("changed-text", "700", "d", "Δ", "Β")],
        ),
        (  # the one that is gone does not take the place of the one that changed
            [("500", "  $aΠρώτη έκδοση"), ("500", "  $aΜε χάρτες και πίνακες")],
            [("500", "  $aΜε χάρτες και")],
            [
                ("missing-field", "500", "", "  $aΠρώτη έκδοση", ""),
                ("changed-text", "500", "a", "Με χάρτες και πίνακες", "Με χάρτες και"),
            ],
        ),
        ([("600", "  $aΑ"), ("600", "  $aΑ$xΒ")], [("600", "  $aΑ$xΒ$91"), ("600", "  $92$aΑ")], []),
    ],
)
def test_each_difference_has_both_texts(old, new, expected):
    assert Run(old_file(book(1, *old)), new_file(book(1, *new))).differences == expected


def test_form_order_and_labels_are_no_difference():
    old = book(1, ("066", "  $c(S"), ("880", "10$6245-01/(S$aΑθήνα"))
    new = [(tag, unicodedata.normalize("NFD", text)) for tag, text in book(1, ("880", "10$6245-01$aΑθήνα"))]
    run = Run(old_file(old), new_file(new[::-1]))
    assert (run.differences, run.text.splitlines()[0]) == ([], "NEW holds everything that OLD does.")
    assert Run(old_file(old), new_file(old)).differences == []


def test_unimarc_may_be_labelled_in_any_way_but_keeps_its_other_codes():
    old, title = kit.unimarc(kit.bare("Αθήνα"), b"0105"), "Αθήνα".encode()
    assert Run(old, kit.unimarc(title, b"50", leader=b"00000nam0a2200000   4500")).differences == []
    assert Run(old, kit.unimarc(title, b"0105")).differences == []
    assert Run(old, kit.unimarc(title, b"50").replace(b"1984", b"1985")).differences[0][1] == "100"


def test_the_leader_is_compared_but_for_its_lengths_and_label():
    files = old_file(book(1)), new_file(book(1), leader=b"00000cam a2200000 a 4500")
    assert Run(*files).differences == [
        ("changed-text", "LDR", "", "-----nam -------- a ----", "-----cam -------- a ----")
    ]
    assert Run(*files, ignore="ldr").differences == []


@pytest.mark.parametrize("encode", [kit.shifted, kit.bare, lambda text: text.encode("cp1253")])
def test_new_that_only_claims_to_be_unicode_is_not_mended(encode):
    run = Run(old_file(book(1)), built([book(1)], encode, kit.UTF8_LEADER))
    assert {each[:2] for each in run.differences} == {("changed-text", "245"), ("changed-text", "650")}
    assert "falsely" in run.text


def test_fixes_and_corrections_are_for_old_alone():
    garbled, right = (new_file(book(1, ("500", f"  $a{text}"))) for text in ("Franηois", "François"))
    assert Run(garbled, right, fix="mojibake").differences == []
    assert Run(garbled, garbled, fix="mojibake").differences[0][3:] == ("François", "Franηois")
    corrections = io.BytesIO("was,correction\nFranηois,François\nΆλλο,Αλλιώς\n".encode())
    run = Run(garbled, right, corrections=corrections)
    assert (run.differences, "1 applied, 1 matched nothing" in run.text) == ([], True)
    assert "1 finding to review" in Run(garbled, garbled).text


@pytest.mark.parametrize(
    "options",
    [
        *({"format": name} for name in ["marc", "marcxml", "marcxchange", "json", "jsonl", "mrk"]),
        {"to": "marc8"},
        {"to": "iso5428"},
        {"normalize": "nfd"},
    ],
)
def test_our_own_conversions_hold_everything(options):
    old = old_file(book(1, ("FMT", "BK")), book(2, ("880", "10$6245-01/(S$aἩ ᾠδή")))
    assert Run(old, kit.Run(old, **options).output).differences == []


def test_what_new_adds_is_counted_and_is_no_failure():
    new = [(tag, text + "$9 7" * (tag == "650")) for tag, text in book(1, ("952", "  $p1"), ("952", "  $p2"))]
    run = Run(old_file(book(1)), new_file(book(2), new, FIELDS))
    assert run.totals["added"] == {"records": 2, "fields": {"952": 2}, "subfields": {"650": 2}}
    assert (run.differences, "1 record with no key" in run.text) == ([], True)


def test_thousands_of_items_are_told_apart():
    items = [("952", f"  $aΚΕΝΤΡΟ$p{number}") for number in range(2000)]
    loaded = [(tag, text + "$d2026") for tag, text in items[:0:-1]]
    assert Run(old_file(book(1, *items)), new_file(book(1, *loaded))).differences == [
        ("missing-field", "952", "", "  $aΚΕΝΤΡΟ$p0", "")
    ]


@pytest.mark.parametrize("ignore", ["005,9XX,fmt,001", ["005", "9xx", "FMT 001"]])
def test_ignored_tags(ignore):
    old = old_file(book(1, ("005", "1"), ("952", "  $a1"), ("FMT", "BK"), ("9AB", "  $a1")))
    assert [each[1] for each in Run(old, new_file(book(1)), ignore=ignore).differences] == ["9AB"]


def test_a_record_may_have_nothing_but_ignored_fields():
    assert Run(old_file(book(1), book(2)), new_file(book(2), book(1)), ignore="XXX").totals["paired"] == 2


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ([1, 2, 3], [3, 1], [("missing-record", 2)]),
        ([1, 2], [1, 2, 2], [("repeated-key", 2)]),
        ([1, 1, 2], [1, 1, 2], [("repeated-key", 1), ("repeated-key", 2)]),
        ([1, 1, 2], [2], [("missing-record", 1), ("missing-record", 2)]),
        ([1, " "], [1, " "], [("missing-key", 2)]),
        (["007"], [7], [("missing-record", 1)]),
    ],
)
def test_a_missing_or_repeated_key_is_never_guessed(old, new, expected):
    assert Run(old_file(*map(book, old)), new_file(*map(book, new))).places == expected


def test_files_without_keys_pair_by_position():
    run = Run(old_file(FIELDS, FIELDS[1:], FIELDS), new_file(FIELDS, FIELDS[1:]))
    assert (run.places, "Paired by position" in run.text) == ([("missing-record", 3)], True)
    assert "--key" in Run(old_file(book(1)), new_file(FIELDS)).text


@pytest.mark.parametrize("prefix", ["", "(GR-Old)", "(Aleph) "])
@pytest.mark.parametrize("key", ["035$a", "035a"])
def test_the_old_number_may_have_moved(prefix, key):
    # The numbers of another system, and the new system's own, are those of other records.
    old = [book(n, ("003", "GR-Old"), ("035", f"  $a(OCoLC){n % 3 + 1}")) for n in (1, 2, 3, 4)]
    new = [[("001", str(5 - n)), *fields[1:], ("035", f"  $a{prefix}{n}")] for n, fields in enumerate(old, 1)]
    run = Run(old_file(*old), new_file(*new[::-1]), key=key)
    assert (run.differences, run.totals["paired_by"].startswith("001 in OLD and 035 $a in NEW")) == ([], True)


def test_the_key_may_be_in_both_files():
    old, new = (
        [book(n, ("999", f"  $c{c}")) for n, c in pairs] for pairs in ([(1, 2), (2, 1)], [(2, 1), (7, 2)])
    )
    run = Run(old_file(*old), new_file(*new), key="999$c")
    assert (run.differences, run.totals["paired_by"]) == ([("changed-text", "001", "", "1", "7")], "999 $c")


def test_records_that_were_merged_are_not_paired():
    merged = book(9, ("035", "  $a1"), ("035", "  $a2"))
    run = Run(old_file(book(1), book(2)), new_file(merged), key="035a")
    assert run.places == [("repeated-key", 1), ("repeated-key", 2)]


def test_what_cannot_be_read_is_a_difference():
    run = Run(old_file(book(1), book(2))[:-30], new_file(book(1), book(3))[:-30])
    assert run.places == [("unreadable-old", 2), ("unreadable-new", 2)]


@pytest.mark.parametrize("seed", range(10))
def test_every_harm_is_found_in_shuffled_files(seed, small_blocks):
    rng = random.Random(seed)
    old = [book(number, ("500", f"  $aΤόμος {rng.random()}$5Α")) for number in range(150)]
    new, expected = [], []
    for number, fields in enumerate(old, 1):
        note = fields[-1][1]
        harm = {
            "missing-record": None,
            "missing-field": [],
            "missing-subfield": [("500", note[:-3])],
            "changed-text": [("500", note.replace("ό", "ο"))],
        }
        code = rng.choice([*harm, *[None] * 8])
        expected += [(code, number)] if code else []
        if (rest := harm.get(code, fields[-1:])) is not None:
            new.append(rng.sample(kept := fields[:-1] + rest, len(kept)))
    rng.shuffle(new)
    assert Run(old_file(*old), new_file(*new)).places == expected


def test_the_summary_has_digests_and_counts(tmp_path):
    authority = built([[("001", "a"), ("150", "  $aΤέχνη")]], str.encode, b"00000nz  a2200000n  4500")
    old = tmp_path / "old.mrc.gz"
    old.write_bytes(gzip.compress(old_file(book(1), book(2)) + authority))
    with zipfile.ZipFile(new := tmp_path / "new.zip", "w") as archive:
        archive.writestr("1.mrc", new_file(book(2)))
        archive.writestr("2.mrc", new_file(book(1)))
    comparison = marcgreek.compare(old, new)
    totals = comparison.as_dict()
    for side, path in (("old", old), ("new", new)):
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        assert (totals[side]["files"], digest in str(comparison)) == (
            [{"name": str(path), "sha256": digest}],
            True,
        )
    names = ["records", "bibliographic", "authority", "fields", "subfields"]
    assert [[totals[side][name] for name in names] for side in ("old", "new")] == [
        [3, 2, 1, 12, 11],
        [2, 2, 0, 10, 10],
    ]


HOSTILE = "=1+1 <script>x</script> &amp;"


def reported(path):
    old = old_file(*(book(number, ("FMT", "BK"), ("500", "  $a" + HOSTILE)) for number in range(8)))
    new = new_file(*(book(number, ("500", "  $a007")) for number in range(6)))
    marcgreek.compare(io.BytesIO(old), io.BytesIO(new), report=path)
    return path


def test_the_workbook_groups_equal_differences_as_text(tmp_path):
    book = openpyxl.load_workbook(reported(tmp_path / "r.xlsx"))
    header, *rows = book["Differences"].values
    columns = [header.index(name) for name in ("code", "count", "old", "new", "id")]
    assert [[row[column] for column in columns] for row in rows] == [
        ["missing-record", "1", None, None, "6"],
        ["missing-record", "1", None, None, "7"],
        ["missing-field", "6", "BK", None, "0, 1, 2, 3, 4"],
        ["changed-text", "6", HOSTILE, "007", "0, 1, 2, 3, 4"],
    ]
    assert {cell.data_type for row in book["Differences"] for cell in row if cell.value} == {"s"}
    assert book["Summary"]["A2"].value.startswith("Not all of OLD")


def test_the_page_groups_them_too_and_says_when_it_is_full(tmp_path, monkeypatch):
    page = lxml.html.parse(reported(tmp_path / "r.html"))
    assert [cell.text_content() for cell in page.xpath("//tbody/tr[4]/td")][:5] == [
        "changed-text",
        "6",
        "500 $a",
        HOSTILE,
        "007",
    ]
    assert page.xpath("//script") == []
    monkeypatch.setattr("marcgreek.comparison.reports.MOST_ROWS_ON_PAGE", 3)
    assert "leaves out the last 1 group" in reported(tmp_path / "r.html").read_text("utf-8")


def test_csv_has_a_line_for_each_and_no_formula(tmp_path):
    rows = [*csv.DictReader(io.StringIO(reported(tmp_path / "r.csv").read_text("utf-8-sig")))]
    assert (len(rows), rows[1]["old"], rows[1]["title"]) == (14, "'" + HOSTILE, "Η Αθήνα του Μαΐου : μελέτη")


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        ("old same", 0, "NEW holds everything"),
        ("old - --json", 3, '"missing-record"'),
        ("old less", 3, "--report"),
        ("old less --report less.csv", 3, "missing-record"),
        ("old absent", 1, "Cannot read absent"),
        ("old same.csv --report same.csv", 1, "is an input"),
        ("old same --report r.txt", 2, ".xlsx"),
        ("old same --key 035", 2, "035a"),
        ("old same --key 001a", 2, "no subfields"),
        ("old same --ignore 5,9XX", 2, "PowerShell"),
        ("- -", 2, "both OLD and NEW"),
    ],
)
def test_the_command(cli, tmp_path, arguments, status, said):
    (tmp_path / "old").write_bytes(old_file(book(1), book(2)))
    for name, numbers in {"same": (2, 1), "same.csv": (2, 1), "less": (1,)}.items():
        (tmp_path / name).write_bytes(new_file(*map(book, numbers)))
    result = cli("compare", *arguments.split(), input=new_file(book(1)))
    assert (result.returncode, said in (result.stdout + result.stderr).decode()) == (status, True)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize(("more", "status"), [((), 1), (("--report", "r.csv"), 0)])
def test_status_1_means_that_no_report_was_written(cli, tmp_path, more, status):
    (tmp_path / "old").write_bytes(old_file(book(1)))
    with Path("/dev/full").open("wb") as full:
        result = cli("compare", "old", "old", *more, stdout=full)
    assert (result.returncode, (tmp_path / "r.csv").exists()) == (status, bool(more))
