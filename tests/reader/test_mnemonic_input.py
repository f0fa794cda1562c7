import kit
import pytest
from exported import TITLES, book, books, iso, mrk

RIGHT = kit.Run(iso(books())).output
GREEK = TITLES[0]


def places(run):
    return [(found["code"], found["record"], found["line"]) for found in run.findings]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Caf{acute}e cr{grave}eme", "Café crème"),
        ("Caf{eacute} {Ccaron}ech", "Café Čech"),
        ("{Lstrok}{acute}od{acute}z", "Łódź"),
        ("Vi{dotb}{circ}et Nam", "Việt Nam"),
        ("{llig}t{rlig}sar", "t\u0361sar"),
        ("{copy}1999, {pound}5", "©1999, £5"),
        ("{dollar}5 {lcub}acute{rcub} {bsol} \\ {24}", "$5 {acute} \\ \\ $"),
    ],
)
@pytest.mark.parametrize("leader", [kit.MARC21_LEADER, kit.UTF8_LEADER])
@pytest.mark.parametrize("beside", [None, "utf-8", "cp1253", "iso5428"])
def test_a_mnemonic_means_the_same_beside_any_greek(typed, meant, leader, beside):
    greek = kit.ENCODERS[beside](GREEK + " ") if beside else b""
    run = kit.Run(mrk([book(greek + typed.encode(), leader=leader)]))
    assert (run.title, run.findings) == ((GREEK + " " if beside else "") + meant, [])


def test_a_latin_record_in_a_greek_code_page():
    run = kit.Run(mrk([*books("cp1253"), book(b"Caf{acute}e")]), encoding="cp1253")
    assert run.titles == [*TITLES, "Café"]


@pytest.mark.parametrize(
    "typed",
    [b'{esc}(SAk"jpa{esc}(B', b'{1B}(SAk"jpa{esc}{latin}', b"{esc})S{C1}{rlig}{Ostrok}{ring}{dblunder}"],
)
def test_escapes(typed):
    assert kit.Run(mrk([book(typed)])).title == ("Αθήνα" if b"jpa" in typed else "Αιήρ")


@pytest.mark.parametrize("encoding", ["cp1253", "iso5428", "utf-8"])
def test_greek_that_an_editor_took_for_marc8(encoding):
    names = {0xE1: b"{grave}", 0xE2: b"{acute}", 0xE9: b"{caron}", 0xEF: b"{candra}", 0xB1: b"{lstrok}"}
    data = b"".join(
        names.get(byte, b"{%02X}" % byte) if byte > 127 else bytes([byte]) for byte in mrk(books(encoding))
    )
    assert kit.Run(data).output == RIGHT


def test_characters_that_marc8_lacks():
    typed = b"{laquo}Stra{szlig}e{raquo} {agr} {ZHcy}{ucy}{kcy} {acute}e"
    assert kit.Run(mrk([book(typed)])).title == "«Straße» α Жук é"
    run = kit.Run(mrk([book(GREEK.encode("cp1253") + b" {frac12}")]))
    assert (run.title, run.codes) == (GREEK + " {frac12}", {"uncertain-text"})


def test_an_unknown_mnemonic_stays_with_a_doubt():
    run = kit.Run(mrk([book(b"{nosuch} {x} {two words}")]))
    assert (run.title, places(run)) == ("{nosuch} {x} {two words}", [("unknown-mnemonic", 1, 4)] * 2)


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data.replace(b"\n\n", b"\n"),
        lambda data: data.replace(b"\n", b"\n\n"),
        lambda data: data.replace(b"\n\n", b"\n \t\n\n"),
        lambda data: data.replace(b"=LDR", b"=000"),
        lambda data: data.replace(b"\n=", b"\n  ="),
        lambda data: data.replace(b"nam  22", b"nam\\\\22"),
        lambda data: b"\n\n".join(
            b"\n".join([*map(part.split(b"\n").__getitem__, (1, 0, 2, 3))])
            for part in data.strip().split(b"\n\n")
        ),
    ],
    ids=[
        "no blank lines",
        "double spaced",
        "blanks in blank lines",
        "000",
        "indented",
        "backslashes",
        "001 first",
    ],
)
def test_layouts(change):
    run = kit.Run(change(mrk(books())))
    assert (run.output, run.findings) == (RIGHT, [])


@pytest.mark.parametrize("typed", [b"=245 10", b"=245\t10", b"=24510"])
def test_careless_spacing_is_a_repair(typed):
    run = kit.Run(mrk(books()).replace(b"=245  10", typed, 1))
    assert (run.output, places(run)) == (RIGHT, [("malformed-text", 1, 4)])


def test_careless_spacing_in_every_record_is_said_once():
    run = kit.Run(mrk(books()).replace(b"=245  ", b"=245 "))
    assert (run.output, run.findings, len(run.summary.notes)) == (RIGHT, [], 1)


def test_raw_braces_in_a_greek_run_are_letters():
    run = kit.Run(mrk([book(kit.shifted("Η χρωστική"))]))
    assert (run.title, run.findings) == ("Η χρωστική", [])


def test_blank_signs():
    lines = b"=LDR  %b\n=001  a$b\n=FMT  BK\n=010  %b$a%b85\n=500  %b$aC:/x\n"
    for blanks, spaces in ((b"\\\\", b"\\\\"), (b"//", b"  "), (b"  ", b"  ")):
        ((_, fields),) = kit.Run(lines % (kit.UTF8_LEADER, blanks, spaces, blanks)).records
        assert fields == [("001", "a$b"), ("FMT", "BK"), ("010", "  \x1fa  85"), ("500", "  \x1faC:/x")]


@pytest.mark.parametrize("line", range(15))
def test_a_stray_line_is_a_loss_and_changes_no_record(line):
    lines = mrk(books()).splitlines(keepends=True)
    run = kit.Run(b"".join([*lines[:line], b"oops\n", *lines[line:]]))
    assert run.output == RIGHT
    assert [(found["code"], found["line"], found["text"]) for found in run.findings] == [
        ("unlisted-data", line + 1, "oops")
    ]


def test_a_wrapped_line_is_joined_with_a_doubt():
    run = kit.Run(mrk([book(b"word " * 13 + b"last\nnext\n\x1fbmore")]))
    assert (run.title, run.codes) == ("word " * 13 + "last next\x1fbmore", {"uncertain-text"})


@pytest.mark.parametrize(("gap", "leader"), [(b"\n\n", b""), (b"\n\n", b"=LD\n"), (b"\n", b"=LD\n")])
def test_a_lost_leader_joins_no_records(gap, leader):
    first, second, third = (mrk([record]).strip() for record in books())
    run = kit.Run(gap.join([first, leader + second.split(b"\n", 1)[1], third]))
    assert run.titles == TITLES
    assert {(found["record"], found["code"]) for found in run.findings} - {(2, "unlisted-data")} == {
        (2, "missing-leader")
    }


def test_files_joined_without_a_line_end():
    run = kit.Run(mrk(books()[:1]).strip() + b"\xef\xbb\xbf" + mrk(books()[1:]))
    assert (run.output, places(run)) == (RIGHT, [("uncertain-text", 1, 4)])


def test_a_record_with_no_fields_is_rejected():
    empty = b"=LDR  %b\n\n" % kit.UTF8_LEADER
    run = kit.Run(empty + mrk(books()))
    assert (run.output, run.rejects) == (RIGHT, empty)
