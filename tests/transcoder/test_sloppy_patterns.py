"""Patterns written in Greek match the bytes of ISO 5428."""

import kit
import pytest

from marcgreek.transcoder.sloppy.patterns import CLASSES, greek_pattern, seven_bit


def matched(pattern):
    compiled = greek_pattern(pattern)
    return bytes(byte for byte in range(0x100) if compiled.fullmatch(bytes([byte])))


@pytest.mark.parametrize(("position", "char"), kit.ISO_5428.items())
def test_a_character_matches_its_position_alone(position, char):
    assert matched(char) == matched(f"[{char}]") == bytes([position])


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_is_the_same_alone_and_in_a_set(name):
    assert matched(f"{{{name}}}") == matched(f"[{{{name}}}]") == bytes(sorted(CLASSES[name]))


def test_a_range_follows_the_table():
    assert matched("[Φ-Ω]") == b"Z[\\]"


def test_an_escaped_bracket_opens_no_set():
    assert greek_pattern(r"\[{CAPITAL}{2}\]").fullmatch(b"[AK]")


def test_words_have_their_marks_first():
    assert seven_bit("«Αθήνα»") == b"0" + kit.ATHENS + b"1"


@pytest.mark.parametrize(("pattern", "error"), [("{VOWELS}", KeyError), ("ά", UnicodeEncodeError)])
def test_what_the_table_lacks_is_refused(pattern, error):
    with pytest.raises(error):
        greek_pattern(pattern)
