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
