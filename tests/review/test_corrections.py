"""What a decision covers, and what it leaves alone."""

import io
import json

import kit
import pytest
from review_kit import LOST_ETA, LOST_PI, STRAY_ACCENT, book, convert, decide, note, read_rows, write_rows

import marcgreek

LOSSY = book(note(LOST_ETA))
BAD_INDICATOR = "500", b"\xe10\x1fax"


@pytest.fixture(params=["review.csv", "review.xlsx"])
def path(request, tmp_path):
    return tmp_path / request.param


@pytest.fixture
def csv(tmp_path):
    return tmp_path / "review.csv"


def test_the_loop_ends_with_exit_0(cli, tmp_path, path):
    dump = LOSSY * 3 + book(note(STRAY_ACCENT)) + book(BAD_INDICATOR)
    first = cli("convert", "-", "-o", "new.mrc", "--report", path.name, input=dump)
    assert (first.returncode, b"3 decisions left, for 5 findings" in first.stderr) == (3, True)
    rows = read_rows(path)
    rows[0]["correction"] = "Αθήνα"
    rows[-1]["accept"] = rows[-2]["accept"] = "x"
    write_rows(path, rows)
    last = cli("convert", "-", "-o", "new.mrc", "--corrections", path.name, input=dump)
    assert (last.returncode, b"corrected 3, accepted 2" in last.stderr) == (0, True)
    assert [fields[-1][1][4:] for _, fields in kit.parse((tmp_path / "new.mrc").read_bytes())] == [
        *["Αθήνα"] * 3,
        "Αθήνα \u0384",
        "x",
    ]


def test_a_decision_covers_the_same_tag_code_and_bytes_only(path):
    decide(path, LOSSY, "Αθήνα")
    later = [
        ("500", b"10\x1f3x\x1fa" + LOST_ETA + b"\x1fa" + LOST_ETA),
        note(LOST_ETA, tag="520"),
        note(LOST_ETA, code=b"b"),
        note(LOST_ETA + b"."),
    ]
    summary, last_fields = convert(b"".join(book(field, id=b"new") for field in later), corrections=path)
    assert last_fields[0] == "10\x1f3x\x1faΑθήνα\x1faΑθήνα"
    assert (summary.codes, summary.decisions_left) == ({"corrected": 2, "undecodable": 3}, 3)


def test_bytes_that_differ_only_far_in_are_another_decision(path):
    one, other = (book(note(b"x" * 2100 + end + b"x" * 5000 + LOST_ETA)) for end in (b"a", b"b"))
    decide(path, one, True)
    assert read_rows(path)[0]["text"] == "x" * 2100 + "a" + "x" * 5000 + "Αθ\ufffdνα"
    assert convert(one + other, corrections=path)[0].codes == {"accepted": 1, "undecodable": 1}


def test_a_correction_needs_no_finding_in_the_later_export(csv):
    dump = book(note(b"96 \xf6."))
    decide(csv, dump, "96 σελ.")
    summary, last_fields = convert(dump, corrections=csv, encoding="cp1253")
    assert (summary.codes, last_fields) == ({"corrected": 1}, ["  \x1fa96 σελ."])


def test_a_repair_can_be_overruled_in_the_csv(csv):
    dump = book(note(kit.GREEK + b'Ak"jpa 1984' + kit.ASCII)) + book(note(kit.shifted("τησ")))
    decide(csv, dump, "Αθήνα 1948", "τις", fix="sigma")
    assert convert(dump, corrections=csv)[1] == ["  \x1faΑθήνα 1948", "  \x1faτις"]


@pytest.mark.parametrize(
    ("field", "expected"),
    [(("009", LOST_ETA), "Αθήνα"), (("500", b"  \x1f\xe1" + LOST_ETA), "  \x1faΑθήνα")],
    ids=["control field", "bad subfield code"],
)
def test_other_places_for_a_correction(path, field, expected):
    decide(path, book(field), "Αθήνα")
    summary, last_fields = convert(book(field), corrections=path, encoding="marc8")
    assert (summary.codes, last_fields) == ({"corrected": 1}, [expected])


def test_a_subfield_with_a_stray_terminator_can_be_corrected(path):
    dump = book(note(LOST_ETA + b"\x1e1984\x1fbkept"))
    summary, last_fields = convert(dump, corrections=decide(path, dump, "Αθήνα 1984"))
    assert (summary.codes, last_fields) == ({"corrected": 1}, ["  \x1faΑθήνα 1984\x1fbkept"])


def test_a_delimiter_in_a_control_field_starts_no_subfield_to_correct(csv):
    decide(csv, book(note(LOST_ETA, "009")), "Αθήνα")
    later = book(("009", b"abc\x1fa" + LOST_ETA))
    summary, last_fields = convert(later, corrections=csv)
    assert (summary.decisions_unmatched, last_fields) == (1, convert(later)[1])


def test_accepting_an_indicator_hides_no_loss_in_its_field(csv):
    dump = book(("500", b"\xe10\x1fa" + LOST_ETA))
    decide(csv, dump, True)
    assert convert(dump, corrections=csv)[0].codes == {"accepted": 1, "undecodable": 1}


def test_accepting_an_encoding_covers_no_record_with_other_text_in_it(csv):
    french = note("Études sur la société française à Athènes".encode("cp1252"))
    more = note("Thé".encode("cp1252"), tag="520")
    decide(csv, kit.marc21(b"One", french), True)
    assert not convert(kit.marc21(b"Two", french), corrections=csv)[0].needs_review
    assert convert(kit.marc21(b"One", french, more), corrections=csv)[0].needs_review


def test_a_doubt_with_no_source_is_accepted_for_its_record_only(csv):
    def without_leader(title):
        return (
            b'<record xmlns="http://www.loc.gov/MARC21/slim"><datafield tag="245" ind1="0" ind2="0">'
            b'<subfield code="a">%b</subfield></datafield></record>' % title
        )

    decide(csv, without_leader(b"One"), True)
    assert convert(b"\n" + without_leader(b"One"), corrections=csv)[0].codes == {"accepted": 1}
    assert convert(without_leader(b"Two"), corrections=csv)[0].codes == {"missing-leader": 1}


def test_accepting_what_was_reported_hides_nothing_past_a_records_limit(csv):
    dump = book(("500", b"  " + b"".join(b"\x1fa%d\x1b" % number for number in range(600))))
    decide(csv, dump, *[True] * 500)
    assert convert(dump, corrections=csv)[0].decisions_left == 100


def test_a_reject_cannot_be_accepted(csv):
    decide(csv, LOSSY + LOSSY[:70], True, True)
    summary, _ = convert(LOSSY + LOSSY[:70], corrections=csv)
    assert (summary.rejected, summary.decisions_left, "cannot be accepted" in str(summary)) == (1, 0, True)


@pytest.mark.parametrize("errors", ["reject", "strict"])
@pytest.mark.parametrize("decision", [True, "Αθήνα"])
def test_decisions_come_before_errors(csv, errors, decision):
    summary, _ = convert(LOSSY, corrections=decide(csv, LOSSY, decision), errors=errors)
    assert (summary.written, summary.needs_review) == (1, False)


def test_corrections_come_before_lengths(csv):
    assert convert(LOSSY, corrections=decide(csv, LOSSY, "α" * 5000))[0].codes["too-long"] == 1
    too_long = book(note(kit.shifted("λόγος " * 1000)))
    assert convert(too_long, corrections=decide(csv, too_long, "λόγος"))[1] == ["  \x1faλόγος"]


def test_a_correction_is_normalised_but_not_fixed(csv):
    dump = book(("500", b"  \x1fa" + LOST_ETA + b"\x1fb" + kit.shifted("τησ")))
    _, last_fields = convert(dump, corrections=decide(csv, dump, "τησ ή"), fix="sigma", normalize="nfd")
    assert last_fields == ["  \x1faτησ η\u0301\x1fbτης"]


@pytest.mark.parametrize("name", ["second.csv", "second.xlsx"])
def test_one_file_grows_through_the_rehearsals(tmp_path, path, name):
    second, later = tmp_path / name, book(note(LOST_PI))
    summary, _ = convert(later, second, corrections=decide(path, LOSSY, "Αθήνα"))
    assert (summary.decisions_unmatched, "1 matched nothing" in str(summary)) == (1, True)
    new, carried = read_rows(second)
    assert (carried["tag"], carried["text"], carried["correction"]) == ("500", "Αθ\ufffdνα", "Αθήνα")
    write_rows(second, [new | {"correction": "Κύπρος"}, carried])
    summary, last_fields = convert(LOSSY + later, corrections=second)
    assert (summary.decisions_unmatched, last_fields) == (0, ["  \x1faΑθήνα", "  \x1faΚύπρος"])


@pytest.mark.parametrize("option", ["--report", "-o", "--rejects"])
def test_the_file_being_read_is_never_overwritten(cli, path, option):
    before = decide(path, LOSSY, True).read_bytes()
    result = cli("convert", "-", "--corrections", path, option, path.name, input=LOSSY)
    assert (result.returncode, b"corrections file" in result.stderr, path.read_bytes()) == (1, True, before)


def test_the_library_takes_corrections_everywhere(path):
    decide(path, LOSSY, "Αθήνα")
    file = io.BytesIO(path.read_bytes())
    items = [
        *marcgreek.read(io.BytesIO(LOSSY), corrections=str(path)),
        *(marcgreek.convert_record(LOSSY, corrections=file) for _ in range(2)),
    ]
    for item in items:
        (found,) = item.findings
        assert (item.record["500"]["a"], found.level, found.text) == ("Αθήνα", "repair", "Αθήνα")
        assert bytes.fromhex(found.source) == LOST_ETA
    dump = LOSSY + book(note(LOST_PI)) * 2
    assert marcgreek.inspect(io.BytesIO(dump)).as_dict()["decisions_left"] == 2
    assert marcgreek.inspect(io.BytesIO(dump), corrections=path).as_dict()["decisions_left"] == 1


def test_a_key_is_the_same_in_every_input_format(csv):
    dump = kit.marc21("Αθήνα\x7f".encode(), leader=kit.UTF8_LEADER)
    xml = (
        '<record><leader>00000nam a2200000 a 4500</leader><datafield tag="245" ind1="1" ind2="0">'
        '<subfield code="a">Αθήνα\x7f</subfield></datafield></record>'
    )
    assert convert(xml.encode(), corrections=decide(csv, dump, "Άρτα"))[1] == ["10\x1faΆρτα"]


def test_an_unknown_mnemonic_is_corrected_in_its_own_subfield(path):
    dump = b"=LDR  00000nam a2200000 a 4500\n=500  10$aA{zork}\n=500  10$aB{zork}$bC{zark}\n"
    summary, last_fields = convert(dump, corrections=decide(path, dump, True, "Bé", "Cè"))
    assert (summary.codes, last_fields) == ({"accepted": 1, "corrected": 2}, ["10\x1faBé\x1fbCè"])


def test_a_bad_code_and_a_loss_in_one_subfield_are_one_decision():
    dump = book(("500", b"  \x1f\xe1" + LOST_ETA))
    assert convert(dump, to="iso5428", encoding="marc8")[0].decisions_left == 1


def test_several_files_share_their_decisions(tmp_path, path):
    files = [tmp_path / "one.mrc", tmp_path / "two.mrc"]
    for file in files:
        file.write_bytes(LOSSY)
    assert marcgreek.convert(files, io.BytesIO(), report=path).decisions_left == 1
    rows = read_rows(path)
    rows[-1]["correction"] = "Αθήνα"
    assert marcgreek.convert(files, io.BytesIO(), corrections=write_rows(path, rows)).codes == {
        "corrected": 2
    }


def test_show_and_inspect_apply_corrections(cli, csv):
    decide(csv, LOSSY, "Αθήνα")
    assert "$a Αθήνα" in cli("show", "-", "--corrections", csv.name, input=LOSSY).stdout.decode()
    screen = cli("inspect", "-", "--corrections", csv.name, input=LOSSY).stdout.decode()
    assert all(text in screen for text in ("0 decisions left", "1 applied, 0 matched nothing"))


def test_workers_give_the_same_result(tmp_path, csv, monkeypatch):
    monkeypatch.setattr("marcgreek.pipeline.file_run.WORKERS_FROM", 0)
    decide(csv, LOSSY, "Αθήνα")
    dump = (book(note(b"x" * 3000)) * 20 + LOSSY + book(note(LOST_PI))) * 100
    runs = [convert(dump, tmp_path / f"{jobs}.xlsx", corrections=csv, jobs=jobs) for jobs in (1, 3)]
    assert runs[0] == runs[1]
    assert (runs[0][0].codes, runs[0][0].decisions_left) == ({"corrected": 100, "undecodable": 100}, 1)
    assert (tmp_path / "1.xlsx").read_bytes() == (tmp_path / "3.xlsx").read_bytes()


@pytest.mark.parametrize("name", ["next.csv", "next.html"])
def test_reading_the_file_on_a_spare_core_changes_nothing(cli, tmp_path, path, name):
    decide(path, LOSSY + book(note(LOST_PI)), "Αθήνα", "Κύπρος")
    runs = []
    for jobs in "12":
        result = cli("convert", "-", "--corrections", path, "--report", name, "-j", jobs, input=LOSSY)
        runs.append((result.returncode, result.stdout, (tmp_path / name).read_text("utf-8")))
    assert runs[0] == runs[1]
    assert "Αθήνα".encode() in runs[1][1]
    assert "Κύ\ufffdρος" in runs[1][2]  # the decision that matched nothing still says what it was about


def test_a_bad_file_read_on_a_spare_core_stops_the_run_before_any_output(cli, csv):
    decide(csv, LOSSY, "Αθ\x1fήνα")
    result = cli("convert", "-", "--corrections", csv, "--format", "marcxml", "-j", "2", input=LOSSY)
    assert (result.returncode, result.stdout, result.stderr.count(b"row 2")) == (1, b"", 1)


def test_inspect_shows_titles_and_readable_text(cli):
    odd_leader = kit.marc21(kit.shifted("Οι φάροι"), leader=b"00000nam  0000000 a 4500")
    dump = odd_leader + kit.marc21(b"96 \xf6.") + LOSSY
    screen = cli("inspect", "-", input=dump).stdout.decode()
    assert all(text in screen for text in ("2 decisions left", "Οι φάροι", "Αθ\ufffdνα"))
    assert not any(text in screen for text in ("nam", "10$a"))
    assert json.loads(cli("inspect", "-", "--json", input=dump).stdout)["decisions_left"] == 2


def test_the_samples_decisions_give_its_right_text(cli, samples):
    corrections = samples / "decisions.csv"
    result = cli("convert", samples / "doubtful.mrc", "--format", "mrk", "--corrections", corrections)
    fields = [
        [line for line in text.decode().splitlines() if line and not line.startswith("=LDR")]
        for text in (result.stdout, (samples / "doubtful.mrk").read_bytes())
    ]
    assert (result.returncode, fields[0]) == (0, fields[1])
