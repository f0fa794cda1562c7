"""Whatever marcgreek writes it reads back, and it reads what other programs write."""

import re
from pathlib import Path

import exported
import kit
import pytest
import tools
from hypothesis import given
from hypothesis import strategies as st

MARC4J = Path("/usr/share/java/marc4j.jar")
FORMATS = ["marc", "marcxml", "marcxchange", "json", "jsonl", "mrk"]
# Whatever means something in one of the formats, and text around it.
AWKWARD = [
    *"$\\{}^#=\"'<>&/[],: ",
    *["$$", "{dollar}", "{acute}", "=LDR  ", '{"leader":', "&amp;", "]]>", "\\u0041", "</record>"],
    *["Αθήνα", "ᾠδή", "é", "a", "1", "\u00a0", "\u2028", "\u0085", "\u0098", "\ufeff", "\U0001d11e"],
]
texts = st.lists(st.sampled_from(AWKWARD), max_size=6).map("".join)
codes = st.sampled_from('a1 $\\{}"<&/#')
subfields = st.lists(st.builds("\x1f{}{}".format, codes, texts), max_size=3).map("".join)
data_fields = st.builds("{}{}{}".format, codes, codes, subfields)
fields = st.one_of(
    st.tuples(st.sampled_from(["001", "005", "009", "FMT"]), texts),
    st.tuples(st.sampled_from(["010", "100", "200", "245", "500", "CAT", "009"]), data_fields),
)
leaders = st.sampled_from(
    [kit.UTF8_LEADER, kit.UNIMARC_LEADER, b"00000cz  a2200000n  4500", b"00000??? a2200000   4500"]
)
records = st.tuples(leaders, st.lists(fields.map(lambda field: (field[0], field[1].encode())), min_size=1))


@pytest.mark.parametrize("format", FORMATS)
@given(st.lists(records, min_size=1, max_size=4))
def test_every_output_reads_back(format, dump):
    first = kit.Run(exported.iso(dump), encoding="utf-8").output
    written = kit.Run(first, format=format).output
    assert kit.Run(written).records == kit.Run(first).records


@pytest.mark.parametrize("format", FORMATS)
def test_the_samples_read_back(format, samples):
    for path in sorted(samples.glob("*.mrc")):
        data = path.read_bytes()
        assert kit.Run(kit.Run(data, format=format).output).output == kit.Run(data).output


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("tag", ["000", "LDR"])
@pytest.mark.parametrize("data", [kit.UTF8_LEADER, b"  \x1faNote"])
def test_a_field_tagged_like_a_leader_never_splits_its_record(format, tag, data):
    sound = kit.marc21(b"Athens", leader=kit.UTF8_LEADER)
    odd = kit.marc21(b"Sparta", (tag, data), ("500", b"  \x1faLast"), leader=kit.UTF8_LEADER)
    run = kit.Run(sound + odd + sound, format=format)
    if format == "mrk":
        assert (kit.Run(run.output).output, run.rejects) == (sound * 2, odd)
        assert "unwritable-record" in run.codes
    else:
        assert kit.Run(run.output).output == sound + odd + sound


@pytest.mark.parametrize(
    "field",
    [
        ("020", b"  \x1fc\x1f25.00"),
        ("500", b"  \x1faUS\x1f912.50"),
        ("500", b"  \x1faSee =245  10\x1faTitle"),
        ("500", b"//\x1faSlashes"),
    ],
)
def test_mnemonic_text_that_looks_damaged_reads_back(field):
    data = kit.marc21(b"Athens", field, leader=kit.UTF8_LEADER)
    back = kit.Run(kit.Run(data, format="mrk").output)
    assert (back.output, back.findings) == (data, kit.Run(data).findings)


def test_a_backslash_in_the_leader_is_not_written_as_a_blank():
    data = kit.marc21(b"Athens", leader=kit.UTF8_LEADER.replace(b" a 45", b"\\a 45"))
    run = kit.Run(data, format="mrk")
    assert (run.output, run.rejects, run.codes) == (b"", data, {"unwritable-record"})


@pytest.mark.parametrize("encoding", ["marc8", "iso5428"])
def test_legacy_output_reads_back(encoding):
    data = exported.iso(exported.books())
    assert kit.Run(kit.Run(data, to=encoding).output).output == kit.Run(data).output


@pytest.fixture
def dump(tmp_path):
    note = "500", "  \x1faCafé, a\\b, 2^3\x1f5x".encode()
    path = tmp_path / "dump.mrc"
    path.write_bytes(
        kit.Run(exported.iso([(leader, [*each, note]) for leader, each in exported.books()])).output
    )
    return path


def without_fmt(found):
    return [(leader[5:12], [field for field in each if field[0] != "FMT"]) for leader, each in found]


def catmandu(data, source, target):
    tools.perl("Catmandu::MARC")
    return tools.run(
        "catmandu", "convert", "MARC", "--type", source, "to", "MARC", "--type", target, input=data
    )


@pytest.mark.parametrize("kind", ["MARCMaker", "ALEPHSEQ", "MiJ", "XML"])
def test_what_catmandu_writes(dump, kind):
    is_garbled = kind == "MiJ"  # Catmandu encodes its JSON twice
    run = kit.Run(catmandu(dump.read_bytes(), "ISO", kind), fix=["mojibake"] * is_garbled)
    assert without_fmt(run.records) == without_fmt(kit.parse(dump.read_bytes()))
    assert run.codes <= {"fix-mojibake"}


@pytest.mark.parametrize(("format", "kind"), [("mrk", "MARCMaker"), ("jsonl", "MiJ")])
def test_catmandu_reads_the_same(dump, format, kind):
    data = kit.Run(dump.read_bytes(), format=format).output
    assert without_fmt(kit.Run(catmandu(data, kind, "XML")).records) == without_fmt(kit.Run(data).records)


def test_aleph_as_catmandu_reads_it():
    data = exported.aleph([(kit.UTF8_LEADER, each) for _, each in exported.books()])
    data = re.sub(rb"(\d{9}) LDR", rb"\1 FMT   L BK\n\1 LDR", data)
    assert without_fmt(kit.Run(data).records) == without_fmt(
        kit.Run(catmandu(data, "ALEPHSEQ", "XML")).records
    )


def yaz(*arguments):
    tools.require(tools.works("yaz-marcdump", "-V"), "yaz-marcdump")
    return tools.run("yaz-marcdump", *arguments)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1253", "escaped"])
def test_the_json_that_yaz_writes(tmp_path, encoding):
    (path := tmp_path / "dump.mrc").write_bytes(exported.iso(exported.books(encoding)))
    run = kit.Run(yaz("-o", "json", path))
    assert (run.output, run.findings) == (kit.Run(path.read_bytes()).output, [])


def test_json_as_yaz_reads_it(tmp_path):
    (path := tmp_path / "one.json").write_bytes(
        exported.json_lines([exported.book("Ώρα".encode(), leader=kit.UTF8_LEADER)])
    )
    assert kit.Run(path.read_bytes()).output == yaz("-i", "json", "-o", "marc", path)


@pytest.mark.parametrize("writer", ["Mrk8StreamWriter", "MarcJsonWriter"])
def test_what_marc4j_writes(dump, writer):
    tools.require(MARC4J.exists() and tools.works("javac", "-version"), "marc4j, or a JDK,")
    program = dump.with_name("Copy.java")
    program.write_text(
        "import org.marc4j.*; public class Copy { public static void main(String[] arguments) {"
        f'MarcReader in = new MarcStreamReader(System.in, "UTF-8");'
        f"MarcWriter out = new {writer}(System.out);"
        "while (in.hasNext()) out.write(in.next()); out.close(); } }"
    )
    command = ["java", "-XX:TieredStopAtLevel=1", "-Dfile.encoding=UTF-8", "-cp", MARC4J, program]
    written = tools.run(*command, input=dump.read_bytes())
    assert kit.Run(written).output == dump.read_bytes()


def test_all_of_ansel_as_marcmaker_names_it(shared):
    script = "$f = MARC::File::USMARC->in(shift); print MARC::File::MARCMaker->encode($r) while $r = $f->next"
    path = shared / "records" / "brkrtest.mrc"
    perl = tools.perl("MARC::File::MARCMaker")
    written = tools.run(perl, "-MMARC::File::USMARC", "-MMARC::File::MARCMaker", "-e", script, path)
    assert b"{ldbltil}" in written
    # Perl makes a mnemonic of the one HTML entity in the file.
    assert kit.Run(written.replace(b"{zilch}", b"&zilch;")).records == kit.Run(path.read_bytes()).records
