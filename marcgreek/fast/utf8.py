"""Blocks that are UTF-8 already, and only need their labels checked."""

import re

import numpy as np

from marcgreek.edits.suspects import misread_suspects
from marcgreek.fast.geometry import RECORD_END
from marcgreek.fast.layout import Layout
from marcgreek.transcoder.normalization import normalize

_NOT_TEXT = re.compile("[\x7f\ufffe\uffff]")


def accept_as_utf8(layout: Layout, form: str) -> bool:
    """Tell whether the block is valid UTF-8 with no escapes. If so, refuse the records that need work."""
    if (layout.control_kinds < RECORD_END).any():
        return False
    try:
        texts = layout.source.decode().split(chr(RECORD_END))[:-1]
    except UnicodeDecodeError:
        return False
    layout.refused |= np.array([_needs_work(text, form) for text in texts])
    layout.refuse_at(misread_suspects(layout.source))
    return True


def _needs_work(text: str, form: str) -> bool:
    return bool(_NOT_TEXT.search(text)) or normalize(text, form) != text
