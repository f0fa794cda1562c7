import io
from functools import cache
from random import Random

import kit
import made_up
import pytest

import marcgreek
from marcgreek.pipeline import file_run
from marcgreek.reader.common.blocks import BLOCK_SIZE

TITLE = "Άπαντα : ιστορία της νεότερης ελληνικής λογοτεχνίας, 1821-1940"
LEGACY = [name for name in kit.GREEK_ENCODINGS if name != "utf-8"]
LABELS = {
    "blank": kit.marc21,
    "UTF-8": lambda data: kit.marc21(data, leader=kit.UTF8_LEADER),
    **{
        sets: lambda data, sets=sets: kit.unimarc(data, sets.encode())
        for sets in ("0103", "0105", "0102", "50", " ")
    },
}


@pytest.mark.parametrize("label", LABELS)
@pytest.mark.parametrize("encoding", [*kit.GREEK_ENCODINGS, "escaped"])
def test_one_record_whatever_its_label(encoding, label):
    run = kit.Run(LABELS[label](kit.ENCODERS[encoding](TITLE)))
    assert (run.title, run.findings) == (TITLE, [])


def test_a_lying_label_is_said_once():
    records, _ = made_up.dump(Random(1), "iso5428", 30)
    run = kit.Run(b"".join(records))
    assert run.findings == []
    assert run.summary.mislabelled == {("marc8", "iso5428"): 30}
    assert str(run.summary).count("read as iso5428") == 1


@pytest.mark.parametrize("text", ["532 σ.", "24 εκ.", "ΙΣΤΟΡΙΑ ΤΗΣ ΠΟΛΗΣ", "ΟΤΕ", "Β", "φως"])
@pytest.mark.parametrize("label", ["blank", "UTF-8", "0105"])
@pytest.mark.parametrize("encoding", kit.GREEK_ENCODINGS)
def test_little_text_is_settled_by_the_rest_of_the_file(encoding, label, text):
    run = kit.Run(b"".join(LABELS[label](kit.ENCODERS[encoding](each)) for each in (text, *[TITLE] * 3)))
    assert run.titles[0] == text
    assert not run.findings or text == "Β"


@pytest.mark.parametrize("encoding", ["iso5428", "cp1253", "cp737"])
def test_little_text_alone_is_right_or_a_doubt(encoding):
    run = kit.Run(kit.marc21(kit.ENCODERS[encoding]("532 σ.")))
    assert run.codes == {"uncertain-encoding"} or (run.title, run.codes) == ("532 σ.", set())


class Trickle(io.RawIOBase):
    """A pipe: no seeking, and short reads."""

    def __init__(self, data):
        self._data = io.BytesIO(data)

    def read(self, size):
        return self._data.read(min(size, 7001))


@pytest.mark.parametrize("stream", [io.BytesIO, Trickle])
def test_evidence_that_comes_many_blocks_later(stream):
    english = kit.marc21(b"A history " * 500)
    short = kit.marc21(kit.bare("532 σ.")) + kit.marc21(kit.shifted("ζῷα", iota_after=True))
    late = kit.marc21(kit.bare(TITLE)) + kit.marc21(kit.shifted("τῷ", iota_after=True))
    count = 3 * BLOCK_SIZE // len(english)
    items = list(marcgreek.read(stream(short + english * count + late + english * count + short)))
    assert len(items) == 2 * count + 6
    assert [item.record["245"]["a"] for item in items[:2] + items[-2:]] == ["532 σ.", "ζῷα"] * 2
    assert not any(item.findings for item in items)


def test_a_question_that_the_file_never_settles_converts_no_block_twice(monkeypatch):
    starts, convert_block = [], file_run.convert_block
    monkeypatch.setattr(
        file_run,
        "convert_block",
        lambda block, *rest: starts.append(block.progress) or convert_block(block, *rest),
    )
    english = kit.marc21(b"A history " * 500)
    run = kit.Run(
        kit.marc21(kit.shifted("ζῷα", iota_after=True)) + english * (3 * BLOCK_SIZE // len(english))
    )
    assert run.titles[-1].startswith("A history")
    assert len(starts) == len(set(starts)) > 2


def test_a_shuffled_mix():
    random, pairs = Random(2), []
    for encoding in (*kit.GREEK_ENCODINGS, "marc8", "iso5426", "escaped"):
        pairs += zip(*made_up.dump(random, encoding, 60), strict=True)
    random.shuffle(pairs)
    run = kit.Run(b"".join(record for record, _ in pairs))
    wrong = {number for number, title in enumerate(run.titles, 1) if title != pairs[number - 1][1]}
    assert len(wrong) <= len(pairs) / 100
    assert wrong <= {finding["record"] for finding in run.findings}


@pytest.mark.parametrize("text", ["études", "München", "Hē ēkhō", "façade", "à Athènes", "œuvres"])
@pytest.mark.parametrize("neighbours", [None, *LEGACY])
def test_latin_is_not_taken_for_greek(text, neighbours):
    greek = kit.marc21(kit.ENCODERS[neighbours](TITLE)) * 20 if neighbours else b""
    assert kit.Run(kit.marc21(kit.ENCODERS["marc8"](text)) + greek).titles[0] == text
    assert kit.Run(kit.unimarc(kit.ENCODERS["iso5426"](text), b"0103") + greek).titles[0] == text


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"\xc31984", "©1984"),
        (b"\xb95.95", "£5.95"),
        (b"98\xc0", "98°"),
        (b"\xa1\xe2od\xe2z", "Łódź"),
        (b"F\xc4", "F♯"),
    ],
)
def test_one_ansel_sign_needs_no_other_evidence(data, text):
    run = kit.Run(kit.marc21(data))
    assert (run.title, run.findings) == (text, [])


def test_degrees_in_iso_5426_are_not_capital_etas():
    run = kit.Run(
        kit.unimarc(b"Carte g\xc2en\xc2erale", b"0103", ("206", b"0 \x1fdE 12\xca 2' - N 50\xca 34'"))
    )
    assert run.findings == []
    assert "12 \u030a2'" in run.records[0][1][-1][1]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("απ’ το σπίτι", "iso8859-7"), ("απ’ το σπίτι", "cp1253"), ("Σ’ αγαπώ πολύ", "iso8859-7")],
)
def test_an_apostrophe_tells_the_two_code_pages_apart(text, encoding):
    assert kit.Run(kit.marc21(text.encode(encoding))).title == text


@pytest.mark.parametrize("encoding", ["cp1253", "iso8859-7"])
def test_non_sorting_marks_in_a_code_page(encoding):
    run = kit.Run(kit.unimarc(b"\x88" + "Η ".encode(encoding) + b"\x89" + TITLE.encode(encoding), b"0105"))
    assert (run.title, run.findings) == (f"\x98Η \x9c{TITLE}", [])


@pytest.mark.parametrize("prefixes", [b"\x9f\x9d", b"\x9d\x9f"])
def test_advance_prefixes_in_any_order(prefixes):
    assert marcgreek.decode(prefixes + b"\x81\x91\x94\x81 \x9d\x9e\x89 \x9e\x9d\x89", "advance") == "Άρτα ΐ ΐ"


@pytest.mark.parametrize("encoding", LEGACY)
@pytest.mark.parametrize("told", [False, True])
def test_a_utf8_field_among_legacy_ones(encoding, told):
    record = kit.marc21(kit.ENCODERS[encoding](TITLE), ("500", "  \x1faΑθήνα".encode()))
    run = kit.Run(record, encoding=encoding if told else "auto")
    assert (run.title, run.records[0][1][-1][1], run.codes) == (TITLE, "  \x1faΑθήνα", {"utf8-field"})


@pytest.mark.parametrize(
    ("text", "encoding"), [("Β\u02b9", "iso5428"), ("Λ\u02b9", "iso5428"), ("Ύλη", "cp737")]
)
def test_legacy_bytes_that_happen_to_be_valid_utf8(text, encoding):
    encode = kit.ENCODERS[encoding]
    assert encode(text).decode()
    run = kit.Run(kit.marc21(encode(TITLE), ("500", b"  \x1fa" + encode(text))))
    assert (run.records[0][1][-1][1], run.findings) == (f"  \x1fa{text}", [])


@pytest.mark.parametrize(("main", "other"), [("iso5428", "marc8"), ("marc8", "iso5428")])
def test_latin_and_bare_greek_fields_in_one_record(main, other):
    texts = {"iso5428": "ιστορία της πόλης", "marc8": "études de la société"}
    fields = [("500", b"  \x1fa" + kit.ENCODERS[name](texts[name])) for name in (*[main] * 6, other)]
    run = kit.Run(kit.marc21(b"x", *fields))
    assert [data[4:] for _, data in run.records[0][1][-2:]] == [texts[main], texts[other]]
    assert run.codes == {"mixed-encodings"}


@pytest.mark.parametrize("encoding", [*kit.GREEK_ENCODINGS, "marc8"])
@pytest.mark.parametrize("label", ["blank", "UTF-8"])
def test_one_bad_byte_costs_one_character(encoding, label):
    first, second = ("études de la ", "société") if encoding == "marc8" else ("ιστορία της ", "λογοτεχνίας")
    encode = kit.ENCODERS[encoding]
    run = kit.Run(LABELS[label](encode(first) + b"\xff" + encode(second)))
    assigned = {"cp737": "\xa0", "cp869": "\xa0", "mac-greek": "\xad"}
    assert run.title == first + assigned.get(encoding, "\ufffd") + second


@pytest.mark.parametrize(
    ("text", "encoding", "advice"),
    [
        ("Очерки истории русской журналистики", "cp1251", "--from cp1251"),
        ("Société générale für Bücher, été à Athènes", "cp1252", "--from cp1252"),
        ("Educación y política en América", "cp850", "--from cp850"),
        ("Очерки истории русской журналистики и общественной мысли", "koi8-r", "--from"),
        ("Очерки истории русской журналистики", "cp866", "--from"),
        ("תולדות הספרות העברית החדשה בארץ ישראל", "cp1255", "--from"),
        ("中国近代文学史研究资料汇编与索引目录", "gbk", "--from"),
        ("Dějiny české literatury a příbuzných věd", "cp1250", "--from"),
    ],
)
def test_text_that_fits_nothing_is_a_doubt_and_from_settles_it(text, encoding, advice):
    record = kit.marc21(text.encode(encoding))
    run = kit.Run(record)
    assert "unknown-encoding" in run.codes
    assert advice in " ".join(run.summary.notes)
    told = kit.Run(record, encoding=encoding)
    assert (told.title, told.findings) == (text, [])


def test_a_latin1_dump_with_few_accents_is_not_silently_read_as_ansel():
    titles = ["Réessayer", "La fenêtre", "Société générale", "Un été à Orléans", "Même"] * 4
    run = kit.Run(b"".join(kit.marc21(title.encode("latin-1")) for title in titles))
    assert {finding["record"] for finding in run.findings} == set(range(1, 21))


@pytest.mark.parametrize(
    "garbled",
    [
        TITLE.encode().decode("latin-1"),
        "Αθήνα".encode().decode("cp1252"),
        "Αθήνα".encode().decode("cp1253"),
        "Bucureşti".encode().decode("latin-1"),
        TITLE.encode("cp1253").decode("latin-1"),
        "Mèunchen : Mèuller",
    ],
)
def test_text_garbled_before_it_reached_us_is_left_with_a_doubt(garbled):
    run = kit.Run(kit.marc21(garbled.encode()))
    assert (run.title, run.codes) == (garbled, {"double-encoded"})


@pytest.mark.parametrize(
    "text", ["«Ο»", "Ξ΄", "Âme, «É»", "„Fuß“", "NÃO SÃO", "Ελλάς–Ξάνθη", "théâtre créé", "äöüß"]
)
def test_real_text_is_not_called_garbled(text):
    run = kit.Run(kit.marc21(text.encode(), leader=kit.UTF8_LEADER))
    assert (run.title, run.findings) == (text, [])


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp869", ["DOS 869", "dos-869", "IBM869", "869", "CP-869", "MS-DOS Greek 2", "OEM 869"]),
        ("mac-greek", ["Mac Greek", "MacGreek", "x-mac-greek", "mac_greek", "Macintosh Greek", "cp10006"]),
    ],
)
def test_names_that_people_type(encoding, names):
    assert {marcgreek.decode(TITLE.encode(encoding), name) for name in names} == {TITLE}


CAPITALS = [kit.nfc("".join(base for base, _ in kit.clusters(word))).upper() for word in made_up.GREEK_WORDS]
ODD_CAPITALS = ["Δ.Ε.Θ.", "ΓΣΕΕ", "ΚΤΕΛ", "ΕΚΠΑ", "ΒΙΠΕ", "ΒATES", "ΙBM", "KAΡTA", "ΤV", "ΠΑΠΑ", "ΟΔΟΣ", "ΤΑ"]


@cache
def catalogue_in_capitals(encoding, label="blank"):
    random, encode = Random(3), kit.ENCODERS[encoding]
    return b"".join(LABELS[label](encode(made_up.phrase(random, CAPITALS, 2, 4))) for _ in range(300))


@pytest.mark.parametrize("label", ["blank", "UTF-8", "0103", "0105"])
@pytest.mark.parametrize("encoding", LEGACY)
def test_an_odd_word_does_not_outvote_the_file(encoding, label):
    odd = b"".join(LABELS[label](kit.ENCODERS[encoding](word)) for word in ODD_CAPITALS)
    run = kit.Run(odd + catalogue_in_capitals(encoding, label) * 3)
    assert run.titles[: len(ODD_CAPITALS)] == ODD_CAPITALS
    # A word of two scripts may also be Latin text in the labelled set, as ΒATES is ISO 5426's ÁTES.
    doubted = {run.titles[finding["record"] - 1] for finding in run.findings}
    assert doubted <= {"blank": {"ΙBM", "KAΡTA"}, "0103": {"ΒATES", "ΙBM", "KAΡTA"}}.get(label, set())


@pytest.mark.parametrize("word", [*ODD_CAPITALS, "Βates"])
@pytest.mark.parametrize("encoding", LEGACY)
def test_an_odd_field_does_not_outvote_its_record(encoding, word):
    encode = kit.ENCODERS[encoding]
    run = kit.Run(kit.marc21(encode(TITLE), ("260", b"  \x1fb" + encode(word))))
    assert (run.records[0][1][-1][1], run.findings) == (f"  \x1fb{word}", [])


@pytest.mark.parametrize("text", ["École normale", "THÉORIE"])
def test_an_iso_5426_capital_is_not_a_greek_look_alike(text):
    run = kit.Run(kit.unimarc(kit.bare(TITLE), b"0103", ("300", b"  \x1fa" + kit.ENCODERS["iso5426"](text))))
    assert (run.records[0][1][-1][1], run.codes) == (f"  \x1fa{text}", {"mixed-encodings"})


@pytest.mark.parametrize("label", ["blank", "UTF-8"])
@pytest.mark.parametrize("text", ["Αθήνα", "Köln", "Москва"])
@pytest.mark.parametrize("encoding", ["cp737", "cp869", "mac-greek"])
def test_real_utf8_is_not_taken_for_the_files_capitals(encoding, text, label):
    assert kit.Run(LABELS[label](text.encode()) + catalogue_in_capitals(encoding, label)).titles[0] == text


def test_the_file_does_not_outvote_a_whole_title():
    run = kit.Run(kit.marc21(TITLE.encode("mac-greek")) + catalogue_in_capitals("cp1253"))
    assert (run.titles[0], run.findings) == (TITLE, [])


def test_french_in_mac_greek():
    run = kit.Run(
        kit.marc21(TITLE.encode("mac-greek"), ("246", "  \x1faSociété générale".encode("mac-greek")))
    )
    assert (run.records[0][1][-1][1], run.findings) == ("  \x1faSociété générale", [])


@pytest.mark.parametrize(
    "data",
    [
        b"\xe2\x1bga\x1b(Snnrw\x1bs",
        b"\xfe\x1b(g\xe2a\x1b(B\x1b(Sp\x1b(B",
        b"\x1b(SSj\x1bgc\xe2a\x1b(Sifl\x1bs",
        b"\x1b(SAk\xe2jpa\x1b(B",
    ],
)
@pytest.mark.parametrize("label", ["blank", "UTF-8", "0103"])
@pytest.mark.parametrize("neighbours", [b"", kit.bare(TITLE)])
def test_escaped_greek_with_ansel_accents_is_marc8(data, label, neighbours):
    dump = LABELS[label](data) + LABELS[label](neighbours) * 20
    first = next(iter(marcgreek.read(io.BytesIO(dump))))
    assert first.encoding == "marc8"
    assert not [finding for finding in first.findings if finding.code.endswith("-encoding")]


def test_from_overrides_the_guess():
    assert kit.Run(kit.marc21("Αθήνα".encode("cp1253")), encoding="latin-1").title == "ÁèÞíá"


@pytest.mark.parametrize(
    "encoding", ["ISO-5428", "MARC-8", "Windows-1253", "ISO_8859-7", "Advance", "UTF8", "DOS-737"]
)
def test_from_never_converts_utf8_greek_again(encoding):
    assert kit.Run(kit.marc21(TITLE.encode()) + kit.marc21("σ.".encode()), encoding=encoding).titles == [
        TITLE,
        "σ.",
    ]


@pytest.mark.parametrize(
    "encoding", ["utf-16", "cp500", "utf-7", "rot13", "base64", "idna", "unicode_escape", "nonsense", "a\0"]
)
def test_from_takes_only_ascii_based_encodings(encoding):
    with pytest.raises(marcgreek.OptionError, match="not an ASCII-based"):
        marcgreek.decode(b"x", encoding)


def test_signs_in_latin_text_do_not_belie_a_label_that_names_iso_5428():
    title = " ".join(["see «an atlas», «a map» and «a plan» by Gogolʹ,"] * 3)
    run = kit.Run(kit.unimarc(kit.bare(title), b"0105"))
    assert (run.title, run.findings) == (title, [])
