import io
import pickle

import kit
import pymarc
import pytest

import marcgreek

GOOD = kit.marc21(kit.shifted("Αθήνα"))
LOSSY = kit.marc21(kit.GREEK + b"AkCpa" + kit.ASCII, id=b"lossy")
UNIMARC = kit.unimarc(kit.bare("Αθήνα"), b"0105", ("FMT", b"BK"))


def test_the_public_surface():
    functions = "compare convert convert_record decode describe encode inspect read register_codecs writer"
    types = "Comparison Finding Inspection Item Level Reject Summary Writer"
    errors = "EncodeError InputError MarcGreekError OptionError OutputError RecordError"
    assert set(marcgreek.__all__) == set(f"{functions} {types} {errors}".split())
    assert all(callable(getattr(marcgreek, name)) for name in marcgreek.__all__)
    assert all(issubclass(getattr(marcgreek, name), marcgreek.MarcGreekError) for name in errors.split())


def test_a_finding_says_where_and_what(tmp_path):
    (tmp_path / "a.mrc").write_bytes(GOOD)
    (tmp_path / "b.mrc").write_bytes(GOOD + LOSSY)
    *_, item = marcgreek.read([tmp_path / "a.mrc", tmp_path / "b.mrc"])
    (found,) = item.findings
    assert (found.level, found.code, found.file) == ("loss", "undecodable", str(tmp_path / "b.mrc"))
    assert (found.record, found.offset, found.id, found.tag, found.subfield) == (
        2,
        len(GOOD),
        "lossy",
        "245",
        "a",
    )
    assert (found.source, found.text) == ("1b2853416b4370611b2842", "Αθ\ufffdνα")
    assert (item.raw, item.number, item.flavour, item.encoding) == (LOSSY, 2, "marc21", "marc8")


def test_read_is_lazy():
    stream = io.BytesIO(GOOD * 50_000)
    items = marcgreek.read(stream)
    assert stream.tell() == 0
    first = next(items)
    assert (first.record["245"]["a"], first.raw) == ("Αθήνα", GOOD)
    assert stream.tell() < len(GOOD) * 5000


@pytest.mark.parametrize("knows_slots", [True, False])
def test_records_are_what_pymarc_itself_would_build(monkeypatch, knows_slots):
    monkeypatch.setattr("marcgreek.api.pymarc_records._KNOWS_SLOTS", knows_slots)
    ours = marcgreek.convert_record(GOOD).record
    theirs = pymarc.Record(ours.as_marc())
    assert [field.__getstate__() for field in ours.fields] == [
        field.__getstate__() for field in theirs.fields
    ]
    assert ours.fields[-1].subfields[0].value == "Αθήνα"


def test_errors_reject_and_strict():
    run = kit.Run(GOOD + LOSSY + GOOD, errors="reject")
    assert (run.titles, run.rejects, run.codes) == (
        ["Αθήνα"] * 2,
        LOSSY,
        {"undecodable", "rejected-for-loss"},
    )
    assert (run.summary.records, run.summary.written, run.summary.rejected) == (3, 2, 1)
    assert marcgreek.convert_record(LOSSY, errors="reject").record is None
    items = marcgreek.read(io.BytesIO(GOOD + LOSSY), errors="strict")
    assert next(items).raw == GOOD
    with pytest.raises(marcgreek.RecordError, match="record 2, 001 lossy, field 245") as caught:
        next(items)
    assert pickle.loads(pickle.dumps(caught.value)).finding.code == "undecodable"
    with pytest.raises(marcgreek.RecordError):
        marcgreek.decode(b"\x1b(SC", errors="strict")


@pytest.mark.parametrize("data", [GOOD, UNIMARC])
def test_convert_record_takes_bytes_or_an_undecoded_record(data):
    undecoded = pymarc.Record(data, to_unicode=False)
    for source in (data, undecoded, marcgreek.convert_record(data).record):
        assert marcgreek.convert_record(source).record.as_marc() == kit.Run(data).output
    assert marcgreek.convert_record(undecoded).raw == undecoded.as_marc() == data


def test_convert_record_refuses_what_pymarc_has_already_misread():
    with pytest.raises(marcgreek.OptionError, match="to_unicode=False"):
        marcgreek.convert_record(pymarc.Record(GOOD))


@pytest.mark.parametrize("data", [b"", GOOD * 2])
def test_convert_record_takes_exactly_one(data):
    with pytest.raises(marcgreek.InputError, match="one record"):
        marcgreek.convert_record(data)


@pytest.mark.parametrize("name", ["marc", "marcxml", "json"])
def test_read_then_write_equals_convert(name):
    output = io.BytesIO()
    with marcgreek.writer(output, format=name) as out:
        for item in marcgreek.read(io.BytesIO(GOOD + UNIMARC)):
            before = str(item.record)
            out.write(item.record)
            assert str(item.record) == before
    assert output.getvalue() == kit.Run(GOOD + UNIMARC, format=name).output


@pytest.mark.parametrize(
    ("field", "code"),
    [
        (pymarc.Field("500", subfields=[pymarc.Subfield("a", "α" * 5000)]), "too-long"),
        (pymarc.Field("500", subfields=[pymarc.Subfield("a", "one\x1etwo")]), "unwritable-record"),
        (pymarc.Field("500", subfields=[pymarc.Subfield("α", "x")]), "unwritable-record"),
        (pymarc.Field("500", subfields=[pymarc.Subfield("a", b"x")]), "unwritable-record"),
        (pymarc.Field("LONG"), "unwritable-record"),
    ],
)
def test_the_writer_refuses_a_bad_record_and_goes_on(tmp_path, field, code):
    with marcgreek.writer(tmp_path / "out.mrc") as out:
        with pytest.raises(marcgreek.RecordError) as caught:
            out.write(pymarc.Record(fields=[field]))
        out.write(marcgreek.convert_record(GOOD).record)
    assert caught.value.finding.code == code
    assert (tmp_path / "out.mrc").read_bytes() == kit.Run(GOOD).output


def test_the_writer_leaves_nothing_after_an_error(tmp_path):
    with pytest.raises(marcgreek.OptionError, match="None"), marcgreek.writer(tmp_path / "out.mrc") as out:
        out.write(None)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "options",
    [
        {"normalize": "nfkc"},
        {"fix": ["spelling"]},
        {"format": "pdf"},
        {"jobs": 0},
        {"split": 2},
        {"encodng": "x"},
        {"report": "a.txt"},
    ],
)
def test_bad_options(options):
    with pytest.raises(marcgreek.OptionError):
        marcgreek.convert(io.BytesIO(GOOD), io.BytesIO(), **options)


@pytest.mark.parametrize(
    ("source", "target"),
    [(GOOD, io.BytesIO()), (io.StringIO("x"), io.BytesIO()), (io.BytesIO(GOOD), io.StringIO())],
)
def test_files_must_be_binary(source, target):
    with pytest.raises(marcgreek.OptionError, match="binary"):
        marcgreek.convert(source, target)


def test_the_library_never_prints(capfd):
    assert kit.Run(LOSSY + GOOD[:50]).summary.needs_review
    assert capfd.readouterr() == ("", "")
