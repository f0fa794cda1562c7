"""The recipes of docs/loading.md, taken from the page and run against each system's own parser."""

import io
import json
import os
import re
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

import kit
import pymarc
import pytest
from conftest import COMMAND, ROOT
from lxml import etree
from tools import ToolError, perl, require, run, works

import marcgreek

PAGE = (ROOT / "docs" / "loading.md").read_text("utf-8")
LOADERS = ROOT / "tests" / "support" / "loaders"
MARC4J = Path("/usr/share/java/marc4j.jar")

TEXTS = [
    "Η Αθήνα του Μαΐου, 1984",
    "Ἡ ᾠδὴ τῷ θεῷ τῶν Ἑλλήνων",
    'Σάρωση στο C:\\new\\table\\101 \\. \\N & <αλλού> "εδώ"\\',
]
NO_SUBFIELDS = [("FMT", "BK"), ("590", "  ")]
# The leader, the coded field with a place for UNIMARC's character sets, and the tag of the heading.
KINDS = {
    "marc21": (kit.MARC21_LEADER, ("008", kit.FIXED_008.decode()), "245"),
    "marc21 authority": (b"00000nz   2200000n  4500", ("008", "990314n| azannaabn".ljust(40)), "150"),
    "unimarc": (kit.UNIMARC_LEADER, ("100", "  \x1fa19990314d1984    k  y0grey{:8}ga"), "200"),
    "unimarc authority": (b"00000nx  j2200000   45  ", ("100", "  \x1fa19990314agrey{:8}ga0"), "250"),
}
MARC21_KINDS = ["marc21", "marc21 authority"]


def catalogue(kind, more=(), sets="50"):
    _, (coded_tag, coded), tag = KINDS[kind]
    return [
        [("001", f"n{number}"), (coded_tag, coded.format(sets)), (tag, f"  \x1fa{text}"), *more]
        for number, text in enumerate(TEXTS)
    ]


def write_dump(kinds, more=()):
    """Write old.mrc, and return the records that a loader should find in it."""
    with Path("old.mrc").open("wb") as file:
        for kind in kinds:
            encode = kit.shifted if kind in MARC21_KINDS else kit.bare
            for fields in catalogue(kind, more, "0105"):
                file.write(kit.build([(tag, encode(text)) for tag, text in fields], KINDS[kind][0]))
    return [fields for kind in kinds for fields in catalogue(kind)]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def blocks(heading, language):
    section = PAGE.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", section)


def convert_as_for(heading, index=0):
    run(*COMMAND, *shlex.split(blocks(heading, "console")[index].removeprefix("$ marcgreek ")))


def drop_fields(name):
    run(sys.executable, "-c", *blocks("Fields without subfields", "py"), name, f"clean-{name}")
    Path(f"clean-{name}").replace(name)


def from_xml(data):
    return [kit.from_xml(record)[1] for record in etree.fromstring(data)]


def koha(kind, index):
    _, *arguments = shlex.split(blocks("Koha", "sh")[index])
    arguments = ["-a" if each == "-b" and "authority" in kind else each for each in arguments]
    environment = {**os.environ, "FLAVOUR": kind.split()[0]}
    lines = run(perl("MARC::File::XML"), LOADERS / "koha.pl", *arguments, env=environment).splitlines()
    return [list(map(tuple, json.loads(line))) for line in lines]


@pytest.mark.parametrize("kind", KINDS)
def test_koha(kind):
    expected = write_dump([kind], NO_SUBFIELDS)
    convert_as_for("Koha")
    assert koha(kind, 0) == expected


@pytest.mark.parametrize("kind", KINDS)
def test_koha_from_xml(kind):
    expected = write_dump([kind], NO_SUBFIELDS)
    convert_as_for("Koha", 1)
    with pytest.raises(ToolError, match="FMT"):
        koha(kind, 1)
    drop_fields("koha.xml")
    assert koha(kind, 1) == expected


@pytest.fixture(scope="module")
def psql():
    """Start a cluster of our own, which listens only on a socket in its folder."""
    on_path = shutil.which("initdb")
    found = [Path(on_path).resolve()] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    programs = require(os.name == "posix" and found, "PostgreSQL")[-1].parent
    # Not under tmp_path: another user must reach it, and a socket's path must be short.
    with tempfile.TemporaryDirectory() as folder:
        server = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            server["user"] = "nobody"
            shutil.chown(folder, "nobody")
        run(programs / "initdb", "-D", "data", "-U", "loader", "-E", "UTF8", "--no-locale", "-N", **server)
        control = [programs / "pg_ctl", "-D", "data", "-w"]
        run(*control, "-l", "log", "-o", f"-h '' -k {shlex.quote(folder)} -F", "start", **server)
        client = [programs / "psql", "-XAqt", "-vON_ERROR_STOP=1", "-h", folder, "-Uloader", "postgres"]
        try:
            # The client's encoding is that of a Greek Windows console.
            yield lambda script: run(
                *client,
                input=f"BEGIN;\n{script}\n\\encoding UTF8\n"
                "SELECT marc FROM staging_records_import ORDER BY id; ROLLBACK;".encode(),
                env={**os.environ, "PGCLIENTENCODING": "WIN1253"},
            )
        finally:
            run(*control, "-m", "immediate", "stop", **server)


def evergreen(rows):
    return from_xml(run(perl("MARC::File::XML"), LOADERS / "evergreen.pl", input=rows))


def test_evergreen(psql):
    expected = write_dump(MARC21_KINDS, NO_SUBFIELDS)
    convert_as_for("Evergreen")
    assert evergreen(psql(*blocks("Evergreen", "sql"))) == expected


def test_evergreen_empties_the_greek_of_unimarc(psql):
    write_dump(["unimarc"])
    convert_as_for("Evergreen")
    assert {fields[-1] for fields in evergreen(psql(*blocks("Evergreen", "sql")))} == {("200", "  \x1fa")}


def lost_in(export):
    comparison = marcgreek.compare("old.mrc", io.BytesIO(export))
    return [tuple(each.values()) for each in comparison.as_dict()["differences"]]


@pytest.mark.parametrize("kind", KINDS)
def test_compare_shows_what_koha_drops(kind):
    write_dump([kind], NO_SUBFIELDS)
    convert_as_for("Koha")
    leader = KINDS[kind][0] if "unimarc" in kind else KINDS[kind][0].replace(b" 22", b"a22")
    export = b"".join(
        kit.build([(tag, text.encode()) for tag, text in each], leader) for each in koha(kind, 0)
    )
    assert lost_in(export) == [("590", "missing-field", 3), ("FMT", "missing-field", 3)]


@pytest.mark.parametrize(
    ("kind", "lost"),
    [("marc21", []), ("unimarc", [("200", "changed-text", 3)])],
)
def test_compare_shows_what_evergreen_empties(psql, kind, lost):
    write_dump([kind], NO_SUBFIELDS[:1])
    convert_as_for("Evergreen")
    export = run(perl("MARC::File::XML"), LOADERS / "evergreen.pl", input=psql(*blocks("Evergreen", "sql")))
    assert lost_in(export) == [*lost, ("FMT", "missing-field", 3)]


def test_dropping_fields_survives_a_reject():
    Path("a.mrc").write_bytes(kit.marc21(b"Title", ("FMT", b"BK")) + kit.marc21(b"Cut")[:50])
    drop_fields("a.mrc")
    assert [fields[-1][0] for _, fields in kit.parse(Path("a.mrc").read_bytes())] == ["245"]


def test_plain_copy_takes_wrapper_lines_for_records_and_eats_backslashes(psql):
    Path("old.mrc").write_bytes(kit.marc21(b"C:\\101"))
    convert_as_for("Evergreen")
    rows = psql(re.sub(r"(?s) WITH \(.*", "", *blocks("Evergreen", "sql"))).splitlines()
    assert (len(rows), b">C:A<" in rows[2]) == (4, True)


def folio():
    python = os.environ.get("MARCGREEK_FOLIO_PYTHON", sys.executable)
    require(works(python, "-c", "import folio_data_import"), "folio-data-import")
    _, *arguments = shlex.split(*blocks("FOLIO", "sh"))
    return kit.parse(run(python, LOADERS / "folio.py", *arguments))


def test_folio():
    expected = write_dump(MARC21_KINDS, NO_SUBFIELDS)
    convert_as_for("FOLIO")
    assert [(leader[9], fields) for leader, fields in folio()] == [("a", e + NO_SUBFIELDS) for e in expected]


def from_pymarc(records):
    return [kit.from_xml(pymarc.record_to_xml_node(record))[1] for record in records]


def test_pymarc():
    expected = write_dump(KINDS)
    convert_as_for("Your own program")
    (script,) = blocks("Your own program", "py")
    told, not_told = {}, {}
    exec(script, told)
    exec(script.replace("force_utf8", "hide_utf8_warnings"), not_told)
    assert from_pymarc(told["records"]) == expected
    assert_only_unimarc_is_garbled(from_pymarc(not_told["records"]), expected)
    marcgreek.convert("old.mrc", "new.xml")
    assert from_pymarc(pymarc.parse_xml_to_array("new.xml")) == expected


def assert_only_unimarc_is_garbled(records, expected):
    is_right = [got == right for got, right in zip(records, expected, strict=True)]
    assert is_right == [kind in MARC21_KINDS for kind in KINDS for _ in TEXTS]


def marc4j(statement):
    require(MARC4J.exists() and works("javac", "-version"), "marc4j, or a JDK,")
    Path("Marc4j.java").write_text((LOADERS / "Marc4j.java").read_text().replace("// READER", statement))
    return from_xml(run("java", "-XX:TieredStopAtLevel=1", "-cp", MARC4J, "Marc4j.java"))


def test_marc4j():
    expected = write_dump(KINDS)
    convert_as_for("Your own program")
    (statement,) = blocks("Your own program", "java")
    assert marc4j(statement) == expected
    assert_only_unimarc_is_garbled(marc4j(statement.replace(', "UTF-8"', "")), expected)


def test_marc4j_on_xml_and_json():
    def read(name, reader):
        marcgreek.convert("old.mrc", name)
        return marc4j(f'MarcReader reader = new {reader}(new FileInputStream("{name}"));')

    expected = write_dump(KINDS)
    assert read("new.xml", "MarcXmlReader") == read("new.jsonl", "MarcJsonReader") == expected
    with pytest.raises(ToolError, match="JSON"):
        read("new.json", "MarcJsonReader")


def catmandu(parser="RAW", name="new.mrc"):
    require(shutil.which("catmandu") and perl("Catmandu::MARC"), "Catmandu")
    command = blocks("Your own program", "sh")[0].replace("RAW", parser).replace("new.mrc", name)

    def field(tag, first, second, *parts):
        subfields = "".join(f"\x1f{code}{text}" for code, text in zip(parts[::2], parts[1::2], strict=True))
        return tag, parts[1] if parts[0] == "_" else first + second + subfields

    return [[field(*each) for each in item["record"][1:]] for item in json.loads(run(*shlex.split(command)))]


def test_catmandu():
    expected = write_dump(KINDS)
    convert_as_for("Your own program")
    assert catmandu() == expected
    assert_only_unimarc_is_garbled(catmandu("ISO"), expected)


def test_catmandu_needs_xml_for_an_aleph_export():
    expected = write_dump(KINDS, NO_SUBFIELDS)
    convert_as_for("Your own program")
    assert catmandu() == []
    marcgreek.convert("old.mrc", "new.xml")
    drop_fields("new.xml")
    assert catmandu("XML", "new.xml") == expected


def test_catmandu_on_json():
    expected = write_dump(KINDS)
    marcgreek.convert("old.mrc", "new.jsonl")
    assert catmandu("MiJ", "new.jsonl") == expected
    marcgreek.convert("old.mrc", "new.json")
    with pytest.raises(ToolError, match="malformed JSON"):
        catmandu("MiJ", "new.json")
