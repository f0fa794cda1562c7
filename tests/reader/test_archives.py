import bz2
import gzip
import io
import lzma
import zipfile
from random import Random

import kit
import pytest
from exported import TITLES, WRITERS, book, books, iso, mrk, tarred, xml_record, zipped

import marcgreek
from marcgreek.reader.archives import unpacker as archives

RECORDS = iso(books("cp1253"))
PACKINGS = {
    "gzip": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped({"a.mrc": data}),
    "zip of lzma": lambda data: zipped({"a.mrc": data}, zipfile.ZIP_LZMA),
    "tar.gz": lambda data: gzip.compress(tarred({"a.mrc": data})),
    "tar.xz": lambda data: lzma.compress(tarred({"a.mrc": data})),
    "zip in tar": lambda data: tarred({"a.zip": zipped({"a.gz": gzip.compress(data)})}),
    "zip in zip": lambda data: zipped({"a.zip": zipped({"a.mrc": data})}),
}
every_packing = pytest.mark.parametrize("pack", PACKINGS.values(), ids=PACKINGS)
both_archives = pytest.mark.parametrize("archive", [zipped, tarred])


class Pipe(io.RawIOBase):
    def __init__(self, data):
        self._data = io.BytesIO(data)

    def read(self, size):
        return self._data.read(min(size, 100))


@every_packing
@pytest.mark.parametrize("source", [io.BytesIO, Pipe])
def test_from_a_file_or_a_pipe(pack, source):
    assert [item.record.title for item in marcgreek.read(source(pack(RECORDS)))] == TITLES


@both_archives
def test_each_member_is_an_input(archive, tmp_path):
    members = {"a.mrc": RECORDS, "φάκελος/b.mrk": mrk([book(b"{nosuch}")])}
    (path := tmp_path / "old").write_bytes(archive(members))
    *_, last = items = list(marcgreek.read(path))
    assert [item.number for item in items] == [1, 2, 3, 1]
    assert last.findings[0].file == f"{path}/φάκελος/b.mrk"


@both_archives
@pytest.mark.parametrize(
    "other",
    [
        b"Read me",
        b"",
        b'<a match="marc:leader"/>',
        b"%PDF",
        b"a;b\n",
        zipped({"[Content_Types].xml": "<a/>"}),
    ],
    ids=range(6),
)
def test_a_member_that_is_not_marc_is_skipped_and_named(archive, other):
    run = kit.Run(archive({"first": other, "a.mrc": RECORDS, "last": other}))
    assert (run.titles, run.findings, run.summary.records) == (TITLES, [], 3)
    assert [note.split()[0] for note in run.summary.notes] == ["<stream>/first", "<stream>/last"]


@both_archives
def test_an_archive_without_records_is_an_error(archive):
    with pytest.raises(marcgreek.InputError, match="no MARC records"):
        kit.Run(archive({"readme": b"Read me"}))


def with_second_member_patched(place, value):
    data = bytearray(zipped({"a.mrc": RECORDS, "b.mrc": RECORDS, "c.mrc": RECORDS}))
    data[data.index(b"PK\x01\x02", data.index(b"PK\x01\x02") + 1) + place] ^= value
    return bytes(data)


def assert_one_member_is_rejected(data, name, message):
    run = kit.Run(data)
    (found,) = run.findings
    assert (run.titles, run.summary.records, run.summary.rejected) == (TITLES * 2, 7, 1)
    assert (found["code"], found["file"]) == ("unreadable-member", f"<stream>/{name}")
    assert message in found["message"]


@both_archives
@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("b.mrc", b"", "is empty"),
        ("b.xml", bytes(300_000), "is empty"),
        ("b.001", b"", "is empty"),
        ("b.mrc", Random(1).randbytes(5000), "binary data"),
        ("b.mrc", b"The export failed.", "plain text"),
        ("b.7z", b"7z\xbc\xaf\x27\x1c", "Unpack it"),
        ("b.mrc.gz", gzip.compress(RECORDS)[:30], "incomplete gzip"),
        ("b.zip", zipped({"a.mrc": RECORDS})[:-30], "incomplete zip"),
        ("b.xml", b"<collection><rec", "no MARC records"),
        ("b.xml", b'<!DOCTYPE a [<!ENTITY e "x">]>' + xml_record(book(b"A")), "entities"),
        ("b.txt", b"*** DOCUMENT BOUNDARY ***\nFORM=MARC\n", "Symphony"),
        ("b.mrc", iso(books()).decode().encode("utf-16"), "UTF-16"),
    ],
    ids=range(12),
)
def test_a_member_that_may_have_been_records_is_a_reject(archive, name, content, message):
    data = archive({"a.mrc": RECORDS, name: content, "c.001": RECORDS})
    assert_one_member_is_rejected(data, name, message)


@pytest.mark.parametrize(
    ("place", "value", "message"), [(8, 1, "encrypted"), (10, 1, "cannot read"), (16, 1, "CRC")]
)
def test_a_member_that_cannot_be_unpacked_costs_no_other(place, value, message):
    assert_one_member_is_rejected(with_second_member_patched(place, value), "b.mrc", message)


def test_a_member_that_breaks_off_gives_the_records_before():
    data = gzip.compress(iso(books(count=3000)))
    run = kit.Run(zipped({"a.mrc.gz": data[: len(data) * 3 // 4]}))
    assert run.summary.written > 1500
    assert "unreadable-member" in run.codes


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("README.txt", b""),
        ("notes.txt", b"An example:\n" + b"Some words.\n" * 20_000 + mrk(books())),
        ("cover.dat", b"\x89PNG" + bytes(50)),
        ("cover.bmp", b"BM" + bytes(50)),
        ("__MACOSX/._a.mrc", b"\0\5\x16\7"),
        ("settings.xml", b'<!DOCTYPE a [<!ENTITY e "x">]><settings/>'),
        ("manual.pdf.lnk", b"L\0\0\0"),
    ],
    ids=range(7),
)
def test_what_comes_beside_an_export_is_no_reject(name, content):
    run = kit.Run(zipped({name: content, "a.mrc": RECORDS}))
    assert (run.titles, run.findings, len(run.summary.notes)) == (TITLES, [], 1)


@pytest.mark.parametrize("write", [iso, *WRITERS.values(), lambda each: b"".join(map(xml_record, each))])
@pytest.mark.parametrize(
    "start", [bytes(140_000), Random(1).randbytes(400_000), b"junk\n" * 40_000], ids=range(3)
)
@pytest.mark.parametrize("pack", [bytes, lambda data: zipped({"a": data})], ids=["alone", "in a zip"])
def test_the_records_after_a_damaged_start_are_read(write, start, pack):
    run = kit.Run(pack(start + write(books(count=31))[60:]))
    assert run.titles[-30:] == (TITLES * 11)[1:31]
    assert run.rejects.removeprefix(b"<collection>\n").startswith(start)


def test_a_dos_name_in_a_zip():
    data = zipped({"a.mrc": RECORDS, "XXXXXX": b"Read me"}).replace(b"XXXXXX", "Οδηγός".encode("cp737"))
    assert "Οδηγός was skipped" in kit.Run(data).summary.notes[0]


@every_packing
def test_damage_is_an_error_or_harmless(pack):
    random, data = Random(1), pack(RECORDS)
    used = len(data.rstrip(b"\0"))
    for at in random.sample(range(used), 40):
        for damaged in (data[:at], data[:at] + bytes([data[at] ^ 0x55]) + data[at + 1 :]):
            try:
                assert kit.Run(damaged).titles == TITLES
            except marcgreek.InputError:
                continue


@pytest.mark.parametrize("pack", [bz2.compress, lzma.compress])
def test_streams_one_after_another(pack):
    assert kit.Run(pack(RECORDS) + bytes(4) + pack(RECORDS)).titles == TITLES * 2
    with pytest.raises(marcgreek.InputError, match="damaged"):
        kit.Run(pack(RECORDS) + b"?" + pack(RECORDS)[1:])


@pytest.mark.parametrize("end", [b"", b"b.mrc", b"?" * 2000, bytes(512) + b"?"])
def test_a_tar_that_breaks_off_between_members(end):
    with pytest.raises(marcgreek.InputError, match="incomplete tar"):
        kit.Run(tarred({"a.mrc": RECORDS})[:1024] + end)


@pytest.mark.parametrize(("place", "value", "message"), [(8, 1, "encrypted"), (10, 9, "cannot read")])
def test_zips_that_need_another_program(place, value, message):
    data = bytearray(zipped({"a.mrc": RECORDS}))
    data[data.index(b"PK\x01\x02") + place] = value
    with pytest.raises(marcgreek.InputError, match=message):
        kit.Run(bytes(data))


def test_the_limit_on_nesting():
    data = RECORDS
    for _ in range(archives.MOST_LAYERS):
        data = zipped({"a": data})
    assert kit.Run(data).titles == TITLES
    with pytest.raises(marcgreek.InputError, match="times over"):
        kit.Run(gzip.compress(data))


def test_the_limit_on_expansion(monkeypatch):
    monkeypatch.setattr(archives, "EXPANSION_FLOOR", 1000)
    assert kit.Run(bz2.compress(RECORDS * 10)).summary.written == 30
    with pytest.raises(marcgreek.InputError, match="times its size"):
        kit.Run(bz2.compress(RECORDS + bytes(3_000_000)))


@both_archives
def test_progress_counts_stored_bytes(archive):
    data, calls = archive({"a.mrc": RECORDS, "b.mrc": RECORDS}), []
    marcgreek.convert(io.BytesIO(data), io.BytesIO(), progress=lambda done, _: calls.append(done))
    assert 0 < calls[0] <= calls[1] <= len(data)


def test_long_xml_that_is_not_marc_costs_no_other_member():
    harvest = b"<OAI-PMH>%b</OAI-PMH>" % (b"<record><metadata><dc>x</dc></metadata></record>" * 5000)
    result = kit.Run(zipped({"dc.xml": harvest, "a.mrc": iso(books())}))
    assert result.titles == TITLES
    assert "dc.xml was skipped" in result.summary.notes[0]
