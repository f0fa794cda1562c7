"""Files of every format with cuts, lost line ends and joins: nothing goes missing or merges in silence."""

import io
import re
from random import Random

import accounting
import exported
import kit
import pytest

from marcgreek.reader.common import cutter
from marcgreek.reader.inputs import inputs_in


def xml(records):
    return b"<collection>\n%b</collection>\n" % b"".join(map(exported.xml_record, records))


def oai(records):
    entry = b"<record><header><identifier>oai:x</identifier></header>\n<metadata>%b</metadata></record>\n"
    return b"<OAI-PMH><List>\n%b</List></OAI-PMH>\n" % b"".join(
        entry % exported.xml_record(r) for r in records
    )


def json_entries(records):
    entries = ({"id": 7, "marc": exported.json_object(each), "state": "ACTUAL"} for each in records)
    return b"".join(exported.as_json(entry) + b"\n" for entry in entries)


FORMATS = {
    "ISO 2709": ("mrc", exported.iso),
    "wrapped": ("wrapped.mrc", exported.wrapped),
    "CDS/ISIS": ("iso", exported.isis),
    "mnemonic": ("mrk", exported.mrk),
    "Aleph": ("seq", exported.aleph),
    "JSON lines": ("json", exported.json_lines),
    "JSON array": ("json", exported.json_array),
    "JSON entries": ("json", json_entries),
    "XML": ("xml", xml),
    "OAI-PMH": ("xml", oai),
}
every_format = pytest.mark.parametrize(("name", "write"), FORMATS.values(), ids=FORMATS)


def books(first, count):
    return [
        exported.book(b"word%d1 text" % n, n, ("500", b"  \x1faword%d2\x1fbword%d3 1999" % (n, n)))
        for n in range(first, first + count)
    ]


BOOKS, MORE = books(101, 9), books(201, 3)


@pytest.fixture(autouse=True)
def _small_blocks(monkeypatch):
    monkeypatch.setattr(cutter, "FIRST_BLOCK_SIZE", 700)
    monkeypatch.setattr(cutter, "BLOCK_SIZE", 700)


def read(name, data):
    records = accounting.records_in(block for _, blocks in inputs_in(io.BytesIO(data)) for block in blocks)
    accounting.check(name, data, records)
    return records


def contents(records):
    return [record.fields for record in records if record.fields]


def fields_of(records):
    return [fields for _, fields in records]


@every_format
def test_a_lost_line_end_merges_nothing(name, write):
    data, random = write(BOOKS), Random(1)
    ends = [*re.finditer(rb"[\r\n]+", data)]
    for end in random.sample(ends, min(len(ends), 40)):
        records = read(name, data[: end.start()] + data[end.end() :])
        assert contents(records) == fields_of(BOOKS), data[end.start() - 30 : end.end() + 30]


@every_format
def test_a_file_cut_anywhere_and_joined_to_another(name, write):
    data, random = write(BOOKS), Random(2)
    for size in random.sample(range(len(data) // 2, len(data)), 120):
        records = read(name, data[:size] + random.choice([b"", b"\n"]) + write(MORE))
        whole = [
            fields for count, fields in enumerate(fields_of(BOOKS), 1) if len(write(BOOKS[:count])) <= size
        ]
        assert contents(records)[: len(whole)] == whole, size
        assert contents(records)[-3:] == fields_of(MORE), data[size - 40 : size]


@every_format
def test_a_stretch_cut_out(name, write):
    data, random = write(BOOKS), Random(3)
    for _ in range(120):
        start = random.randrange(len(data) // 3, len(data) // 2)
        found = contents(read(name, data[:start] + data[start + random.randrange(1, 150) :]))
        assert found[:2] + found[-2:] == fields_of(BOOKS[:2] + BOOKS[-2:]), start


@pytest.mark.parametrize(
    "write", [exported.json_lines, json_entries, exported.isis, exported.xml_record, oai]
)
def test_an_entry_cut_anywhere_is_reported(write):
    if write is exported.xml_record:
        first, second, third = map(write, MORE)
    elif write is oai:
        first, second, third = re.split(rb"(?<=</record>\n)(?=<record><header>)", write(MORE))
    else:
        first, second, third = (write([each]) for each in MORE)
    for size in range(1, second.index(b"word")):
        run = kit.Run(first + second[:size] + b"\n" + third)
        assert (run.summary.records, run.summary.needs_review) == (3, True), second[:size]
        assert [run.records[n][1][0][1] for n in (0, -1)] == ["000000201", "000000203"]


@pytest.mark.parametrize("name", ["mrk", "seq", "json", "xml"])
def test_the_check_notices_a_missing_record_or_field(name):
    write = next(write for each, write in FORMATS.values() if each == name)
    records = read(name, data := write(BOOKS))
    with pytest.raises(AssertionError):
        accounting.check(name, data, records[:4] + records[5:])
    records[4].fields.pop()
    with pytest.raises(AssertionError):
        accounting.check(name, data, records)
