"""Text that an earlier conversion garbled. All entries are made up."""

import unicodedata

import garbling
import kit
import pytest
from garbling import COMMON, as_xml, record

TITLE = "Ιστορία της νεότερης Ελλάδας, 1821-1940"
TEXTS = [TITLE, "ΠΡΑΚΤΙΚΑ ΤΟΥ ΤΡΙΤΟΥ ΣΥΝΕΔΡΙΟΥ ΤΟΠΙΚΗΣ ΙΣΤΟΡΙΑΣ", "Περὶ τῆς τῶν ἀρχαίων Ἑλλήνων παιδείας."]
SOUND = [
    *TEXTS,
    *("Ångström, São Tomé, Þórður, Đặng Thị Hồng", "Þýskt táknmál", "Crèolas", "El Kelâa"),
    *("Sáez y Páez", "a mãe não", "întâia pâine", "a dhèanamh", "10 µΩ"),
    *("VYPÍŠE VERZI", "NÃO SÃO", "»Größe« und „Maß“", "Blåe fjell på Åland", "Müller's Œuvres ½ × 3 €"),
    *("История Греции в новое время", "ИСТОРИЯ ДРЕВНЕЙ ГРЕЦИИ", "تاريخ اليونان", "希臘史"),
    *("Hē historia tēs Hellados", "Istorii͡a Gret͡sii", "Ṛgvedasaṃhitā", "Taʼrīkh al-Yūnān"),
    *("∫ f(x) dx ≤ ∑ αᵢβᵢ ± ε", "Δx·Δp ≥ ħ/2", "Ξ΄ και ΞΑ΄ τόμος", "ΚΚΕ ΓΣΕΕ ΥΠΕΠΘ ΕΚΠΑ ΑΠΘ"),
    *("ΝΠΙΔ", "ΝΠΔΔ", "ΥΠΕΧΩΔΕ", "Ν.Π.Ι.Δ.", "Κούπμανς", "ΣΑΛΑΆΜ", "ΈΖΡΑ", "Ίυγξ", "КЮРАСАО", "ХАРТЛПУЛ"),
    *(
        "Le bâillon",
        "un médecin bâillonné",
        "Θα ’ρθω να σε βρω",
        "Δεν έχει ’ρθει ακόμα",
        "Να ’χαμε τι να ’χαμε",
    ),
    "Πρακτικά του ΝΜΑΤΚ ΖΓΖΓ για το έτος",
    *("Bèarnadh", "alèoute", "Sãotomense", "giáo", "lângă râul", "tänä", "n \u030a 3"),
    *(
        "Θεσ/νίκη Γ΄έκδ. χ.χ. χ.τ.",
        "Λήξη λογαριασμού (ΧΧΧΧ-ΜΜ-ΗΗ)",
        "(S)-enantiomers",
        "(Sofia :",
        "(SQL関数",
    ),
]


def western(text, encoding="utf-8"):
    return garbling.as_page(text.encode(encoding), "cp1252")


@pytest.mark.parametrize("family", garbling.FAMILIES)
def test_every_mistake_is_doubted_and_mended_unless_bytes_are_gone(family):
    forms = garbling.FAMILIES[family].values()
    cases = [(text, *found) for form in forms for text in TEXTS if (found := form(text)) and found[0] != text]
    dump = b"".join(record(garbled) for _, garbled, _ in cases)
    left = kit.Run(dump)
    assert left.titles == [kit.nfc(garbled) for _, garbled, _ in cases]
    doubted = [found["record"] for found in left.findings if found["code"] == "double-encoded"]
    assert doubted == list(range(1, len(cases) + 1))
    for (text, garbled, is_whole), title in zip(cases, kit.Run(dump, fix="mojibake").titles, strict=True):
        assert title == text or (not is_whole and title == kit.nfc(garbled))


def test_the_doubt_names_the_mistake_and_shows_the_mended_text():
    (found,) = kit.Run(record(TITLE.encode("cp737").decode("cp437"))).findings
    assert (found["level"], found["tag"], found["subfield"]) == ("doubt", "245", "a")
    assert "DOS 737 read as DOS 437" in found["message"]
    assert TITLE in found["message"]


@pytest.mark.parametrize("name", COMMON)
@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_xml_input_in_either_normal_form(name, form):
    data = as_xml(unicodedata.normalize(form, COMMON[name](TITLE)[0]))
    assert kit.Run(data).codes == {"double-encoded"}
    run = kit.Run(data, fix="mojibake")
    assert (run.title, run.codes) == (TITLE, {"fix-mojibake"})
    assert kit.Run(run.output, fix="mojibake").findings == []


@pytest.mark.parametrize("name", COMMON)
def test_sound_fields_beside_a_garbled_one_stay(name):
    texts = [TITLE, "Préface à l'édition française", "История Греции", "Μετάφραση από τα γαλλικά"]
    run = kit.Run(record(COMMON[name](TITLE)[0], *texts[1:]), fix="mojibake")
    assert subfields(run) == texts
    assert len(run.findings) == 1


def test_a_short_subfield_follows_its_record():
    run = kit.Run(record(western(TITLE, "cp1253"), western("215 σ. ; 24 εκ.", "cp1253")), fix="mojibake")
    assert run.records[0][1][-1] == ("500", "  \x1fa215 σ. ; 24 εκ.")


WHOLE = [TITLE, "Παπαδόπουλος, Γιώργος", "Αθήνα :", "215 σ. ;", "24 εκ.", "σ.", "Περιέχει βιβλιογραφία."]


def subfields(run):
    return [data[4:] for _, data in run.records[0][1][2:]]


@pytest.mark.parametrize("name", COMMON)
def test_a_record_garbled_throughout_is_mended_throughout(name):
    assert subfields(kit.Run(record(*(COMMON[name](text)[0] for text in WHOLE)), fix="mojibake")) == WHOLE


@pytest.mark.parametrize("name", COMMON)
def test_short_sound_subfields_do_not_follow_one_long_garbled_field(name):
    note = ". ".join([TITLE] * 8)
    run = kit.Run(record(COMMON[name](note)[0], *WHOLE), fix="mojibake")
    assert (subfields(run), len(run.findings)) == ([note, *WHOLE], 1)


@pytest.mark.parametrize("odd", ["ΝΠΙΔ", "ΝΠΙΔ ΚΔΚΜΚ", "Κούπμανς"])
def test_an_odd_word_in_a_sound_record_is_no_doubt(odd):
    assert kit.Run(record(*WHOLE, "Μια.", odd)).findings == []


def test_a_record_is_judged_alike_alone_and_among_others():
    records = [record(form(text)[0], "ΝΠΙΔ") for form in COMMON.values() for text in WHOLE]
    records += [record(text) for text in ("&#945;", "(SLvxru(B", *SOUND)]
    alone = [kit.Run(each, fix="mojibake,references").output for each in records]
    assert kit.Run(b"".join(records[::-1]), fix="mojibake,references").output == b"".join(alone[::-1])


@pytest.mark.parametrize("encoding", ["utf-8", "cp1253"])
def test_western_garbling_is_mended_beside_sound_greek(encoding):
    start = "Ανατύπωση του πρώτου τόμου της σειράς: "
    assert kit.Run(record(start + western(TITLE, encoding)), fix="mojibake").title == start + TITLE


@pytest.mark.parametrize(
    "text",
    [
        TITLE.encode().decode("cp1252", "replace"),
        "Guerre à Chypre = " + western(TITLE, "cp1253"),
        "Geschichte für Anfänger = " + TITLE.encode("cp737").decode("cp437"),
        "Ανατύπωση του πρώτου τόμου της σειράς: " + COMMON["utf-8 as cp1253"](TITLE)[0],
        "История Греции в новое время = " + TITLE.encode("cp1253").decode("cp1251"),
        western("ΙΚΜ", "cp1253"),
        '?(SLvxru"la xjw Fnn"aeaw?(B',
    ],
)
def test_what_cannot_be_mended_safely_keeps_its_doubt(text):
    run = kit.Run(record(text), fix="mojibake")
    assert (run.title, run.codes) == (text, {"double-encoded"})


@pytest.mark.parametrize(
    "text",
    [
        "La république athénienne",
        "Grèce et Rome",
        "Lettres à un ami",
        "Leçons",
        "Handbuch für Lehrer",
        "Hē ēkhō",
        *("España", "Estadísticas", "República", "Non può", "Priorität", "Gültigkeit", "Le contrôle"),
    ],
)
def test_ansel_read_as_latin_1(text):
    assert kit.Run(record(garbling.ANSEL_AS_LATIN_1(text)[0]), fix="mojibake").title == text


def test_dropped_escapes_around_a_latin_word():
    text = "Το περιοδικό «Hellas» και η εποχή του"
    assert kit.Run(kit.marc21(kit.shifted(text).replace(kit.ESC, b"")), fix="mojibake").title == text


@pytest.mark.parametrize("text", SOUND)
@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_sound_text_is_neither_doubted_nor_changed(text, form):
    run = kit.Run(record(unicodedata.normalize(form, text)), fix="mojibake")
    assert (run.title, run.findings) == (kit.nfc(text), [])


def test_one_garbled_record_is_found_among_many_with_characters_of_every_width():
    sound = [record("𝔄 希臘 é " + TITLE)] * 700
    run = kit.Run(b"".join([*sound, record(western("Αθήνα")), *sound]))
    assert [found["record"] for found in run.findings] == [701]


def test_real_greek_is_sound_but_for_the_one_name_that_is_garbled_in_it(shared):
    lines = [line for path in (shared / "text").iterdir() for line in path.read_text("utf-8").splitlines()]
    (found,) = kit.Run(b"".join(map(record, lines)), fix="mojibake,references").findings
    assert "Wallstrφm" in lines[found["record"] - 1]
    assert (found["code"], "Wallström" in found["message"]) == ("double-encoded", True)  # or Wallstrœm


@pytest.mark.parametrize(
    "name", ["uva_001_2000.mrc", "bibliographiq_unimarc_iso5426.not", "brkrtest.mrc", "1251.dat"]
)
def test_converted_records_are_sound(shared, name):
    converted = kit.Run((shared / "records" / name).read_bytes()).output
    run = kit.Run(converted, fix="mojibake,references")
    assert (run.output, run.findings) == (converted, [])


def test_real_arabic_hebrew_and_cjk_are_sound(shared):
    lines = (shared / "records" / "test_utf8.txt").read_text("utf-8").splitlines()
    assert kit.Run(b"".join(map(record, lines)), fix="mojibake,references").findings == []
