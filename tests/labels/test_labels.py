import kit
import pytest


def test_marc21_labels():
    links = [b"245-01/(S", b"245-01/(2/r", b"245-01/$1", b"245-01/Grek", b"245-01/r", b"245-01/(S=x"]
    record = kit.marc21(
        b"x", ("066", b"  \x1fc(S"), *(("880", b"10\x1f6" + link + b"\x1fa/(S") for link in links)
    )
    run = kit.Run(record)
    ((leader, fields),) = run.records
    kept = ["245-01", "245-01//r", "245-01", "245-01/Grek", "245-01/r", "245-01/(S=x"]
    assert fields[3:] == [("880", f"10\x1f6{link}\x1fa/(S") for link in kept]
    assert (leader[9], leader[20:], run.findings) == ("a", "4500", [])


@pytest.mark.parametrize(
    ("record_type", "before", "after"),
    [
        (b"a", b"19990314d1984    k  y0grey", b"ga"),
        (b"x", b"19990314agrey", b"ga0"),
        (b"y", b"19990314agrey", b"ga"),
        (b"x", b"19990314grey", b"ga0"),
        (b"a", b"19990314grey", b"ga0"),
    ],
    ids=["bibliographic", "authority", "older authority", "holdings x", "holdings a"],
)
def test_unimarc_labels(record_type, before, after):
    leader = b"00000n" + record_type + b"  b2200000   450 "
    fields = [
        ("100", b"  \x1fa" + before + b"0105    " + after),
        ("200", b" 1\x1fa" + kit.bare("Β")),
        ("066", b"  \x1fax"),
    ]
    run = kit.Run(kit.build(fields, leader))
    ((written_leader, written),) = run.records
    assert written[0][1] == f"  \x1fa{before.decode()}50      {after.decode()}"
    assert written[1:] == [("200", " 1\x1faΒ"), ("066", "  \x1fax")]
    assert (written_leader[9], written_leader[20:], run.findings) == ("b", "450 ", [])
    assert kit.Run(run.output).output == run.output


def test_a_unimarc_100_cut_short_is_padded():
    record = kit.build([("100", b"  \x1fa19990314d1984    k  y0grey01\x1f9x")], kit.UNIMARC_LEADER)
    assert kit.Run(record).records[0][1] == [("100", "  \x1fa19990314d1984    k  y0grey50      \x1f9x")]


@pytest.mark.parametrize(("typed", "kept"), [(b"\xc2", "\ufffd"), ("ο".encode(), "ο")])
def test_a_wide_character_in_100_does_not_move_the_label(typed, kept):
    tag, data = kit.coded_100(b"0103")
    run = kit.Run(kit.build([(tag, data.replace(b"y0", b"y" + typed))], kit.UNIMARC_LEADER))
    assert run.records[0][1] == [("100", f"  \x1fa19990314d1984    k  y{kept}grey50      ga")]
    assert kit.Run(run.output).output == run.output


def test_unimarc_without_100_says_so():
    run = kit.Run(kit.build([("200", b"1 \x1fax")], kit.UNIMARC_LEADER))
    assert (run.records[0][0][9], run.codes) == (" ", {"no-charset-label"})


@pytest.mark.parametrize(
    ("author", "flavour"),
    [
        ("Papadiamantis-Moraitidis, Alexandros Adamantiou", "unimarc"),
        ("Papadiamantis-Moraitidis, Alexandros Adamantiou", "auto"),
        ("19841984 (A musical group with a very long name)", "auto"),
    ],
)
def test_an_author_is_never_edited(author, flavour):
    record = kit.marc21(b"x", ("100", b"1 \x1fa" + author.encode()), leader=kit.UNIMARC_LEADER)
    assert kit.Run(record, flavour=flavour).records[0][1][-1][1] == f"1 \x1fa{author}"


def test_flavour_is_told_for_each_record():
    with_marc21_leader = kit.unimarc(b"x", b"0103", leader=kit.MARC21_LEADER)
    run = kit.Run(kit.marc21(b"x") + kit.unimarc(b"x", b"0103") + with_marc21_leader)
    assert [leader[9] for leader, _ in run.records] == ["a", " ", " "]
    assert run.summary.flavours == {"marc21": 1, "unimarc": 2}


@pytest.mark.parametrize("count", [1, 200])
@pytest.mark.parametrize("record_type", "xyz")
def test_a_unimarc_authority_leader_ends_in_two_blanks(record_type, count):
    fields = [("100", b"  \x1fa19990314agrey0105    ga0"), ("200", b" 1\x1fa" + kit.bare("Σεφέρης"))]
    run = kit.Run(kit.build(fields, b"00000n%b   2200000   45  " % record_type.encode()) * count)
    assert ({leader[20:] for leader, _ in run.records}, run.findings) == ({"45  "}, [])


@pytest.mark.parametrize(
    ("record", "ending"),
    [
        (
            kit.build([("008", kit.FIXED_008), ("100", b"1 \x1faSeferis")], b"00000nz   2200000n  45  "),
            "4500",
        ),
        (kit.unimarc(b"x", b"0105", leader=b"00000nam0 2200000   45  "), "450 "),
    ],
    ids=["MARC 21 authority", "UNIMARC bibliographic"],
)
def test_no_other_leader_does(record, ending):
    run = kit.Run(record)
    assert (run.records[0][0][20:], [found["code"] for found in run.findings]) == (ending, ["wrong-leader"])


@pytest.mark.parametrize("mark", ["\u200f", "\u200e", "\u202b"])
def test_a_direction_mark_does_not_save_the_script_code(mark):
    link = "880", f"10\x1f6245-01/(2/r{mark}\x1fax".encode()
    run = kit.Run(kit.marc21(b"x", link, leader=kit.UTF8_LEADER))
    assert run.records[0][1][-1] == ("880", f"10\x1f6245-01//r{mark}\x1fax")


@pytest.mark.parametrize(
    ("text", "is_kept"),
    [
        ("c(S", False),
        ("a(B\x1fb)!E", False),
        ("cGrek", False),
        ("c", False),
        ("aRome", True),
        ("cIn print", True),
    ],
)
def test_066_goes_only_if_it_names_character_sets(text, is_kept):
    ((_, fields),) = kit.Run(kit.marc21(b"x", ("066", b"  \x1f" + text.encode()))).records
    assert (("066", f"  \x1f{text}") in fields) == is_kept
