"""The kernel gives exactly what the reference gives, and takes the common cases."""

from random import Random

import kit
import made_up
import pytest
from scalar_code import vector_code

from marcgreek.reader.iso2709 import framing
from marcgreek.transcoder import stage

ENCODINGS = list(kit.ENCODERS)


@pytest.fixture
def handed_over(monkeypatch):
    """Convert with and without the vector code, check that they agree, and count the fields handed over."""
    counts, by_reference = [], stage.Transcoder._by_reference

    def counting(self, indexes):
        counts.append(len(indexes))
        return by_reference(self, indexes)

    def run_with(is_vector, data, options):
        with vector_code(is_vector):
            return kit.Run(data, **options)

    def run(data, **options):
        monkeypatch.setattr(stage.Transcoder, "_by_reference", counting)
        reference, kernel = run_with(False, data, options), run_with(True, data, options)
        assert kernel.findings == reference.findings
        assert kernel.output.split(b"\x1d") == reference.output.split(b"\x1d")
        assert (kernel.rejects, kernel.summary) == (reference.rejects, reference.summary)
        return counts[-1]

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
    return random.choice([b"", b"", b"\r\n"]).join(records), options


def test_random_dumps_with_damage(handed_over):
    counts = [handed_over(data, **options) for data, options in map(random_case, range(60))]
    # Each dump has about 530 fields, half of them with text.
    assert 0 < sum(counts) / len(counts) < 130


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_the_kernel_takes_each_encoding(handed_over, encoding):
    records, _ = made_up.dump(Random(1), encoding, 200)
    assert handed_over(b"".join(records)) == 0


@pytest.mark.parametrize("way", made_up.DESIGNATIONS)
@pytest.mark.parametrize("iota_after", [False, True])
def test_the_kernel_takes_polytonic_unimarc(handed_over, way, iota_after):
    random, vocabulary = Random(2), [word for word in made_up.POLYTONIC_WORDS if not word.startswith("ζ")]
    titles = [made_up.phrase(random, vocabulary) for _ in range(50)]
    records = [kit.unimarc(made_up.designated(title, way, iota_after), b"0103") for title in titles]
    assert handed_over(b"".join(records)) == 0


@pytest.mark.parametrize(
    "odd",
    [
        b"a\x1b(N\x0e\x1b(N\x0e",
        kit.shifted("ᾅδης") + b"\xe3\xa9",
        kit.GREEK + b"i$}'a",
        kit.GREEK + kit.ATHENS + b", 1984",
        kit.GREEK + b'Akjpa"',
        b"&#x1D504;",
        b"one\x1etwo",
        kit.GREEK + b"1\xad",
        b"\x1b)pz",
        kit.GREEK + b"lllll\xb0",
    ],
)
def test_only_the_odd_field_of_a_record_is_handed_over(handed_over, odd):
    note = "500", b"  \x1fa" + kit.shifted("Ιστορία της πόλης")
    assert handed_over(kit.marc21(odd, note, note), encoding="marc8") == 1


@pytest.mark.parametrize(
    "title",
    [
        b"\x1b(SAk\x1b(B\xe2\x1b(Sjpa\x1b(B \x1b(SOa\x1b(B\xe8\xe2\x1b(Slry\x1b(B",
        b"\x1b(SAk\xe2jp\x1bga \x1b(SO\x1bga\xe8\xe2\x1b(Slry\x1b(B",
    ],
    ids=["yaz", "MARC::Charset"],
)
def test_the_kernel_takes_ansel_accents_on_greek(handed_over, title):
    assert handed_over(kit.marc21(title) * 50) == 0
    assert set(kit.Run(kit.marc21(title) * 50).titles) == {"Αθήνα Μαΐου"}


def test_the_kernel_takes_references_to_letters(handed_over):
    dump = kit.marc21(b"\x1b(SAk\x1b(B&#x03ae;\x1b(Spa\x1b(B") * 50
    assert (handed_over(dump), set(kit.Run(dump).titles)) == (0, {"Αθήνα"})


def test_an_iota_after_an_ansel_accent_is_no_apostrophe(handed_over):
    record = kit.marc21(b"\x1b(Smn\xe2'afl")
    assert (handed_over(record), kit.Run(record).title) == (1, "κλᾴει")


def test_utf8_among_legacy_records(handed_over):
    link = "880", b"10\x1f6245-01/(S\x1fa" + "Αθήνα".encode()
    record = kit.marc21("Ἑλλα\u0301ς".encode(), ("066", b"  \x1fc(S"), link, leader=kit.UTF8_LEADER)
    odd = [kit.marc21(text.encode(), leader=kit.UTF8_LEADER) for text in ("\u0301α", "a\x7f", "\uffff", "😀")]
    assert handed_over(record * 4 + kit.marc21(kit.shifted("Αθήνα")) + b"".join(odd)) == len(odd)


@pytest.mark.parametrize("padding", [b"", b"\r\n", b"\0\0"])
def test_a_fault_in_every_leader_or_line_end_costs_no_field(handed_over, padding):
    records, _ = made_up.dump(Random(3), "escaped", 50)
    assert handed_over(padding.join(record[:10] + b" " + record[11:] for record in records)) == 0


@pytest.mark.parametrize("padding", [b"", b"\n"])
def test_lengths_counted_in_characters_need_no_parsing(handed_over, monkeypatch, padding):
    text = "Ιστορία"
    counted = kit.marc21(b"x" * len(text), ("500", b"  \x1faNote"), leader=kit.UTF8_LEADER)
    right = kit.marc21(text.encode(), ("500", b"  \x1faNote"), leader=kit.UTF8_LEADER)
    dump = padding.join([counted.replace(b"x" * len(text), text.encode()), b"00000" + right[5:], right] * 40)
    assert handed_over(dump) == 0
    monkeypatch.delattr(framing, "parse_record")
    run = kit.Run(dump)
    assert (run.output, run.summary.codes["wrong-length"], run.summary.codes["wrong-directory"]) == (
        right * 120,
        80,
        40,
    )


@pytest.mark.parametrize("output_format", ["marc", "marcxml"])
def test_a_record_that_outgrows_iso2709_costs_no_field(handed_over, output_format):
    small, large = kit.marc21(kit.shifted("Αθήνα")), kit.marc21(kit.shifted("λόγος " * 1000))
    assert handed_over(small + large + small + small, format=output_format) == 0
