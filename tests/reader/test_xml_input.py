"""XML as it really comes. All records here are made up."""

import io
import random
import re
import shutil
from unittest import mock
from xml.etree import ElementTree
from xml.sax.saxutils import escape

import kit
import pytest
import tools

import marcgreek
from marcgreek.reader.common import cutter
from marcgreek.reader.xml import block, envelope

TITLE = "Τα λιμάνια του Αιγαίου"
LEADER, FIXED = kit.UTF8_LEADER.decode(), kit.FIXED_008.decode()
SLIM = 'xmlns="http://www.loc.gov/MARC21/slim"'
NO_BREAK = "\N{NO-BREAK SPACE}"


def record(number, title=TITLE):
    return f"""<record>
  <leader>{LEADER}</leader>
  <controlfield tag="001">b{number}</controlfield>
  <controlfield tag="008">{FIXED}</controlfield>
  <datafield tag="245" ind1="1" ind2="0">
    <subfield code="a">{title}</subfield>
  </datafield>
</record>
"""


def iso(number, title=TITLE):
    return kit.marc21(title.encode(), leader=kit.UTF8_LEADER, id=b"b%d" % number)


def collection(*records, encoding="UTF-8"):
    return (
        f'<?xml version="1.0" encoding="{encoding}"?>\n<collection {SLIM}>\n{"".join(records)}</collection>\n'
    )


def oai(*records, header="<header><identifier>oai:x</identifier></header>"):
    entries = (f"<record>{header}<metadata>{each}</metadata></record>" for each in records)
    return f"<OAI-PMH><List>{''.join(entries)}<resumptionToken>7</resumptionToken></List></OAI-PMH>"


def sru(*records):
    entries = (f"<z:record><z:recordData>{each}</z:recordData><z:at>1</z:at></z:record>" for each in records)
    return f'<z:response xmlns:z="urn:z"><z:records>{"".join(entries)}</z:records></z:response>'


def prefixed(xml, prefix):
    return re.sub(r"<(/?)(?=\w)", rf"<\1{prefix}:", xml).replace("xmlns=", f"xmlns:{prefix}=")


def declared(name, codec):
    return collection(*THREE, encoding=name).encode(codec)


def run(xml, **options):
    return kit.Run(xml if isinstance(xml, bytes) else xml.encode(errors="surrogateescape"), **options)


def second_changed(old, new):
    assert old in THREE[1]
    return collection(THREE[0], THREE[1].replace(old, new), THREE[2])


def places(result):
    return [(found["code"], found["record"], found["line"]) for found in result.findings]


THREE = [record(1), record(2), record(3)]  # in a collection they start on lines 3, 11 and 19
PLAIN, RIGHT = collection(*THREE), iso(1) + iso(2) + iso(3)
VALID = {
    "plain": PLAIN,
    "no namespace": PLAIN.replace(SLIM, ""),
    "MarcXchange": PLAIN.replace(SLIM, 'xmlns="info:lc/xmlns/marcxchange-v2"').replace(
        "<record>", '<record format="MARC21" type="Bibliographic">'
    ),
    "a prefix": prefixed(PLAIN, "marc"),
    "a Greek prefix": prefixed(PLAIN, "μ"),
    "a Greek prefix in a code page": prefixed(collection(*THREE, encoding="cp1253"), "μ").encode("cp1253"),
    "single quotes": PLAIN.replace('"', "'"),
    "the tag last": PLAIN.replace('tag="245" ind1="1" ind2="0"', 'ind2="0" ind1="1" tag="245"'),
    "two orders": second_changed('ind1="1" ind2="0"', 'ind2="0" ind1="1"'),
    "spaces in tags": PLAIN.replace('="', ' = "').replace("field>", "field\n>"),
    "other attributes": PLAIN.replace("<subfield ", '<subfield id="a>b" xml:lang="el" '),
    "ids first": re.sub(r"<(leader|\w+field)", r'<\1 id="a1"', PLAIN),
    "ids last": re.sub(r'(<leader|field [^>]*")>', r'\1 id="a1">', PLAIN),
    "ids between": PLAIN.replace(" ind1=", ' id="a1" ind1='),
    "a field in a comment": PLAIN.replace(
        "</leader>", '</leader><!-- <controlfield tag="003">a</controlfield> -->'
    ),
    "a comment in each record": PLAIN.replace("</leader>", "</leader><!-- seen -->"),
    "prefixed attributes": re.sub(r" (?=tag=|ind|code=)", " m:", prefixed(PLAIN, "m")),
    "two prefixes": prefixed(PLAIN.replace(SLIM, 'xmlns="urn:a" xmlns:b="urn:a"'), "a").replace(
        "a:sub", "b:sub"
    ),
    "a foreign attribute": PLAIN.replace("<subfield ", '<subfield xmlns:x="urn:x" x:code="z" '),
    "a Greek root": f"<εξαγωγή>{''.join(THREE)}</εξαγωγή>",
    "defaults in the DOCTYPE": re.sub(' (ind1="1"|code="a")', "", PLAIN).replace(
        "<coll", '<!DOCTYPE c [<!ATTLIST datafield\nind1 CDATA "1"><!ATTLIST subfield code (a|b) "a">]><coll'
    ),
    "one line": re.sub(r"\n *", "", PLAIN),
    "CR LF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "references": PLAIN.encode("ascii", "xmlcharrefreplace").replace(b'"1"', b'"&#x31;"'),
    "CDATA": PLAIN.replace("λιμάνια", "<![CDATA[λιμ]]>άνια"),
    "comments and instructions": PLAIN.replace("λιμ", "λ<!-- </record> -->ι<?note <record> ?>μ"),
    "an opener in an instruction": PLAIN.replace("λιμ", "λ<?note <a> <? <?b ?>ι<?σημείωση?><!--<!-->μ"),
    "CDATA in every subfield": PLAIN.replace(TITLE, f"<![CDATA[{TITLE}]]>"),
    "CDATA packed in CDATA": sru(
        *(f"<![CDATA[{each.replace(TITLE, f'<![CDATA[{TITLE}]]]]><![CDATA[>')}]]>" for each in THREE)
    ),
    "a record in a comment": collection(*THREE, f"<!-- {record(4)} -->"),
    "a DOCTYPE": PLAIN.replace("<coll", '<!DOCTYPE c SYSTEM "c[1].dtd" [<!ATTLIST c d CDATA "]>">]><coll'),
    "a note in the collection": collection("<info>Monday</info><metadata>Ours</metadata>", *THREE),
    "OAI-PMH": oai(*THREE),
    "entries of another kind": collection(*(f"<record><id/><in>{each}</in></record><hr/>" for each in THREE)),
    "several records in an entry": oai(f"<collection>{''.join(THREE)}</collection>"),
    "SRU": sru(*THREE),
    "SRU, packed as strings": sru(*map(escape, THREE)),
    "SRU, packed in CDATA": sru(*(f"<![CDATA[<?xml version='1.0'?>{each}]]>" for each in THREE)),
    "packed with CR LF": sru(*(escape(each).replace(" ind1", "&#13;\n ind1") for each in THREE)),
    "packed in another envelope": f"<Envelope><return>{escape(PLAIN)}</return></Envelope>",
    "BOM": declared("UTF-8", "utf-8-sig"),
    "blank line first": "\n" + PLAIN,
    "Ctrl-Z last": PLAIN + "\r\n\x1a",
    "UTF-16": declared("UTF-16", "utf-16"),
    "UTF-16 with no BOM": declared("UTF-16", "utf-16-be"),
    "UTF-16 declared as UTF-8": declared("UTF-8", "utf-16"),
    "UTF-8 declared as UTF-16": declared("UTF-16", "utf-8"),
    "Windows-1253": declared("windows-1253", "cp1253"),
    "ISO 8859-7": declared("ISO-8859-7", "iso8859-7"),
}
SAID_ONCE = {
    "no root": ("".join(THREE), "several roots"),
    "joined files": ("".join(map(collection, THREE)), "several roots"),
    "joined files with BOMs": ("".join("\ufeff" + collection(each) for each in THREE), "several roots"),
    "joined files in two encodings": (
        collection(THREE[0], encoding="cp737").encode("cp737") + collection(*THREE[1:]).encode(),
        "several roots",
    ),
    "a repeated declaration": (collection(*("<?xml version='1.0'?>" + each for each in THREE)), "several"),
    "a code page declared as UTF-8": (declared("UTF-8", "cp1253"), "not in utf-8.*: 3"),
    "an unknown encoding": (declared("martian", "cp737"), "not in martian.*: 3"),
    "raw ISO 5428": (PLAIN.encode().replace(TITLE.encode(), kit.bare(TITLE)), "not in utf-8.*: 3"),
    "deleted entries": (
        oai(*THREE).replace("<resu", f'<record><header status="deleted"/>{record(4)}</record>' * 2 + "<resu"),
        "Deleted.*: 2",
    ),
    "diagnostics": (
        sru("<diagnostic><uri>1/64</uri></diagnostic>", *THREE, escape("<diagnostic></diagnostic>")),
        "diagnostics.*: 2",
    ),
}


@pytest.mark.parametrize("xml", VALID.values(), ids=VALID)
def test_valid_xml_has_nothing_to_report(xml):
    result = run(xml)
    assert (result.output, result.findings, result.summary.notes) == (RIGHT, [], [])


@pytest.mark.parametrize(("xml", "note"), SAID_ONCE.values(), ids=SAID_ONCE)
def test_what_holds_for_a_file_is_said_once(xml, note):
    result = run(xml)
    assert (result.output, result.findings, result.summary.records) == (RIGHT, [], 3)
    (said,) = result.summary.notes
    assert re.search(note, said)


@pytest.mark.parametrize(
    ("name", "codec", "label"), [("ISO-8859-7", "utf-8", "iso8859-7"), ("ISO-8859-1", "cp1253", "cp1252")]
)
def test_a_wrong_code_page_is_said_once_like_any_wrong_label(name, codec, label):
    result = run(declared(name, codec))
    assert (result.output, result.findings, result.summary.notes) == (RIGHT, [], [])
    assert f"3 records read as {codec}, though the labels imply {label}." in str(result.summary)


@pytest.mark.parametrize(
    ("name", "codec", "title"),
    [
        ("windows-1251", "cp1251", "Война и мир"),
        ("KOI8-R", "koi8-r", "История государства"),
        ("ISO-8859-2", "iso8859-2", "Dějiny české literatury"),
        ("ISO-8859-1", "latin-1", "Études françaises"),
        ("ISO-8859-1", "cp1252", "L’été – encore"),
        ("Shift_JIS", "shift_jis", "日本の歴史 表示"),
        ("ISO-2022-JP", "iso2022_jp", "日本の歴史 七実"),
        ("ISO-2022-KR", "iso2022_kr", "한국 역사"),
        ("ISO-8859-7", "iso8859-7", "ΞΆ"),
        ("windows-1253", "cp1253", "ΞΈ"),
        ("windows-1253", "utf-8", "α"),
        ("windows-1253", "utf-8", "οικο"),
        ("ISO-8859-1", "utf-8", "Perú"),
        ("ISO-8859-7", "iso8859-7", "Σ’ αυτό τ’ όνειρο"),
        ("ISO-8859-7", "iso8859-7", "Θα ’ναι αυτός"),
        ("ISO-8859-7", "iso8859-7", "’ναι"),
        ("windows-1253", "iso8859-7", "Άλφα και ωμέγα"),
    ],
)
def test_a_declared_code_page_holds_unless_the_text_shows_another(name, codec, title):
    result = run(collection(record(1, title), encoding=name).encode(codec))
    assert (result.title, result.findings) == (title, [])


@pytest.mark.parametrize(
    ("name", "usual", "odd", "title"),
    [
        ("ISO-8859-1", "Études françaises à côté", TITLE.encode("cp1253"), TITLE),
        ("ISO-8859-1", "Études françaises à côté", kit.bare(TITLE), TITLE),
        (
            "ISO-8859-1",
            "Études françaises à côté",
            kit.ENCODERS["marc8"]("Les misérables à côté"),
            "Les misérables à côté",
        ),
        ("windows-1253", TITLE, TITLE.encode("mac-greek"), TITLE),
        ("windows-1253", TITLE, "ΣΥΜΦΆΩ".encode("cp1253"), "ΣΥΜΦΆΩ"),
    ],
)
def test_a_declaration_is_judged_for_each_record(name, usual, odd, title):
    xml = collection(record(1, usual) * 200, record(2, "@"), encoding=name).encode(name).replace(b"@", odd)
    assert run(xml).titles == [usual] * 200 + [title]


@pytest.mark.parametrize(("codec", "title"), [("cp1253", "ΞΈ"), ("utf-8", "θ")])
def test_the_file_says_whether_a_syllable_is_utf8(codec, title, small_blocks):
    xml = collection(record(1, title) * 50, record(2) * 50, encoding="windows-1253").encode(codec)
    assert run(xml).titles == [title] * 50 + [TITLE] * 50


def test_one_capital_alpha_does_not_overrule_iso_8859_7_but_many_do():
    """Its byte in Windows-1253 is the apostrophe of ISO 8859-7, which can open a word: ’ναι, ’ρθε."""
    alone = run(collection(record(1, "Άλφα και ωμέγα"), encoding="ISO-8859-7").encode("cp1253"))
    assert (alone.title, alone.codes) == ("’λφα και ωμέγα", {"double-encoded"})
    assert "Άλφα και ωμέγα" in alone.findings[0]["message"]
    titles = [f"{name} και {TITLE}" for name in ("Άλφα", "Άγγελος", "Άνδρος", "Άρτα", "Άθως")] * 2
    many = run(collection(*(record(1, each) for each in titles), encoding="ISO-8859-7").encode("cp1253"))
    assert (many.titles, many.findings) == (titles, [])


def test_from_overrules_a_declaration():
    xml = collection(record(1, "Ο"), encoding="ISO-8859-1").encode("cp1253")
    assert run(xml, encoding="cp1253").title == "Ο"


@pytest.mark.parametrize(
    ("written", "title", "codes"),
    [
        ("A &amp; B &lt;b&gt; > &quot;", 'A & B <b> > "', set()),
        ("<![CDATA[A &amp; <b></record>]]>", "A &amp; <b></record>", set()),
        ("<![CDATA[<b><![CDATA[ x]]>", "<b><![CDATA[ x", set()),
        ("<![CDATA[[A] &amp; B]]]>", "[A] &amp; B]", set()),
        (f"Τα{NO_BREAK}λιμάνια", f"Τα{NO_BREAK}λιμάνια", set()),
        ("", "", set()),
        ("Λιμάνια & πλοία", "Λιμάνια & πλοία", {"malformed-xml"}),
        ("http://example.org/?a=1&lt=2&copy=3", "http://example.org/?a=1&lt=2&copy=3", {"malformed-xml"}),
        ("Caf&eacute; &Omega;", "Café Ω", {"malformed-xml"}),
        ("1 < 2, <1990->", "1 < 2, <1990->", {"malformed-xml"}),
        ("<<Τα>> λιμάνια", "<<Τα>> λιμάνια", {"malformed-xml"}),
        ("Τα λιμά\x19νια", "Τα λιμάνια", {"control-character"}),
        ("Τα λιμά&#30;νια", "Τα λιμάνια", {"control-character"}),
        ("Τα\r\nλιμάνια", "Τα λιμάνια", {"control-character"}),
        (kit.shifted(TITLE).decode(), TITLE, set()),
        (kit.shifted(TITLE).decode().replace("\x1b", "&#27;"), TITLE, {"malformed-xml"}),
        ("One&#x1F;bTwo", "OnebTwo", {"control-character", "uncertain-text"}),
        ("A &ours; B", "A &ours; B", {"unknown-mnemonic"}),
        ("A &amp B", "A &amp B", {"uncertain-text"}),
        ("A &#xD800; B", "A &#xD800; B", {"bad-reference"}),
        ("Τα<br/>λιμάνια<BR>του", "Τα λιμάνια του", {"markup-in-text"}),
        ("Τα <i>λιμ</i>άνια", "Τα λιμάνια", {"markup-in-text"}),
        (TITLE + "\udcce", TITLE + "\ufffd", {"undecodable"}),
        (TITLE + "\udcce caf&#233;", TITLE + "\ufffd café", {"undecodable"}),
    ],
)
def test_the_text_of_a_subfield(written, title, codes):
    result = run(second_changed(TITLE, written))
    assert (result.output, result.codes) == (iso(1) + iso(2, title) + iso(3), codes)


REPORTED = {
    "an indented leader": (LEADER, f"\n    {LEADER}\n  ", "realigned-leader", 12),
    "a trimmed leader": (LEADER, LEADER[5:], "realigned-leader", 12),
    "a leader with blanks doubled": (LEADER, LEADER.replace(" ", "  "), "realigned-leader", 12),
    "a leader with no-break spaces": (LEADER, LEADER.replace(" ", NO_BREAK), "no-break-blanks", 12),
    "008 with no-break spaces": (FIXED, FIXED.replace(" ", "&#160;"), "no-break-blanks", 14),
    "an indented 008": (FIXED, f"\n    {FIXED}\n  ", "malformed-text", 14),
    "an indented 001": (">b2<", ">\n    b2\n  <", "malformed-text", 13),
    "a repeated namespace": ("<record>", f"<record {SLIM} {SLIM}>", "malformed-xml", 11),
    "no quotes": ('tag="245"', "tag=245", "malformed-xml", 15),
    "no space between attributes": ('" ind2', '"ind2', "malformed-xml", 15),
    "two values for an attribute": ('ind1="1"', 'ind1="1" ind1="2"', "uncertain-text", 15),
    "a long indicator": ('ind1="1"', 'ind1="12"', "bad-indicator", 15),
    "no subfield code": ('code="a"', 'code=""', "bad-subfield-code", 16),
    "an unknown element": ("</record>", "<note>text</note></record>", "unlisted-data", 18),
    "a foreign field": (
        "</record>",
        '<x:datafield xmlns:x="urn:x" tag="500"/></record>',
        "unlisted-data",
        18,
    ),
    "a foreign record": ("<leader>", '<x:record xmlns:x="urn:x">A</x:record><leader>', "unlisted-data", 12),
    "a foreign record last": ("</record>", "<x:record><x:a/></x:record></record>", "unlisted-data", 18),
    "a fourth indicator": ('ind1="1"', 'ind1="1" ind4="2"', "bad-indicator", 15),
    "loose text": ("</datafield>", "text</datafield>", "unlisted-data", 17),
    "no end tag": ("</record>", "", "uncertain-text", 17),
}


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(("old", "new", "code", "line"), REPORTED.values(), ids=REPORTED)
def test_a_fault_is_reported_on_its_line(old, new, code, line, line_end):
    result = run(second_changed(old, new).replace("\n", line_end))
    assert (result.output, places(result)) == (RIGHT, [(code, 2, line)])


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        (LEADER, "nam22", "uncertain-leader"),
        (f"<leader>{LEADER}</leader>", "", "missing-leader"),
        (FIXED, f"\n  {FIXED[6:]}\n  ", "uncertain-text"),
    ],
)
def test_positions_that_cannot_be_told_are_doubted(old, new, code):
    result = run(second_changed(old, new))
    assert (result.summary.written, result.records[1][0][5:8]) == (3, "nam")
    assert code in result.codes


@pytest.mark.parametrize("written", ["\n   {}\n  ", "{}"])
def test_coded_data_of_unimarc_keeps_its_positions(written):
    coded = kit.coded_100(b"50")[1][4:].decode()
    xml = f"""<record><leader>{kit.UNIMARC_LEADER.decode()}</leader><datafield tag="100" ind1=" " ind2=" ">
      <subfield code="a">{written.format(coded.replace(" ", NO_BREAK))}</subfield></datafield></record>"""
    assert run(xml).records[0][1] == [("100", "  \x1fa" + coded)]


def test_a_name_in_100_keeps_its_no_break_space():
    result = run(record(1, f"Smith,{NO_BREAK}John").replace('"245"', '"100"'))
    assert (result.records[0][1][-1], result.findings) == (("100", f"10\x1faSmith,{NO_BREAK}John"), [])


UNREADABLE = {
    "an element left open": (TITLE, "Τα <b>λιμάνια", 16),
    "a comment left open": (TITLE, "Τα <!-- λιμάνια", 16),
    "CDATA left open": (TITLE, "<![CDATA[λιμάνια", 16),
    "no end of a subfield": ("</subfield>", "", 16),
    "no end of a field": ("</datafield>", "", 18),
    "a damaged tag": ("<datafield ", "<datafield", 15),
    "half an attribute's name": ("<record>\n  ", '<record a:="1">', 11),
    "a long tag": ('"245"', '"2450"', 15),
    "no start tag": ("<record>\n  ", "", 11),
}


@pytest.mark.parametrize(("old", "new", "line"), UNREADABLE.values(), ids=UNREADABLE)
def test_an_unreadable_record_is_rejected_with_its_bytes(old, new, line):
    later = "<!-- a comment --><![CDATA[ ]]></collection>"
    result = run(second_changed(old, new).replace("</collection>", later))
    assert (result.output, places(result)) == (iso(1) + iso(3), [("unreadable-record", 2, line)])
    assert THREE[1].replace(old, new).strip().encode() in result.rejects


@pytest.mark.parametrize(("opener", "closer"), [("<!--", "-->"), ("<?x ", "?>"), ("<![CDATA[", "]]>")])
def test_a_section_that_hides_the_end_of_its_subfield_is_doubted(opener, closer):
    assert "uncertain-text" in run(collection(record(1, "A " + opener), record(2, closer))).codes


@pytest.mark.parametrize("left", ["<record><leadXr>00000", '<a><subfield 7code="a">A', "<a>A</subfield>"])
def test_what_is_left_of_a_record_is_counted(left):
    result = run(collection(THREE[0], left, THREE[2]))
    assert (result.output, result.summary.rejected) == (iso(1) + iso(3), 1)


def test_a_record_with_tags_in_capitals_is_counted():
    result = run(collection(THREE[0], THREE[1].upper(), THREE[2]))
    assert (result.output, result.summary.rejected) == (iso(1) + iso(3), 1)


def test_a_packed_record_is_read_though_its_envelope_is_damaged():
    result = run(sru(*map(escape, THREE)).replace("<z:record><z:recordData>", "<z:recordData ", 1))
    assert result.output == RIGHT


@pytest.mark.parametrize("codec", ["utf-8", "utf-16", "cp1253"])
@pytest.mark.parametrize("packing", [collection, oai, lambda *records: sru(*map(escape, records))])
def test_rejects_can_be_corrected_and_converted(packing, codec):
    xml = packing(*(prefixed(record(number, f"<b>{TITLE}"), "m") for number in (1, 2)), record(3))
    result = run(xml.replace("UTF-8", codec).encode(codec))
    again = run(result.rejects.replace(b"<m:b>", b""))
    assert (again.output + result.output, again.findings) == (RIGHT, [])


def test_a_record_too_long_for_iso_2709_can_go_to_xml():
    result = run(second_changed(TITLE, "α" * 200_000))
    assert (result.output, result.codes) == (iso(1) + iso(3), {"too-long"})
    assert ("α" * 200_000).encode() in run(result.rejects, format="marcxml").output


@pytest.mark.parametrize("xml", [PLAIN, oai(*THREE), sru(*map(escape, THREE))])
def test_a_file_cut_off_anywhere_says_so(xml):
    data = xml.rstrip().encode()
    for size in range(data.index(b"b2"), len(data), 3):
        result = run(data[:size])
        assert result.output in (iso(1), iso(1) + iso(2), RIGHT)
        assert result.codes & {"truncated-record", "unreadable-record", "uncertain-text"}, size


@pytest.mark.parametrize(
    ("xml", "message"),
    [
        ("<html><body>Not found</body></html>", "no MARC records in its <html>"),
        (oai("<dc><title>A datafield guide</title></dc>"), "no MARC records"),
        ('<OAI-PMH><error code="badVerb">No such verb</error></OAI-PMH>', "No such verb"),
        ('<!DOCTYPE record [\n<!ENTITY e "x">]>' + record(1, "&e;"), "entities at line 2"),
    ],
)
def test_xml_that_cannot_be_read(xml, message):
    with pytest.raises(marcgreek.InputError, match=message):
        run(xml)


def test_nothing_outside_the_file_is_loaded(tmp_path):
    (tmp_path / "other.dtd").write_text('<!ENTITY e "private">')
    address = (tmp_path / "other.dtd").as_uri()
    assert run(f'<!DOCTYPE record SYSTEM "{address}">' + record(1, "&e;")).title == "&e;"
    with pytest.raises(marcgreek.InputError, match="entities"):
        run(f'<!DOCTYPE record [<!ENTITY e SYSTEM "{address}">]>' + record(1, "&e;"))


@pytest.fixture
def small_blocks(monkeypatch):
    def cut_at(size):
        monkeypatch.setattr(cutter, "FIRST_BLOCK_SIZE", size)
        monkeypatch.setattr(cutter, "BLOCK_SIZE", size)

    return cut_at


@pytest.mark.parametrize("size", [30, 350, 700])
def test_where_blocks_are_cut_changes_nothing(small_blocks, size):
    files = [*VALID.values(), *(xml for xml, _ in SAID_ONCE.values())]
    files += [second_changed(*case[:2]) for case in (*REPORTED.values(), *UNREADABLE.values())]

    def outcomes():
        return [(each.output, each.findings, each.rejects, each.summary.notes) for each in map(run, files)]

    whole = outcomes()
    small_blocks(size)
    for xml, outcome, expected in zip(files, outcomes(), whole, strict=True):
        assert outcome == expected, xml


def test_a_record_past_the_limit_costs_no_other(small_blocks, monkeypatch):
    small_blocks(300)
    monkeypatch.setattr(cutter, "RECORD_LIMIT", 6000)
    endless = record(2, "α" * 9000)
    result = run(collection(THREE[0], endless, THREE[2]))
    assert (result.output, places(result)) == (iso(1) + iso(3), [("record-over-limit", 2, 11)])
    assert endless.encode() in result.rejects


def test_workers_give_the_same_records_and_lines():
    xml = collection(
        *(record(number, "A & B" if number % 5000 == 4999 else TITLE) for number in range(20_000))
    )
    alone, shared = run(xml, jobs=1), run(xml, jobs=2)
    assert alone.output == shared.output
    lines = [("malformed-xml", number, 8 * number) for number in range(5000, 20_001, 5000)]
    assert places(alone) == places(shared) == lines


DAMAGE = [b"<", b">", b"&", b'"', b"\0" * 9, b"\xff", b"\x1e", b"<!--", b"<![CDATA[", b"<?x", b"<b>", b""]
DAMAGE += [b"</record>", b"<record>", b"</collection>", b"</datafield>", b"&#29;", b"\n"]


def damaged(rng, data):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data))
        data = data[:start] + rng.choice(DAMAGE) + data[start + rng.choice([0, 1, 5, 60]) :]
    return data


@pytest.mark.parametrize("packing", [collection, oai, sru, lambda *records: "".join(records)])
def test_damage_to_one_record_costs_no_other(packing):
    rng = random.Random(1)
    before, after = packing(THREE[0], "@", THREE[2]).encode().split(b"@")
    for _ in range(200):
        middle = damaged(rng, THREE[1].encode())
        result = run(before + middle + after)
        assert result.output.startswith(iso(1)), middle
        assert result.output.endswith(iso(3)), middle
        assert result.summary.records == len(result.records) + result.summary.rejected >= 3, middle


EXTRAS = {
    "plain": lambda xml: xml,
    "ids first": lambda xml: re.sub(r"<(record|leader|\w+field)", r'<\1 id="a1"', xml),
    "ids between": lambda xml: xml.replace(" ind2=", ' id="a" ind2='),
    "markup in comments": lambda xml: xml.replace(
        "</leader>", '</leader><!--\n<controlfield tag="003">a</controlfield> -> <![CDATA[b]]> -->'
    ),
    "ids last and comments": lambda xml: xml.replace('">', '" id="b">').replace(
        "field>\n", "field><!-- c -->\n"
    ),
}


def assert_regular_path_agrees_with_lxml(xml, monkeypatch):
    with mock.patch.object(block, "read_record", wraps=block.read_record) as by_lxml:
        quick = run(xml)
    assert by_lxml.call_count < quick.summary.records - 15
    monkeypatch.setattr(envelope, "match_regular", lambda *_: None)
    full = run(xml)
    assert (quick.output, quick.findings, quick.rejects) == (full.output, full.findings, full.rejects)


@pytest.mark.parametrize("with_extras", EXTRAS.values(), ids=EXTRAS)
def test_both_ways_of_reading_a_damaged_record_agree(with_extras, monkeypatch):
    rng = random.Random(2)
    records = (damaged(rng, with_extras(record(number)).encode()) for number in range(700))
    xml = with_extras(collection(*THREE * 5)).encode() + b"".join(records)
    assert_regular_path_agrees_with_lxml(xml, monkeypatch)


@pytest.mark.parametrize("with_extras", EXTRAS.values(), ids=EXTRAS)
def test_both_ways_of_reading_a_sound_record_agree(with_extras, monkeypatch, small_blocks):
    """A block has a record or two, so that most are taken at once, and each oddity is alone in one."""
    changes = [(TITLE, text) for text in ("", "a > b", "&amp;&#x3b1;", "a\r\nb", "<![CDATA[&a;>]]>", "&x;")]
    changes += [(LEADER, LEADER[:at] + char + LEADER[at + 1 :]) for at in range(24) for char in " 3z#"]
    changes += [
        (LEADER, LEADER.replace("nam", "nx ").replace("4500", "45  ")),
        (LEADER, LEADER[:20] + "45  "),
    ]
    changes += [
        (FIXED, FIXED.replace(" ", NO_BREAK)),
        (FIXED, f"\n {FIXED}\n"),
        ('">Τα', '"/><subfield code="b">'),
    ]
    changes += [(f'<subfield code="a">{TITLE}</subfield>', "<!-- a --> <!-- b -->")]
    changes += [(record(1).partition("</leader>")[2], "<!-- a --></record>")]
    changes += [(tag, "<!-- a -->" + tag) for tag in ("<leader", "<subfield", "</datafield", "</record")]
    changes += [("<record>", '<record format="UNIMARC">'), ('"245"', '"100"')]
    records = [record(1).replace(*change) for change in changes]
    records += [
        record(1, text).replace('"245"', '"100"') for text in (f"19990314{NO_BREAK}", "\n 19990314d\n")
    ]
    small_blocks(300)
    assert_regular_path_agrees_with_lxml(with_extras(collection(*records)), monkeypatch)


@pytest.mark.parametrize("change", [("", ""), ("<subfield ", "<subfield  ")], ids=["regular", "by lxml"])
@pytest.mark.parametrize("codec", ["cp1253", "iso5428"])
def test_references_among_legacy_bytes(change, codec):
    title = kit.ENCODERS[codec](TITLE) + b" caf&#233; &#x416;&amp;"
    result = run(record(1, "@").replace(*change).encode().replace(b"@", title))
    assert (result.title, result.findings) == (TITLE + " café Ж&", [])


def test_embedded_fields_open_with_a_subfield_1():
    xml = f"""<record format="UNIMARC"><leader>{kit.UNIMARC_LEADER.decode()}</leader>
    <datafield tag="461" ind1=" " ind2="1">
      <embeddeddata><controlfield tag="001">77</controlfield></embeddeddata>
      <embeddeddata><datafield tag="200" ind1="1"><subfield code="a">A</subfield></datafield></embeddeddata>
    </datafield></record>"""
    assert (run(xml).records[0][1], run(xml).codes) == (
        [("461", " 1\x1f100177\x1f12001 \x1faA")],
        {"no-charset-label"},
    )


@pytest.mark.parametrize(
    ("attribute", "options", "flavour"),
    [("UNIMARC", {}, "unimarc"), ("danMARC2", {}, "marc21"), ("UNIMARC", {"flavour": "marc21"}, "marc21")],
)
@pytest.mark.parametrize("space", [" ", "  "], ids=["regular", "by lxml"])
def test_the_format_attribute_names_the_flavour(attribute, options, flavour, space):
    xml = record(1).replace("<record>", f'<record format="{attribute}">').replace(" code", space + "code")
    (item,) = marcgreek.read(io.BytesIO(xml.encode()), **options)
    assert item.flavour == flavour


def random_record(rng):
    def text():
        return "".join(
            rng.choices(["λόγος", "word", " ", "&", "<", ">", '"', "'", "]]>"], k=rng.randrange(5))
        )

    element = ElementTree.Element("{urn:m}record")
    ElementTree.SubElement(element, "{urn:m}leader").text = LEADER
    ElementTree.SubElement(element, "{urn:m}controlfield", tag="001").text = text()
    for tag in rng.sample(["245", "500", "650", "CAT"], rng.randint(1, 4)):
        first, second = rng.choices(' 0123456789"<', k=2)
        field = ElementTree.SubElement(element, "{urn:m}datafield", ind1=first, ind2=second, tag=tag)
        for code in rng.choices("abcdefgh0129&'", k=rng.randint(1, 3)):
            ElementTree.SubElement(field, "{urn:m}subfield", code=code).text = text()
    return element


@pytest.mark.parametrize("encoding", ["utf-8", "us-ascii", "iso-8859-7", "utf-16"])
def test_what_an_xml_library_writes(encoding):
    rng, root = random.Random(3), ElementTree.Element("{urn:m}collection")
    root.extend(random_record(rng) for _ in range(300))
    result = run(ElementTree.tostring(root, encoding))
    assert [fields for _, fields in result.records] == [kit.from_xml(each)[1] for each in root]
    assert result.findings == []


@pytest.mark.parametrize("name", ["marcxml", "marcxchange"])
def test_what_yaz_writes(samples, tmp_path, name):
    right = kit.Run((samples / "marc8_880.mrc").read_bytes()).output
    (tmp_path / "right.mrc").write_bytes(right)
    yaz = tools.require(shutil.which("yaz-marcdump"), "yaz-marcdump")
    assert run(tools.run(yaz, "-o", name, tmp_path / "right.mrc")).output == right


@pytest.mark.parametrize("name", ["marcxml", "marcxchange"])
def test_our_own_xml_comes_back_the_same(samples, name):
    data = b"".join((samples / f"{dump}.mrc").read_bytes() for dump in ("marc8_880", "unimarc_polytonic"))
    xml = kit.Run(data * 100, format=name).output
    assert run(xml, format=name).output == xml
    assert run(xml).output == kit.Run(data * 100).output
