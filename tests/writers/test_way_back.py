"""--to marc8 and --to iso5428. Expected bytes are from the code tables, or from tests/kit.py."""

import csv
import io
import re
import unicodedata

import exported
import kit
import other_encoders
import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tools import perl, require, run, works

import marcgreek

TARGETS = ["marc8", "iso5428"]
GREEK = [
    "Η Αθήνα του Μαΐου, 1984",
    "Ἡ ᾠδὴ τῷ θεῷ τῶν Ἑλλήνων καὶ ὁ ῥήτωρ",
    "ΧΡΟΝΙΚΑ ΤΩΝ ΑΓΡΩΝ [ΚΑΤΩ ΧΩΡΑ]",
    "Τόμος Βʹ· έτος ͵αωκαʹ, «Τι είναι;» (σ. 12-15)",
    'Το "ελάχιστο" της “Νέας Εστίας” & Co.',
]
OTHER_SCRIPTS = ["Façade, Müller, Łódź, Việt", "Война и мир, ёж", "שלום עולם", "كتاب", "中文 かな", "H₂O m²"]


def utf8(title, *more):
    return kit.marc21(title.encode(), *more, leader=kit.UTF8_LEADER)


def dump(titles):
    return b"".join(map(utf8, titles))


def raw_records(data):
    """Check the lengths and the directory, and return (leader, {tag: bytes}) pairs."""
    records = []
    for record in data.split(b"\x1d")[:-1]:
        head, *values = record.split(b"\x1e")[:-1]
        tags = [head[start : start + 3].decode() for start in range(24, len(head), 12)]
        fields = list(zip(tags, values, strict=True))
        assert kit.build(fields, head[:24]) == record + b"\x1d"
        records.append((head[:24], dict(fields)))
    return records


def fields_written(record, to, **options):
    ((_, fields),) = raw_records(kit.Run(record, to=to, **options).output)
    return fields


def title_written(text, to, **options):
    return fields_written(utf8(text), to, **options)["245"][4:]


@pytest.mark.parametrize("form", ["NFC", "NFD"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("αβγ", b"\x1b(Sabd\x1b(B"),
        ("Αθήνα, 1984", b'\x1b(SAk"jpa\x1b(B, 1984'),
        ("ΐ ᾧ", b"\x1b(S#\"l &$'}\x1b(B"),
        ("Β\u0374 α\u0387", b"\x1b(SB4\x1b(B \x1b(Sa;\x1b(B"),
        ("la col·lecció", b"la col\xa8lecci\xe2o"),
        ("ᾱ", b"\x1b(S\xe5a\x1b(B"),
        ("é ł ớ ệ", b"\xe2e \xb1 \xe2\xbc \xf2\xe3e"),
        ("t\u0361s t\ufe20s\ufe21", b"\xebt\xecs \xebt\xecs"),
        ("йё", b"\x1b(NJ\x1b(QD\x1b(B"),
        ("אב", b"\x1b(2`a\x1b(B"),
        ("كتب", b"\x1b(3cJH\x1b(B"),
        ("中", b"\x1b$1!04\x1b(B"),
        ("Việt ấ ǘ", b"Vi\xf2\xe3et \xe3\xe2a \xe8\xe2u"),  # as MARC::Charset 1.35 writes them
        ("H₂O", b"H\x1bb2\x1bsO"),
        ("\x98Ο \x9cA\u200d", b"\x88\x1b(SR\x1b(B \x89A\x8d"),
        ("απ’ 😀", b"\x1b(Sas\x1b(B&#x2019; &#x1F600;"),
        ("&#x0391; & &amp;", b"&#x0026;#x0391; & &amp;"),
    ],
)
def test_marc8_bytes(text, expected, form):
    assert title_written(unicodedata.normalize(form, text), "marc8", normalize="none") == expected


PIECES = [
    "αβγεηιορστυχψωςΑΒΕΗΟΧΩάέήώΐϊἀἁᾳῳῃᾷὧῥϐϛϝϟϠ",
    "abcetIV 0123456789 .,;:[]()\"'!%&$#?-",
    "«»“”\u0374\u0375\u0387\u037e΄᾽’῾¨ ",
    "éüçłøß©ơếệḗǘ\u0301\u0308\u0342\u0313\u0345\u0304\u0323\u0361\u0303",
    "йжЯёђשלוםָּعربيَپ中文한かが\u3000😀\U000212c4²₂\x98\x9c\u200d\xa0",
    ["&#x0041;", "&#x", "&#x41;", "&#X3B1;", "&amp;", "t\u0361s", "ΧΑΡΩ", "της"],
]
# Controls are taken out on the way in, and the two halves of a ligature come back as one mark.
ANY_CHARACTER = st.characters(exclude_categories=["Cc", "Cs"], exclude_characters="\ufffe\uffff\ufe20\ufe22")
TEXT = st.lists(st.one_of(*map(st.sampled_from, PIECES), ANY_CHARACTER), min_size=1, max_size=12).map("".join)
VALID_MARC8 = re.compile(
    rb"(?:[ -~\x88\x89\x8d\x8e\xa1-\xfe]|\x1b\)E|\x1b[bp][(-9 ]+\x1bs"
    rb"|(?:\x1b(?:\([SNQ234]|\$1|\)E)[ -~\xe0-\xfe]*)+\x1b\(B|\x1b\(B)*"
)


@given(st.lists(TEXT, min_size=1, max_size=20))
def test_any_text_is_valid_marc8_and_comes_back(titles):
    written = kit.Run(dump(titles), to="marc8").output
    assert all(VALID_MARC8.fullmatch(fields["245"][4:]) for _, fields in raw_records(written))
    assert kit.Run(written).titles == [kit.nfc(title) for title in titles]


@pytest.mark.parametrize("count", [1, 400], ids=["reference", "kernel"])
@pytest.mark.parametrize(
    "text",
    [*GREEK, *OTHER_SCRIPTS, '"ελα', "«“»", "ΧΑθήναΩ", "ἐν τῇ ζώᾳ", "ϛϝε Οϟ", "ͺα ΄Α", "©ł", "Ø", "α \u0301"],
)
def test_valid_marc8_that_could_pass_for_something_else_reads_back_with_no_finding(text, count):
    back = kit.Run(kit.Run(dump([text] * count), to="marc8").output)
    assert (set(back.titles), back.codes) == ({kit.nfc(text)}, set())


@pytest.mark.parametrize("text", [*GREEK, *OTHER_SCRIPTS, "απ’ εδώ 😀", "\x88Le \x89café"])
def test_unimarc_comes_back_from_marc8(text):
    record = kit.unimarc(text.encode(), b"50")
    back = kit.Run(kit.Run(record, to="marc8").output)
    assert (back.output, back.codes) == (kit.Run(record).output, set())


def test_text_like_a_reference_comes_back_with_no_finding():
    back = kit.Run(kit.Run(utf8("Γράψτε &#x0391; για το Α"), to="marc8").output)
    assert (back.title, back.codes) == ("Γράψτε &#x0391; για το Α", set())


def test_a_subfield_code_is_never_encoded():
    record = utf8("α\x1f&#x0041;\x1fe\u0301")
    assert kit.Run(kit.Run(record, to="marc8").output).output == record


LETTER = st.sampled_from([*"βϐγδζθκλμνξπρσςτφχψΒΓΔΧΩϛϠ", *"αεηιουωΑΆάέΐϋὰῶἀἁἄὧᾳᾷᾠῇῥἩ"])
WORD = st.lists(LETTER, min_size=1, max_size=8).map("".join)
BETWEEN = st.sampled_from([" ", ", ", "· ", "ʹ ", " ͵", " «", "» ", " “", "” ", " 1821 ", " and ", "; "])
SENTENCE = st.lists(st.tuples(WORD, BETWEEN).map("".join), min_size=1, max_size=6).map("".join)


@given(SENTENCE, st.sampled_from(["before", "after"]))
def test_bare_iso5428_comes_back_as_the_same_bytes(text, iota):
    title = kit.bare(text, iota_after=iota == "after")
    for record in (kit.marc21(title), kit.unimarc(title, b"0105")):
        unicode = kit.Run(record, encoding="iso5428", iota=iota).output
        assert kit.Run(unicode, to="iso5428", iota=iota).output == record


def test_the_greek_question_mark_needs_normalize_none():
    record = kit.unimarc(kit.bare("Τι είναι") + b"\xbf", b"0105")
    assert kit.Run(kit.Run(record, normalize="none").output, to="iso5428", normalize="none").output == record
    assert fields_written(record, "iso5428")["200"].endswith(b";")


@pytest.mark.parametrize(
    ("to", "iota", "expected"),
    [
        ("iso5428", "auto", b"\xf8\xa4\xa7\xfd"),
        ("iso5428", "before", b"\xf8\xa4\xa7\xfd"),
        ("iso5428", "after", b"\xf8\xa4\xfd\xa7"),
        ("marc8", "after", b"\x1b(Sx$'}\x1b(B"),
    ],
)
def test_iota(to, iota, expected):
    assert title_written("τῷ", to, iota=iota) == expected


def test_non_sorting_marks_and_spacing_accents_in_iso5428():
    assert title_written("\x98Ο \x9cΑ΄ \x88", "iso5428") == b"\x88\xd2 \x89\xc1\xa2 \x88"


def by_yaz(titles):
    require(works("yaz-marcdump", "-V"), "yaz")
    return other_encoders.yaz_titles(b"".join(map(kit.marc21, titles)), "marc8", "utf-8")


def by_marc_charset(titles):
    script = "binmode STDOUT, ':utf8'; chomp, print marc8_to_utf8($_) while <STDIN>"
    command = perl("MARC::Charset"), "-MMARC::Charset=marc8_to_utf8", "-le", script
    return run(*command, input=b"\n".join(titles)).splitlines()


def assert_read_by(reader, lines):
    titles = [fields["245"][4:] for _, fields in raw_records(kit.Run(dump(lines), to="marc8").output)]
    # Neither expands references.
    read = [
        re.sub(r"&#x(\w+);", lambda match: chr(int(match[1], 16)), each.decode()) for each in reader(titles)
    ]
    assert list(map(kit.nfc, read)) == list(map(kit.nfc, lines))


@pytest.mark.parametrize("reader", [by_yaz, by_marc_charset])
def test_other_programs_read_our_marc8(reader):
    assert_read_by(reader, [*GREEK, *OTHER_SCRIPTS, '"ελα', "«“»", "ζώᾳ", "©ł", "απ’ ᾱ", "α中я²β", "\ue8b1"])


@pytest.mark.parametrize("reader", [by_yaz, by_marc_charset])
@pytest.mark.parametrize("name", ["monotonic", "polytonic", "capitals"])
def test_other_programs_read_our_marc8_of_real_text(shared, reader, name):
    assert_read_by(reader, (shared / "text" / f"{name}.txt").read_text("utf-8").splitlines())


def test_real_records_come_back_from_marc8(shared):
    files = [path for path in sorted((shared / "records").iterdir()) if path.suffix != ".txt"]
    assert files
    for path in files:
        written = kit.Run(path.read_bytes(), to="marc8").output
        assert kit.Run(written).output == kit.Run(path.read_bytes()).output, path.name


@pytest.mark.parametrize(
    ("before", "after", "text"),
    [
        ("245-01\N{LEFT-TO-RIGHT MARK}", b"245-01/(S&#x200E;", "Αθήνα"),
        ("245-01/(S\N{LEFT-TO-RIGHT MARK}", b"245-01/(S&#x200E;", "Αθήνα"),
        ("245-01//r\N{RIGHT-TO-LEFT MARK}", b"245-01/(2/r&#x200F;", "שלום"),
        ("245-01/(2/r\N{RIGHT-TO-LEFT MARK}", b"245-01/(2/r&#x200F;", "שלום"),
    ],
)
def test_a_linkage_that_ends_in_a_direction_mark_has_its_script_code(before, after, text):
    data = kit.marc21(b"Title", ("880", f"10\x1f6{before}\x1fa{text}".encode()), leader=kit.UTF8_LEADER)
    assert b"\x1f6%b\x1fa" % after in kit.Run(data, to="marc8").output


def test_marc21_labels():
    linked = [
        ("880", f"10\x1f6245-0{number}{rest}\x1fa{text}".encode())
        for number, (rest, text) in enumerate(
            [("", "1. The Αθήνα"), ("//r", "שלום"), ("", "中"), ("", "Café"), ("/Grek", "α"), ("", "ქართული")]
        )
    ]
    record = utf8("ёж", ("066", b"  \x1fc(3"), *linked)
    written = kit.Run(record, to="marc8").output
    ((leader, fields),) = raw_records(written)
    assert (leader[9:10], list(fields)) == (b" ", ["001", "008", "066", "245", "880"])
    assert fields["066"] == b"  \x1fc(S\x1fc(N\x1fc(Q\x1fc(2\x1fc$1"
    assert re.findall(rb"245-0\d([^\x1f]*)", written) == [b"/(S", b"/(2/r", b"/$1", b"/(B", b"/Grek", b""]
    assert kit.Run(written).output == kit.Run(record).output


@pytest.mark.parametrize(("to", "text"), [("marc8", "Café²"), ("iso5428", "Αθήνα")])
def test_no_066_without_another_set_to_name(to, text):
    ((leader, fields),) = raw_records(kit.Run(utf8(text, ("066", b"  \x1fc(S")), to=to).output)
    assert (leader[9:10], "066" in fields) == (b" ", False)


@pytest.mark.parametrize(("to", "sets"), [("iso5428", b"0105    "), ("marc8", b"01      ")])
@pytest.mark.parametrize(
    ("leader", "coded"),
    [
        (kit.UNIMARC_LEADER, b"19990314d1984    k  y0grey%bga"),
        (b"00000nx  j2200000   45  ", b"19990314agrey%bga0"),
        (b"00000nx   2200000   450 ", b"19990314grey%bga0"),
    ],
    ids=["bibliographic", "authority", "holdings"],
)
def test_unimarc_labels(to, sets, leader, coded):
    coded = b"  \x1fa" + coded
    record = kit.build(
        [("001", b"id"), ("100", coded % b"50      "), ("200", "1 \x1faΑθήνα".encode())], leader
    )
    written = kit.Run(record, to=to).output
    ((new_leader, fields),) = raw_records(written)
    assert (new_leader[5:12], list(fields), fields["100"]) == (
        leader[5:12],
        ["001", "100", "200"],
        coded % sets,
    )
    assert kit.Run(written).output == record


@pytest.mark.parametrize(
    ("to", "title", "count", "expected"),
    [
        ("marc8", "Ἡ πόλις", 2, 3),
        ("marc8", "Η πόλη", 2, 2),
        ("marc8", unicodedata.normalize("NFD", "Ἡ πόλις"), 3, 3),
        ("marc8", "Ένας κόσμος", 5, 6),
        ("marc8", "Τ’ αστέρια", 3, 3),
        ("iso5428", "Τὸ ἅγιον", 3, 4),
        ("iso5428", "Él pueblo", 3, 3),
    ],
)
def test_nonfiling_counts_the_characters_as_written(to, title, count, expected):
    record = kit.build([("245", f"1{count}\x1fa{title}".encode())], kit.UTF8_LEADER)
    fixed = kit.Run(record, to=to, fix="nonfiling")
    assert raw_records(fixed.output)[0][1]["245"][:2] == b"1%d" % expected
    assert ("fix-nonfiling" in fixed.codes) == (count != expected)
    assert kit.Run(fixed.output, to=to, fix="nonfiling").output == fixed.output
    assert fields_written(record, to)["245"][:2] == b"1%d" % count


LOSSY = dump(["Αθήνα", "Το café του ΄Αρη", "Σπάρτη"])


def test_what_iso5428_lacks_is_a_loss():
    replaced = kit.Run(LOSSY, to="iso5428")
    assert raw_records(replaced.output)[1][1]["245"][4:] == kit.bare("Το caf? του ?Αρη")
    (loss,) = replaced.findings
    assert [loss[key] for key in ("code", "level", "record", "tag")] == ["unencodable", "loss", 2, "245"]
    assert "é (U+00E9), ΄ (U+0384)" in loss["message"]
    rejected = kit.Run(LOSSY, to="iso5428", errors="reject")
    assert (rejected.summary.written, rejected.rejects) == (2, utf8("Το café του ΄Αρη"))
    with pytest.raises(marcgreek.RecordError, match="U\\+00E9"):
        kit.Run(LOSSY, to="iso5428", errors="strict")


def test_a_correction_settles_a_loss(tmp_path):
    report = tmp_path / "review.csv"
    marcgreek.convert(io.BytesIO(LOSSY), io.BytesIO(), to="iso5428", report=report)
    (row,) = csv.DictReader(report.read_text("utf-8-sig").splitlines())
    with report.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([row, (row | {"correction": "Το καφέ του Άρη"}).values()])
    corrected = kit.Run(LOSSY, to="iso5428", corrections=report)
    assert raw_records(corrected.output)[1][1]["245"][4:] == kit.bare("Το καφέ του Άρη")
    assert not corrected.summary.needs_review


@pytest.mark.parametrize("to", TARGETS)
def test_fixed_positions_do_not_move(to):
    fixed = kit.FIXED_008.decode().replace("gr ", "ώρ ")
    result = kit.Run(kit.build([("008", fixed.encode()), ("245", b"10\x1faA")], kit.UTF8_LEADER), to=to)
    assert (len(raw_records(result.output)[0][1]["008"]), result.codes) == (40, {"unencodable"})


def test_sizes_are_those_of_the_encoded_record():
    grows, shrinks = utf8("α, " * 1500), [("245", ("10\x1fa" + "και " * 2000).encode())]
    result = kit.Run(grows + utf8("α"), to="marc8")
    assert (result.codes, result.rejects, result.summary.written) == ({"too-long"}, grows, 1)
    many = utf8("α", *[("500", ("  \x1fa" + "α, " * 1000).encode())] * 12)
    assert kit.Run(many, to="marc8").rejects == many
    too_long_in_utf8 = exported.json_lines([(kit.UTF8_LEADER, shrinks)])
    assert [kit.Run(too_long_in_utf8, to=to).summary.written for to in ["utf-8", *TARGETS]] == [0, 1, 1]


@pytest.mark.parametrize(
    ("to", "output"),
    [("marc8", "new.xml"), ("iso5428", "new.json"), ("marc8", "new.mrk"), ("iso5428", "new --format jsonl")],
)
def test_only_iso2709_can_be_in_a_legacy_encoding(cli, tmp_path, samples, to, output):
    result = cli("convert", samples / "bare_8bit.mrc", "--to", to, "-o", *output.split())
    assert (result.returncode, b"ISO 2709" in result.stderr, list(tmp_path.iterdir())) == (2, True, [])


def as_xml(records):
    output = io.BytesIO()
    marcgreek.convert(io.BytesIO(exported.iso(records)), output, format="marcxml")
    return output.getvalue()


@pytest.mark.parametrize(
    ("export", "encoding"),
    [
        *((exported.iso, encoding) for encoding in [*kit.GREEK_ENCODINGS, "escaped"]),
        *((export, "utf-8") for export in (as_xml, exported.mrk, exported.aleph, exported.json_array)),
    ],
)
def test_any_input(export, encoding):
    data = export(exported.books(encoding))
    assert kit.Run(data, to="iso5428").output == exported.iso(exported.books("iso5428"))
    titles = [fields["245"] for _, fields in raw_records(kit.Run(data, to="marc8").output)]
    assert titles == [b"10\x1fa" + kit.shifted(title) for title in exported.TITLES]


@pytest.mark.parametrize(("to", "titles"), [("marc8", GREEK + OTHER_SCRIPTS), ("iso5428", GREEK)])
def test_jobs_and_a_second_conversion_change_nothing(to, titles):
    data = b"".join(utf8(title) + kit.unimarc(title.encode(), b"50") for title in titles) * 200
    first = kit.Run(data, to=to)
    assert (first.codes, kit.Run(data, to=to, jobs=2).output) == (set(), first.output)
    assert kit.Run(first.output, to=to).output == first.output


def by_writer(data, **options):
    output = io.BytesIO()
    with marcgreek.writer(output, **options) as writer:
        for item in marcgreek.read(io.BytesIO(data)):
            before = item.record.as_marc()
            writer.write(item.record)
            assert item.record.as_marc() == before
    return output.getvalue()


@pytest.mark.parametrize("options", [{"to": "marc8"}, {"to": "iso5428"}, {"to": "iso5428", "iota": "after"}])
def test_writer_writes_what_convert_does(options):
    data = dump(GREEK) + kit.unimarc(GREEK[1].encode(), b"50")
    assert by_writer(data, **options) == kit.Run(data, **options).output


def test_writer_raises_on_a_loss_unless_told_to_replace():
    with pytest.raises(marcgreek.RecordError, match="U\\+00E9"):
        by_writer(LOSSY, to="iso5428")
    assert by_writer(LOSSY, to="iso5428", errors="replace") == kit.Run(LOSSY, to="iso5428").output


def test_writer_goes_on_after_a_record_that_is_too_long():
    output = io.BytesIO()
    long, short = pymarc.MARCReader(dump(["α, " * 1500, "α"]))
    with marcgreek.writer(output, to="marc8") as writer:
        with pytest.raises(marcgreek.RecordError, match="ISO 2709"):
            writer.write(long)
        writer.write(short)
    assert len(raw_records(output.getvalue())) == 1


@pytest.mark.parametrize("options", [{"to": "marc8", "format": "marcxml"}, {"to": "cp1253"}])
def test_writer_refuses_what_cannot_be_written(options):
    with pytest.raises(marcgreek.OptionError):
        by_writer(b"", **options)
