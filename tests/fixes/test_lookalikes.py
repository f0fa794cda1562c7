"""Signs typed for Greek letters, accents and zeros. Here µ and ∆ are the micro and increment signs."""

import unicodedata
from unittest import mock

import kit
import pytest
from garbling import record

from marcgreek.fixes import lookalikes

EDITS = [
    ("∆ήµος Λαµίας, 5 µm", "Δήμος Λαμίας, 5 µm"),
    ("∆ΙΕΘΝΕΣ ΣΥΝΕ∆ΡΙΟ µε θέµα", "ΔΙΕΘΝΕΣ ΣΥΝΕΔΡΙΟ με θέμα"),
    ("∆. Σολωµός, 330 µ.Χ., µ' ένα", "Δ. Σολωμός, 330 μ.Χ., μ' ένα"),
    ("Λaµία", "Λαμία"),
    ("'Αννα και ΄Ελλη, ´Ομηρος, 'Ιλιάδα'", "Άννα και Έλλη, Όμηρος, 'Ιλιάδα'"),
    ("Ο ’Ηλιος απ' την Κρήτη", "Ο Ήλιος απ' την Κρήτη"),
    ("«΄Απαντα» ΄ΕΡΓΑ", "«Άπαντα» ΈΡΓΑ"),
    ("Αθήνα 19Ο5, 2ο τεύχος", "Αθήνα 1905, 2ο τεύχος"),
    ("2ΟΟ4, 19ΟΟ-199Ο, 19ο5, 1Ο5 σ.", "2004, 1900-1990, 1905, 105 σ."),
]
UNTOUCHED = [
    *("5 µm", "10 µΩ", "3 µΑ", "µmol", "πάχος 5 µ. Το δείγμα", "∆θ", "∆Τ = 5", "∆x", "∆ABC", "∆ = 0"),
    *("'Ιλιάδα'", "'Οταν έρθει'", "‘Αννα’", "'ΑΝΝΑ", "σ'Αγαπω", "Β΄Εκδοση", "΄Α τόμος", "'Εν τῇ πόλει"),
    *("'Ομηρος καὶ Ἡσίοδος", "'Οικος", "'Ελληνικη ιστορια", "'Αννα, ή το τέλος' (1990)"),
    *("2Ο ΓΥΜΝΑΣΙΟ", "20ΟΣ ΑΙΩΝΑΣ", "120Ο ΔΗΜΟΤΙΚΟ", "200Ο ΤΕΥΧΟΣ", "1ο-2ο", "15ο", "Η2Ο2", "Ο2"),
    "http://example.org/19Ο5/∆ήµος",
]


@pytest.mark.parametrize(("before", "after"), EDITS)
@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_edits(before, after, form):
    before, after = (unicodedata.normalize(form, text) for text in (before, after))
    assert kit.Run(record(before), normalize=form.lower()).title == before
    run = kit.Run(record(before), fix="lookalikes", normalize=form.lower())
    assert (run.title, run.codes) == (after, {"fix-lookalikes"})
    assert kit.Run(run.output, fix="lookalikes").findings == []


def test_a_long_subfield_is_searched_for_breathings_once(monkeypatch):
    """Once for each word would take quadratic time."""
    spy = mock.Mock(wraps=lookalikes._POLYTONIC)
    monkeypatch.setattr(lookalikes, "_POLYTONIC", spy)
    assert lookalikes.fix_lookalikes("'Αννα " * 100) == "Άννα " * 100
    assert spy.search.call_count == 1


@pytest.mark.parametrize("text", UNTOUCHED)
def test_units_ordinals_and_quotations_stay(text):
    run = kit.Run(record(text), fix="lookalikes")
    assert (run.title, run.findings) == (text, [])
