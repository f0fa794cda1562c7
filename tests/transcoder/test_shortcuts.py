"""What is left out to save time would have changed nothing."""

import sys
from random import Random

import kit
import made_up
import pytest

from marcgreek.detection import second_encoding
from marcgreek.proofreading import record_search

FOREIGN = ["Épire", "Grèce", "à", "Müller", "García", "É.", "of", "Glοtz", "Aθήνα"]
GREEK = ["Ιστορία", "της", "η", "ο", "Ή", "ΔΑΒ", "σ.", "«Αθήνα»", "«Times»", "πόλης"]


def mixed_record(random, greek, latin):
    def encode(word):
        is_greek = word in GREEK or any("Α" <= char <= "ω" for char in word)
        return word.encode(latin) if latin == "cp1252" and not is_greek else encoders[is_greek](word)

    encoders = kit.ENCODERS.get(latin), kit.ENCODERS[greek]
    vocabulary = random.choice([GREEK, GREEK, FOREIGN, GREEK + FOREIGN])
    title, note = (b" ".join(map(encode, random.choices(vocabulary, k=random.randint(1, 5)))) for _ in "ab")
    return kit.marc21(title, ("500", b"  \x1fa" + note))


@pytest.mark.parametrize("pair", [("iso5428", "marc8"), ("iso5428", "iso5426"), ("cp1253", "cp1252")])
@pytest.mark.parametrize("count", [3, 400])
def test_plain_words_need_no_weighing(monkeypatch, pair, count):
    random = Random(count)
    records = [mixed_record(random, *pair) for _ in range(count)]
    dump = b"".join(records + [made_up.damage(random, each) for each in records[: count // 10]])
    quick = kit.Run(dump)
    monkeypatch.setattr(second_encoding, "PLAINLY_GREEK", sys.maxsize)
    monkeypatch.setattr(
        second_encoding.SecondEncodings, "_read_plain", lambda _, is_open, *__: is_open & False
    )
    thorough = kit.Run(dump)
    assert (quick.output, quick.findings) == (thorough.output, thorough.findings)
    assert count < 100 or "second-encoding" in quick.codes


@pytest.mark.parametrize("title", ["Ιστoρία της πόλης", "Aθήνα", "Glοtz", "TNFα"])
def test_a_lookalike_sets_off_no_search(monkeypatch, title):
    monkeypatch.delattr(record_search, "Search")
    assert kit.Run(kit.marc21(kit.shifted(title))).title == title


def test_a_lookalike_hides_no_damage_beside_it():
    note = "500", b"  \x1fa" + kit.shifted("Franηois")
    assert kit.Run(kit.marc21(kit.shifted("Ιστoρία"), note)).codes == {"double-encoded"}
