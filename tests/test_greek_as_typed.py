"""Greek that breaks the standard as cataloguers did, and Greek that only looks as if it does."""

import kit
import pytest
from kit import ASCII, ATHENS, ESC, GREEK

HISTORY = b'Lvxru"la'
PUNCTUATION, NUMBER, GUESS = "unescaped-punctuation", "unescaped-number", "uncertain-character"
LATIN, RUN_ON = "unescaped-latin", "greek-run-on"

# What follows ESC ( S, the text that was meant, and the findings.
SLOPPY = [
    (ATHENS + b", 1984" + ASCII, "Αθήνα, 1984", {PUNCTUATION, NUMBER}),
    (ATHENS + b" 2011" + ASCII, "Αθήνα 2011", {NUMBER}),
    (ATHENS + b" 2011", "Αθήνα 2011", {NUMBER}),
    (HISTORY + b', 1821-1940 : x"rorw su"}xrw', "Ιστορία, 1821-1940 : τόμος πρώτος", {PUNCTUATION, NUMBER}),
    (b'x"rorw 1', "τόμος 1", {GUESS}),
    (b'x"rorw 20' + ASCII, "τόμος 20", {GUESS}),
    (b'2j "fmervj', "2η έκδοση", {GUESS}),
    (b'r 20rw al"}paw', "ο 20ος αιώνας", {GUESS}),
    (b'25 {u"rpla' + ASCII, "25 χρόνια", {GUESS}),
    (b'3 srl"joaxa' + ASCII, "3 ποιήματα", {GUESS}),
    (b'Dl"}udrw, O. S.', "Γιώργος, Μ. Π.", {PUNCTUATION}),
    (b'Fnn"aw in Europe', "Ελλάς in Europe", {LATIN}),
    (b'Rejd"rw Windows mal Internet', "Οδηγός Windows και Internet", {LATIN}),
    (b'5r vyp"feulr', "5ο συνέδριο", {GUESS}),
    (b"532 v. ; 24 fm.", "532 σ. ; 24 εκ.", {PUNCTUATION, NUMBER, GUESS}),
    (
        b"0" + ATHENS + b"1, 2pal3, 5a}ma4, 1984",
        "«Αθήνα», “ναι”, \u0375αωκα\u02b9, 1984",
        {PUNCTUATION, NUMBER},
    ),
    (b"0" + ATHENS + b".1", "«Αθήνα.»", {PUNCTUATION}),
    (b"0" + HISTORY + b" 18211", "«Ιστορία 1821»", {GUESS}),
    (b"[" + ATHENS + b"], [1984?]", "[Αθήνα], [1984?]", {PUNCTUATION, NUMBER, GUESS}),
    (b'["lrw, ]ef"lr.', "Χίος, Ωδείο.", {PUNCTUATION}),
    (HISTORY + b" = A history of the city", "Ιστορία = A history of the city", {PUNCTUATION, LATIN}),
    (HISTORY + b" of the modern world", "Ιστορία of the modern world", {LATIN}),
    (HISTORY + b" = Why? Who?", "Ιστορία = Why? Who?", {PUNCTUATION, LATIN}),
    (
        HISTORY + b" = Byzantine history : " + ATHENS + b' mal Kfvvanrp"lmj',
        "Ιστορία = Byzantine history : Αθήνα και Θεσσαλονίκη",
        {PUNCTUATION, LATIN},
    ),
    (HISTORY + b" with the history of the north" + ASCII, "Ιστορία with the history of the north", {LATIN}),
    (ATHENS + b"\x1fb" + HISTORY + b' xjw s"rnjw', "Αθήνα\x1fbΙστορία της πόλης", {RUN_ON}),
    (ATHENS + b"\x1fc1984\x1fb" + HISTORY + ASCII + b" x", "Αθήνα\x1fc1984\x1fbΙστορία x", {RUN_ON}),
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
]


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
