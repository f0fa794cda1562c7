"""Text that other programs turned into MARC-8, or that a careless typist keyed, comes back as it was."""

import os

import kit
import other_encoders
import pytest
from kit import ASCII, ATHENS, ESC, GREEK

# Made up, but for the openings of the Odyssey and of John.
SENTENCES = [
    "Η γάτα του βαρκάρη αγαπά τα βουνά και τη γαλήνη.",
    "Άλλα λόγια : όταν ήρθε η άνοιξη, έφυγαν όλοι / Άννα Γαβαλά.",
    "2 αντίτυπα, 315 σ. : έγχρ. εικ. ; 24 εκ.",
    "Αθήνα, ότι πολύ λίγοι ήξεραν (1821-1940)",
    'Το "όνειρο" και η "Ελλάδα", ή αλλιώς «ο δρόμος»',
    "Οδηγός για Windows ή Linux, έκδοση 3η, Μαΐου 1999",
    "Τιμές & όροι : το 25% των προϊόντων",
    "ΓΕΩΓΡΑΦΙΑ ΤΗΣ ΑΝΩ ΧΩΡΑΣ, ΤΟΜΟΣ Β",
    "Ἄνδρα μοι ἔννεπε, Μοῦσα, πολύτροπον, ὃς μάλα πολλὰ πλάγχθη",
    "Ἐν ἀρχῇ ἦν ὁ λόγος, καὶ ὁ λόγος ἦν πρὸς τὸν θεόν, καὶ θεὸς ἦν ὁ λόγος.",
    "ᾠδαὶ τῇ ἁγίᾳ πόλει, ἃς ὁ ῥήτωρ ἔγραψεν",
]


@pytest.fixture(params=other_encoders.ENCODERS)
def encoder(request):
    if not other_encoders.is_installed(request.param):
        stop = pytest.fail if os.environ.get("MARCGREEK_ALL_TOOLS") == "1" else pytest.skip
        stop(f"{request.param} is not installed")
    return request.param


def real_lines(shared, name):
    """Return the lines that ISO 5428 can hold."""
    lines = kit.nfc((shared / "text" / f"{name}.txt").read_text("utf-8")).splitlines()
    lines = [line for line in lines if "Wallstrφm" not in line]  # garbled at its source
    typed = other_encoders.TYPISTS["never escapes back"](lines)
    return [line for line, data in zip(lines, typed, strict=True) if data]


def shares(lines, encoded):
    return [count / len(lines) for count in other_encoders.outcomes(other_encoders.read(lines, encoded))]


def test_each_sentence_alone_is_right_with_no_doubt(encoder):
    readings = other_encoders.read(SENTENCES, other_encoders.ENCODERS[encoder](SENTENCES), singly=True)
    assert readings == [(sentence, kit.nfc(sentence), False) for sentence in SENTENCES]


def test_real_text_from_other_programs(encoder, shared):
    lines = [line for name in ("monotonic", "polytonic", "capitals") for line in real_lines(shared, name)]
    right, needless, _, silent = shares(lines, other_encoders.ENCODERS[encoder](lines))
    # From decomposed text, marc4j writes some accents exactly as it writes quotation marks.
    slack = 0.005 if encoder == "marc4j, from NFD" else 0
    assert max(1 - right, needless, silent) <= slack


@pytest.mark.parametrize("names", [["monotonic", "capitals"], ["polytonic"]], ids=["modern", "ancient"])
@pytest.mark.parametrize("typist", other_encoders.TYPISTS)
def test_real_text_from_careless_typists(typist, names, shared):
    lines = [line for name in names for line in real_lines(shared, name)]
    right, needless, _, silent = shares(lines, other_encoders.TYPISTS[typist](lines))
    assert right >= 0.97
    assert needless <= 0.05
    assert silent <= 0.005


# The same faults as bytes, so that they are tested where marc4j is not installed.
@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b'"' + GREEK + b"r" + ASCII + b'xl srn"y' + ASCII, "ότι πολύ"),
        (b"\xe2" + ESC + b"(ga" + ASCII + GREEK + b"nnrw" + ASCII, "άλλος"),
        (b'"' + GREEK + b"rnj j " + ATHENS + ASCII, "όλη η Αθήνα"),
        (b'"' + GREEK + b"fme" + ASCII + b". " + GREEK + ATHENS + ASCII, "έκδ. Αθήνα"),
        (b'"' + GREEK + ATHENS + ASCII + b'"', '"Αθήνα"'),
        (b'"' + GREEK + b"AKJPA" + ASCII + b'"', '"ΑΘΗΝΑ"'),
        (b'"' + GREEK + b"Akjpa" + ASCII + b'"', '"Αθηνα"'),
        (b'"' + GREEK + b"a" + ASCII + b' rays"', '"α rays"'),
        (b"R &" + GREEK + ATHENS + ASCII, "R &Αθήνα"),
    ],
)
def test_a_mark_outside_its_escape_is_told_from_punctuation(data, text):
    run = kit.Run(kit.marc21(data))
    assert (run.title, run.summary.needs_review) == (text, False)
