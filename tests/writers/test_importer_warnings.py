"""The summary names each known trap of the output once, and only if the output has it."""

import io

import kit
import pytest

import marcgreek

GREEK = "Αθήνα".encode()
MARC21 = kit.marc21(GREEK, leader=kit.UTF8_LEADER)
UNIMARC = kit.unimarc(GREEK, b"50")
PLAIN_UNIMARC = kit.unimarc(b"Athens \\", b"50")
SHORT_100 = kit.build([("100", kit.coded_100(b"50")[1][:-2]), ("200", b"1 \x1faAthens")], kit.UNIMARC_LEADER)
ALEPH = kit.marc21(b"Athens", ("FMT", b"BK"))
BACKSLASH = kit.marc21(b"C:\\scans")


@pytest.mark.parametrize(
    ("record", "options", "way_round"),
    [
        (UNIMARC, {}, "force_utf8=True"),
        (UNIMARC, {"format": "marcxml"}, "a system that takes UNIMARC"),
        (SHORT_100, {}, "with -s"),
        (ALEPH, {"format": "marcxml"}, "remove those fields"),
        (ALEPH, {"format": "jsonl"}, "remove those fields"),
        (BACKSLASH, {"format": "marcxml"}, "copy it as CSV"),
        (MARC21, {"format": "json"}, "--format jsonl"),
        (kit.marc21("απ’".encode(), leader=kit.UTF8_LEADER), {"to": "marc8"}, "Send UTF-8"),
        (UNIMARC, {"to": "marc8"}, "--to iso5428"),
        (MARC21, {"to": "iso5428"}, "--from iso5428"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_trap_is_named_once_and_needs_no_review(record, options, way_round):
    result = kit.Run(record * 3000, **options)  # several blocks
    (note,) = result.summary.notes
    assert (way_round in note, str(result.summary).count(note)) == (True, 1)
    assert (result.findings, result.summary.needs_review) == ([], False)


@pytest.mark.parametrize(
    ("records", "options"),
    [
        (MARC21 + PLAIN_UNIMARC + ALEPH + BACKSLASH, {}),
        (MARC21 + PLAIN_UNIMARC, {"format": "marcxml"}),
        (MARC21 + UNIMARC + BACKSLASH, {"format": "jsonl"}),
        (UNIMARC + ALEPH + SHORT_100, {"format": "mrk"}),
        (MARC21 + PLAIN_UNIMARC, {"to": "marc8"}),
        (UNIMARC + ALEPH, {"to": "iso5428"}),
    ],
    ids=lambda value: str(value) if isinstance(value, dict) else "",
)
def test_no_trap_no_note(records, options):
    assert kit.Run(records, **options).summary.notes == []


def test_a_rejected_record_is_no_trap():
    lossy = kit.marc21(b"C:\\ \xff", ("FMT", b"BK"))
    notes = kit.Run(lossy, format="marcxml", encoding="marc8", errors="reject").summary.notes
    assert ["rejected" in note for note in notes] == [True]


def test_inspect_writes_nothing_so_has_no_traps():
    assert "pymarc" not in str(marcgreek.inspect(io.BytesIO(UNIMARC)))


def test_what_needs_a_person_comes_after_the_traps(cli, tmp_path):
    (tmp_path / "sound.mrc").write_bytes(UNIMARC)
    (tmp_path / "damaged.mrc").write_bytes(UNIMARC + b"00030 no record at all here..\x1d")
    assert cli("convert", "sound.mrc", "-o", "new.mrc").returncode == 0
    said = cli("convert", "damaged.mrc", "-o", "new.mrc").stderr
    assert said.index(b"pymarc") < said.index(b"The rejected records are in") < said.index(b"1 reject,")
