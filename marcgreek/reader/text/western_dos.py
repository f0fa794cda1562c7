"""Telling the Western DOS code page, CDS/ISIS's own, which detection has no candidate for."""

import re

from marcgreek.charsets.utf8 import is_valid

WESTERN_DOS = "cp850"

# Accented letters that DOS 437 and 850 share. Left out: 85 and 91-97, which are Windows's punctuation,
# and 88 and 89, which are MARC's non-sorting marks.
_LETTER = rb"[\x80-\x84\x87\x8a-\x8c\x90\xa0-\xa5]"
_IN_LATIN_WORD = re.compile(rb"%b(?:(?<=[a-z].)|(?=[a-z]))" % _LETTER)
_WORD_IN_ANOTHER_SCRIPT = re.compile(rb"[\x80-\xff]{3}")
_ASCII = bytes(range(0x80))
# One such letter could be a Greek one typed into a Latin word.
_FEWEST_LETTERS = 2


def is_western_dos(data: bytes, *, was_before: bool) -> bool:
    """Evidence: no three high bytes in a row, and most of them accented letters beside a small Latin one."""
    text = data.translate(None, b"\r\n")
    if _WORD_IN_ANOTHER_SCRIPT.search(text) or is_valid(text):
        return False
    letters = len(_IN_LATIN_WORD.findall(text))
    return (was_before or letters >= _FEWEST_LETTERS) and 2 * letters >= len(text.translate(None, _ASCII))
