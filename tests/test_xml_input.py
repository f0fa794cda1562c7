import kit
import pytest

import marcgreek

RECORD = """<record>
  <leader>00000nam a2200000 a 4500</leader> <!-- a comment -->
  <controlfield tag="001">id</controlfield>
  <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Αθήνα &amp; <![CDATA[<b>]]></subfield></datafield>
</record>"""
RIGHT = kit.build([("001", b"id"), ("245", "10\x1faΑθήνα & <b>".encode())], kit.UTF8_LEADER)
SLIM = 'xmlns="http://www.loc.gov/MARC21/slim"'


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\r\n<collection {SLIM}>{RECORD}</collection>'


SAVED = {
    "plain": declared("UTF-8").encode(),
    "no namespace": f"<collection>{RECORD}</collection>".encode(),
    "a lone record": RECORD.encode(),
    "MarcXchange": f'<collection xmlns="info:lc/xmlns/marcxchange-v2">{RECORD}</collection>'.encode(),
    "inside OAI": f"<OAI-PMH><record><header/><metadata>{RECORD}</metadata></record></OAI-PMH>".encode(),
    "BOM": declared("UTF-8").encode("utf-8-sig"),
    "BOM and a stale declaration": declared("windows-1253").encode("utf-8-sig"),
    "blank line first": b"\n" + declared("UTF-8").encode(),
    "Ctrl-Z last": declared("UTF-8").encode() + b"\r\n\x1a",
    "UTF-16": declared("UTF-16").encode("utf-16"),
    "UTF-16 declared as UTF-8": declared("UTF-8").encode("utf-16"),
    "UTF-16 with no BOM": declared("UTF-16").encode("utf-16-be"),
    "UTF-8 declared as UTF-16": declared("UTF-16").encode(),
    "UTF-8 declared as a code page": declared("ISO-8859-7").encode(),
    "Windows-1253": declared("windows-1253").encode("cp1253"),
    "ISO 8859-7": declared("ISO-8859-7").encode("iso8859-7"),
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_xml_as_editors_save_it(data):
    run = kit.Run(data)
    assert (run.output, run.findings) == (RIGHT, [])


@pytest.mark.parametrize("name", ["marcxml", "marcxchange"])
def test_our_own_xml_comes_back_the_same(samples, name):
    data = (
        b"".join((samples / f"{dump}.mrc").read_bytes() for dump in ("marc8_880", "unimarc_polytonic")) * 100
    )
    xml = kit.Run(data, format=name).output
    assert kit.Run(xml, format=name).output == xml
    assert kit.Run(xml).output == kit.Run(data).output


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (declared("UTF-8").encode()[:-30], "not well-formed.*line"),
        (declared("UTF-8").encode("cp1253"), "not utf-8 at byte"),
        (declared("martian").encode("cp1253"), "unknown encoding"),
        (b'<!DOCTYPE record [<!ENTITY e "x">]>' + RECORD.replace("id", "&e;").encode(), "entities"),
    ],
)
def test_xml_that_cannot_be_read(data, message):
    with pytest.raises(marcgreek.InputError, match=message):
        kit.Run(data)


def test_an_external_entity_is_never_loaded(tmp_path):
    (tmp_path / "other.txt").write_text("private")
    doctype = f'<!DOCTYPE record [<!ENTITY e SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>'
    with pytest.raises(marcgreek.InputError, match="entities"):
        kit.Run((doctype + RECORD.replace("id<", "&e;<")).encode())


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("</record>", "<note>text</note></record>", "unlisted-data"),
        ("</datafield>", "text</datafield>", "unlisted-data"),
        ("<leader>00000nam a2200000 a 4500</leader>", "", "missing-leader"),
        ('code="a"', 'code=""', "bad-subfield-code"),
        ('ind1="1"', 'ind1="12"', "bad-indicator"),
        ("&amp; ", "&amp;\n", "control-character"),
    ],
)
def test_nothing_in_a_record_goes_in_silence(old, new, code):
    run = kit.Run(RECORD.replace(old, new).encode())
    assert (run.title, run.codes) == ("Αθήνα & <b>", {code})


def test_rejected_xml_records_can_be_read_again():
    large = RECORD.replace("Αθήνα", "α" * 6000)
    run = kit.Run(f"<collection {SLIM}>{large}{RECORD}{large}</collection>".encode())
    assert (run.output, run.codes) == (RIGHT, {"too-long"})
    assert kit.Run(run.rejects, format="marcxml").summary.written == 2


def test_a_record_with_a_bad_tag_is_rejected():
    assert kit.Run(RECORD.replace('"245"', '"2450"').encode()).codes == {"unreadable-record"}
