"""convert(..., edit=function): a script changes or rejects records, and gets the whole run."""

import io
import os

import kit
import pymarc
import pytest
from pymarc import Field, Indicators, Subfield
from review.text_lists import by_text
from review_kit import LOST_ETA, LOST_PI, book, decide, note, read_rows

import marcgreek

SOUND = b"".join(
    [
        book(note(b"Caf\xe2e"), id=b"b1"),
        kit.marc21(
            kit.shifted("Ἡ ᾠδὴ τησ"), ("066", b"  \x1fc(S"), ("880", b"10\x1f6245-01/(S\x1fax"), id=b"b2"
        ),
        kit.unimarc(kit.bare("Η ιστορία της πόλης"), b"0105"),
        kit.marc21("Ε\u0301να 😀".encode(), ("FMT", b"BK"), ("009", b""), leader=kit.UTF8_LEADER, id=b"b4"),
    ]
)
DAMAGED = b"".join(
    [
        book(note(LOST_ETA), note(LOST_ETA), id=b"lost"),
        book(note(LOST_PI), ("500", b"\xe10\x1fax\x1f"), ("5 0", b"text"), ("501", b"10"), note(b"a\tb\x7f")),
        book(("008", b"  \x1fax"), ("ABC", b"  \x1f\xe1x"), ("500", b"")),
        kit.marc21(b"Odd leader", leader=b"00000nam  0000000 a 0000"),
        book()[:70] + b"\x1d",
        book(id=b"after"),
    ]
)
LONG_FIELD = book(note(kit.shifted("λόγος " * 1000)), id=b"long")
LONG_RECORD = book(*[note(kit.shifted("λόγος " * 800))] * 14, id=b"longer")
DUMP = SOUND + DAMAGED + LONG_FIELD + LONG_RECORD + SOUND


def nothing(item):
    return "ignored"


def field(tag, text, code="a", indicators="  "):
    return Field(tag, Indicators(*indicators), [Subfield(code, text)])


@pytest.fixture
def workers(small_blocks, monkeypatch):
    monkeypatch.setattr("marcgreek.pipeline.file_run.WORKERS_FROM", 0)


def outcome(folder, source, report="report.csv", **options):
    """Return all that a run gives: its Summary or its error, and its files."""
    folder.mkdir()
    try:
        result = marcgreek.convert(source, folder / "new", report=folder / report, **options)
    except marcgreek.RecordError as error:
        result = error.finding
    files = {path.name: path.read_bytes() for path in folder.iterdir()}
    for name in files:
        (folder / name).unlink()
    folder.rmdir()
    return result, files


def assert_no_change(tmp_path, dump, **options):
    (tmp_path / "old").write_bytes(dump)
    plain, edited = (
        outcome(tmp_path / "out", tmp_path / "old", **options, edit=edit) for edit in (None, nothing)
    )
    assert edited == plain


@pytest.mark.parametrize("errors", ["replace", "reject", "strict"])
@pytest.mark.parametrize(
    "options",
    [
        *({"format": name} for name in ("marc", "marcxml", "marcxchange", "json", "jsonl", "mrk")),
        *({"to": to} for to in ("marc8", "iso5428")),
        *({"normalize": form} for form in ("nfd", "none")),
        *({"report": f"report.{kind}"} for kind in ("jsonl", "xlsx", "html")),
        {"split": 3},
        {"fix": "sigma,nonfiling"},
    ],
    ids=str,
)
def test_an_edit_that_does_nothing_changes_nothing(tmp_path, options, errors):
    assert_no_change(tmp_path, DUMP, **options, errors=errors)


@pytest.mark.parametrize("to", ["utf-8", "iso5428"])
def test_nor_with_corrections(tmp_path, to):
    (keyed,) = read_rows(decide(tmp_path / "keyed.csv", book(note(LOST_ETA)), "Αθήνα"))
    rows = [("", "", keyed), ("Café", "", {"accept": "x"}), ("x", "y"), ("absent", "z")]
    assert_no_change(tmp_path, DUMP, to=to, corrections=by_text(tmp_path / "all.csv", *rows))


@pytest.mark.parametrize("format", ["marcxml", "mrk", "json"])
def test_nor_from_a_text_format_that_is_cut_short(tmp_path, format):
    assert_no_change(tmp_path, kit.Run(DUMP, format=format).output[:-60], to="iso5428")


@pytest.mark.parametrize("jobs", [1, 3])
def test_nor_where_later_blocks_settle_the_encoding(tmp_path, workers, jobs):
    short, clear = (kit.marc21(text.encode("cp1253")) for text in ("96 σ.", "Ιστορία της νεότερης Ελλάδας"))
    assert_no_change(tmp_path, short * 200 + DUMP + clear * 200, jobs=jobs, split=150)


@pytest.mark.parametrize("jobs", [1, 3])
def test_it_is_called_once_for_each_record_here_and_in_order(tmp_path, workers, jobs):
    paths, calls = [tmp_path / "one.mrc", tmp_path / "two.mrc"], []
    for path in paths:
        records = [kit.marc21(b"96 \xf3.", id=b"%d" % number) for number in range(1, 301)]
        path.write_bytes(b"".join(records) + book()[:70])

    def edit(item):
        calls.append((os.getpid(), item.file, item.number, item.record["001"].data))

    summary = marcgreek.convert(paths, io.BytesIO(), edit=edit, jobs=jobs)
    assert calls == [(os.getpid(), str(path), n, str(n)) for path in paths for n in range(1, 301)]
    assert (summary.written, summary.rejected) == (600, 2)


def test_it_gets_the_items_of_read_after_fixes_and_corrections(tmp_path):
    (tmp_path / "old.mrc").write_bytes(DUMP)
    options = {
        "fix": "sigma",
        "errors": "reject",
        "corrections": by_text(tmp_path / "c.csv", ("Café", "Thé")),
    }
    items = []
    marcgreek.convert(tmp_path / "old.mrc", io.BytesIO(), edit=items.append, **options)
    assert (items[0].record["500"]["a"], items[1].record["245"]["a"]) == ("Thé", "Ἡ ᾠδὴ της")

    def seen(items):
        return [
            (str(each.record), each.findings, each.raw, each.number, each.flavour, each.encoding, each.file)
            for each in items
            if each.record
        ]

    assert seen(items) == seen(marcgreek.read(tmp_path / "old.mrc", **options))


def test_an_item_names_its_file(tmp_path):
    (tmp_path / "old.mrc").write_bytes(book() + book()[:70])
    files = [item.file for item in marcgreek.read([tmp_path / "old.mrc", io.BytesIO(book())])]
    assert files == [str(tmp_path / "old.mrc")] * 2 + ["<stream>"]
    assert marcgreek.convert_record(book()).file is None


def test_a_leader_has_the_length_of_the_converted_record():
    items = []
    written = [leader for leader, _ in kit.Run(SOUND, edit=items.append).records]
    for each in (items, marcgreek.read(io.BytesIO(SOUND))):
        assert [str(item.record.leader) for item in each] == written
    assert str(marcgreek.convert_record(items[0].raw).record.leader) == written[0]


ID, FIXED = ("001", "b1"), ("008", kit.FIXED_008.decode())
TITLE, NOTE = ("245", "10\x1faΤα λιμάνια"), ("500", "  \x1faCafé")
EDITS = {
    "add": (lambda r: r.add_ordered_field(field("100", "Ζ")), [ID, FIXED, ("100", "  \x1faΖ"), TITLE, NOTE]),
    "add control": (lambda r: r.add_field(Field("003", data="GR")), [ID, FIXED, TITLE, NOTE, ("003", "GR")]),
    "remove": (lambda r: r.remove_fields("008", "500"), [ID, TITLE]),
    "reorder": (lambda r: r.fields.reverse(), [NOTE, TITLE, FIXED, ID]),
    "repeat": (lambda r: r.add_field(r["500"]), [ID, FIXED, TITLE, NOTE, NOTE]),
    "retag": (lambda r: setattr(r["500"], "tag", "590"), [ID, FIXED, TITLE, ("590", NOTE[1])]),
    "control": (lambda r: setattr(r["001"], "data", "n1"), [("001", "n1"), FIXED, TITLE, NOTE]),
    "indicator": (lambda r: setattr(r["500"], "indicator2", "4"), [ID, FIXED, TITLE, ("500", " 4\x1faCafé")]),
    "subfield": (
        lambda r: r["500"].add_subfield("b", "η\u0301", 0),
        [ID, FIXED, TITLE, ("500", "  \x1fbή\x1faCafé")],
    ),
}


@pytest.mark.parametrize("options", [{}, {"format": "marcxml"}, {"format": "mrk"}, {"to": "marc8"}], ids=str)
@pytest.mark.parametrize("name", EDITS)
def test_what_it_changes_is_written_and_its_neighbours_are_not_touched(name, options):
    change, expected = EDITS[name]
    run = kit.Run(SOUND * 2, edit=lambda item: item.number == 5 and change(item.record), **options)
    records, plain = kit.Run(run.output).records if options else run.records, kit.Run(SOUND * 2).records
    assert records[4][1] == expected
    assert records[:4] + records[5:] == plain[:4] + plain[5:]


def test_a_leader_can_be_changed_but_not_made_untrue():
    def edit(item):
        item.record.leader = "99999cas  3399999 i 4500"

    ((leader, _),) = kit.Run(book(), edit=edit).records
    assert (leader[5:12], leader[17:]) == ("cas a22", " i 4500")


def test_a_unimarc_leader_keeps_its_own_codes():
    def edit(item):
        item.record.leader[5] = "c"

    ((leader, _),) = kit.Run(kit.unimarc(b"Titre", b"0103"), edit=edit).records
    assert (leader[5:12], leader[20:]) == ("cam0 22", "450 ")


def test_new_text_takes_the_normal_form_of_the_run():
    run = kit.Run(book(), normalize="nfd", edit=lambda item: item.record.add_field(field("500", "ή")))
    assert run.records[0][1][-1] == ("500", "  \x1faη\u0301")


@pytest.mark.parametrize("fields", [[field("500", "α" * 5000)], [field("500", "α" * 4000)] * 13])
def test_a_record_that_it_makes_too_long_is_rejected(fields):
    def edit(item):
        item.record.add_field(*fields * (item.number == 1))

    run = kit.Run(book(id=b"1") + book(id=b"2"), edit=edit)
    assert (run.codes, run.rejects, run.summary.written) == ({"too-long"}, book(id=b"1"), 1)
    assert kit.Run(book(), edit=edit, format="marcxml").summary.written == 1


def test_a_record_that_it_makes_short_enough_is_written():
    run = kit.Run(LONG_FIELD + LONG_RECORD, edit=lambda item: item.record.remove_fields("500"))
    assert (run.titles, run.codes, run.rejects) == (["Τα λιμάνια"] * 2, set(), b"")


@pytest.mark.parametrize("errors", ["replace", "reject"])
def test_the_way_back_applies_to_the_edited_record(errors):
    def edit(item):
        item.record.remove_fields("500")
        item.record.fields[:0] = [field("590", "Noël")] * (item.number == 2)

    run = kit.Run(book(note(b"Caf\xe2e")) * 2, edit=edit, to="iso5428", errors=errors)
    losses = [(each["record"], each["tag"], each["text"]) for each in run.findings if each["level"] == "loss"]
    assert (losses, run.summary.rejected) == ([(2, "590", "Noël")], errors == "reject")


@pytest.mark.parametrize("report", ["report.csv", "report.xlsx"])
def test_a_loss_in_a_field_that_it_moved_can_be_corrected(tmp_path, report):
    dump, options = (
        book(note(b"Caf\xe2e")),
        {"to": "iso5428", "edit": lambda item: item.record.fields.reverse()},
    )
    run = kit.Run(dump, corrections=decide(tmp_path / report, dump, "Cafe", **options), **options)
    assert (run.codes, b"\x1faCafe\x1e" in run.output) == ({"corrected"}, True)


@pytest.mark.parametrize("report", ["report.csv", "report.xlsx"])
def test_a_loss_in_a_field_that_it_added_can_be_accepted(tmp_path, report):
    options = {"to": "iso5428", "edit": lambda item: item.record.add_field(field("590", "Noël"))}
    run = kit.Run(book(), corrections=decide(tmp_path / report, book(), True, **options), **options)
    assert run.codes == {"accepted"}


def test_fields_with_equal_text_keep_their_own_source_bytes():
    sources = [b"Caf\xe2e", kit.ASCII + b"Caf\xe2e"]
    run = kit.Run(book(*map(note, sources)), to="iso5428", edit=lambda item: item.record.remove_fields("008"))
    assert [bytes.fromhex(each["source"]) for each in run.findings if each["level"] == "loss"] == sources


UNWRITABLE = {
    "no fields": lambda r: r.fields.clear(),
    "fields are None": lambda r: setattr(r, "fields", None),
    "short leader": lambda r: setattr(r, "leader", "nam"),
    "Greek leader": lambda r: setattr(r, "leader", "α" * 24),
    "long tag": lambda r: setattr(r["245"], "tag", "2450"),
    "number as tag": lambda r: setattr(r["245"], "tag", 246),
    "control field as data field": lambda r: setattr(r["001"], "tag", "035"),
    "delimiter": lambda r: r.add_field(field("500", "a\x1fb")),
    "line break": lambda r: r.add_field(field("500", "a\nb")),
    "surrogate": lambda r: r.add_field(field("500", "\ud800")),
    "bytes": lambda r: r.add_field(field("500", b"a")),
    "None": lambda r: r.add_field(field("500", None)),
    "number": lambda r: r.add_field(Field("003", data=7)),
    "Greek code": lambda r: r.add_field(field("500", "a", "α")),
    "long code": lambda r: r.add_field(field("500", "a", "ab")),
    "empty indicator": lambda r: r.add_field(field("500", "a", indicators=["", "1"])),
    "no Field": lambda r: r.fields.append("500"),
    "no Subfield": lambda r: r["245"].subfields.extend(["b", "text"]),
}


@pytest.mark.parametrize("name", UNWRITABLE)
def test_a_record_that_it_spoils_is_rejected_and_costs_no_other(name):
    first, second = book(id=b"1"), book(id=b"2")
    run = kit.Run(first + second, edit=lambda item: item.number == 1 and UNWRITABLE[name](item.record))
    assert [(each["code"], each["id"]) for each in run.findings] == [("unwritable-record", "1")]
    assert (run.rejects, run.output) == (first, kit.Run(second).output)


@pytest.mark.parametrize("report", ["report.csv", "report.xlsx", "report.html"])
def test_reject_sets_the_source_aside_with_its_reason(tmp_path, report):
    def edit(item):
        item.record.add_field(field("959", str(item.number)))
        if item.number % 2 == 0:
            raise marcgreek.Reject(f"διπλό {item.number}")

    records = [book(id=b"b%d" % number) for number in range(1, 6)]
    source = io.BytesIO(b"".join(records))
    summary = marcgreek.convert(source, tmp_path / "new.mrc", edit=edit, split=2, report=tmp_path / report)
    assert (summary.records, summary.written, summary.rejected, summary.needs_review) == (5, 3, 2, True)
    found = summary.examples["rejected-by-script"]
    assert (found.level, found.record, found.id, found.message[-7:]) == ("reject", 2, "b2", "διπλό 2")
    assert (tmp_path / "new.mrc.rejects.mrc").read_bytes() == records[1] + records[3]
    parts = [kit.parse((tmp_path / name).read_bytes()) for name in summary.outputs]
    assert [[fields[-1][1][4:] for _, fields in part] for part in parts] == [["1", "3"], ["5"]]
    shown = (tmp_path / report).read_text("utf-8") if "html" in report else str(read_rows(tmp_path / report))
    assert all(reason in shown for reason in ("διπλό 2", "διπλό 4"))


def test_strict_stops_at_its_reject_as_at_any_other():
    def edit(item):
        raise marcgreek.Reject("unwanted")

    with pytest.raises(marcgreek.RecordError, match="unwanted"):
        kit.Run(book(), edit=edit, errors="strict")


@pytest.mark.parametrize("options", [{}, {"format": "marcxml"}, {"to": "marc8"}, {"to": "iso5428"}], ids=str)
def test_it_may_reject_every_record(options):
    def edit(item):
        raise marcgreek.Reject

    run = kit.Run(SOUND, edit=edit, **options)
    assert (run.summary.written, run.summary.codes["rejected-by-script"], run.rejects) == (0, 4, SOUND)


@pytest.mark.parametrize("jobs", [1, 3])
@pytest.mark.parametrize("kind", [KeyError, OSError, StopIteration, marcgreek.OptionError])
def test_any_other_exception_ends_the_run_names_the_record_and_changes_no_file(tmp_path, workers, kind, jobs):
    def edit(item):
        if item.number == 250:
            raise kind("952")

    files = {"old.mrc": book(id=b"b7") * 300, "new.mrc": b"earlier", "report.csv": b"earlier"}
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    old, new, report = (tmp_path / name for name in files)
    with pytest.raises(RuntimeError if kind is StopIteration else kind) as caught:
        marcgreek.convert(old, new, report=report, edit=edit, jobs=jobs)
    error = caught.value.__cause__ or caught.value
    assert error.__notes__ == [f"While editing {old}, record 250, 001 b7."]
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == files


def test_mistaken_arguments_say_what_to_give():
    with pytest.raises(marcgreek.OptionError, match="must be a function"):
        kit.Run(book(), edit="script.py")
    record = marcgreek.convert_record(book()).record
    for source in ([record], record):
        with pytest.raises(marcgreek.OptionError, match="use convert_record and writer"):
            marcgreek.convert(source, io.BytesIO())


def through_xml(record, length):
    leader = record[:24].decode()
    made = pymarc.Record(fields=pymarc.Record(record, force_utf8=True).fields)
    made.leader = pymarc.Leader((length or leader[:5]) + leader[5:])
    return pymarc.parse_xml_to_array(io.BytesIO(pymarc.record_to_xml(made)))[0]


@pytest.mark.parametrize(
    "title", ["Η ιστορία της πόλης", "Études grecques", "Plain", "Œuvres, in-8°, © 1984"]
)
@pytest.mark.parametrize("length", [None, "00000", "     "])
def test_convert_record_takes_unimarc_that_pymarc_parsed_from_xml(title, length):
    item = marcgreek.convert_record(through_xml(kit.unimarc(title.encode(), b"50"), length))
    assert (item.record["200"]["a"], item.flavour, item.findings) == (title, "unimarc", [])


def test_a_stale_length_needs_greek_text_or_the_callers_word():
    greek, latin = (through_xml(kit.unimarc(title.encode(), b"50"), "01234") for title in ("Αθήνα", "Noël"))
    assert marcgreek.convert_record(greek).record["200"]["a"] == "Αθήνα"
    with pytest.raises(marcgreek.OptionError, match="force_utf8 = True"):
        marcgreek.convert_record(latin)
    latin.force_utf8 = True
    assert marcgreek.convert_record(latin).record["200"]["a"] == "Noël"


@pytest.mark.parametrize(
    "record",
    [
        kit.unimarc(kit.bare("Η ιστορία της πόλης"), b"0105"),
        kit.unimarc(kit.bare("Η ιστορία της πόλης"), b"50"),
        kit.unimarc("Η ιστορία της πόλης".encode(), b"50"),
        kit.unimarc("Études grecques".encode(), b"50"),
        kit.unimarc("Œuvres, in-8°, © 1984".encode(), b"50"),
        kit.unimarc("(π. 1761)".encode(), b"50"),
        kit.unimarc("L’an mil".encode(), b"50"),
        kit.unimarc(b"\xc2Etudes grecques", b"0103"),
        kit.marc21(kit.bare("Η ιστορία της πόλης")),
    ],
)
def test_but_refuses_what_pymarc_misread_as_marc8(record):
    with pytest.raises(marcgreek.OptionError, match="to_unicode=False"):
        marcgreek.convert_record(pymarc.Record(record, hide_utf8_warnings=True))
