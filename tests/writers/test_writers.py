import gzip
import io
import json
import re

import kit
import pymarc
import pytest
from lxml import etree

import marcgreek

AWKWARD = kit.marc21(
    kit.shifted('Ἡ πόλις <&> "q" $5 {dollar} \\ ]]> 100%'),
    ("FMT", b"BK"),
    ("500", b'"<\x1f&x\x1fa\x1fb\x88y\x89 '),
)
DUMP = AWKWARD + kit.unimarc(kit.bare("Αθήνα"), b"0105")


def from_json(record):
    def data(value):
        if isinstance(value, str):
            return value
        subfields = (
            f"\x1f{code}{text}" for subfield in value["subfields"] for code, text in subfield.items()
        )
        return value["ind1"] + value["ind2"] + "".join(subfields)

    return record["leader"], [
        (tag, data(value)) for field in record["fields"] for tag, value in field.items()
    ]


def from_mrk(text):
    names = {"\\": " ", "$": "\x1f", "{dollar}": "$", "{bsol}": "\\", "{lcub}": "{", "{rcub}": "}"}
    leader, *lines = text.split("\n")
    return leader[6:], [
        (line[1:4], re.sub(r"\{\w+\}|[\\$]", lambda m: names[m[0]], line[6:])) for line in lines
    ]


READERS = {
    "marcxml": lambda data: map(kit.from_xml, etree.fromstring(data)),
    "marcxchange": lambda data: map(kit.from_xml, etree.fromstring(data)),
    "json": lambda data: map(from_json, json.loads(data)),
    "jsonl": lambda data: map(from_json, map(json.loads, data.splitlines())),
    "mrk": lambda data: map(from_mrk, data.decode().split("\n\n")[:-1]),
    "marc": kit.parse,
}


@pytest.mark.parametrize("name", READERS)
@pytest.mark.parametrize("copies", [1, 600], ids=["careful", "fast"])
def test_all_writers_carry_the_same_content(name, copies):
    right = kit.Run(DUMP).records
    assert right[0][1][2][1] == '10\x1faἩ πόλις <&> "q" $5 {dollar} \\ ]]> 100%'
    assert list(READERS[name](kit.Run(DUMP * copies, format=name).output)) == right * copies


@pytest.mark.parametrize("name", READERS)
def test_no_records_is_still_a_valid_file(name):
    assert list(READERS[name](kit.Run(AWKWARD[:99], format=name).output)) == []


def test_xml_has_one_record_a_line():
    lines = kit.Run(DUMP, format="marcxml").output.splitlines()
    assert [etree.fromstring(line).tag for line in lines[2:-1]] == ["record", "record"]


@pytest.mark.parametrize(
    ("name", "schema", "dumps"),
    [
        ("marcxml", "MARC21slim.xsd", ["marc8_880", "bare_8bit", "damaged"]),
        ("marcxchange", "marcxchange-2-0.xsd", ["marc8_880", "unimarc_polytonic"]),
    ],
)
def test_xml_is_valid(shared, samples, name, schema, dumps):
    data = b"".join((samples / f"{dump}.mrc").read_bytes() for dump in dumps)
    validator = etree.XMLSchema(etree.parse(shared / "schemas" / schema))
    assert validator.validate(etree.fromstring(kit.Run(data, format=name).output)), validator.error_log


def test_pymarc_reads_our_output(samples):
    data = (samples / "marc8_880.mrc").read_bytes()
    readers = {
        "marc": pymarc.MARCReader,
        "marcxml": pymarc.parse_xml_to_array,
        "json": lambda f: pymarc.JSONReader(f.read().decode()),
    }
    for name, reader in readers.items():
        first, _ = reader(io.BytesIO(kit.Run(data, format=name).output))
        assert first.get_fields("880")[2]["b"] == "Εκδόσεις Μαΐστρος,"


@pytest.mark.parametrize("name", ["marc", "marcxml"])
def test_yaz_reads_our_output(yaz, samples, tmp_path, name):
    marcgreek.convert(samples / "marc8_880.mrc", tmp_path / "out", format=name)
    assert (
        yaz("-i", name, "-o", "marc", tmp_path / "out")
        == kit.Run((samples / "marc8_880.mrc").read_bytes()).output
    )


def test_yaz_agrees_on_standard_greek(yaz, samples):
    theirs = kit.parse(yaz("-f", "marc8", "-t", "utf-8", "-o", "marc", samples / "marc8_880.mrc"))
    ours = kit.Run((samples / "marc8_880.mrc").read_bytes()).records
    assert [kit.nfc(text).replace("/(S", "") for tag, text in theirs[1][1] if tag != "066"] == [
        text for _, text in ours[1][1]
    ]


@pytest.mark.parametrize(("size", "fits"), [(9999, True), (10_000, False)])
def test_a_field_at_the_limit(size, fits):
    text = "α" * 4000 + "x" * (size - 8005)
    record = kit.marc21(kit.shifted(text))
    run = kit.Run(record)
    assert (run.titles, run.rejects) == (([text], b"") if fits else ([], record))
    assert fits or "--format marcxml" in run.findings[0]["message"]
    assert text.encode() in kit.Run(record, format="marcxml").output


@pytest.mark.parametrize(("size", "fits"), [(99_999, True), (100_000, False)])
def test_a_record_at_the_limit(size, fits):
    def record(encode, padding):
        return kit.marc21(b"x" * padding, *[("500", b"  \x1fa" + encode("α" * 4500))] * 11)

    run = kit.Run(record(kit.shifted, size - len(record(str.encode, 0))))
    assert (len(run.output), run.codes) == ((size, set()) if fits else (0, {"too-long"}))


@pytest.mark.parametrize(
    ("name", "reader"),
    [
        ("a.mrc", "marc"),
        ("a.XML", "marcxml"),
        ("a.json", "json"),
        ("a.jsonl", "jsonl"),
        ("a.mrk", "mrk"),
        ("a.xml.gz", "marcxml"),
        ("a", "marc"),
    ],
)
def test_format_by_name_and_split(tmp_path, name, reader):
    summary = marcgreek.convert(io.BytesIO(DUMP * 700), tmp_path / name, split=600)
    stem, dot, extension = name.partition(".")
    files = sorted(tmp_path.iterdir())
    assert [file.name for file in files] == [f"{stem}-000{number}{dot}{extension}" for number in (1, 2, 3)]
    assert summary.outputs == list(map(str, files))
    unpack = gzip.decompress if name.endswith(".gz") else bytes
    parts = [list(READERS[reader](unpack(file.read_bytes()))) for file in files]
    assert parts == [kit.Run(DUMP).records * pairs for pairs in (300, 300, 100)]


def test_split_makes_no_empty_last_file(tmp_path):
    assert len(marcgreek.convert(io.BytesIO(DUMP), tmp_path / "a.mrc", split=1).outputs) == 2


def test_gzip_output_is_the_same_every_time(tmp_path):
    for name in ("a.mrc.gz", "b.mrc.gz"):
        marcgreek.convert(io.BytesIO(DUMP), tmp_path / name)
    assert (tmp_path / "a.mrc.gz").read_bytes() == (tmp_path / "b.mrc.gz").read_bytes()
