"""The result is proofread by its text alone, whatever the input was."""

import kit
import pytest


def unicode_run(*titles, **options):
    return kit.Run(b"".join(kit.marc21(each.encode(), leader=kit.UTF8_LEADER) for each in titles), **options)


def misread(text, written, read):
    return text.encode(written).decode(read)


MENDABLE = [
    *(
        (misread(text, "cp1252", "cp1253"), text)
        for text in ("Mitterrand, François", "Bréhier, Louis", "Molière")
    ),
    ("Voyage en GrΑece", "Voyage en Grèce"),  # C1, the grave of ISO 5426, is Α in bare ISO 5428
    ("Histoire de l'βEglise", "Histoire de l'Église"),  # and E2, ANSEL's acute, is β
    ("Mart©Ư, Jos©♭", "Martí, José"),  # UTF-8 read as ANSEL
    (misread("The “lost” city – a guide", "cp1252", "latin-1"), "The “lost” city – a guide"),
]
BEYOND_MENDING = ["Αθ\ufffdνα", "Caf\ufffd", "949.5 ¿ℓ℗", "Notes\x81 on it", "Washiϡgton"]
SOUND = [
    *("TNFα and IL-1β", "Interferonγ", "α-helix", "NF-κB", "Na+/K+-ATPase α1", "Δx and Δt", "5α-reductase"),
    *("10 μg/ml", "50 kΩ", "25 °C ±2°", "3 μmol", "2πr", "35 × 20 cm", "£5 or ¥800"),
    *("Sonata in B♭ major", "Prelude in C♯ minor", "F♯m, B♭m", "℗1998, ©1997", "©℗2001", "Windows®"),
    *("¿Qué pasa? ¡Olé!", "§§ 12-14", "★★★", "©Éditions du Seuil"),
    *("Oδύσσεια", "Μarx", "Rοbert Brοwning", "McΑdam", "τουInternet"),
    *("\x98Η \x9cπόλη", "\x88Le \x89monde", "ΤΗΙ ΠΟΛΕΙ ΚΑΙ Τῼ ΔΗΜῼ", "Ο “ΞΕΝΟΣ”"),
]


@pytest.mark.parametrize(("text", "meant"), MENDABLE)
def test_a_known_mending_is_offered_and_made_on_request(text, meant):
    run, fixed = unicode_run(text), unicode_run(text, fix="mojibake")
    assert (run.title, run.codes) == (text, {"double-encoded"})
    assert (fixed.title, fixed.codes) == (meant, {"fix-mojibake"})


@pytest.mark.parametrize("fix", ["", "mojibake"])
@pytest.mark.parametrize("text", BEYOND_MENDING)
def test_other_damage_is_doubted_and_kept(text, fix):
    run = unicode_run(text, fix=fix)
    assert (run.title, [(each["code"], each["subfield"]) for each in run.findings]) == (
        text,
        [("damaged-text", "a")],
    )


@pytest.mark.parametrize("text", SOUND)
def test_science_music_prices_and_look_alikes_are_not(text):
    run = unicode_run(text, fix="mojibake")
    assert (run.title, run.codes) == (text, set())


@pytest.mark.parametrize("text", [text for text, _ in MENDABLE] + BEYOND_MENDING)
def test_no_other_fix_hides_a_doubt(text):
    fixed = unicode_run(text, fix="lookalikes,sigma,beta,nonfiling,nonsorting,references")
    assert fixed.codes >= unicode_run(text).codes != set()


@pytest.mark.parametrize(
    ("data", "encoding"),
    [
        (b"Histoire de l'\xe2Eglise", "iso5428"),
        (b"Voyage en Gr\xc1ece", "iso5428"),
        ("Bréhier, Louis".encode("cp1252"), "cp1253"),
        (b"949.5 " + kit.bare("ΔΑΒ"), "marc8"),
    ],
)
def test_what_a_wrong_name_spoils_is_doubted(data, encoding):
    assert kit.Run(kit.marc21(data), encoding=encoding).codes & {"double-encoded", "damaged-text"}


@pytest.mark.parametrize("format", ["marcxml", "json", "mrk"])
def test_every_input_format_is_proofread(format):
    written = unicode_run("Caf\ufffd", "Brιhier", "TNFα", format=format).output
    assert [(each["record"], each["code"]) for each in kit.Run(written).findings] == [
        (1, "damaged-text"),
        (2, "double-encoded"),
    ]


def test_a_loss_of_this_run_is_not_also_called_damage():
    assert kit.Run(kit.marc21(kit.GREEK + b"AkCpa" + kit.ASCII)).codes == {"undecodable"}


def never_escaping_back(text):
    return kit.marc21(kit.GREEK + bytes(byte & 0x7F for byte in kit.bare(text)))


@pytest.mark.parametrize("typed", ["ΤΟΜΟΣ Α'", "ΤΕΥΧΟΣ 2", "ΒΙΒΛΙΟ3"])
def test_in_a_sloppy_file_a_lone_sign_among_capitals_is_right_or_doubted(typed):
    habit = never_escaping_back("Αθήνα, Εστία, 1984. Δεύτερη έκδοση, με εικόνες.") * 30
    run = kit.Run(habit + never_escaping_back(typed))
    doubted = {each["record"] for each in run.findings if each["level"] == "doubt"}
    assert run.titles[-1] == typed or doubted == {31}


@pytest.mark.parametrize("text", ["ΕΝ Τῌ ΠΟΛΕΙ", "ΘΕᾼ", "Ο “ΞΕΝΟΣ"])
def test_in_a_careful_file_it_is_meant(text):
    run = kit.Run(kit.marc21(kit.shifted("Αθήνα, Εστία, 1984.")) * 30 + kit.marc21(kit.shifted(text)))
    assert (run.titles[-1], run.codes) == (text, set())


def test_alephs_code_for_a_letter_is_a_reference():
    run, fixed = (unicode_run("\\U+0391\\θήνα", fix=fix) for fix in ("", "references"))
    assert (run.codes, fixed.title) == ({"unexpanded-reference"}, "Αθήνα")


@pytest.mark.parametrize(("text", "codes"), [("Καλαϝiτζή", {"damaged-text"}), ("ϝάναξ, κεφ. ϛ", set())])
def test_an_archaic_letter_for_an_accent(text, codes):
    assert kit.Run(kit.marc21(kit.shifted(text))).codes == codes
