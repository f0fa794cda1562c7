"""Text that keeps the standards: right, and with no findings."""

import unicodedata

import kit
import made_up
import pytest
from hypothesis import given
from hypothesis import strategies as st
from kit import ASCII, ATHENS, ESC, GREEK, high
from random_greek import POLYTONIC_TEXT

import marcgreek

VALID = {
    "UTF-8 by its escape": (b"caf\xe2e \x1b%G\xce\xa9\xe2\x82\xac\x1b%@ \xe2e", "café Ω€ é"),
    "G0": (GREEK + ATHENS + ASCII + b", 1984", "Αθήνα, 1984"),
    "G0 ends with the subfield": (GREEK + ATHENS + b"\x1fc2011.", "Αθήνα\x1fc2011."),
    "G1 lasts the field": (ESC + b")S" + high(ATHENS) + b"\x1fb" + high(ATHENS), "Αθήνα\x1fbΑθήνα"),
    "G1 back to ANSEL": (ESC + b")S" + high(ATHENS) + ESC + b")!E caf\xe2e", "Αθήνα café"),
    "SO ends with the subfield": (ESC + b")S\x0e" + ATHENS + b"\x1fc1984", "Αθήνα\x1fc1984"),
    "single shift 2": (ESC + b"*S" + ESC + b"Na-ray", "α-ray"),
    "single shift 3": (ESC + b"+S" + ESC + b"O\xe2-ray", "β-ray"),
    "8-bit single shifts": (ESC + b"*S" + ESC + b"+N\x8e\xa2\x8e\xe1 \x8fA", "ά а"),
    "8E with no G2": (b"a\x8eb\x8dc", "a\u200cb\u200dc"),
    "breathing, accent": (GREEK + b'%"apku}srw &Fnn"aw' + ASCII, "ἄνθρωπος Ἑλλάς"),
    "accent, breathing": (GREEK + b'"%apku}srw' + ASCII, "ἄνθρωπος"),
    "diaeresis in both orders": (GREEK + b'Oa"#lry Oa#"lry' + ASCII, "Μαΐου Μαΐου"),
    "rough rho": (GREEK + b'&u"jx}u' + ASCII, "ῥήτωρ"),
    "mark across an escape": (GREEK + b'"' + ASCII + GREEK + b"a" + ASCII, "ά"),
    "iota before": (GREEK + b"x$'} kf$'}" + ASCII, "τῷ θεῷ"),
    "iota after": (GREEK + b"x$}' %}'e\"j" + ASCII, "τῷ ᾠδή"),
    "numerals": (GREEK + b"5a}ma4 g4 t4 ~4" + ASCII, "\u0375αωκα\u02b9 ϛ\u02b9 ϟ\u02b9 ϡ\u02b9"),
    "punctuation": (GREEK + b'0x"l?1 2pal3;' + ASCII, "«τί;» “ναι”\u00b7"),
    "ANSEL accent on Greek": (GREEK + b"Ak\xe2jpa" + ASCII, "Αθήνα"),
    "ANSEL accent before the escape": (b"\xe2" + GREEK + b"a" + ASCII, "ά"),
    "references": (b"&#x0391;&#x03B8;\xe2&#x03B7;&#x03BD;&#x03b1; &#x1D11E;", "Αθήνα 𝄞"),
    "a reference to a mark stays behind its letter": (b"e&#x0301;a", "éa"),
    "a reference is read once": (b"&#x0026;#x0041;", "&#x0041;"),
    "short escapes": (ESC + b"ga" + ESC + b"s-CO" + ESC + b"b2" + ESC + b"p3" + ESC + b"s", "α-CO₂³"),
    "non-sorting": (b"\x88The \x89city", "\x98The \x9ccity"),
    "ligature": (b"\xebt\xecsar \xfan\xfbg", "t\u0361sar n\u0360g"),
    "two Latin marks": (b"Vi\xe3\xf2et", "Việt"),
    "two marks above, from the top down": (b"psych\xe2\xe5e", "psych\u1e17"),
    "two marks above, from the letter outward": (b"psych\xe5\xe2e", "psych\u1e17"),
    "two marks above that are a letter in both orders": (b"\xe8\xe5u \xe5\xe8u", "\u01d6 \u1e7b"),
    "gamma among the symbols": (GREEK + b"Sj" + ESC + b"gc\xe2a" + GREEK + b"ifl" + ESC + b"s", "Πηγάζει"),
    "Greek mark among the symbols": (ESC + b"g&ac" + GREEK + b"\xe2lj" + ESC + b"s", "ἁγίη"),
    "symbols with an intermediate": (ESC + b"(ga" + GREEK + b'px"l' + ASCII, "αντί"),
    "spacing accent": (b"12\xea C", "12 \u030aC"),
    "Cyrillic": (ESC + b"(NmIR" + ESC + b")Q\xc4", "Мирё"),
    "Cyrillic on the right": (ESC + b")N" + high(b"mIR"), "Мир"),
    "Hebrew": (ESC + b"(2ylem" + ASCII, "שלום"),
    "Arabic": (ESC + b"(3cJGH" + ESC + b")4\xa9", "كتابپ"),
    "EACC": (ESC + b"$1!0! !0a" + ASCII + b".", "一 京."),
    "EACC on the right": (ESC + b"$)1" + high(b"!0!") + b"1", "一1"),
    "EACC as Innovative extended it": (ESC + b"$1! =\x7f \x14" + ASCII, "…—"),
    "EACC beyond U+FFFF": (ESC + b"$1!uY" + ASCII, "\U000212c4"),
}
VALID_UNIMARC = {
    "G1": (b"0105", high(ATHENS) + b" 1984", "Αθήνα 1984"),
    "G0": (b"0501", ATHENS + b" \x0e1984\x0f", "Αθήνα 1984"),
    "G0 named, but bare": (b"05", high(ATHENS) + b" 1984", "Αθήνα 1984"),
    "G2": (b"010305", b"Ath\xc1enes " + ESC + b"}" + high(ATHENS) + ESC + b"~", "Athènes Αθήνα"),
    "G3": (b"0103  05", ESC + b"o" + ATHENS + b"\x0f", "Αθήνα"),
    "7 bits": (b"010305", ESC + b"HL'" + ESC + b"I\x0eB\x0fet\x0eB\x0fe", "\x98L'\x9cété"),
    "8-bit single shift": (b"010305", b"\x8e\xe1-ray", "α-ray"),
    "ISO 5426": (b"0103", b"\xe8\xc2od\xc2z, Stra\xfbe, \xd0ca", "Łódź, Straße, ça"),
    "Cyrillic": (b"010204", high(b"wOJNA I MIR") + ESC + b"}\xc4", "Война и мирё"),
    "Cyrillic in G0": (b"0201", b"mIR", "Мир"),
    "references are MARC-8's": (b"0103", b"&#x0041;", "&#x0041;"),
    "superscript": (b"0103", b"XIX\x8ce\x8b si\xc1ecle", "XIX\x8ce\x8b siècle"),
    "subscript in 7 bits": (b"0103", b"H" + ESC + b"K2" + ESC + b"LO", "H\x8b2\x8cO"),
    "subscript beside Greek": (b"0105", kit.bare("βιταμίνη Β") + b"\x8b12\x8c", "βιταμίνη Β\x8b12\x8c"),
    "ligature": (b"0103", b"\xddT\xdesvetaeva", "T\u0361svetaeva"),
    "double tilde": (b"0103", b"ma\xddn\xdfga", "man\u0360ga"),
}
LOSSES = {
    "unassigned": (GREEK + b"AkCpa" + ASCII, "Αθ\ufffdνα", "undecodable"),
    "unassigned control": (b"caf\xe2e \x81 th\xe2e", "café \ufffd thé", "undecodable"),
    "MARC-8 has no subscript control": (b"H" + ESC + b"K2", "H\ufffdK2", "bad-escape"),
    "ESC at the end": (b"Athens" + ESC, "Athens\ufffd", "bad-escape"),
    "no final": (b"Athens" + ESC + b"(", "Athens\ufffd", "bad-escape"),
    "no multibyte final": (b"Athens" + ESC + b"$)\x1fbx", "Athens\ufffd\x1fbx", "bad-escape"),
    "unknown escape": (b"Soci" + ESC + b"te", "Soci\ufffdte", "bad-escape"),
    "stray ESC before b": (b"a " + ESC + b"book", "a \ufffdbook", "bad-escape"),
    "shift to an empty G2": (b"Athe" + ESC + b"ns", "Athe\ufffdns", "bad-escape"),
    "single shift at the end": (ESC + b"*Sx" + ESC + b"N", "x\ufffdN", "bad-escape"),
    "half an EACC character": (ESC + b"$1!0!!0" + ASCII + b".", "一\ufffd.", "undecodable"),
    "unknown set": (ESC + b"(Zab" + ASCII + b"c", "\ufffd\ufffdc", "unsupported-charset"),
}


@pytest.mark.parametrize(("data", "text"), VALID.values(), ids=VALID)
def test_valid_text_through_every_entry_point(data, text):
    run = kit.Run(kit.marc21(data))
    assert (run.title, run.findings) == (text, [])
    assert marcgreek.decode(data) == text
    assert marcgreek.convert_record(kit.marc21(data)).record["245"]["a"] == text.split("\x1f")[0]
    assert kit.Run(run.output).output == run.output


@pytest.mark.parametrize(("sets", "data", "text"), VALID_UNIMARC.values(), ids=VALID_UNIMARC)
def test_sets_named_in_unimarc_100(sets, data, text):
    run = kit.Run(kit.unimarc(data, sets))
    assert (run.title, run.findings) == (text, [])


@pytest.mark.parametrize(("field_066", "data"), [(b"\x1fb)S", high(ATHENS)), (b"\x1fa(S", ATHENS)])
def test_sets_named_in_066(field_066, data):
    run = kit.Run(kit.marc21(data, ("066", b"  " + field_066), ("020", b"  \x1fa9601234")))
    assert (run.title, run.findings) == ("Αθήνα", [])
    assert run.records[0][1][-1] == ("020", "  \x1fa9601234")


def test_each_field_starts_afresh():
    run = kit.Run(kit.marc21(ESC + b")S" + high(ATHENS), ("500", b"  \x1facaf\xe2e")))
    assert run.records[0][1][-1] == ("500", "  \x1facafé")


@pytest.mark.parametrize(("data", "text", "code"), LOSSES.values(), ids=LOSSES)
def test_losses(data, text, code):
    run = kit.Run(kit.marc21(data))
    assert run.title == text
    assert [found["code"] for found in run.findings if found["level"] == "loss"] == [code]


def test_a_set_we_lack_is_named():
    run = kit.Run(kit.unimarc(b"ab\xe1c", b"0106"))
    assert run.title == "ab\ufffdc"
    assert "ISO 6438" in run.findings[0]["message"]


@pytest.mark.parametrize(
    "reference", [b"&#x001F;", b"&#x000A;", b"&#x007F;", b"&#xD800;", b"&#xFFFF;", b"&#x110000;"]
)
def test_a_reference_to_no_character_stays_as_typed(reference):
    run = kit.Run(kit.marc21(b"a" + reference + b"b"))
    assert (run.title, run.codes) == (f"a{reference.decode()}b", {"bad-reference"})


@pytest.mark.parametrize("way", made_up.DESIGNATIONS)
def test_all_94_positions(way):
    start, enter, leave, left = made_up.DESIGNATIONS[way]
    for position in range(0x21, 0x7F):
        char = kit.ISO_5428.get(position, "\ufffd")
        is_mark = unicodedata.combining(char)
        data = bytes([position]) + b"}" * bool(is_mark)
        # On the left, an unassigned digit or sign was typed as ASCII.
        if char == "\ufffd" and left and position < 0x40:
            char = chr(position)
        run = kit.Run(kit.marc21(start + enter + (data if left else high(data)) + leave), normalize="none")
        assert run.title == ("ω" + char if is_mark else char)
        assert bool(run.findings) == (position not in kit.ISO_5428)


@pytest.mark.parametrize("way", made_up.DESIGNATIONS)
@given(text=POLYTONIC_TEXT, iota_after=st.booleans())
def test_random_polytonic_text_there_and_back(way, text, iota_after):
    run = kit.Run(kit.marc21(made_up.designated(text, way, iota_after)))
    assert (run.title, run.findings) == (kit.nfc(text), [])


@pytest.mark.parametrize(("form", "text"), [("nfc", "τί;"), ("nfd", "τι\u0301;"), ("none", "τι\u0301\u037e")])
def test_normalization(form, text):
    assert kit.Run(kit.marc21(GREEK + b'x"l?' + ASCII), normalize=form).title == text


def test_a_mark_opening_a_subfield_does_not_take_its_code():
    run = kit.Run(kit.marc21("\u0301e\u0301".encode(), leader=kit.UTF8_LEADER))
    assert run.records[0][1][-1] == ("245", "10\x1fa\u0301é")


def test_a_long_run_of_marks_is_normalised_as_unicode_says():
    text = "a" + "\u0301\u0323\u0344" * 900
    assert kit.Run(kit.marc21(text.encode(), leader=kit.UTF8_LEADER)).title == kit.nfc(text)


AMBIGUOUS, BEFORE, AFTER = (kit.marc21(GREEK + data + ASCII) for data in (b"i$}'a", b"x$'}", b"x$}'"))


@pytest.mark.parametrize(
    ("others", "told", "text", "codes"),
    [
        (b"", "auto", "ζῶᾳ", {"uncertain-iota"}),
        (b"", "before", "ζῶᾳ", set()),
        (b"", "after", "ζῷα", set()),
        (AFTER, "auto", "ζῷα", set()),
        (BEFORE, "auto", "ζῶᾳ", set()),
        (AFTER, "before", "ζῷα", set()),
        (AFTER + BEFORE, "auto", "ζῶᾳ", {"uncertain-iota"}),
        (AFTER + BEFORE, "after", "ζῷα", set()),
    ],
)
def test_iota_by_the_file_then_by_the_option(others, told, text, codes):
    run = kit.Run(AMBIGUOUS + others, iota=told)
    assert (run.titles[0], run.codes) == (text, codes)
