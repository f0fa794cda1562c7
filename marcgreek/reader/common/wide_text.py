"""Text in UTF-16 or UTF-32, read as UTF-8."""

import codecs
import re

from marcgreek.files import Stream
from marcgreek.reader.common.blocks import FIRST_BLOCK_SIZE

_WIDE_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# U+FFFF is no character, so the transcoder reports it as a loss. U+FFFD would pass in silence.
_MARK_AS_LOST = "marcgreek.mark-as-lost"
codecs.register_error(_MARK_AS_LOST, lambda error: ("\uffff", error.end))


def wide_encoding(head: bytes) -> str | None:
    """Name the UTF-16 or UTF-32 that a file starts in, if it does."""
    marked = next((name for bom, name in _WIDE_BOMS.items() if head.startswith(bom)), None)
    if re.match(rb"(?:[\t-~]\0){8}", head):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[\t-~]){8}", head) else marked


class _AsUtf8:
    def __init__(self, stream: Stream, encoding: str) -> None:
        self._stream, self._decoder = stream, codecs.getincrementaldecoder(encoding)(_MARK_AS_LOST)
        self._pending = b""

    def read(self, size: int) -> bytes:
        while not self._pending:
            data = self._stream.read(size)
            self._pending = self._decoder.decode(data, final=not data).encode()
            if not data:
                break
        data, self._pending = self._pending[:size], self._pending[size:]
        return data


def narrowed(stream: Stream, encoding: str | None = None) -> Stream:
    """Return UTF-16, UTF-32 or the given encoding as UTF-8, and anything else as it is."""
    encoding = wide_encoding(stream.peek(FIRST_BLOCK_SIZE)) or encoding
    return Stream(_AsUtf8(stream, encoding), stream.name) if encoding else stream


def is_marked_unicode(stream: Stream) -> bool:
    head = stream.peek(FIRST_BLOCK_SIZE)
    return head.startswith(codecs.BOM_UTF8) or wide_encoding(head) is not None
