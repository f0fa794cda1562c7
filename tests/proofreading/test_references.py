"""Letters that another program left as codes."""

import kit
import pytest
from garbling import as_xml, record

CODES = [
    *("{u0391}θήνα", "{U+0391}θήνα", "<U+0391>θήνα", "\\u0391θήνα", "&#913;θήνα", "&#x391;θήνα"),
    *("&Alpha;&theta;ήνα", "&amp;#913;θήνα", "Αθη&#769;να", "&#913;&#952;&#942;&#957;&#945;"),
]


@pytest.mark.parametrize("text", CODES)
@pytest.mark.parametrize("carrier", [record, as_xml])
def test_a_code_for_a_letter_is_doubted_and_expanded_on_request(text, carrier):
    run = kit.Run(carrier(text))
    assert (run.title, run.codes, run.summary.needs_review) == (text, {"unexpanded-reference"}, True)
    run = kit.Run(carrier(text), fix="references")
    assert (run.title, run.codes, run.summary.needs_review) == ("Αθήνα", {"fix-references"}, False)


@pytest.mark.parametrize(
    "text",
    [
        *("AT&T; R&D;", "{u} sets", "&amp; &lt; &#65;", "&laquo;x&raquo;", "&nosuchname;", "C:\\users"),
        *("&#31;b", "&#xD800;", "&#99999999;", "<U+0098>", "http://example.org/?q=&alpha;&#945;"),
    ],
)
def test_what_names_no_letter_and_links_stay(text):
    run = kit.Run(record(text), fix="references")
    assert (run.title, run.findings) == (text, [])


def test_signs_are_expanded_with_the_letters_but_not_ascii_or_links():
    run = kit.Run(record("&laquo;caf&eacute;&raquo; &amp; www.example.org/&eacute;"), fix="references")
    assert run.title == "«café» &amp; www.example.org/&eacute;"


def test_legacy_records_are_searched_too():
    assert kit.Run(kit.marc21(b"caf\xe2e &alpha;"), fix="references").title == "café α"


@pytest.mark.parametrize("rest", ["#x03B1;", "#945;", "alpha;"])
def test_an_ampersand_that_marc8_escaped_is_literal(rest):
    run = kit.Run(kit.marc21(b"&#x0026;" + rest.encode()), fix="references")
    assert (run.title, run.findings) == ("&" + rest, [])


def test_other_codes_count_beside_a_literal_ampersand():
    assert kit.Run(kit.marc21(b"&#x0026;beta; {u03B1}"), fix="references").title == "&beta; α"


def test_codes_for_garbled_text_take_both_fixes():
    text = "".join(f"&#{byte};" for byte in "Ιστορία της Ελλάδας".encode("cp1253")).replace("&#32;", " ")
    assert kit.Run(record(text), fix="references,mojibake").title == "Ιστορία της Ελλάδας"


def test_unimarc_has_no_references_of_its_own():
    run = kit.Run(kit.unimarc(b"&#x0391;", b"0103"))
    assert (run.title, run.codes) == ("&#x0391;", {"unexpanded-reference"})
