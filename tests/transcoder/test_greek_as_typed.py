"""Greek that breaks the standard as cataloguers did, and Greek that only looks as if it does."""

import kit
import other_encoders
import pytest
from kit import ASCII, ATHENS, ESC, GREEK

HISTORY = b'Lvxru"la'
PUNCTUATION, NUMBER, GUESS = "unescaped-punctuation", "unescaped-number", "uncertain-character"
LATIN, RUN_ON, ESCAPE = "unescaped-latin", "greek-run-on", "misplaced-escape"

# What follows ESC ( S, the text that was meant, and the findings.
SLOPPY = [
    (ATHENS + b", 1984" + ASCII, "Αθήνα, 1984", {PUNCTUATION, NUMBER}),
    (ATHENS + b" 2011" + ASCII, "Αθήνα 2011", {NUMBER}),
    (ATHENS + b" 2011", "Αθήνα 2011", {NUMBER}),
    (HISTORY + b', 1821-1940 : x"rorw su"}xrw', "Ιστορία, 1821-1940 : τόμος πρώτος", {PUNCTUATION, NUMBER}),
    (b'x"rorw 1', "τόμος 1", {NUMBER}),
    (b'x"rorw 20' + ASCII, "τόμος 20", {NUMBER}),
    (b'2j "fmervj', "2η έκδοση", {NUMBER}),
    (b'r 20rw al"}paw', "ο 20ος αιώνας", {NUMBER}),
    (b'25 {u"rpla' + ASCII, "25 χρόνια", {NUMBER}),
    (b'3 srl"joaxa' + ASCII, "3 ποιήματα", {NUMBER}),
    (b'Dl"}udrw, O. S.', "Γιώργος, Μ. Π.", {PUNCTUATION}),
    (b'Fnn"aw in Europe', "Ελλάς in Europe", {ESCAPE}),
    (b'Rejd"rw Windows mal Internet', "Οδηγός Windows και Internet", {ESCAPE}),
    (b'5r vyp"feulr', "5ο συνέδριο", {NUMBER}),
    (b"532 v. ; 24 fm.", "532 σ. ; 24 εκ.", {PUNCTUATION, NUMBER}),
    (
        b"0" + ATHENS + b"1, 2pal3, 5a}ma4, 1984",
        "«Αθήνα», “ναι”, \u0375αωκα\u02b9, 1984",
        {PUNCTUATION, NUMBER},
    ),
    (b"0" + ATHENS + b".1", "«Αθήνα.»", {PUNCTUATION}),
    (b"0" + HISTORY + b" 18211", "«Ιστορία 1821»", {GUESS}),
    (b"[" + ATHENS + b"], [1984?]", "[Αθήνα], [1984?]", {PUNCTUATION, NUMBER}),
    (b'["lrw, ]ef"lr.', "Χίος, Ωδείο.", {PUNCTUATION}),
    (HISTORY + b" = A history of the city", "Ιστορία = A history of the city", {PUNCTUATION, ESCAPE}),
    (HISTORY + b" of the modern world", "Ιστορία of the modern world", {ESCAPE}),
    (HISTORY + b" = Why? Who?", "Ιστορία = Why? Who?", {PUNCTUATION, ESCAPE}),
    (
        HISTORY + b" = Byzantine history : " + ATHENS + b' mal Kfvvanrp"lmj',
        "Ιστορία = Byzantine history : Αθήνα και Θεσσαλονίκη",
        {PUNCTUATION, ESCAPE},
    ),
    (HISTORY + b" with the history of the north" + ASCII, "Ιστορία with the history of the north", {LATIN}),
    (ATHENS + b"\x1fb" + HISTORY + b' xjw s"rnjw', "Αθήνα\x1fbΙστορία της πόλης", {ESCAPE}),
    (ATHENS + b"\x1fc1984\x1fb" + HISTORY + ASCII + b" x", "Αθήνα\x1fc1984\x1fbΙστορία x", {ESCAPE}),
    (b"%as% %au{$jw" + ASCII, "ἀπ\u1fbf ἀρχῆς", {"breathing-as-apostrophe"}),
    (b"%as%x!r" + ASCII, "ἀπ\u1fbfτὸ", {"breathing-as-apostrophe"}),
    (b"max%" + ASCII, "κατ\u1fbf", {"breathing-as-apostrophe"}),
    (b'Akjpa"' + ASCII, "Αθηνα\u0384", {"mark-without-letter"}),
    (b"$ a" + ASCII, "\u1fc0 α", {"mark-without-letter"}),
    (b'A"kjpa' + ASCII, "Αθ\u0301ηνα", {"misplaced-mark"}),
    (b"x\xe4jw d\xe4jw" + ASCII, "τῆς γῆς", {"tilde-as-circumflex"}),
    (b'Akj"pa sapr"uaoa' + ASCII, "Αθήνα πανόραμα", {"marks-after-letters"}),
]
# Valid text that each rule must leave alone.
VALID = [
    (b"0" + ATHENS + b"1" + ASCII, "«Αθήνα»"),
    (b"0" + ASCII + b"1821" + GREEK + b"1 mal" + ASCII, "«1821» και"),
    (b"xr 0" + ASCII + b"1821" + GREEK + b"1" + ASCII, "το «1821»"),
    (b"0 " + ATHENS + b" 1" + ASCII, "« Αθήνα »"),
    (b"02" + ATHENS + b"31" + ASCII, "«“Αθήνα”»"),
    (b'2r3 mal 2j s"rnj3' + ASCII, "“ο” και “η πόλη”"),
    (b"0" + ATHENS + ASCII + b"\x1fb" + GREEK + b"mal 1" + ASCII, "«Αθήνα\x1fbκαι »"),
    (b"5a4 B4 LG4" + ASCII, "\u0375α\u02b9 Β\u02b9 ΙϚ\u02b9"),
    (b"012345;?" + ASCII, "«»“”\u02b9\u0375\u00b7;"),
    (b"[]UA MAL \\Y[J" + ASCII, "ΧΩΡΑ ΚΑΙ ΨΥΧΗ"),
    (b'Lvxru"la xjw fnnjplm"jw nrdrxf{p"law', "Ιστορία της ελληνικής λογοτεχνίας"),
    (b'i}"j of xr z}w', "ζωή με το φως"),
    (b'h"apaq' + ASCII, "ϝάναξ"),
    (ATHENS + b"\x1feauthor.", "Αθήνα\x1feauthor."),
    (ATHENS + b"\x1fbOxford University Press,", "Αθήνα\x1fbOxford University Press,"),
    (ATHENS + b"\x1fbill. ;\x1fc24 cm.", "Αθήνα\x1fbill. ;\x1fc24 cm."),
    (ATHENS + b"\x1f2" + HISTORY, 'Αθήνα\x1f2Lvxru"la'),
    (ATHENS + ASCII + b"\x1fb" + HISTORY, 'Αθήνα\x1fbLvxru"la'),
    (b"m%ad!} %au{$jw" + ASCII, "κἀγὼ ἀρχῆς"),
    (b"a" + ASCII + b" Espa\xe4na", "α España"),
    (b"xr [" + ASCII + b"2 test [1]", "το Χ2 test [1]"),
    (b'a "' + ASCII + b'ecole "normale"', 'α école "normale"'),
    (ASCII + b"[10 " + GREEK + b"o]" + ASCII + b"]", "[10 μΩ]"),
    (b'"fnfdf x"l "jkfnf;' + ASCII + b".", "έλεγε τί ήθελε\u00b7."),
    (b"x$j' s\"axuj'" + ASCII, "τῇ πάτρῃ"),
    (b"[ALU]" + ASCII, "ΧΑΙΡΩ"),
]

# Made-up entries that every careless typist must get through right and with no doubt.
CERTAIN = {
    "ISBD": "215 σ. : εικ. ; 24 εκ.",
    "size": "96 σ. ; 17 x 24 εκ.",
    "τ. is no times sign": "Έργα, σε 3 τ. 24 εκ.",
    "Roman numerals and cm": "Τόμος 2, xii, 310 σ. ; 21 cm.",
    "disc": "88 σ. + 1 CD-ROM",
    "copyright year": "ΑΘΗΝΑ : ΕΣΤΙΑ, C1987.",
    "abbreviation": "4η έκδ., αναθ.",
    "supplied year": "Αθήνα : Εστία, [1958].",
    "supplied place": "[Αθήνα] : Εστία, [199-?]",
    "no date, after Latin": "Αθήνα : Gutenberg, [χ.χ.]",
    "a bracket opened before the escape": "[νέα σειρά]",
    "Χ and Ω are letters": "Χίος, Κως, Ωρωπός",
    "ordinal": "ΤΟΜΟΣ Α', 1990",
    "initials": "ΠΑΠΑΔΑΚΗΣ,Ι.Μ",
    "Latin initials": "Ποιήματα / T. S. Eliot with others",
    "Greek initials": "Ποιήματα / Κ. Π. Καβάφης",
    "straight quotes": 'το "Στενό", 1990',
    "straight quotes round Latin": 'Οδηγός, για το "Windows"',
    "guillemets round Latin": "Οδηγός, για το «Windows», 1995",
    "a quote before a word of one syllable": 'Θέμα, "Ας δούμε την πόλη"',
    "brackets in capitals": "ΤΕΥΧΟΣ, [ΑΘΗΝΑ] : ΕΣΤΙΑ",
    "elision": "Απ' όλα, σ' αυτό",
    "ampersand": "Νικολάου & Σία, 1931",
    "per cent": "το 25% των πόλεων, 1981",
    "exclamation": "Ζήτω, η πόλη!",
    "a question that opens with its word": "Τι είναι, λοιπόν, η πατρίδα;",
    "an ancient question after a comma": "ὦ φίλε Φαῖδρε, ποῖ δὴ καὶ πόθεν;",
    "ano teleia before a quotation": "ὁ δέ, τί ποιεῖν οὐκ εἰδώς, ἔφη\u00b7",
    "ποιεῖν does not ask": "ταῦτα, ὡς ἔοικε, ποιεῖν δεῖ\u00b7",
    "the indefinite τις": "ἦλθέ τις, ὡς λόγος, ἀνήρ\u00b7",
    "a listed acronym": "Οδηγός, σε μορφή PDF",
    "Greek acronyms": "Η ΔΕΗ, ο ΟΤΕ και το ΙΚΑ στην ΕΕ",
    "a numeral is no acronym": "Τόμος ΙΑ', 1990",
    "a designation of material": "ΤΟ ΝΗΣΙ [ΗΛΕΚΤΡΟΝΙΚΟΣ ΠΟΡΟΣ] / ΑΝΝΑ ΠΑΠΑ",
}
# Read as meant, but the standard's reading is possible too.
DOUBTFUL = {
    "question": ("Η πατρίδα, λοιπόν, τι είναι;", GUESS),
    "a question that expects a yes": ("οὐχ οὗτός ἐστιν, φασίν, ὁ τοῦ τέκτονος υἱός;", GUESS),
    "a negative in a statement": ("οὐ γὰρ ἦλθον, φησίν, καλέσαι δικαίους\u00b7", GUESS),
    "a question inside a sentence": ("σύ, τίς εἶ; καὶ ὡμολόγησεν.", GUESS),
    "an acronym of Latin initials": ("Τα αρχεία του FBI για την πόλη, 1990", LATIN),
    "brackets that could be Χ and Ω": ("ΟΔΗΓΟΣ, ΜΕ [ΝΕΟΣ ΠΟΡΟΣ]", GUESS),
    "Χ and Ω that could be brackets": ("Χίος, Κως : ΑΝΩ ΧΩΡΑ", GUESS),
    "weak Latin": ("Το κεφάλαιο / Karl Marx", LATIN),
}


def typed(text, typist="never escapes back"):
    (data,) = other_encoders.TYPISTS[typist]([text])
    return kit.marc21(data)


@pytest.mark.parametrize("typist", other_encoders.TYPISTS)
@pytest.mark.parametrize("text", CERTAIN.values(), ids=CERTAIN)
def test_what_is_certain_gets_no_doubt(text, typist):
    run = kit.Run(typed(text, typist))
    assert (run.title, run.summary.needs_review) == (text, False)


@pytest.mark.parametrize(("text", "code"), DOUBTFUL.values(), ids=DOUBTFUL)
def test_what_cannot_be_decided_stays_a_doubt(text, code):
    run = kit.Run(typed(text))
    assert run.title == text
    assert code in run.codes


@pytest.mark.parametrize(
    "text",
    [
        "Ελλάδα\x1fxΙστορία\x1fy20ος αι.",
        "158 σ. :\x1fbεικ. ;\x1fc23 cm.",
        "Η πόλη /\x1fcJohn Smith ; μετάφραση",
    ],
)
def test_greek_runs_on_through_the_subfields(text):
    run = kit.Run(typed(text))
    assert (run.title, run.summary.needs_review) == (text, False)


@pytest.mark.parametrize(
    ("data", "neighbour", "text", "needs_review"),
    [
        (b"XRORV A'", "Αθήνα, 1984", "ΤΟΜΟΣ Α'", False),
        (b"XRORV A'", "Ἐν Ἀθήναις, 1884", "ΤΟΜΟΣ Α'", True),
        (b'Xl f"lpal j saxu"lea;', "Αθήνα, 1984", "Τι είναι η πατρίδα;", True),
        (b'Xl f"lpal j saxu"lea;', "Αθήνα", "Τι είναι η πατρίδα\u00b7", False),
        (b'"fpa_e"yr', "Αθήνα, 1984", "ένα_δύο", True),
        (b'"fpa_e"yr', "Αθήνα", "ένα\ufffdδύο", True),
    ],
)
def test_the_file_shows_how_it_was_typed(data, neighbour, text, needs_review):
    run = kit.Run(kit.marc21(GREEK + data + ASCII) + typed(neighbour) * 30)
    assert (run.titles[0], run.summary.needs_review) == (text, needs_review)


@pytest.mark.parametrize(
    ("data", "neighbour", "text", "needs_review"),
    [
        (b'K"fnfxf pfu"r;' + ASCII, "Ποιος ήρθε, πότε;", "Θέλετε νερό;", True),
        (b'K"fnfxf pfu"r;' + ASCII, "Αθήνα, 1984", "Θέλετε νερό\u00b7", False),
        (b'Xa au{f"la xry FBI', "Αθήνα, 1984", "Τα αρχεία του FBI", True),
        (b'Xa au{f"la xry FBI', "Αθήνα", "Τα αρχεία του ΕΒΖ", False),
        (b'Xa au{f"la xry FBI' + ASCII, "Αθήνα, 1984", "Τα αρχεία του ΕΒΖ", False),
    ],
)
@pytest.mark.parametrize("neighbours", [30, 400], ids=["reference", "kernel"])
def test_a_valid_run_is_read_by_the_habits_of_its_file(data, neighbour, text, needs_review, neighbours):
    run = kit.Run(kit.marc21(GREEK + data) + typed(neighbour) * neighbours)
    assert (run.titles[0], run.summary.needs_review) == (text, needs_review)


def test_a_lone_name_that_leans_to_latin_is_not_read_as_greek_in_silence():
    assert kit.Run(typed("Η έκθεση Snyder εγκρίθηκε χθες.")).summary.needs_review


@pytest.mark.parametrize(("data", "text", "codes"), SLOPPY)
def test_sloppy_greek_is_read_as_meant(data, text, codes):
    run = kit.Run(kit.marc21(GREEK + data))
    assert (run.title, run.codes) == (text, codes)


@pytest.mark.parametrize(("data", "text"), VALID)
def test_valid_greek_is_left_alone(data, text):
    run = kit.Run(kit.marc21(GREEK + data))
    assert (run.title, run.findings) == (text, [])


def test_the_greek_symbols_escape_used_for_the_whole_alphabet():
    run = kit.Run(kit.marc21(ESC + b'gAkj"pa' + ESC + b"s, 1984"))
    assert (run.title, run.codes) == ("Αθήνα, 1984", {"greek-by-symbol-escape", "marks-after-letters"})


def test_english_under_a_label_that_says_greek():
    run = kit.Run(kit.unimarc(b"A history of the city", b"05"))
    assert (run.title, run.codes) == ("A history of the city", {LATIN})


@pytest.mark.parametrize(("data", "text"), [(b"caf\xe2", "caf´"), (b"\x9f", "\ufffd")])
def test_a_prefix_at_the_very_end(data, text):
    run = kit.Run(kit.marc21(data), encoding="marc8" if len(data) > 1 else "advance")
    assert (run.title, run.summary.needs_review) == (text, True)
