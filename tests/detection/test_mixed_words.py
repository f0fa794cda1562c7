"""A record that mixes a Greek and a Latin encoding is read word by word."""

import re
import unicodedata

import kit
import pytest

import marcgreek

PAIRS = [("iso5428", "marc8"), ("iso5428", "iso5426"), ("cp1253", "cp1252")]
ENCODERS = kit.ENCODERS | {"cp1252": lambda text: text.encode("cp1252")}
GREEK = [
    "Ιστορία της νεοελληνικής λογοτεχνίας",
    "Τα ποιήματα της ξενιτιάς",
    "Η οικονομία των νησιών του Αιγαίου",
    "Λαϊκή αρχιτεκτονική στην Ήπειρο",
    "Μελέτες για τον ελληνικό διαφωτισμό",
]
FRENCH = [
    "Études sur la société grecque à l'époque moderne",
    "Mémoires d'un voyageur français en Crète",
    "La révolution et les élites du Péloponnèse",
]
MIXED = [
    "Ο ξένος / Albert Camus ; πρόλογος Hélène Lefèvre",
    "Τα κάστρα του Μοριά = Châteaux de Morée",
    "Le mot φιλότιμο dans la littérature néo-hellénique",
    "Γράμματα στον Günter Müller",
    "Ο Émile Zola και η εποχή του",
    "Mélanges présentés à Octave Merlier par ses élèves, 938.5 ΜΕΛ",
    "Ποιήματα του Federico García Lorca",
]


def mixed(text, greek, latin):
    pieces = re.split(r"([Ά-ώ]+)", text)
    return b"".join(ENCODERS[greek if place % 2 else latin](piece) for place, piece in enumerate(pieces))


def record(title, latin):
    return kit.unimarc(title, b"0103") if latin == "iso5426" else kit.marc21(title)


def dump(titles, greek, latin):
    return b"".join(record(mixed(title, greek, latin), latin) for title in titles)


def doubts(run):
    return [(each["code"], each["text"]) for each in run.findings if each["level"] != "repair"]


@pytest.mark.parametrize("pair", PAIRS, ids="+".join)
def test_each_word_is_read_in_the_encoding_that_spells_it(pair):
    titles = (GREEK * 3 + FRENCH + MIXED) * 4
    run = kit.Run(dump(titles, *pair), encoding=pair if "cp1252" in pair else "auto")
    assert (run.titles, doubts(run)) == (titles, [])
    repaired = {titles[each["record"] - 1] for each in run.findings if each["code"] == "second-encoding"}
    assert repaired == set(MIXED)
    (note,) = (note for note in run.summary.notes if "are mixed in" in note)
    assert all(part in note for part in (*pair, "28 records"))


def test_windows_1252_needs_no_option_among_greek_words():
    titles = (GREEK * 3 + MIXED) * 4
    run = kit.Run(dump(titles, "cp1253", "cp1252"))
    assert (run.titles, doubts(run)) == (titles, [])


@pytest.mark.parametrize("pair", PAIRS, ids="+".join)
def test_a_shelfmark_is_read_apart_from_its_foreign_book(pair):
    shelfmark = "852", b"  \x1fh" + mixed("949.5 ΚΟΡ", *pair)
    title = mixed(FRENCH[0], *pair)
    book = kit.unimarc(title, b"0103", shelfmark) if "iso5426" in pair else kit.marc21(title, shelfmark)
    run = kit.Run(dump((GREEK + MIXED) * 4, *pair) + book)
    assert (run.titles[-1], run.records[-1][1][-1][1], doubts(run)) == (FRENCH[0], "  \x1fh949.5 ΚΟΡ", [])


@pytest.mark.parametrize(("pair", "sign"), [(PAIRS[0], b"\xc3"), (PAIRS[1], b"\xad")])
def test_so_is_a_copyright_sign_before_a_year(pair, sign):
    run = kit.Run(
        dump((GREEK + MIXED) * 4, *pair) + record(kit.bare("Αθήνα : Κέδρος, ") + sign + b"1998", pair[1])
    )
    assert run.titles[-1] == "Αθήνα : Κέδρος, ©1998"


@pytest.mark.parametrize("pair", PAIRS, ids="+".join)
def test_a_fix_finds_no_accent_to_take_for_a_look_alike(pair):
    titles = (GREEK + MIXED) * 4
    assert kit.Run(dump(titles, *pair), fix="lookalikes").titles == titles


LOOKALIKES = ["Oδύσσεια", "Tο σπίτι", "Μarx, Κarl", "Rοbert Brοwning", "NF-κB και IFNγ", "β-blockers", "5 μm"]


@pytest.mark.parametrize("others", [[], MIXED], ids=["alone", "in a mixed file"])
@pytest.mark.parametrize("pair", PAIRS, ids="+".join)
@pytest.mark.parametrize("text", LOOKALIKES)
def test_look_alikes_stay_as_typed(text, pair, others):
    title = f"Μελέτη για το {text}"
    run = kit.Run(dump([*(GREEK + others) * 4, title], *pair))
    assert (run.titles[-1], doubts(run)) == (title, [])


@pytest.mark.parametrize("encoding", kit.GREEK_ENCODINGS)
def test_a_file_in_one_encoding_has_no_second(encoding):
    titles = GREEK * 4 + [f"Μελέτη για το {text}" for text in LOOKALIKES]
    run = kit.Run(b"".join(kit.marc21(kit.ENCODERS[encoding](title)) for title in titles))
    assert (run.titles, run.codes) == (titles, set())


@pytest.mark.parametrize("byte", [b"\x9c", b"\x80", b"\x93", b"\xaf", b"\xff"])
def test_a_stray_byte_costs_that_byte(byte):
    stray = kit.marc21(b"Poems of Jos\xe2e Mart\xe2i", ("020", b"  \x1fc" + byte + b"12.95"))
    run = kit.Run(dump(FRENCH * 5, *PAIRS[0]) + stray)
    assert (run.titles[-1], run.summary.encodings) == ("Poems of José Martí", {"marc8": 16})
    assert doubts(run) == [("undecodable", "\ufffd12.95")]


def test_curly_quotes_in_a_note_leave_the_accents_of_its_record():
    quoted = kit.marc21(b"Gabriel Garc\xe2ia M\xe2arquez", ("500", b"  \x1fa\x93A novel\x94 \x96 cover."))
    run = kit.Run(dump(FRENCH * 5, *PAIRS[0]) + quoted)
    assert (run.titles[-1], run.summary.needs_review) == ("Gabriel García Márquez", True)


@pytest.mark.parametrize("encoding", ["iso5428", "cp1253"])
def test_greek_numerals_stay_greek(encoding):
    titles = [*GREEK * 3, "α', β', γ', δ', ε', στ', ζ', η', θ', ια', ιβ'"]
    run = kit.Run(dump(titles, encoding, "marc8"))
    assert (run.titles, doubts(run)) == (titles, [])


@pytest.mark.parametrize(("enter", "leave", "left"), [(b"\x1b}", b"\x1b~", False), (b"\x1bn", b"\x0f", True)])
def test_a_g2_that_nothing_named_may_be_iso_5428(enter, leave, left):
    title = kit.shifted("Παπαδιαμάντης, Αλέξανδρος", enter, leave, left=left) + b" ; Andr\xc2e"
    assert kit.Run(kit.unimarc(title, b"0103")).title == "Παπαδιαμάντης, Αλέξανδρος ; André"


def test_but_one_that_the_label_names_is_what_it_says():
    run = kit.Run(kit.unimarc(b"\x1bnmOSKWA\x0f", b"010302"))
    assert (run.title, run.codes) == ("Москва", set())


def test_what_yaz_writes_for_quoted_greek_is_read_by_the_standard(yaz, tmp_path):
    titles = [
        '"είναι"',
        'Το "ένα" και το "όλον"',
        "#ήλιος",
        "100%όμως",
        "'άλλο'",
        '"Άνθη" & "ίχνη"',
        "Ναι!έλα",
    ]
    records = (
        kit.marc21(unicodedata.normalize("NFD", each).encode(), leader=kit.UTF8_LEADER) for each in titles
    )
    (tmp_path / "utf8.mrc").write_bytes(b"".join(records))
    run = kit.Run(yaz("-f", "utf8", "-t", "marc8", "-l", "9=32", "-o", "marc", tmp_path / "utf8.mrc"))
    assert (run.titles, run.codes) == (titles, set())


@pytest.mark.parametrize(
    "names", ["iso5428,marc8", "MARC-8, ISO-5428", ["iso5428", "marc8"], ("marc8", "iso5428")]
)
def test_two_named_encodings_need_no_evidence_from_the_file(names):
    run = kit.Run(dump(MIXED[:1], *PAIRS[0]), encoding=names)
    assert (run.titles, run.codes) == (MIXED[:1], {"second-encoding"})


def test_no_other_is_chosen_but_utf8():
    data = dump(GREEK, "cp1253", "marc8") + kit.marc21(GREEK[0].encode(), leader=kit.UTF8_LEADER)
    run = kit.Run(data, encoding=["iso5428", "marc8"])
    assert run.summary.encodings.keys() <= {"iso5428", "marc8", "utf-8"}
    assert run.titles[-1] == GREEK[0]
    assert {each["record"] for each in run.findings if each["level"] != "repair"} == {1, 2, 3, 4, 5}


def test_one_name_reads_every_word_and_is_proofread():
    run = kit.Run(dump(MIXED[:1], *PAIRS[2]), encoding=["cp1253"])
    assert (run.title, run.codes) == (MIXED[0].replace("é", "ι").replace("è", "θ"), {"double-encoded"})


@pytest.mark.parametrize("names", ["cp1253,nonsense", "cp1253,", "cp1253,auto", []])
def test_a_bad_list_of_names_is_refused(names):
    with pytest.raises(marcgreek.OptionError):
        kit.Run(dump(GREEK, *PAIRS[2]), encoding=names)


def test_the_command_takes_two_names(cli):
    result = cli("convert", "-", "--from", "cp1253,cp1252", input=dump(MIXED + FRENCH, *PAIRS[2]))
    assert [fields[-1][1][4:] for _, fields in kit.parse(result.stdout)] == MIXED + FRENCH


def late_evidence(pair):
    """Only the end of this file shows that it has a second encoding."""
    return dump(["Ο ποιητής René Char", *GREEK * 60, *(MIXED + FRENCH) * 20], *pair)


@pytest.mark.parametrize("pair", PAIRS, ids="+".join)
def test_the_result_is_the_same_for_any_jobs(pair, small_blocks, monkeypatch):
    monkeypatch.setattr("marcgreek.pipeline.file_run.WORKERS_FROM", 0)
    one, three = (kit.Run(late_evidence(pair), jobs=jobs) for jobs in (1, 3))
    assert vars(one) == vars(three)
    assert (one.titles[0], doubts(one)) == ("Ο ποιητής René Char", [])


def test_and_from_a_pipe(cli, tmp_path):
    padding = kit.marc21(kit.bare(GREEK[0]), *[("500", b"  \x1fa" + b"x" * 9000)] * 10) * 15  # past a block
    data = dump(["Ο ποιητής René Char"], *PAIRS[0]) + padding + late_evidence(PAIRS[0])
    (tmp_path / "old.mrc").write_bytes(data)
    from_file, from_pipe = cli("convert", "old.mrc"), cli("convert", "-", input=data)
    assert (from_pipe.returncode, from_pipe.stdout) == (from_file.returncode, from_file.stdout)
    assert kit.parse(from_pipe.stdout)[0][1][-1][1] == "10\x1faΟ ποιητής René Char"


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"\xa2ster, S\xb2ren", "Øster, Søren"),
        (b"\xa1wow", "Łwow"),
        (b"889.3 \xc22", "889.3 Β2"),
        (b"Athens, \xc21999", "Athens, ℗1999"),
    ],
)
def test_bytes_that_both_sets_can_read(data, text):
    run = kit.Run(dump((GREEK * 3 + FRENCH + MIXED) * 4, "iso5428", "marc8") + kit.marc21(data))
    assert run.titles[-1] == text
