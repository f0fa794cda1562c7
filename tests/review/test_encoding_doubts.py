"""A doubt about an encoding is given to the subfields that it concerns, where it can be corrected."""

from pathlib import Path

import kit
import pytest
from review_kit import convert, decide, note, read_rows

STORED = Path(__file__).parents[1] / "stored_corrections"
# F6 is σ in ISO 5428 and φ in Windows-1253; E1 is α in both.
SHORT = kit.marc21(b"A title", ("300", b"  \x1fa96 \xf6.\x1fbill.\x1fc24 \xe1"), note(b"\xf6"))
WESTERN = kit.marc21(
    "Études sur la société française à Athènes".encode("cp1252"),
    ("502", "  \x1faThèse\x1fb1984\x1fcUniversité de Genève".encode("cp1252")),
)


@pytest.fixture(params=["review.csv", "review.xlsx"])
def path(request, tmp_path):
    return tmp_path / request.param


@pytest.mark.parametrize(
    ("dump", "code", "places"),
    [
        (SHORT, "uncertain-encoding", ["300a", "500a"]),
        (WESTERN, "unknown-encoding", ["245a", "502a", "502c"]),
    ],
    ids=["uncertain", "unknown"],
)
def test_each_subfield_whose_readings_differ_has_the_doubt_and_can_be_corrected(path, dump, code, places):
    assert [(each["code"], each["tag"] + each["subfield"]) for each in kit.Run(dump).findings] == [
        (code, place) for place in places
    ]
    run = kit.Run(dump, corrections=decide(path, dump, *(f"for {place}" for place in places)))
    subfields = [
        (tag + each[0], each[1:]) for tag, data in run.records[0][1] for each in data.split("\x1f")[1:]
    ]
    assert [place for place, text in subfields if text == f"for {place}"] == places
    assert run.codes == {"corrected"}


def test_the_other_reading_is_that_of_the_subfield(tmp_path):
    convert(SHORT, tmp_path / "review.xlsx")
    assert [(row["text"], row["other reading"]) for row in read_rows(tmp_path / "review.xlsx")] == [
        ("96 σ.", "96 φ."),
        ("σ", "φ"),
    ]


@pytest.mark.parametrize("decision", [True, "96 φ."])
def test_deciding_one_subfield_leaves_the_others_open(path, decision):
    run = kit.Run(SHORT, corrections=decide(path, SHORT, decision))
    assert [each["tag"] for each in run.findings if each["level"] == "doubt"] == ["500"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (
            "encodings.mrc",
            [
                "Mémoires d'un général français en Crète\x1fbÉdition révisée",
                "Corrected odd1",
                "Thèse, Université de Genève",
                "Corrected russian",
            ],
        ),
        ("declared.xml", ["Corrected x1", "Corrected x2"]),
        ("misdeclared.xml", ["Corrected x1"]),
        ("undeclared.xml", ["Études sur la société française à Athènes\x1fbThèse de Genève", "Corrected x1"]),
    ],
)
def test_decisions_stored_when_the_doubt_was_the_records_still_apply(name, expected):
    """Also where the doubt is gone. These files never change."""
    summary, last_fields = convert((STORED / name).read_bytes(), corrections=STORED / f"{name}.csv")
    assert [field[4:] for field in last_fields[-len(expected) :]] == expected
    assert (summary.needs_review, summary.decisions_unmatched) == (False, 0)
