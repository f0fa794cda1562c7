"""Files in which a Greek and a Latin encoding are the rule, and others turn up too."""

import kit
import pytest

GREEK = ["Ιστορία της νεότερης Ελλάδας", "Τα λιμάνια του Αιγαίου πελάγους"]
FRENCH = ["Études sur la Grèce médiévale", "Histoire générale de l'Épire"]


def records(titles, encoding, times):
    return [kit.marc21(kit.ENCODERS[encoding](title)) for title in titles] * times


def test_a_short_record_in_a_rare_encoding_is_not_misread_in_silence():
    dump = records(GREEK, "cp1253", 50) + records(FRENCH, "marc8", 10) + records(GREEK, "mac-greek", 5)
    run = kit.Run(b"".join(dump + records(["215 σ. ; 24 εκ."], "mac-greek", 1)))
    doubted = {found["record"] for found in run.findings if found["level"] == "doubt"}
    assert run.titles[-1] == "215 σ. ; 24 εκ." or doubted == {len(dump) + 1}


@pytest.mark.parametrize(
    ("data", "text"), [("Ή τώρα ή ποτέ".encode("cp1253"), "Ή τώρα ή ποτέ"), (b"Price \xb912", "Price £12")]
)
def test_a_pound_sign_needs_its_number(data, text):
    run = kit.Run(b"".join([*records(GREEK, "cp1253", 50), *records(FRENCH, "marc8", 10), kit.marc21(data)]))
    assert run.titles[-1] == text


@pytest.mark.parametrize("word", ["Ιnternationale", "Τravail", "Études", "Église"])
def test_french_spelling_tells_an_accent_from_a_greek_capital(word):
    french = [kit.marc21(title.encode("cp1252")) for title in FRENCH] * 10
    last = kit.marc21(f"Revue {word}".encode("cp1252" if word[0] == "É" else "cp1253"))
    assert kit.Run(b"".join([*records(GREEK, "cp1253", 50), *french, last])).titles[-1] == f"Revue {word}"


@pytest.mark.parametrize(
    "titles",
    [
        ["Unabhängigkeit der Länder", "Änderungen im Gelände", "Über die Bühne", "Römische Geschäfte"],
        ["A opção de São Paulo", "Não há razão", "História da educação", "Português e inglês"],
    ],
)
def test_windows_words_that_ansel_could_spell_are_no_sign_of_ansel(titles):
    greek = "Ιστορία της Ελλάδας = ".encode("cp1253")
    dump = [kit.marc21(start + title.encode("cp1252")) for title in titles for start in (b"", greek)] * 10
    run = kit.Run(b"".join(records(GREEK, "cp1253", 50) + dump))
    assert {title.split(" = ")[-1] for title in run.titles[100:]} == set(titles)


def test_a_third_encoding_is_still_proved_by_its_own_words():
    windows = [kit.marc21(title.encode("cp1252")) for title in FRENCH] * 20
    run = kit.Run(b"".join(records(GREEK, "cp1253", 50) + windows + records(FRENCH, "marc8", 5)))
    assert set(run.titles[100:]) == set(FRENCH)


@pytest.mark.parametrize("title", ["È arrivata la città", "O livro é de Évora", "Viaje á la región"])
def test_a_latin_word_of_one_letter_is_not_made_greek_in_silence(title):
    latin = [kit.marc21(each.encode("cp1252")) for each in [*FRENCH * 10, title]]
    run = kit.Run(b"".join(records(GREEK, "cp1253", 50) + latin))
    assert run.titles[-1] == title or run.findings[-1]["level"] == "doubt"


@pytest.mark.parametrize("name", ["Perez Galdόs", "Ramόn, David"])
def test_a_spanish_ending_typed_in_greek_stays_in_a_greek_file(name):
    run = kit.Run(b"".join(records([*GREEK * 50, name], "cp1253", 1)))
    assert run.titles[-1] == name
