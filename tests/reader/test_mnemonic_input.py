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


def only_record(lines, leader=kit.UTF8_LEADER):
    run = kit.Run(b"=LDR  %b\n%b\n" % (leader, lines.encode()))
    ((_, fields),) = run.records
    return [(tag, text.replace("$", "{$}").replace("\x1f", "$")) for tag, text in fields], run.codes


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("$c$25.00", "$c{$}25.00"),
        ("$cCr$800.00", "$cCr{$}800.00"),
        ("$c$7", "$c{$}7"),
        ("$c$$25.00", "$c{$}25.00"),
        ("$cUS$1,200.50$qpbk.", "$cUS{$}1,200.50$qpbk."),
        ("$aSold at $9.95 ($3.50 abroad)", "$aSold at {$}9.95 ({$}3.50 abroad)"),
    ],
)
def test_a_bare_dollar_in_a_price_is_kept_with_a_doubt(typed, meant):
    assert only_record("=020  \\\\" + typed) == ([("020", "  " + meant)], {"uncertain-text"})


@pytest.mark.parametrize(
    "typed", ["$a507.97$221", "$pA1$912.50", "$a$2local", "$aSee =245  10 and =001  x", "$aC# =LDR  is first"]
)
def test_what_only_looks_like_a_price_or_a_field(typed):
    assert only_record("=500  \\\\" + typed) == ([("500", "  " + typed)], set())


def test_comments_are_left_out_and_counted():
    data = b"# one\n" * 9 + mrk(books()).replace(b"\n=008", b"\n#=500  \\\\$aOld\n=008") + b"# the end"
    run = kit.Run(data)
    assert (run.output, run.findings) == (RIGHT, [])
    assert run.summary.notes[0].endswith(" 13.")


def test_spaces_after_a_leader_or_a_fixed_field():
    fixed = kit.FIXED_008.decode()
    fields, codes = only_record(f"=001  a \n=008  {fixed} \t", kit.UTF8_LEADER + b"  ")
    assert (fields, codes) == ([("001", "a "), ("008", fixed)], {"realigned-leader", "malformed-text"})


@pytest.mark.parametrize("beside", ["utf-8", "cp1253", "iso5428", "escaped"])
@pytest.mark.parametrize("typed", [b"{#x2019}", b"{#8217}", b"{U+2019}"])
def test_a_character_by_its_number(typed, beside):
    run = kit.Run(mrk([book(kit.ENCODERS[beside](GREEK) + b" l" + typed + b"an")]))
    assert (run.title, run.findings) == (GREEK + " l’an", [])


@pytest.mark.parametrize("indicators", ["1\\\u200e", "\u200f1\\", "1\ufeff\\"])
def test_a_direction_mark_beside_the_indicators(indicators):
    assert only_record(f"=100  {indicators}$aName") == ([("100", "1 $aName")], {"control-character"})


@pytest.mark.parametrize(
    ("leader", "codes"), [(b"", {"missing-leader"}), (b"=LDR  %b\n" % kit.UTF8_LEADER, set())]
)
def test_records_that_open_with_their_001_and_have_no_blank_lines(leader, codes, small_blocks):
    run = kit.Run(b"".join(b"=001  %d\n%b=245  10$aA\n" % (number, leader) for number in range(900)))
    assert [fields for _, fields in run.records] == [
        [("001", str(n)), ("245", "10\x1faA")] for n in range(900)
    ]
    assert run.codes == codes


def test_a_second_001_alone_starts_no_record():
    assert only_record("=001  a\n=245  10$aA\n=001  b") == (
        [("001", "a"), ("245", "10$aA"), ("001", "b")],
        set(),
    )
