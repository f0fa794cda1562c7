"""Looking inside gzip, bz2, xz, zip and tar, in any combination, without extracting anything."""

import re
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import IO, NamedTuple

from marcgreek.files import Readable, StorageError, Stream

# Gzipped files in a .tar.gz that was zipped for the mail have four layers.
MOST_LAYERS = 6
# Real records pack less than 100 times. Up to the floor any ratio passes, for test data that repeats.
EXPANSION_FLOOR = 4 * 1024**3
MOST_EXPANSION = 1000

_SIGNATURES = re.compile(
    rb"(?P<gzip>\x1f\x8b)|(?P<bz2>BZh[1-9])|(?P<xz>\xfd7zXZ)|(?P<zip>PK(?:\x03\x04|\x05\x06|\x07\x08|00PK))"
    rb"|(?P<tar>.{257}ustar(?:\0|  \0))",
    re.DOTALL,
)
_SIGNATURE_SIZE = 265
_MOST_LOST = 64 * 1024  # a read that meets damage gives nothing


class Member(NamedTuple):
    name: str
    content: Stream | str  # with all packing taken off; or a few words on what stands in a file's place


class Unpacker:
    def __init__(self, file: IO[bytes], name: str) -> None:
        self._file, self._stored = file, Stream(file, name)
        self._is_read_directly = False  # a zip is, since its directory is at its end
        self._expanded: Counter[int] = Counter()  # bytes, by layer
        # The members that could not be unpacked, or not to their end. Damage that costs the rest is raised.
        self.damage: dict[str, StorageError] = {}

    @property
    def position(self) -> int:
        """How far the stored bytes have been read."""
        return self._file.tell() if self._is_read_directly else self._stored.position

    def members(self) -> Generator[Member, None, None]:
        """Yield the members in stored order. A file that is no archive is its own only member."""
        return self._members(self._stored, 0)

    def _members(self, stream: Stream, layer: int) -> Generator[Member, None, None]:
        signature = _SIGNATURES.match(stream.peek(_SIGNATURE_SIZE))
        if not signature:
            yield Member(stream.name, stream)
            return
        from marcgreek.reader.archives import packings

        kind = str(signature.lastgroup)
        if kind == "zip" and layer == 0 and getattr(self._file, "seekable", bool)():
            self._is_read_directly = True
            contents = packings.zip_contents(self._file, stream.name)
        else:
            contents = packings.CONTENTS[kind](stream)
        with closing(contents), self._explained(stream.name, kind):
            if layer == MOST_LAYERS:
                raise NotImplementedError(f"more than {MOST_LAYERS} times over")
            for name, file in contents:
                if isinstance(file, str):
                    yield Member(name, file)
                else:
                    # Only a zip can be read past a damaged member.
                    explained = partial(self._explained, name if kind == "zip" else stream.name, kind)
                    unpacked = _Unpacked(file, explained, partial(self._count, layer))
                    yield from self._members(Stream(unpacked, name), layer + 1)

    @contextmanager
    def _explained(self, name: str, kind: str) -> Iterator[None]:
        from marcgreek.reader.archives import packings

        try:
            yield
        except packings.FAULTS as fault:
            error = packings.explained(fault, name, kind)
            if name == self._stored.name:
                raise error from fault
            self.damage.setdefault(name, error)

    def _count(self, layer: int, size: int) -> None:
        self._expanded[layer] += size
        if self._expanded[layer] > max(EXPANSION_FLOOR, MOST_EXPANSION * self.position):
            raise StorageError(
                f"{self._stored.name} unpacks to over {MOST_EXPANSION:,} times its size, which no catalogue "
                "does. If you trust it, unpack it and convert the files inside."
            )


@dataclass
class _Unpacked:
    """What comes out of one layer, with its errors explained and its bytes counted. It ends at any damage."""

    file: Readable
    explained: Callable[[], AbstractContextManager[None]]
    count_bytes: Callable[[int], None]
    has_ended: bool = False

    def read(self, size: int) -> bytes:
        data = b""
        if not self.has_ended:
            with self.explained():
                data = self.file.read(min(size, _MOST_LOST))
        self.has_ended = not data
        self.count_bytes(len(data))
        return data
