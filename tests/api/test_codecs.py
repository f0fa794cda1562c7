import codecs
import subprocess
import sys
import unicodedata

import kit
import made_up
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_greek import POLYTONIC_TEXT

import marcgreek

marcgreek.register_codecs()
GREEK_LETTERS = [
    char
    for char in map(chr, [*range(0x370, 0x400), *range(0x1F00, 0x2000)])
    if unicodedata.category(char) in ("Lu", "Ll", "Lt")
]


def test_known_bytes():
    assert marcgreek.encode("Αθήνα, 1984") == b'\x1b(SAk"jpa\x1b(B, 1984'
    assert marcgreek.encode("Αθήνα, 1984", bare=True) == bytes.fromhex("c1eba2eaf0e1") + b", 1984"
    assert "τῷ".encode("iso5428") == bytes.fromhex("f8a4a7fd")


@pytest.mark.parametrize("bare", [False, True])
def test_every_greek_letter_makes_the_round_trip_or_raises(bare):
    expressible = {
        char
        for char in GREEK_LETTERS
        if set(unicodedata.normalize("NFD", char)) <= set(kit.ISO_5428.values())
    }
    assert len(expressible) > 250
    for char in GREEK_LETTERS:
        if char in expressible:
            data = marcgreek.encode(char, bare=bare)
            assert marcgreek.decode(data, "iso5428") == data.decode("iso5428") == kit.nfc(char)
        else:
            with pytest.raises(UnicodeEncodeError):
                marcgreek.encode(char, bare=bare)


@given(POLYTONIC_TEXT | st.text("αβγΣ «»“”1;\u02b9\u0375.", max_size=12), st.booleans())
def test_text_makes_the_round_trip(text, bare):
    data = marcgreek.encode(text, bare=bare)
    assert data.decode("iso5428") == kit.nfc(text)


@pytest.mark.parametrize(
    "text", ["το «1821» και “Β”", "« α »", "α\u02b9 \u0375αωκα\u02b9", "ἀπ\u1fbf ἀρχῆς", "2ος «ο»"]
)
def test_signs_beside_digits_survive_the_rules_for_sloppy_typing(text):
    assert marcgreek.decode(marcgreek.encode(text)) == text


@pytest.mark.parametrize("text", ["é", "ᾱ", "я", "\x1b", "\u0301"])
def test_what_the_set_lacks(text):
    with pytest.raises(marcgreek.EncodeError) as caught:
        marcgreek.encode(text + "β")
    assert (caught.value.start, caught.value.end) == (0, 1)
    assert marcgreek.encode(text + "β", bare=True, errors="replace") == b"?\xe2"


def test_decoding_errors_have_positions_and_handlers():
    data = b"a\xe1\xc3\xe2\x1b("
    with pytest.raises(UnicodeDecodeError) as caught:
        data.decode("ISO-5428")
    assert (caught.value.start, caught.value.end) == (2, 3)
    assert data.decode("iso5428", "replace") == "aα\ufffdβ\ufffd"
    assert data.decode("iso5428", "ignore") == "aαβ"
    assert data.decode("iso5428", "backslashreplace") == "aα\\xc3β\\x1b\\x28"
    assert data[:4].decode("iso5428", "surrogateescape").encode("iso5428", "surrogateescape") == data[:4]


@pytest.mark.parametrize("way", made_up.DESIGNATIONS)
@pytest.mark.parametrize("size", [1, 2, 5])
def test_incremental_decoding(way, size):
    text = "Ἡ ᾠδὴ τῷ θεῷ, 1984\nΜαΐου"
    data = made_up.designated(text, way, iota_after=True)
    chunks = (data[start : start + size] for start in range(0, len(data), size))
    assert "".join(codecs.iterdecode(chunks, "iso5428")) == text


@pytest.mark.parametrize("encoding", ["iso5428", "iso5428-escaped"])
def test_open(tmp_path, encoding):
    (tmp_path / "a").write_text("Ἡ πόλις\nτῶν ζῴων\n", encoding)
    with (tmp_path / "a").open(encoding=encoding) as file:
        assert file.read(2) == "Ἡ "
        place = file.tell()
        assert file.read() == "πόλις\nτῶν ζῴων\n"
        file.seek(place)
        assert file.readline() == "πόλις\n"


def test_importing_registers_nothing_and_loads_no_click():
    program = "import codecs, sys, marcgreek; marcgreek.convert; print('click' in sys.modules)"
    program += "; codecs.lookup('iso5428')"
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.stdout.strip() == "False"
    assert "LookupError" in result.stderr
