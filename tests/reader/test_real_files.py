"""Other people's records. These skip without ../shared; each behaviour is tested on ours too."""

import kit
import pytest

import marcgreek


@pytest.fixture
def run(shared):
    return lambda name, **options: kit.Run((shared / "records" / name).read_bytes(), **options)


def normalised(data):
    return [[(tag, kit.nfc(text)) for tag, text in fields] for _, fields in kit.parse(data)]


def test_all_of_ansel(shared, run):
    twin = (shared / "records" / "brkrtest_UTF8.mrc").read_bytes()
    result = run("brkrtest.mrc")
    assert (normalised(result.output), result.findings) == (normalised(twin), [])


def test_eacc_arabic_and_hebrew(shared):
    legacy = (shared / "records" / "test_marc8.txt").read_bytes().splitlines()
    right = (shared / "records" / "test_utf8.txt").read_bytes().splitlines()
    assert [marcgreek.decode(line) for line in legacy] == [kit.nfc(line.decode()) for line in right]


def test_one_record_three_ways(shared, run):
    third = (shared / "records" / "greekmissingcharsetchange.mrc").read_bytes().split(b"\x1d")[2] + b"\x1d"
    right = [text.replace("/(S", "") for tag, text in normalised(third)[0] if tag == "880"]
    records = run("greekmissingcharsetchange.mrc").records
    assert [[text for tag, text in fields if tag == "880"] for _, fields in records] == [right] * 3


def test_advance_greek(run):
    result = run("unius.mrc")
    assert dict(result.records[0][1])["300"].startswith("  \x1favii, 532 σ.")
    assert not result.summary.needs_review


@pytest.mark.parametrize(
    ("name", "written", "encodings", "to_review"),
    [
        ("uva_001_2000.mrc", 2000, {"marc8", "ascii"}, set()),
        ("bibliographiq_unimarc_iso5426.not", 258, {"iso5426"}, set()),
        (
            "diac_from_oclc.mrc",
            8,
            {"marc8"},
            {"undecodable", "greek-by-symbol-escape", "marks-after-letters", "unexpanded-reference"},
        ),
        ("dollar_subfields.mrc", 2, {"utf-8"}, set()),
        ("short.bnr.1993.mrc", 10, {"utf-8"}, {"double-encoded"}),
        ("1251.dat", 6, {"cp1251"}, {"unknown-encoding"}),
        ("incomplete_esc_seq.mrc", 1, {"marc8"}, {"bad-escape", "undecodable"}),
        ("bad_marc8_escape.dat", 1, {"marc8"}, {"bad-escape"}),
        ("bad_too_long_plus_2.mrc", 2, {"marc8", "ascii"}, {"too-long"}),
        ("bad_leaders_10_11.mrc", 1, {"marc8"}, set()),
        ("unordered-directory-entries.mrc", 1, {"ascii"}, set()),
        ("000-line-seperated.mrc", 20, {"utf-8", "ascii"}, set()),
        ("lesabndioeinas00sche_meta.mrc", 1, {"utf-8"}, {"double-encoded"}),
        ("OCLC_814388508.xml", 1, {"utf-8"}, set()),
    ],
)
def test_what_each_file_comes_to(run, name, written, encodings, to_review):
    result = run(name)
    assert (len(result.records), set(result.summary.encodings)) == (written, encodings)
    assert {found["code"] for found in result.findings if found["level"] != "repair"} == to_review
    assert kit.Run(result.output).output == result.output


def test_marcxml_takes_the_record_that_is_too_long(run):
    assert run("bad_too_long_plus_2.mrc", format="marcxml").summary.written == 3


def test_cds_isis_is_read_whole(run, shared):
    result = run("cds.iso")
    data, field_counts = (shared / "records" / "cds.iso").read_bytes().translate(None, b"\r\n"), []
    while data:
        field_counts.append((int(data[12:17]) - 25) // 12)
        data = data[int(data[:5]) :]
    assert ([len(fields) for _, fields in result.records], result.findings) == (field_counts, [])
