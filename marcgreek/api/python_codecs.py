"""register_codecs: ISO 5428 for bytes.decode, str.encode and open.

A codec has nowhere to put a finding, so it follows the standard and guesses nothing.
"""

import codecs
import re
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from marcgreek.charsets import marc8
from marcgreek.charsets.charset import LOST, Charset
from marcgreek.charsets.decoding import decode_halves
from marcgreek.charsets.designations import BY_FINAL, BY_SHORT_ESCAPE
from marcgreek.charsets.encoder import encode_bare, encode_escaped
from marcgreek.charsets.iso5428 import ISO_5428
from marcgreek.charsets.marks import place_marks
from marcgreek.charsets.normalization import normalize
from marcgreek.detection.habits import Habits
from marcgreek.transcoder.standard.iota import place_iotas
from marcgreek.transcoder.standard.iso2022 import BadEscape, Machine

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_DEFAULT_SETS = (marc8.ASCII, ISO_5428, None, None)
_LAST_WORD = re.compile(rb"[^ \t\n\r\x1d-\x1f]*")
# A decoder's state must fit an integer, for tell(). Sets beyond these decode to nothing anyway.
_UNSUPPORTED = Charset("an unsupported set")
_KNOWN_SETS = list(dict.fromkeys([None, _UNSUPPORTED, *BY_FINAL.values(), *BY_SHORT_ESCAPE.values()]))
_HANDLED = re.compile(LOST)


def register_codecs() -> None:
    """Add the codecs "iso5428" (writes bare) and "iso5428-escaped". Both read either form."""
    codecs.unregister(_search)
    codecs.register(_search)


class _Decoder(codecs.BufferedIncrementalDecoder):
    def __init__(self, errors: str = "strict") -> None:
        super().__init__(errors)
        self._machine = Machine(_DEFAULT_SETS)

    def _buffer_decode(self, input: "ReadableBuffer", errors: str, final: bool) -> tuple[str, int]:
        data = bytes(input)
        # The last word may yet get more marks, or the rest of an escape.
        unfinished = None if final else _LAST_WORD.match(data[::-1])
        end = len(data) - (unfinished.end() if unfinished else 0)
        pieces, replacements = [], []

        def handle(start: int, stop: int, reason: str) -> None:
            error = UnicodeDecodeError("iso5428", data, start, stop, reason)
            replacements.append(codecs.lookup_error(errors)(error)[0])

        for run in self._machine.read(data[:end]):
            if isinstance(run, BadEscape):
                handle(run.start, run.end, "cut-off or unknown escape sequence")
                pieces.append(LOST)
                continue
            left, right = (each if each.width == 1 else _UNSUPPORTED for each in (run.left, run.right))
            pieces.append(decode_halves(run.data, left, right))
            for lost in _HANDLED.finditer(pieces[-1]):
                handle(run.start + lost.start(), run.start + lost.end(), "unassigned position")
        text = normalize(place_marks(place_iotas("".join(pieces), Habits(), {}), {}), "nfc")
        # Last, since a handler may return surrogates, which would pass for marks.
        remaining = iter(replacements)
        return _HANDLED.sub(lambda _: str(next(remaining)), text), end

    def reset(self) -> None:
        super().reset()
        self._machine = Machine(_DEFAULT_SETS)

    def getstate(self) -> tuple[bytes, int]:
        return self.buffer, _packed(self._machine) ^ _packed(Machine(_DEFAULT_SETS))

    def setstate(self, state: tuple[bytes, int]) -> None:
        self.buffer, packed = state[0], state[1] ^ _packed(Machine(_DEFAULT_SETS))
        self._machine = Machine([_KNOWN_SETS[packed >> 4 + 5 * slot & 31] for slot in range(4)])
        self._machine.left_slot, self._machine.right_slot = packed & 3, packed >> 2 & 3


def _packed(machine: Machine) -> int:
    numbers = (_KNOWN_SETS.index(each if each in _KNOWN_SETS else _UNSUPPORTED) for each in machine.sets)
    return (
        machine.left_slot | machine.right_slot << 2 | sum(n << 4 + 5 * slot for slot, n in enumerate(numbers))
    )


@cache
def _codec(name: str, encode: Callable[[str, str], bytes]) -> codecs.CodecInfo:
    class Encoder(codecs.IncrementalEncoder):
        def encode(self, input: str, final: bool = False) -> bytes:
            return encode(input, self.errors)

    def encode_whole(input: str, errors: str = "strict") -> tuple[bytes, int]:
        return encode(input, errors), len(input)

    def decode_whole(input: "ReadableBuffer", errors: str = "strict") -> tuple[str, int]:
        data = bytes(input)
        return _Decoder(errors).decode(data, final=True), len(data)

    return codecs.CodecInfo(encode_whole, decode_whole, None, None, Encoder, _Decoder, name)


def _search(name: str) -> codecs.CodecInfo | None:
    key = re.sub(r"[\W_]", "", name)
    if key == "iso5428":
        return _codec("iso5428", encode_bare)
    return _codec("iso5428-escaped", encode_escaped) if key == "iso5428escaped" else None
