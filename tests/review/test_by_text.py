"""Corrections that name the old text, in the column was, and no key."""

import io
import json

import kit
import pytest
from review.text_lists import by_text
from review_kit import LOST_ETA, book, convert, decide, note, read_rows, write_rows

import marcgreek

OLD, NEW = "Εστία", "Βιβλιοπωλείον της Εστίας"
PUBLISHED = book(note(kit.shifted(OLD), "260", b"b"))
# The same text in four places of two records.
PLACES = [("260", b"a"), ("260", b"b"), ("710", b"a"), ("710", b"b")]
EVERYWHERE = b"".join(
    book(*(note(kit.shifted(OLD), *place) for place in PLACES), id=id) for id in (b"000017", b"b2")
)


@pytest.fixture(params=["list.csv", "list.xlsx"])
def path(request, tmp_path):
    return tmp_path / request.param


@pytest.fixture
def csv(tmp_path):
    return tmp_path / "list.csv"


def in_each_place(corrections):
    """Return a character for each place in EVERYWHERE: its correction, or a dot."""
    records = kit.Run(EVERYWHERE, corrections=corrections).records
    return " ".join("".join(data[4:].replace(OLD, ".") for _, data in fields[3:]) for _, fields in records)


def test_only_a_whole_text_is_replaced_and_each_use_is_a_finding(path):
    others = [f"{OLD},", f" {OLD}", f"Νέα {OLD}", OLD.lower(), "Εστια"]
    field = b"  " + b"".join(b"\x1fa" + kit.shifted(text) for text in (OLD, *others, OLD))
    run = kit.Run(book(("500", field)), corrections=by_text(path, (OLD, NEW)))
    assert run.records[0][1][-1][1].split("\x1fa")[1:] == [NEW, *others, NEW]
    assert [(each["level"], each["code"], each["tag"], each["text"]) for each in run.findings] == [
        ("repair", "corrected", "500", NEW)
    ] * 2
    assert bytes.fromhex(run.findings[0]["source"]) == kit.shifted(OLD)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([{}], "0000 0000"),
        ([{"tag": "260"}], "00.. 00.."),
        ([{"subfield": "b"}], ".0.0 .0.0"),
        ([{"subfield": "$b", "tag": " 710"}], "...0 ...0"),
        ([{"id": "b2"}], ".... 0000"),
        ([{"id": "000017"}], "0000 ...."),
        ([{"id": 17, "tag": 260}], "00.. ...."),  # as a spreadsheet saves them
        ([{"id": "b"}, {"tag": "500"}, {"subfield": "B"}], ".... ...."),
        ([{}, {"tag": "260"}, {"tag": "260", "subfield": "b"}], "1200 1200"),
        ([{"id": "b2", "subfield": "a"}, {"id": "b2"}, {"tag": "260", "subfield": "b"}], ".2.. 0101"),
    ],
)
def test_tag_subfield_and_id_narrow_a_row_and_the_narrower_wins(path, rows, expected):
    rows = [(OLD, str(number), row) for number, row in enumerate(rows)]
    assert in_each_place(by_text(path, *rows)) == in_each_place(by_text(path, *rows[::-1])) == expected


def test_a_narrower_row_can_make_an_exception(csv):
    by_text(csv, (OLD, "0"), (OLD, "", {"tag": "710", "accept": "x"}))
    assert in_each_place(csv) == "00.. 00.."


def test_a_control_field_is_replaced_only_if_it_is_named(path):
    dump = book(("003", b"1984"), note(b"1984", "020"), id=b"1984")
    for narrowing, expected in (({}, "1984 1984 1985"), ({"tag": 3}, "1984 1985 1984")):
        ((_, fields),) = kit.Run(dump, corrections=by_text(path, (1984, 1985, narrowing))).records
        assert [fields[index][1][-4:] for index in (0, 3, 4)] == expected.split()


@pytest.mark.parametrize(("decision", "expected"), [("Αθήνα", "Αθήνα"), (True, "Αθ\ufffdνα")])
def test_a_key_wins(path, decision, expected):
    dump = book(note(LOST_ETA))
    (keyed,) = read_rows(decide(path, dump, decision))
    rows = [("Αθ\ufffdνα", "Άρτα", {"id": "id", "tag": "500", "subfield": "a"}), ("Αθήνα", "Πύλος")]
    summary, last_fields = convert(dump, corrections=by_text(path, ("", "", keyed), *rows))
    assert last_fields == [f"  \x1fa{expected}"]
    # The overruled row has its text in the dump. The other has it only in a correction.
    assert summary.decisions_unmatched == 1
    assert convert(dump, corrections=by_text(path, ("", "", keyed), rows[0]))[0].decisions_unmatched == 0


def test_a_correction_is_not_corrected_again(csv):
    by_text(csv, ("a", "b"), ("b", "a"))
    assert convert(book(note(b"a\x1fbb")), corrections=csv)[1] == ["  \x1fab\x1fba"]


@pytest.mark.parametrize("was", ["Ἑστία", "Ε\u0314στι\u0301α", "Ἑστ\u1f77α"])
@pytest.mark.parametrize(("form", "expected"), [("nfc", "ή"), ("nfd", "η\u0301"), ("none", "ή")])
def test_texts_are_compared_in_nfc(csv, was, form, expected):
    dump = book(note(kit.shifted("Ἑστία"))) + kit.marc21("Ἑστι\u0301α".encode(), leader=kit.UTF8_LEADER)
    _, last_fields = convert(dump, corrections=by_text(csv, (was, "ή")), normalize=form)
    assert [field[4:] for field in last_fields] == [expected] * 2


@pytest.mark.parametrize("encoding", ["escaped", *kit.GREEK_ENCODINGS])
def test_it_holds_for_an_export_in_any_encoding(csv, encoding):
    encode = kit.ENCODERS[encoding]
    dump = kit.marc21(encode("Ιστορία των εκδόσεων στην Ελλάδα"), note(encode(OLD)))
    assert convert(dump, corrections=by_text(csv, (OLD, NEW)))[1] == [f"  \x1fa{NEW}"]


@pytest.mark.parametrize("format", ["marcxml", "mrk", "json"])
def test_and_in_any_format(csv, format):
    dump = kit.Run(PUBLISHED, format=format).output
    assert convert(dump, corrections=by_text(csv, (OLD, NEW)))[1] == [f"  \x1fb{NEW}"]


def test_the_old_text_is_what_the_fixes_leave(csv):
    dump = book(note(kit.shifted("τησ")))
    by_text(csv, ("τησ", "unfixed"), ("της", "fixed"))
    assert [convert(dump, corrections=csv, fix=fix)[1][0][4:] for fix in ("", "sigma")] == [
        "unfixed",
        "fixed",
    ]


@pytest.mark.parametrize("errors", ["replace", "reject", "strict"])
@pytest.mark.parametrize(
    ("cells", "code"), [({"correction": "Αθήνα"}, "corrected"), ({"accept": "x"}, "accepted")]
)
def test_it_decides_the_doubts_of_its_subfield(csv, errors, cells, code):
    summary, _ = convert(
        book(note(LOST_ETA)), corrections=by_text(csv, ("Αθ\ufffdνα", "", cells)), errors=errors
    )
    assert (summary.written, summary.codes, summary.needs_review) == (1, {code: 1}, False)


def test_but_not_those_of_the_rest_of_its_field(csv):
    dump = book(("500", b"\xe10\x1fa" + LOST_ETA + b"\x1fb" + LOST_ETA + b"."))
    summary, _ = convert(dump, corrections=by_text(csv, ("Αθ\ufffdνα", "Αθήνα")))
    assert summary.codes == {"corrected": 1, "bad-indicator": 1, "undecodable": 1}


def test_it_comes_before_lengths_and_the_way_back(csv):
    by_text(csv, ("λόγος " * 1000, "λόγος"), ("Café", "Καφενείο"))
    dump = book(note(kit.shifted("λόγος " * 1000)), note(b"Caf\xe2e"))
    assert convert(dump, corrections=csv)[0].written == 1
    run = kit.Run(dump, corrections=csv, to="iso5428")
    assert (run.codes, run.output.endswith(kit.bare("Καφενείο") + b"\x1e\x1d")) == ({"corrected"}, True)


def test_rows_that_match_nothing_are_counted(path):
    by_text(path, (OLD, NEW), (OLD, NEW), (OLD, NEW, {"tag": "500"}), ("Ίκαρος", NEW), ("Κέδρος", ""))
    summary, _ = convert(PUBLISHED * 2, corrections=path)
    assert (summary.decisions_unmatched, summary.codes) == (2, {"corrected": 2})
    assert "3 decisions: 1 applied, 2 matched nothing" in str(summary)
    assert "1 row with a text in was had no correction" in str(summary)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(OLD, "α"), ("Εστι\u0301α", "β")], r"row 2 \(Εστία\) and row 3 .* differently"),
        ([(OLD, "α"), (OLD, "", {"accept": "x"})], "row 2 .* and row 3 .* differently"),
        ([(OLD, "α", {"tag": "260"}), (OLD, "β", {"subfield": "b"})], r"for field 260 and for \$b"),
        ([("", "α", {"tag": "260"})], "row 2: .* key is missing"),
        ([(OLD, "α", {"accept": "x"})], "both"),
        ([(OLD, "α", {"tag": "260 $b"})], "one tag"),
        ([(OLD, "α", {"subfield": "ab"})], "one code"),
        ([(OLD, "10$aα")], "indicators"),
        ([(OLD, "α<U+001F>b")], "delimiter"),
        ([("0071", 71)], "number or a date"),
        ([("#NAME?", "α")], "failed formula"),
    ],
)
def test_a_bad_list_stops_the_run(tmp_path, path, rows, message):
    with pytest.raises(marcgreek.InputError, match=message):
        marcgreek.convert(io.BytesIO(PUBLISHED), tmp_path / "new.mrc", corrections=by_text(path, *rows))
    assert [*tmp_path.iterdir()] == [path]


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (f"was,correction\r\n{OLD},{NEW}\r\n", "utf-8-sig"),  # Excel's "CSV UTF-8"
        (f"Was;Correction;;\r\n{OLD};{NEW};;\r\n;;;\r\n", "cp1253"),  # its "CSV", in Greece
        (f"was\tcorrection\r\n{OLD}\t{NEW}\r\n", "utf-16"),  # its "Unicode text"
        (f'"was","correction"\n"{OLD}","{NEW}"\n', "utf-8"),
        (f"was, correction\n{OLD}, {NEW}", "utf-8"),
        (f"correction, was\n{NEW}, {OLD}", "utf-8"),
        (f"Εκδότες\n\nwas,correction\nα,β\nwas,correction\n{OLD},{NEW}\n", "utf-8"),
    ],
)
def test_a_list_as_it_may_be_saved(csv, content, encoding):
    csv.write_bytes(content.encode(encoding))
    assert convert(PUBLISHED, corrections=csv)[1] == [f"  \x1fb{NEW}"]


def test_an_old_text_may_be_garbled_though_a_correction_may_not(csv):
    dump = kit.marc21(b"A title", note("Franηois".encode()), leader=kit.UTF8_LEADER)
    write_rows(csv, [{"was": "Franηois", "correction": "Francois"}], "cp1253")
    summary, last_fields = convert(dump, corrections=csv)
    assert (summary.codes, last_fields) == ({"corrected": 1}, ["  \x1faFrancois"])


@pytest.mark.parametrize("name", ["next.csv", "next.xlsx"])
def test_rows_are_carried_forward_and_stay_as_narrow(tmp_path, path, name):
    rows = [(OLD, "1", {"tag": "260"}), (OLD, "2", {"id": "000017", "subfield": "b"}), ("Ίκαρος", "3")]
    by_text(path, *rows, (OLD, "", {"id": "b2", "subfield": "a", "accept": "x"}))
    first, second = tmp_path / name, tmp_path / f"second-{name}"
    convert(EVERYWHERE, first, corrections=path)
    summary, _ = convert(book(), second, corrections=first)
    assert summary.decisions_unmatched == 4
    assert [in_each_place(each) for each in (path, first, second)] == ["12.2 .1.."] * 3
    assert convert(book(note(kit.shifted("Ίκαρος"))), corrections=second)[1] == ["  \x1fa3"]


def test_every_entry_point_takes_a_list(cli, csv):
    by_text(csv, (OLD, NEW))
    assert marcgreek.convert_record(PUBLISHED, corrections=csv).record["260"]["b"] == NEW
    assert NEW in cli("show", "-", "--corrections", csv, input=PUBLISHED).stdout.decode()
    by_text(csv, ("Αθ\ufffdνα", "Αθήνα"))
    inspected = cli("inspect", "-", "--json", "--corrections", csv, input=book(note(LOST_ETA)))
    assert json.loads(inspected.stdout)["decisions_left"] == 0


def test_workers_give_the_same_result(csv, small_blocks, monkeypatch):
    monkeypatch.setattr("marcgreek.pipeline.file_run.WORKERS_FROM", 0)
    by_text(csv, (OLD, NEW, {"id": "b2"}), ("Ίκαρος", NEW))
    one, three = (kit.Run(EVERYWHERE * 100, corrections=csv, jobs=jobs) for jobs in (1, 3))
    assert vars(one) == vars(three)
    assert (three.summary.codes, three.summary.decisions_unmatched) == ({"corrected": 400}, 1)


def test_show_gives_the_text_that_a_fix_would_write(cli):
    dump = book(note(kit.shifted("τησ πόλησ")))
    assert "$a τησ πόλησ" in cli("show", "-", input=dump).stdout.decode()
    assert "$a της πόλης" in cli("show", "-", "--fix", "sigma", input=dump).stdout.decode()
