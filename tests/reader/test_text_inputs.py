"""What holds for every text format, and then the particulars of Aleph, JSON, CDS/ISIS and wrapped lines."""

import io
import json
import sys
import tracemalloc
from random import Random

import exported
import kit
import pytest
import tools
from exported import TITLES, WRITERS, book, books

import marcgreek
from marcgreek.reader.common import cutter

every_format = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
line_formats = pytest.mark.parametrize("write", [exported.mrk, exported.aleph, exported.json_array])
RIGHT = kit.Run(exported.iso(books())).output


def places(run):
    return [(found["code"], found["record"], found["line"]) for found in run.findings]


def fields_of(data, **options):
    ((_, fields),) = kit.Run(data, **options).records
    return fields


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(cutter, "FIRST_BLOCK_SIZE", 1000)
    monkeypatch.setattr(cutter, "BLOCK_SIZE", 1000)


@every_format
@pytest.mark.parametrize("encoding", [*kit.GREEK_ENCODINGS, "escaped"])
def test_the_encoding_is_detected_as_in_iso2709(write, encoding):
    run = kit.Run(write(books(encoding)))
    assert (run.titles, run.findings) == (TITLES, [])
    assert [fields for _, fields in run.records] == [fields for _, fields in kit.parse(RIGHT)]


@every_format
def test_from_applies(write):
    assert kit.Run(write([book("Мир".encode("koi8-r"))]), encoding="koi8-r").title == "Мир"


@line_formats
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1253"])
def test_as_editors_save_it(write, line_end, codec, small_blocks):
    text = write(books(count=30)).decode().strip().replace("\n", line_end)
    run = kit.Run(text.encode(codec))
    assert (run.output, run.findings) == (kit.Run(exported.iso(books(count=30))).output, [])


@every_format
def test_joined_dos_files(write):
    first, second = (b"\xef\xbb\xbf" + write(part) + b"\x1a" for part in (books()[:1], books()[1:]))
    run = kit.Run(first + second)
    assert (run.output, run.findings) == (kit.Run(write(books())).output, [])


@pytest.mark.parametrize("write", [exported.mrk, exported.aleph])
def test_a_file_that_may_be_cut_short_is_said_to_be(write):
    assert "cut short" in kit.Run(write(books("cp1253"))[:-9]).summary.notes[0]
    assert kit.Run(write(books("cp1253"))).summary.notes == []


@pytest.mark.parametrize("write", [exported.mrk, exported.aleph])
def test_a_misshapen_field_is_reported_at_its_line(write):
    assert places(kit.Run(write([book(b"A\x1f")]))) == [("empty-delimiter", 1, 4)]


@pytest.mark.parametrize("write", [exported.mrk, exported.aleph])
def test_a_stray_terminator_does_not_change_the_format(write):
    run = kit.Run(write([book(b"A\x1e")]))
    assert (run.title, run.codes) == ("A", {"control-character"})


@line_formats
def test_damaged_utf16_is_a_loss(write):
    data = write(books()).decode().encode("utf-16").replace("Θ".encode("utf-16-le"), b"\0\xd8")
    assert [found[:2] for found in places(kit.Run(data))] == [("undecodable", 2)]


@line_formats
def test_leaders_and_fixed_fields_are_mended(write):
    fields = [("001", b"000000001"), ("008", kit.FIXED_008.replace(b" ", b"\xc2\xa0"))]
    run = kit.Run(write([(kit.MARC21_LEADER[5:], fields)]))
    assert run.codes == {"realigned-leader", "no-break-blanks"}
    assert (run.records[0][0][5:8], run.records[0][1][1][1]) == ("nam", kit.FIXED_008.decode())


@every_format
def test_blocks_keep_offsets_and_lines(write, small_blocks):
    records = [book(b"A\x07 title", number) for number in range(1, 60)]
    data = write(records)
    items = list(marcgreek.read(io.BytesIO(data)))
    assert [item.record["001"].data for item in items] == [f"{number:09}" for number in range(1, 60)]
    for item in items:
        (found,) = item.findings
        assert data.startswith(item.raw, found.offset)
        assert 0 <= found.line - 1 - data.count(b"\n", 0, found.offset) <= item.raw.count(b"\n")


@every_format
def test_workers_give_the_same(write, small_blocks):
    data = write(books("cp1253", 90))
    alone, together = kit.Run(data), kit.Run(data, jobs=2)
    assert (together.output, together.summary.notes) == (alone.output, alone.summary.notes)


@every_format
@pytest.mark.parametrize("seed", range(12))
def test_damage_to_one_record_costs_no_other(write, seed):
    random, records = Random(seed), books(count=9)
    right, data = kit.Run(write(records)).records, write(records)
    middle = list(marcgreek.read(io.BytesIO(data)))[4].raw
    at, cut = data.index(middle) + random.randrange(30, len(middle) - 30), random.randrange(25)
    run = kit.Run(data[:at] + random.randbytes(random.randrange(9)) + data[at + cut :])
    assert run.records[:4] + run.records[-4:] == right[:4] + right[5:]


@every_format
def test_a_record_past_the_limit_is_rejected_whole(write, small_blocks, monkeypatch):
    monkeypatch.setattr(cutter, "RECORD_LIMIT", 6000)
    first, _, last = books()
    endless = book(b"x", 2, *[("500", b"  \x1fa" + b"x" * 4000)] * 5)
    run = kit.Run(write([first, endless, last]))
    assert (run.titles, run.codes) == (TITLES[::2], {"record-over-limit"})
    assert run.rejects.count(b"x") == 20_001


@every_format
def test_rejects_can_be_converted_again(write):
    long = [book(b"x", number, *[("500", b"  \x1fa" + b"\xe1\xe2" * 3000)]) for number in (4, 5)]
    run = kit.Run(write([long[0], *books("cp1253"), long[1]]), encoding="cp1253")
    again = kit.Run(run.rejects, encoding="cp1253", format="jsonl")
    assert (run.summary.rejected, again.summary.written, again.findings) == (2, 2, [])


def test_each_format_has_its_own_rejects_file(tmp_path):
    sources = [exported.iso(books())[:-30], exported.json_lines(books())[:-30]]
    summary = marcgreek.convert(list(map(io.BytesIO, sources)), tmp_path / "new")
    assert summary.rejected == 2
    assert sources[0].endswith((tmp_path / "new.rejects.mrc").read_bytes())
    assert (tmp_path / "new.rejects.mrc.json").read_bytes() == sources[1].splitlines()[-1] + b"\n"


@every_format
def test_the_commands_read_stdin(write, cli):
    data = write(books("cp737"))
    assert cli("convert", "-", input=data).stdout == kit.Run(data).output
    assert marcgreek.inspect(io.BytesIO(data)).as_dict()["encodings"] == {"cp737": 3}


def test_iso2709_needs_no_other_reader(samples):
    program = "import io, sys, marcgreek;"
    program += "marcgreek.convert(sys.argv[1], io.BytesIO()); print(*sys.modules)"
    loaded = tools.run(sys.executable, "-c", program, samples / "bare_8bit.mrc").decode().split()
    assert {"zipfile", "tarfile", "lzma", "bz2", "marcgreek.reader.text"}.isdisjoint(loaded)


@every_format
def test_show_raw(write):
    (item,) = marcgreek.read(io.BytesIO(write([book("Αθήνα".encode("cp1253"))])), encoding="cp1253")
    lines = marcgreek.describe(item, raw=True).splitlines()
    assert lines[-2] == "245 10 $a Αθήνα"
    assert lines[-1].endswith("$a<C1><E8><DE><ED><E1>")


@pytest.mark.parametrize(
    ("what", "data"),
    [
        ("JSON with no", b'{"fields": [{"name": "id", "type": "string"}]}'),
        ("JSON with no", b'{"leader": "", "fields": [{"tag": "001", "value": "1"}]}'),
        ("plain text", b"The export\nhas lines like\n=245  10$aTitle\nin it.\nRegards\n"),
        ("as a screen displays", b"LDR 00000nam  2200000 a 4500\n001 1\n"),
        ("MAB2.*Catmandu", b"00048nM2.01200024      h001 1\x1e331 Titel\x1e\x1d"),
        ("MAB2", b"### 00048nM2.01200024      h\n001 1\n331 Titel\n"),
        ("MAB2", b'<datei><datensatz typ="h"><feld nr="001" ind=" ">1</feld></datensatz></datei>'),
        ("PICA.*Catmandu", b"003@ $0123\n021A $aTitel\n028A/01 $dA$aB\n"),
        ("PICA", b"003@ \x1f0123\x1e021A \x1faTitel\x1e\n"),
        ("PICA", b'<record><datafield tag="003@"><subfield code="0">1</subfield></datafield></record>'),
        ("Symphony.*catalogdump", b"*** DOCUMENT BOUNDARY ***\nFORM=MARC\n.245. 10|aTitle\n"),
        ("yaz-marcdump -i line", b"00060nam a2200049 a 4500\n001 1\n245 10 $a Title\n\n"),
        (
            "oai_marc.*metadataPrefix",
            b'<record><oai_marc><varfield id="245"><subfield label="a">A</subfield>',
        ),
        ("a picture", b"\xff\xd8\xff\xe0\0"),
        ("7z", b"7z\xbc\xaf\x27\x1c"),
        ("PDF", b"%PDF-1.4"),
        ("Office", exported.zipped({"[Content_Types].xml": "<Types/>"})),
    ],
)
def test_refusals(what, data):
    with pytest.raises(marcgreek.InputError, match=what):
        kit.Run(data)


class TestAleph:
    def test_blanks_and_dollars(self):
        lines = b"""000000007 FMT   L BK
000000007 LDR   L ^^^^^nam^^22^^^^^^a^4500
000000007 001   L ^^7
000000007 010   L $$a^^85^
000000007 1001  L $$ax^2
000000007 020   L $$cUS$$$qpbk
000000007 Z30-1 L $$lMAIN
"""
        assert fields_of(lines) == [
            ("FMT", "BK"),
            ("001", "  7"),
            ("010", "  \x1fa  85 "),
            ("100", "1 \x1fax^2"),
            ("020", "  \x1fcUS$\x1fqpbk"),
            ("Z30", "-1\x1flMAIN"),
        ]

    def test_unimarc_coded_data(self):
        tag, coded = kit.coded_100(b"50")
        fields = [
            ("001", b"000000001"),
            (tag, coded[:2] + coded[2:].replace(b" ", b"^")),
            ("200", b"1 \x1fa^"),
        ]
        assert fields_of(exported.aleph([(kit.UNIMARC_LEADER, fields)]))[1:] == [
            (tag, coded.decode()),
            ("200", "1 \x1fa^"),
        ]

    def test_the_system_number_is_kept_or_its_loss_is_said(self):
        head = b"000000042 LDR   L 00000nam^^2200000^a^4500\n"
        supplied, other = (
            kit.Run(head + b"000000042 24510 L $$aA\n"),
            kit.Run(head + b"000000042 001   L b7\n"),
        )
        assert (supplied.records[0][1][0], other.records[0][1]) == (("001", "000000042"), [("001", "b7")])
        assert all("system number" in run.summary.notes[0] for run in (supplied, other))
        assert kit.Run(exported.aleph(books())).summary.notes == []

    @pytest.mark.parametrize("first", [[], [("FMT", b"BK")]])
    def test_records_with_one_number(self, first, small_blocks):
        one = exported.aleph([book(b"A", 0)])
        run = kit.Run((b"000000000 FMT   L BK\n" * len(first) + one) * 40)
        assert [len(fields) for _, fields in run.records] == [3 + len(first)] * 40

    def test_numbers_longer_than_alephs(self, small_blocks):
        data = exported.aleph(books(count=30)).replace(b"0000000", b"99123456789")
        assert [fields[0][1] for _, fields in kit.Run(data).records] == [
            f"99123456789{n:02}" for n in range(1, 31)
        ]

    def test_a_split_field_is_joined(self):
        parts = [b"\x1faOne --^", b"\x1f9^^\x1fatwo, th", b"\x1f9^^\x1faree", b"\x1f9^\x1ftFour"]
        alone = "520", b"  \x1f9^\x1faFive"
        run = kit.Run(exported.aleph([book(b"A", 1, *[("505", b"0 " + part) for part in parts], alone)]))
        assert run.records[0][1][3:] == [
            ("505", "0 \x1faOne -- two, three\x1ftFour"),
            ("520", alone[1].decode()),
        ]
        assert (run.findings, run.summary.notes[0][-3:]) == ([], " 1.")

    def test_deleted_records_are_counted(self):
        run = kit.Run(exported.aleph([*books(), book(b"A", 4, ("DEL", b"  \x1faY"))]))
        assert (run.summary.written, "deleted" in run.summary.notes[0]) == (4, True)

    @pytest.mark.parametrize("end", [b"", b"1999"])
    def test_a_lost_line_end_is_doubted_on_its_line(self, end):
        data = exported.aleph([book(b"A" + end), book(b"B", 2)]).replace(b"\n000000002", b"000000002", 1)
        run = kit.Run(data)
        assert (run.titles, places(run)) == (["A" + end.decode(), "B"], [("uncertain-text", 1, 4)])

    def test_no_block_ends_inside_a_record_whose_first_line_end_is_lost(self, small_blocks):
        data = b"".join(exported.aleph([each])[: -(n % 2) or None] for n, each in enumerate(books(count=61)))
        assert kit.Run(data).output == kit.Run(exported.iso(books(count=61))).output

    def test_a_bad_line_is_a_loss(self):
        run = kit.Run(exported.aleph(books()).replace(b"000000002 008", b"oops\n000000002 008"))
        assert (run.output, places(run)) == (RIGHT, [("unlisted-data", 2, 7)])


class TestJson:
    objects = tuple(map(exported.json_object, books()))

    @pytest.mark.parametrize(
        "data",
        [
            json.dumps(objects).encode(),
            json.dumps(objects, sort_keys=True, indent=0).encode(),
            b"".join(map(exported.as_json, objects)),
            b"".join(b"\x1e%b\n" % exported.as_json(each, indent=2) for each in objects),
            exported.as_json(objects[:1]) + exported.as_json(objects[1:]),
        ],
        ids=["escaped", "fields first", "no separator", "RFC 7464", "two arrays"],
    )
    def test_layouts(self, data):
        run = kit.Run(data)
        assert (run.output, run.findings, run.summary.notes) == (RIGHT, [], [])

    @pytest.mark.parametrize(
        "value",
        [
            {"total": 3, "records": objects, "next": None},
            [{"id": 1, "parsedRecord": {"content": each}, "state": "ACTUAL"} for each in objects],
            [{"_id": {"$oid": "5f"}, **each} for each in objects],
            [{"note": 'a "}" \\' * 900, "ids": [[[[[0]]]]] * 300, **each} for each in objects],
            [{"pk": 1, "fields": {"marc": each}} for each in objects],
            {str(100 + n): {"marc": each, "fields": ["a"]} for n, each in enumerate(objects)},
            {"a": objects[0], "b": {"c": [objects[1], {"d": objects[2]}]}},
        ],
    )
    def test_other_json_around_the_records_is_said_once(self, value):
        run = kit.Run(exported.as_json(value))
        assert (run.output, run.findings, len(run.summary.notes)) == (RIGHT, [], 1)

    def test_a_broken_record_is_rejected_at_its_line(self):
        data = exported.json_array(books()).replace(b'"000000002"', b'"000000002" oops')
        run = kit.Run(data)
        line = data[: data.index(b"oops")].count(b"\n") + 1
        assert (run.titles, places(run)) == (TITLES[::2], [("unreadable-record", 2, line)])
        assert kit.Run(run.rejects.replace(b" oops", b"")).titles == TITLES[1:2]

    @pytest.mark.parametrize(
        "line",
        [b"oops", b'{"lea', b'{"fields": 5}', b'{"fields": [{"2\x8e": "x"}]}', b'{"fields":' + b"[" * 9999],
    )
    def test_a_line_that_is_no_record_is_rejected(self, line):
        first, rest = exported.json_lines(books()).split(b"\n", 1)
        run = kit.Run(b"\n".join([first, line, rest]))
        assert (run.output, run.rejects, places(run)) == (RIGHT, line + b"\n", [("unreadable-record", 2, 2)])

    def test_lines_that_lost_their_start_are_no_array(self):
        assert places(kit.Run(exported.json_lines(books())[30:])) == [("unreadable-record", 1, 1)]

    @pytest.mark.parametrize(
        "data",
        [
            exported.as_json({str(n): {"marc": each} for n, each in enumerate(objects)})[:-1],
            exported.as_json(objects[:2])[:-1] + exported.as_json(objects[2:]),
        ],
    )
    def test_what_is_never_closed_is_a_doubt(self, data):
        run = kit.Run(data)
        assert (run.output, run.codes) == (RIGHT, {"uncertain-text"})

    def test_an_array_cut_between_records_is_a_doubt(self):
        assert kit.Run(exported.json_array(books())[:-1]).codes == {"uncertain-text"}

    @pytest.mark.parametrize(
        ("field", "data", "codes"),
        [
            ('{"ind1": 1, "ind2": null, "subfields": [{"a": 1.50}]}', "1 \x1fa1.50", set()),
            ('{"subfields": [{"a": "x", "a": "y"}]}', "  \x1fax\x1fay", set()),
            ('{"ind1": "10", "subfields": [{"a": "x"}]}', "  \x1fax", {"bad-indicator"}),
            ('{"ind3": "1", "subfields": [{"a": "x"}]}', "  \x1fax", {"unlisted-data"}),
            ('{"subfields": [{"": "x"}]}', "  \x1fax", {"bad-subfield-code"}),
            ('{"subfields": [{"a": "x\\ud800"}]}', "  \x1fax\ufffd", {"undecodable"}),
            ('{"subfields": [{"a": "x\\u001fby"}]}', "  \x1fax\x1fby", {"uncertain-text"}),
            ('"1984"', "  \x1fa1984", {"missing-subfield-code"}),
        ],
    )
    def test_odd_fields(self, field, data, codes):
        run = kit.Run(b'{"leader": "%b", "fields": [{"500": %b}]}' % (kit.UTF8_LEADER, field.encode()))
        assert (run.records[0][1], run.codes) == ([("500", data)], codes)


class TestIsis:
    @pytest.mark.parametrize("terminator", [b"#", b"\x1e"])
    def test_fields(self, terminator):
        fields = [
            ("001", b"7", "7"),
            ("002", b"^aA", "  \x1faA"),
            ("024", b"C# in 2 ^ 3 days", "  \x1faC# in 2 ^ 3 days"),
            ("026", b"Paris^BUnesco", "  \x1faParis\x1fbUnesco"),
            ("030", b"12^bill.", "  \x1fa12\x1fbill."),
            ("700", b"#1^aName", " 1\x1faName"),
            ("900", b"", "  "),
        ]
        run = kit.Run(exported.isis_record([field[:2] for field in fields], terminator) * 5)
        assert [found for _, found in run.records] == [[(tag, text) for tag, _, text in fields]] * 5
        assert (run.findings, len(run.summary.notes)) == ([], 2)

    @pytest.mark.parametrize("ends", [b"@@", b"#$", b"|\x1d"])
    def test_terminators_of_the_users_choice(self, ends):
        data = exported.isis(books("cp737")).replace(b"\r\n", b"")
        run = kit.Run(data.replace(b"##", ends).replace(b"#", ends[:1]))
        assert (run.titles, run.findings) == (TITLES, [])

    def test_real_delimiters_without_indicators(self):
        run = kit.Run(exported.isis_record([("024", b"\x1fa2^x"), ("026", b"Paris\x1fbUnesco")], b"\x1e"))
        assert run.records[0][1] == [("024", "  \x1fa2^x"), ("026", "  \x1faParis\x1fbUnesco")]
        assert run.findings == []

    @pytest.mark.parametrize("codes", [b"0000002", b"0000022", b"1234567", b"n    22"])
    @pytest.mark.parametrize("terminator", [b"#", b"\x1e"])
    def test_any_codes_in_the_leader(self, codes, terminator, small_blocks):
        one = exported.isis_record([("024", b"^aTitle"), ("100", b"1234")], terminator)
        run = kit.Run((one[:5] + codes + one[12:]) * 30)
        assert [fields for _, fields in run.records] == [
            [("024", "  \x1faTitle"), ("100", "  \x1fa1234")]
        ] * 30
        assert run.findings == []

    @pytest.mark.parametrize(("usual", "read"), [(b"10^aA", "96\x1fbx"), (b"^aA", "  \x1fa96\x1fbx")])
    def test_indicators_are_judged_for_the_file(self, usual, read, small_blocks):
        others, pages = exported.isis_record([("245", usual)]), exported.isis_record([("300", b"96^bx")])
        run = kit.Run(others * 90 + pages * 60 + others + pages)
        assert {text for _, fields in run.records for tag, text in fields if tag == "300"} == {read}

    @pytest.mark.parametrize("greek", [1, 60])
    def test_greek_and_western_records_put_no_doubts_on_each_other(self, greek):
        texts = ["Études sur la société française"] * (61 - greek) + [TITLES[0]] * greek
        encoded = (text.encode("cp737" if text in TITLES else "cp850") for text in texts)
        run = kit.Run(b"".join(exported.isis_record([("245", b"^a" + each)]) for each in encoded))
        assert (run.titles, run.findings) == (texts, [])

    def test_tags_mean_nothing(self):
        fields = [("008", "Sá"), ("024", "Genève, études"), ("066", "Maps")]
        found = fields_of(exported.isis_record([(tag, text.encode("cp850")) for tag, text in fields]))
        assert [(tag, text.removeprefix("  \x1fa")) for tag, text in found] == fields

    def test_indicators_before_any_code_where_most_fields_have_them(self):
        fields = [("245", b"10^aA"), ("650", b"07^2x")]
        assert fields_of(exported.isis_record(fields))[1] == ("650", "07\x1f2x")

    def test_a_marc_leader_is_kept(self):
        data = exported.iso([book(b"A", leader=b"00000cas  2200000 a 4500")])
        run = kit.Run(exported.folded(data.translate(bytes.maketrans(b"\x1d\x1e\x1f", b"##^"))))
        assert (run.records[0][0][5:8], run.title, run.findings, run.summary.notes) == ("cas", "A", [], [])

    def test_unimarc_gets_its_own_leader(self):
        fields = [("001", b"1"), kit.coded_100(b"01"), ("200", b"1 \x1faA")]
        run = kit.Run(exported.isis([(None, fields)]))
        assert (run.records[0][0][20:], run.findings) == ("450 ", [])

    def test_a_record_cut_anywhere_in_its_head_costs_no_other(self):
        first, second, third = (exported.isis([record]) for record in books())
        for size in range(1, 70):
            assert kit.Run(first + second[:size] + b"\r\n" + third).titles == TITLES[::2]

    def test_a_damaged_leader_or_a_cut_end_costs_one_record(self):
        first, second, third = (exported.isis([record]) for record in books("cp737"))
        run = kit.Run(first + b"?" * 40 + second[40:] + third + first[:-30])
        assert run.titles == TITLES[::2]
        assert [found["level"] for found in run.findings] == ["reject"] * 2

    @pytest.mark.parametrize(
        ("text", "codec", "options"),
        [
            ("Genève, études, São Paulo", "cp850", {}),
            ("Genève, études, coração, põe", "cp860", {"encoding": "cp860"}),
            (TITLES[0] + " και Unescο, Rοma", "cp737", {}),
            ("Genève, études et société", "utf-8", {}),
        ],
    )
    def test_code_pages(self, text, codec, options):
        assert fields_of(exported.isis_record([("024", text.encode(codec))]), **options)[0][1][4:] == text

    def test_a_real_export(self, shared):
        run = kit.Run((shared / "records" / "cds.iso").read_bytes())
        entries = (shared / "records" / "cds.iso").read_bytes().count(b"\x1e") - 150
        assert (len(run.records), sum(len(fields) for _, fields in run.records)) == (150, entries)
        assert run.findings == []
        assert "Problèmes de sédimentation dans les deltas".encode() in run.output


class TestWrapped:
    @pytest.mark.parametrize("width", [40, 72, 80, 132])
    @pytest.mark.parametrize("end", [b"\n", b"\r\n", b"\r"])
    def test_a_whole_file_folded(self, width, end, small_blocks):
        data = exported.iso(books(count=20))
        run = kit.Run(exported.folded(data, width, end))
        assert (run.output, run.findings) == (kit.Run(data).output, [])
        assert f"{width} columns" in run.summary.notes[0]

    def test_folded_by_characters(self):
        text = exported.iso(books()).decode()
        assert (
            kit.Run("\n".join(text[at : at + 60] for at in range(0, len(text), 60)).encode()).output == RIGHT
        )

    def test_blanks_trimmed_from_line_ends(self):
        data = exported.wrapped(books() * 2 + [book(b"A" + b" " * 90 + b"B")])
        trimmed = b"\n".join(line.rstrip(b" ") for line in data.split(b"\r\n"))
        assert kit.Run(trimmed).output == kit.Run(data).output

    def test_a_line_end_in_the_data_stays_a_space(self):
        assert kit.Run(exported.wrapped([*books() * 3, book(b"Two\r\nwords")])).titles[-1] == "Two words"

    def test_an_unwrapped_record_among_them_keeps_its_line_end(self):
        data = exported.wrapped(books() * 9) + exported.iso([book(b"Two\nwords")])
        assert kit.Run(data).titles[-1] == "Two words"

    def test_a_few_wrapped_records_among_others(self):
        run = kit.Run(exported.iso(books(count=900)) + exported.wrapped(books()))
        assert run.output.endswith(RIGHT)
        assert run.codes == {"malformed-text", "stray-bytes"}

    def test_line_ends_that_the_lengths_count_are_no_wrapping(self):
        run = kit.Run(exported.iso([book(exported.folded(b"x" * 4000, end=b"\n"))]))
        assert (run.title.count(" "), run.summary.notes) == (50, [])


def in_xml(records):
    return kit.Run(exported.iso(records), format="marcxml").output


@pytest.mark.parametrize("write", [in_xml, *exported.WRITERS.values()])
@pytest.mark.parametrize("start", [b"HTTP/1.1 200 OK\r\nA: 1\r\nB: 2\r\nC: 3\r\n\r\n", b"\0" * 40 + b"x"])
def test_a_damaged_start_costs_no_later_record(write, start):
    result = kit.Run(start + write(exported.books())[10:])
    assert result.titles[-2:] == exported.TITLES[1:]
    assert result.findings


@pytest.mark.parametrize("write", [in_xml, exported.mrk, exported.aleph, exported.json_lines])
def test_a_replacement_character_in_utf_16_is_text(write):
    result = kit.Run(write([exported.book("Αθήνα\ufffd".encode())]).decode().encode("utf-16"))
    assert (result.title, result.codes) == ("Αθήνα\ufffd", {"damaged-text"})


def test_json_in_a_code_page_may_be_valid_utf_8_by_chance():
    records = [*exported.books("cp869"), exported.book("ΠΑΠΑ".encode("cp869"))]
    assert kit.Run(exported.json_lines(records)).titles == [*exported.TITLES, "ΠΑΠΑ"]


@pytest.mark.parametrize(
    "members", [{"meta": {"by": [{"id": 1}]}}, {"note": 'A "note" {'}, {f"key{n}": n for n in range(20)}]
)
def test_other_members_before_a_json_leader(members):
    result = kit.Run(exported.as_json([members | exported.json_object(each) for each in exported.books()]))
    assert (result.titles, result.findings) == (exported.TITLES, [])


def test_a_json_escape_among_legacy_bytes_is_doubted():
    data = exported.json_lines([exported.book(exported.TITLES[0].encode("cp1253") + b" caf@")])
    assert "uncertain-text" in kit.Run(data.replace(b"@", rb"\u00e9")).codes


def test_a_record_packed_in_a_json_string_is_counted():
    first, second, _ = map(exported.json_object, exported.books())
    result = kit.Run(exported.as_json({"records": [first, exported.as_json(second).decode()]}))
    assert (result.summary.written, result.summary.rejected) == (1, 1)


def test_aleph_with_a_leader_of_zeros_is_not_taken_for_isis():
    data = exported.aleph([exported.book(b"Title", leader=b"000000000000000000004500")])
    assert kit.Run(data).title == "Title"


def test_a_caret_in_a_record_of_control_fields_is_text():
    assert kit.Run(kit.build([("001", b"a^b")])).records[0][1] == [("001", "a^b")]


@pytest.mark.parametrize("write", [exported.mrk, exported.aleph, exported.json_lines, in_xml])
@pytest.mark.parametrize("line", [b"\n", b" \r\n", b"x\n"])
def test_a_long_run_of_lines_takes_no_more_memory_than_its_bytes(write, line):
    data = write(books()) + line * 400_000 + write(books())
    kit.Run(write(books()) + line * 300 + write(books()))  # so that every module is loaded
    tracemalloc.start()
    try:
        run = kit.Run(data)
        assert tracemalloc.get_traced_memory()[1] < 25 * len(data)
    finally:
        tracemalloc.stop()
    assert (run.titles, len(run.findings)) == (TITLES * 2, line.startswith(b"x"))


@pytest.mark.parametrize("write", [exported.mrk, exported.aleph, exported.json_lines, exported.isis])
def test_blank_lines_past_the_limit_are_no_record(write, small_blocks, monkeypatch):
    monkeypatch.setattr(cutter, "RECORD_LIMIT", 6000)
    run = kit.Run(write(books()) + b"\r\n" * 20_000 + write(books()))
    assert (run.titles, run.findings) == (TITLES * 2, [])


@pytest.mark.parametrize(
    "write", [exported.mrk, exported.json_lines, lambda each: exported.xml_record(*each)]
)
@pytest.mark.parametrize("sign", [b"#", b"^"])
def test_the_leader_shows_a_sign_for_blanks(write, sign):
    leader, fields = book(b"C# ^2", 1, ("500", b"  \x1faA"))
    signed = [(tag, data.replace(b" ", sign) if tag != "245" else data) for tag, data in fields]
    run = kit.Run(write([(leader.replace(b" ", sign), signed)]))
    assert (run.output, run.findings) == (kit.Run(exported.iso([(leader, fields)])).output, [])
    assert kit.Run(write([(leader, signed)])).records[0][1][1][1] == signed[1][1].decode()
