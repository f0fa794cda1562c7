"""Structure: what survives, what is recovered, and what is set aside."""

import gzip
import io
from random import Random

import kit
import made_up
import pytest

import marcgreek
from marcgreek.reader.common import blocks

GOOD = kit.marc21(kit.shifted("Αθήνα"), ("500", b"  \x1faA note"))
NEIGHBOUR = kit.marc21(b"Neighbour", id=b"other")
BASE = int(GOOD[12:17])
ENTRY_245 = 24 + 2 * 12


def patched(position, replacement):
    return GOOD[:position] + replacement + GOOD[position + len(replacement) :]


def without(position):
    return GOOD[:position] + GOOD[position + 1 :]


RECOVERABLE = {
    "length too small": (patched(0, b"00050"), "wrong-length"),
    "length too large": (patched(0, b"%05d" % (len(GOOD) + len(NEIGHBOUR))), "wrong-length"),
    "blank length": (patched(0, b"     "), "wrong-length"),
    "space-padded length": (patched(0, b"  "), "wrong-length"),
    "NUL in the length": (patched(0, b"\0"), "wrong-length"),
    "wrong base address": (patched(12, b"00099"), "wrong-length"),
    "blank base address": (patched(12, b"     "), "wrong-length"),
    "leader/10-11": (patched(10, b"  "), "wrong-leader"),
    "leader/20-23": (patched(20, b"    "), "wrong-leader"),
    "leader/23": (patched(23, b"x"), "wrong-leader"),
    "byte in the leader": (patched(8, b"\xe1"), "wrong-leader"),
    "field length": (patched(ENTRY_245 + 3, b"0003"), "wrong-directory"),
    "blank entry": (patched(ENTRY_245 + 3, b" " * 9), "wrong-directory"),
    "field address": (patched(ENTRY_245 + 7, b"00001"), "wrong-directory"),
    "field address past the end": (patched(ENTRY_245 + 7, b"90000"), "wrong-directory"),
    "no record terminator": (GOOD[:-1], "missing-terminator"),
    "record terminator overwritten": (GOOD[:-1] + b"#", "missing-terminator"),
    "no last field terminator": (without(len(GOOD) - 2), "missing-terminator"),
    "neither terminator": (GOOD[:-2], "missing-terminator"),
    "no terminator in the middle": (without(BASE + 2), "missing-terminator"),
    "no directory terminator": (without(BASE - 1), "missing-terminator"),
    "newline for a terminator": (GOOD[:-1] + b"\r\n", "missing-terminator"),
    **{
        f"padded with {padding}": (padding + GOOD + padding, "stray-bytes")
        for padding in (b"\n", b"\r\n", b"\0" * 99, b"\xef\xbb\xbf", b"\x1a", b"\x1d", b"  ")
    },
}


@pytest.mark.parametrize(("damaged", "code"), RECOVERABLE.values(), ids=RECOVERABLE)
@pytest.mark.parametrize(("before", "after"), [(0, 0), (0, 1), (1, 0), (1, 1)])
def test_recovered_whole(damaged, code, before, after):
    run = kit.Run(NEIGHBOUR * before + damaged + NEIGHBOUR * after)
    assert run.output == kit.Run(NEIGHBOUR * before + GOOD + NEIGHBOUR * after).output
    assert code in run.codes
    assert not run.summary.needs_review


def test_lengths_counted_in_characters():
    record = kit.marc21(b"12345", ("500", b"  \x1fax"), leader=kit.UTF8_LEADER).replace(
        b"12345", "Αθήνα".encode()
    )
    run = kit.Run(record + NEIGHBOUR)
    assert (run.titles, run.codes) == (["Αθήνα", "Neighbour"], {"wrong-length", "wrong-directory"})


def test_a_file_with_no_record_terminators_at_all():
    run = kit.Run(GOOD[:-1] * 3000)
    assert (run.titles, run.codes) == (["Αθήνα"] * 3000, {"missing-terminator"})


def test_everything_valid_survives():
    fields = [
        ("FMT", "BK"),
        ("001", "id"),
        ("650", " 0\x1fab\x1faa"),
        ("245", "10\x1fa\x1fb\x1fA$ "),
        ("650", " 0\x1fab"),
        ("CAT", "  \x1faBATCH"),
        ("009", "  \x1falocal"),
        ("590", "  "),
        ("005", ""),
    ]
    run = kit.Run(kit.build([(tag, data.encode()) for tag, data in fields]))
    assert (run.records[0][1], run.findings) == (fields, [])


def test_directory_order_is_field_order():
    swapped = (
        GOOD[:ENTRY_245]
        + GOOD[ENTRY_245 + 12 : BASE - 1]
        + GOOD[ENTRY_245 : ENTRY_245 + 12]
        + GOOD[BASE - 1 :]
    )
    run = kit.Run(swapped)
    assert run.records[0][1][2:] == [("500", "  \x1faA note"), ("245", "10\x1faΑθήνα")]
    assert run.findings == []
    one_length_wrong = swapped[: ENTRY_245 + 15] + b"0003" + swapped[ENTRY_245 + 19 :]
    assert kit.Run(one_length_wrong).output == run.output


@pytest.mark.parametrize(
    ("data", "text", "code"),
    [
        (b"\x1faNote", "  \x1faNote", "missing-indicators"),
        (b"1\x1faNote", "1 \x1faNote", "bad-indicator"),
        (b"\xe10\x1faNote", " 0\x1faNote", "bad-indicator"),
        ("Ο0\x1faNote".encode(), " 0\x1faNote", "bad-indicator"),
        (b"10Note", "10\x1faNote", "missing-subfield-code"),
        (b"Note\x1fbmore", "  \x1faNote\x1fbmore", "missing-subfield-code"),
        (b"  \x1f\x1faNote\x1f", "  \x1faNote", "empty-delimiter"),
        ("  \x1fβΣημείωση".encode(), "  \x1fbΣημείωση", "bad-subfield-code"),
        (
            "  \x1fβΣημείωση για το βιβλίο".encode("cp1253"),
            "  \x1fbΣημείωση για το βιβλίο",
            "bad-subfield-code",
        ),
        (b"  \x1f\x1b(Sa\x1b(B", "  \x1faα", "bad-subfield-code"),
        (b"  \x1faOne\r\ntwo\x00\x07\x7f.", "  \x1faOne two.", "control-character"),
        (b"  \x1faOne\x0e two three", "  \x1faOne two three", "control-character"),
        (b"  \x1faOne\x1etwo", "  \x1faOnetwo", "control-character"),
        (b"  \x1faOne\x1dtwo", "  \x1faOnetwo", "control-character"),
    ],
)
def test_misshapen_fields_keep_their_text(data, text, code):
    run = kit.Run(kit.marc21(b"x", ("500", data)) + NEIGHBOUR)
    assert (run.records[0][1][-1], run.codes, run.titles[1]) == (("500", text), {code}, "Neighbour")


def test_fixed_fields_keep_their_positions():
    assert kit.Run(kit.build([("008", b"99\0\0s\x1f84")])).records[0][1] == [("008", "99  s 84")]
    record = kit.unimarc(b"x", b"0103").replace(b"1984    k", b"1984\0\0\0\0k")
    assert kit.Run(record).output == kit.Run(kit.unimarc(b"x", b"0103")).output


def test_data_that_no_entry_lists_is_a_loss():
    run = kit.Run(GOOD[:-1] + b"  \x1faorphan\x1e\x1d")
    (loss,) = (finding for finding in run.findings if finding["level"] == "loss")
    assert (run.title, loss["code"]) == ("Αθήνα", "unlisted-data")
    assert b"orphan" in bytes.fromhex(loss["source"])


def test_bytes_missing_from_a_field_are_a_doubt():
    assert "short-field" in kit.Run(GOOD.replace(b"A note", b"A ne")).codes


def test_a_directory_that_has_slipped_is_a_doubt():
    slipped = GOOD[:38] + b"7" + GOOD[38 : BASE - 2] + GOOD[BASE - 1 :]
    assert "uncertain-directory" in kit.Run(slipped).codes


def test_an_odd_tag_is_kept_with_a_doubt():
    run = kit.Run(kit.marc21(b"x", ("5?0", b"  \x1fax")))
    assert (run.records[0][1][-1][0], run.codes) == ("5?0", {"bad-tag"})


@pytest.mark.parametrize("size", range(1, len(GOOD) - 2))
def test_a_record_cut_short_anywhere_goes_to_the_rejects(size):
    run = kit.Run(NEIGHBOUR + GOOD[:size] + NEIGHBOUR + GOOD[:size])
    assert (run.titles, run.rejects) == (["Neighbour"] * 2, GOOD[:size] * 2)
    assert [(found["record"], found["level"]) for found in run.findings] == [(2, "reject"), (4, "reject")]
    assert run.findings[0]["offset"] == len(NEIGHBOUR)


@pytest.mark.parametrize("junk", [b"Export complete.", b"x\x1d" * 99, patched(24, b"\xff"), kit.build([])])
def test_what_is_no_record_goes_to_the_rejects(junk):
    run = kit.Run(NEIGHBOUR + junk + NEIGHBOUR)
    assert (run.titles, run.rejects, run.codes) == (["Neighbour"] * 2, junk, {"unreadable-record"})


def oversize(style):
    fields = [
        ("001", b"big"),
        *(("500", b"  \x1fa%09000d" % number) for number in range(14)),
        ("520", b"  \x1fa" + b"x" * 12000),
    ]
    if style == "wider numbers":
        return kit.build(fields), fields
    fit = (lambda n, most: n % (most + 1)) if style == "wrapped" else min
    directory, address = b"", 0
    for tag, data in fields:
        directory += b"%s%04d%05d" % (tag.encode(), fit(len(data) + 1, 9999), fit(address, 99999))
        address += len(data) + 1
    leader = b"%05dnam  22%05d a 4500" % (fit(address + len(directory) + 26, 99999), len(directory) + 25)
    return b"\x1e".join([leader + directory, *(data for _, data in fields), b"\x1d"]), fields


@pytest.mark.parametrize("style", ["wrapped", "capped", "wider numbers"])
def test_input_over_99999_bytes(style):
    record, fields = oversize(style)
    big, neighbour = marcgreek.read(io.BytesIO(record + NEIGHBOUR))
    assert [(field.tag, field.value()) for field in big.record.fields[1:]] == [
        (tag, data[4:].decode()) for tag, data in fields[1:]
    ]
    assert str(big.record.leader)[5:12] == "nam a22"
    assert (neighbour.raw, {found.level for found in big.findings}) == (NEIGHBOUR, {"repair"})


def test_a_record_past_the_limit_is_rejected_and_reading_goes_on():
    endless = GOOD[:-2] + b"x" * (blocks.RECORD_LIMIT + 3 * blocks.BLOCK_SIZE) + b"\x1e\x1d"
    run = kit.Run(NEIGHBOUR + endless + NEIGHBOUR + GOOD[:30])
    assert (run.titles, run.summary.records) == (["Neighbour"] * 2, 4)
    assert run.rejects == endless + GOOD[:30]
    assert [(found["code"], found["offset"]) for found in run.findings] == [
        ("record-over-limit", len(NEIGHBOUR)),
        ("truncated-record", 2 * len(NEIGHBOUR) + len(endless)),
    ]


@pytest.mark.parametrize("seed", range(30))
def test_random_damage_never_costs_another_record(seed):
    random = Random(seed)
    records, _ = made_up.dump(random, random.choice(list(kit.ENCODERS)), 60)
    right = kit.Run(b"".join(records)).records
    damaged = {number: made_up.damage(random, records[number]) for number in random.sample(range(60), 20)}
    data = b"".join(damaged.get(number, record) for number, record in enumerate(records))
    run = kit.Run(data)
    intact = [record for number, record in enumerate(right) if number not in damaged]
    assert [record for record in run.records if record in intact] == intact
    assert run.summary.records == len(run.records) + sum(found["level"] == "reject" for found in run.findings)
    assert kit.Run(run.output).output == run.output


def test_gzip():
    assert kit.Run(gzip.compress(GOOD) + gzip.compress(NEIGHBOUR)).titles == ["Αθήνα", "Neighbour"]
    with pytest.raises(marcgreek.InputError, match="incomplete gzip"):
        kit.Run(gzip.compress(GOOD)[:-9])


NOT_MARC = {
    "empty": b"",
    "is empty": b"\xef\xbb\xbf\r\n",
    "CSV": b"id;title\r\n1;Athens\r\n",
    "UTF-16": GOOD.decode().encode("utf-16"),
    "UTF-16 text": GOOD.decode().encode("utf-16-be"),
    "JSON": b'[{"leader": ""}]',
    "plain text": b"Dear colleague\n",
    "binary data": Random(1).randbytes(50_000),
    "no MARC records": b"<html><body/></html>",
}


@pytest.mark.parametrize(("what", "data"), NOT_MARC.items(), ids=NOT_MARC)
def test_other_files_are_named_for_what_they_are(what, data):
    with pytest.raises(marcgreek.InputError, match=what):
        kit.Run(data)


def test_two_records_cut_anywhere_do_not_cost_the_next():
    for cut in range(1, len(GOOD)):
        assert kit.Run(GOOD + GOOD[:50] + GOOD[:cut] + GOOD).summary.written >= 2, cut


@pytest.mark.parametrize(
    "damaged",
    [
        GOOD[:18] + "\ufffd".encode() + GOOD[19:],
        GOOD[:8] + "é".encode() + GOOD[9:],
        b"%05d%b%05d%b" % (len(GOOD) - 1, GOOD[5:12], BASE - 1, without(23)[17:]),
        without(8),
    ],
)
def test_a_leader_of_another_size(damaged):
    run = kit.Run(NEIGHBOUR + damaged + NEIGHBOUR)
    assert (run.records[1][0][5:8], run.records[1][1]) == ("nam", kit.Run(GOOD).records[0][1])
    assert {found["record"] for found in run.findings} == {2}


def test_a_byte_lost_from_the_first_tag_is_not_taken_from_the_leader():
    record = kit.build([("245", b"10\x1faA")])
    assert kit.Run(NEIGHBOUR + record[:24] + record[25:]).summary.rejected == 1


def test_fields_that_look_like_a_leader_and_a_directory_are_rejected():
    junk = b"00120nam  \x1ea bcd\x1e1 \x1fawor" + b"d30011600049\x1e  \x1faword\x1e\x1d"
    assert kit.Run(NEIGHBOUR + junk).rejects == junk


def test_surrogates_in_utf_8_are_joined():
    run = kit.Run(kit.marc21("Α ".encode() + b"\xed\xa0\x80\xed\xb5\xb5", leader=kit.UTF8_LEADER))
    assert (run.title, run.codes) == ("Α \U00010175", {"malformed-text"})
