"""UNIMARC that shifts to G2, though neither 100 $a nor an escape has put a set there.

Greek libraries kept ISO 5428 in G2. Evidence: every shifted byte is in that set, and they spell Greek.
"""

import re

from marcgreek.charsets.charset import LOST
from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.iso5428 import ISO_5428
from marcgreek.charsets.marc8 import ASCII
from marcgreek.detection.weighing import GREEK_BITS_A_PAIR
from marcgreek.finding_codes import Notes
from marcgreek.transcoder.sloppy.latin_words import greek_cost

# What follows a locking shift of G2 into the right half, or into the left.
_SHIFTED = re.compile(rb"\x1b\}([^\x1b\x1f]*)|\x1bn([^\x1b\x0f\x1f]*)")
_NAMES_G2 = re.compile(rb"\x1b\$?[*.]")
_RIGHT_WORD, _LEFT_WORD = re.compile(rb"[\xa1-\xa7\xc0-\xfe]+"), re.compile(rb"[!-'@-~]+")
_FEWEST_LETTERS = 4  # to be sure of


def notes_on_greek_in_g2(field: bytes) -> Notes | None:
    """Return what to note on each subfield that shifts, if the field may be read so."""
    if _NAMES_G2.search(field):
        return None
    words = [
        bytes(byte & 0x7F for byte in word)
        for right, left in _SHIFTED.findall(field)
        for word in _RIGHT_WORD.findall(right) + _LEFT_WORD.findall(left)
    ]
    letters = b"".join(words)
    if not letters or LOST in decode_halves(letters, ISO_5428, ASCII):
        return None
    is_well_spelt = sum(map(greek_cost, words)) <= GREEK_BITS_A_PAIR * (len(letters) + len(words))
    if is_well_spelt and len(letters) >= _FEWEST_LETTERS:
        return {"misplaced-escape": ""}
    return {"uncertain-encoding": "it shifts to a set that nothing names, which was read as iso5428"}


def shifts_to_g2(data: bytes) -> bool:
    return _SHIFTED.search(data) is not None
