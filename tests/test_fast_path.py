"""The fast path gives exactly what the careful path gives."""

import sys
from random import Random

import kit
import made_up
import pytest

from marcgreek.fast.lane import Lane
from marcgreek.pipeline import block

ENCODINGS = list(kit.ENCODERS)


@pytest.fixture
def both_paths(monkeypatch):
    """Convert by each path, check that they agree, and return the share that the fast one took."""
    taken, convert = [], Lane.convert

    def counting(*arguments):
        clean = convert(*arguments)
        taken.append(len(clean.indexes))
        return clean

    def run(data, **options):
        monkeypatch.setattr(Lane, "convert", counting)
        taken.clear()
        monkeypatch.setattr(block, "FAST_PATH_FROM", sys.maxsize)
        careful = kit.Run(data, **options)
        assert not taken
        monkeypatch.setattr(block, "FAST_PATH_FROM", 0)
        fast = kit.Run(data, **options)
        assert fast.findings == careful.findings
        assert fast.output.split(b"\x1d") == careful.output.split(b"\x1d")
        assert (fast.rejects, fast.summary) == (careful.rejects, careful.summary)
        return taken[-1] / fast.summary.records

    return run


def random_case(seed):
    random = Random(seed)
    encodings = random.sample(ENCODINGS, random.choice([1, 1, 3])) + ["escaped"] * random.randint(0, 1)
    oddness, damage = random.choice([0, 0.1, 0.3]), random.choice([0, 0, 0.1])
    after_share = random.choice([0, 1, 0.9, 0.3])
    records = [
        made_up.any_record(random, random.choice(encodings), oddness, random.random() < after_share)
        for _ in range(120)
    ]
    records[1:] = (made_up.damage(random, each) if random.random() < damage else each for each in records[1:])
    options = {
        "format": random.choice(["marc", "marc", "marcxml", "marcxchange", "json"]),
        "normalize": random.choice(["nfc", "nfc", "nfd", "none"]),
        "encoding": random.choice(["auto"] * 8 + ["iso5428", "marc8", "cp1253", "utf-8"]),
        "flavour": random.choice(["auto"] * 8 + ["marc21", "unimarc"]),
        "fix": random.choice([[], [], [], ["sigma", "nonfiling", "nonsorting"]]),
    }
    return b"".join(records), options


def test_random_dumps_with_damage(both_paths):
    shares = [both_paths(data, **options) for data, options in map(random_case, range(60))]
    assert sum(shares) / len(shares) > 0.3


@pytest.mark.parametrize("encoding", [name for name in ENCODINGS if name != "utf-8"])
def test_each_legacy_encoding_takes_the_fast_path(both_paths, encoding):
    records, _ = made_up.dump(Random(1), encoding, 200)
    assert both_paths(b"".join(records)) > 0.7


@pytest.mark.parametrize("way", made_up.DESIGNATIONS)
@pytest.mark.parametrize("iota_after", [False, True])
def test_polytonic_unimarc_takes_the_fast_path(both_paths, way, iota_after):
    random = Random(2)
    titles = [made_up.phrase(random, made_up.POLYTONIC_WORDS) for _ in range(50)]
    records = [kit.unimarc(made_up.designated(title, way, iota_after), b"0103") for title in titles]
    assert both_paths(b"".join(records)) == 1


def test_a_stray_shift_into_ansel_is_left_to_the_careful_path(both_paths):
    assert both_paths(kit.marc21(b"a\x1b(N\x0e\x1b(N\x0e")) == 0


def test_a_mark_on_a_sign_after_greek_is_left_to_the_careful_path(both_paths):
    assert both_paths(kit.marc21(kit.shifted("ᾅδης") + b"\xe3\xa9")) == 0


def test_an_assumed_iota_is_undone_when_careful_records_outvote_it(both_paths):
    ambiguous, before = (kit.marc21(kit.shifted(text)) for text in ("ζῷα", "τῷ"))
    sloppy_after = kit.marc21(kit.GREEK + b"x$}', 1984")
    assert both_paths(kit.marc21(kit.GREEK + b"i$}'a") + ambiguous + before + sloppy_after * 17) == 0.1


def test_labelled_utf8_takes_the_fast_path(both_paths):
    link = "880", b"10\x1f6245-01/(S\x1fa" + "Αθήνα".encode()
    record = kit.marc21("Ἑλλάς".encode(), ("066", b"  \x1fc(S"), link, leader=kit.UTF8_LEADER)
    odd = [
        kit.marc21(text.encode(), leader=kit.UTF8_LEADER) for text in ("α\u0301", "Ã©tÃ©", "a\x7f", "\uffff")
    ]
    assert both_paths(record * 4 + b"".join(odd)) == 0.5


@pytest.mark.parametrize("padding", [b"", b"\r\n"])
def test_a_fault_in_every_leader_or_line_end_does_not_cost_the_fast_path(both_paths, padding):
    records, _ = made_up.dump(Random(3), "escaped", 50)
    assert both_paths(padding.join(record[:10] + b" " + record[11:] for record in records)) == 1


@pytest.mark.parametrize("output_format", ["marc", "marcxml"])
def test_a_record_that_outgrows_iso2709_is_left_to_the_careful_path(both_paths, output_format):
    small, large = kit.marc21(kit.shifted("Αθήνα")), kit.marc21(kit.shifted("λόγος " * 1000))
    assert both_paths(small + large + small + small, format=output_format) == 0.75
