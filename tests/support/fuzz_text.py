"""Fuzzes the text formats and archives. Usage: python tests/support/fuzz_text.py TARGET -runs=250000

TARGET is xml, mrk, aleph, json, wrapped, isis or archive. Needs `pip install atheris`.

One execution only cuts and parses, which is what makes it cheap. A sample is also converted.
Under atheris, memory grows by a few KB a run. For more runs, repeat the command with a folder for its corpus.
"""

import bz2
import gzip
import io
import lzma
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from random import Random
from unittest import mock

import atheris

sys.path.append(str(Path(__file__).parents[1] / "reader"))

with atheris.instrument_imports(include=["marcgreek.reader"]):
    import accounting
    import exported
    import kit

    import marcgreek
    from marcgreek.files import Stream
    from marcgreek.reader import inputs
    from marcgreek.reader.archives import packings  # noqa: F401
    from marcgreek.reader.common.blocks import Block
    from marcgreek.reader.text import aleph, isis, marc_in_json, mnemonic, wrapped
    from marcgreek.reader.xml import envelope, stream

WHOLE_PIPELINE_SHARE = 0.001
LONGEST_INPUT = 250
SOUND = kit.MARC21_LEADER, [("001", b"000000999"), ("245", b"10\x1faword9")]
ODD_FIELDS = [
    [("245", b"10\x1faword1 {acute}e {C7}{esc}(S {szlig} {#x2019}\x1fbword2")],
    [("008", b"a b\xc2\xa0"), ("100", b"1 \x1faword3 ^b $$ \\ #"), ("CAT", b"  \x1faword4")],
    [("020", b"  \x1fc\x1f25.00"), ("505", b"0 \x1faword5 \xe1\xe2^"), ("505", b"0 \x1f9^^\x1faword6")],
]
XML_SEEDS = [
    b'<record id="1"><leader id="a">00000nam#a22</leader><!-- c -->'
    b'<datafield id="b" tag="245" ind1="1" ind2="0">'
    b'<subfield code="a" id="c">word1 &#233; \xe1<![CDATA[word2]]></subfield></datafield></record>',
    b"<record><leader>00000nam a2200000 a 4500</leader><!-- <a> -->"
    b'<datafield tag="245" id="b" ind1="1" ind2="0">'
    b'<subfield id="c" code="a">word6 &amp;</subfield><!----></datafield></record>',
    b'<m:record xmlns:m="u" format="UNIMARC"><m:datafield m:tag="461">'
    b'<embeddeddata><controlfield tag="001">word3</controlfield></embeddeddata>'
    b"<subfield code=a>word4 <i>&</i><br></subfield></m:datafield></m:record>",
    b'<!DOCTYPE c [<!ATTLIST subfield code CDATA "a">]><?x?><c><record><header status="x"/><metadata>'
    b'&lt;record>&lt;controlfield tag="001">word5&lt;/controlfield>&lt;/record></metadata>'
    b"<x:record/></record></c>",
]
# Each of these can rightly hide, leave out or change the record after it. The last is its system number.
REACHING = (b"<?xml", b"<!ENTITY", b"<!ATTLIST", b"deleted", b"0999 ")
random = Random(0)


def wrapped_blocks(file):
    """The width is given, since damage may hide it."""
    return [Block(file.read(), parse=lambda block: wrapped._parse(80, block))]


TEXT_FORMATS = {
    "mrk": ("mrk", exported.mrk, mnemonic.mnemonic_blocks),
    "aleph": ("seq", exported.aleph, aleph.aleph_blocks),
    "json": ("json", exported.json_lines, marc_in_json.json_blocks),
    "isis": ("iso", exported.isis, isis.isis_blocks),
    "wrapped": ("wrapped.mrc", exported.wrapped, wrapped_blocks),
}


def check_whole_pipeline(data):
    """The output is valid, converts to itself, and is the same by both ways of reading an XML record."""
    run = kit.Run(data)
    for item in marcgreek.read(io.BytesIO(data)):
        marcgreek.describe(item, raw=True)
    assert len(run.records) == run.summary.written
    # The ISO 2709 reader does not know a directory by a first tag that is not letters and digits.
    assert not run.output or "bad-tag" in run.codes or kit.Run(run.output).output == run.output
    with mock.patch.object(envelope, "match_regular", return_value=None):
        full = kit.Run(data)
    assert (run.output, run.rejects, run.codes) == (full.output, full.rejects, full.codes)


def before(after, name, blocks_of):
    """There is a clear error; or every byte is accounted for, and the record after the input is unharmed."""

    def parse(data):
        return accounting.records_in(blocks_of(Stream(io.BytesIO(data), "")))

    last = parse(b"\n" + after)[-1].fields

    def target(data):
        file = b"\n" + data + after  # the line end keeps it from looking like UTF-16
        with suppress(marcgreek.InputError):
            if b"\0" not in file[:2]:
                records = parse(file)
                accounting.check(name, file, records)
                assert any(each in data for each in REACHING) or records[-1].fields == last
            if random.random() < WHOLE_PIPELINE_SHARE:
                check_whole_pipeline(file)

    return target


def unpack(data):
    with suppress(marcgreek.InputError):
        for _, blocks in inputs.inputs_in(io.BytesIO(data)):
            accounting.records_in(blocks)


def target_and_seeds(name):
    if name == "archive":
        members = {"a": exported.iso([SOUND]), "b": b"Read me"}
        archives = [exported.zipped(members), exported.zipped(members, 0), exported.tarred(members)[:3072]]
        return unpack, [
            pack(each) for each in archives for pack in (bytes, gzip.compress, bz2.compress, lzma.compress)
        ]
    records = [(kit.MARC21_LEADER, [("001", b"000000001"), *fields]) for fields in ODD_FIELDS]
    if name == "xml":
        return before(b"\n" + exported.xml_record(SOUND), "xml", stream.xml_blocks), XML_SEEDS
    extension, write, blocks_of = TEXT_FORMATS[name]
    seeds = [write([record]) for record in records]
    if name == "json":
        seeds += [b'[{"id":1,"a":[{}],"marc":%b,"b":null},{"id":2,"marc":' % write([SOUND])]
    after = (b"\x1d\r\n" if name == "wrapped" else b"\n\n") + write([SOUND])
    return before(after, extension, blocks_of), seeds


if __name__ == "__main__":
    target, seeds = target_and_seeds(sys.argv.pop(1))
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds):
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup([*sys.argv, f"-max_len={max(LONGEST_INPUT, *map(len, seeds))}", corpus], target)
        atheris.Fuzz()
