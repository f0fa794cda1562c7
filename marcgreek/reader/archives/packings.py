"""One layer of packing taken off. Damage is always raised, even where the standard library lets it pass."""

import bz2
import gzip
import lzma
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Generator
from typing import IO, Self, TypeAlias

from marcgreek.files import Readable, StorageError, Stream

# Each name, with the file to read or else a few words on what it is.
Contents: TypeAlias = Generator[tuple[str, Readable | str], None, None]

_DAMAGE = (EOFError, OSError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
FAULTS = (*_DAMAGE, NotImplementedError)
_CHUNK_SIZE = 64 * 1024
_LARGEST_ZIP_IN_MEMORY = 32 * 1024 * 1024
_OFFICE_PARTS = {"[Content_Types].xml", "META-INF/manifest.xml"}
_IS_ENCRYPTED, _NAME_IS_UTF8 = 0x1, 0x800


def explained(fault: Exception, name: str, kind: str) -> StorageError:
    if isinstance(fault, NotImplementedError):
        return StorageError(
            f"{name} is packed in a way that marcgreek cannot read ({fault}). "
            "Unpack it with another program, and convert the files inside."
        )
    return StorageError(f"{name} is a damaged or incomplete {kind} file ({fault}). Copy it again.")


class _Decompressed:
    """Streams one after another. BZ2File and LZMAFile take a damaged second stream for the end."""

    def __init__(
        self, stream: Stream, begin: Callable[[], bz2.BZ2Decompressor | lzma.LZMADecompressor]
    ) -> None:
        self._stream, self._begin = stream, begin
        self._decompressor = begin()

    def read(self, size: int) -> bytes:
        while True:
            packed = b""
            if self._decompressor.eof:
                packed = self._decompressor.unused_data.lstrip(b"\0") or _after_zeros(self._stream)
                if not packed:
                    return b""
                self._decompressor = self._begin()
            elif self._decompressor.needs_input and not (packed := self._stream.read(_CHUNK_SIZE)):
                raise EOFError("it ends too soon")
            if data := self._decompressor.decompress(packed, size):
                return data


def _after_zeros(stream: Readable) -> bytes:
    while chunk := stream.read(_CHUNK_SIZE):
        if rest := chunk.lstrip(b"\0"):
            return rest
    return b""


def _only(stream: Stream, content: Readable) -> Contents:
    yield stream.name, content


class _StrictHeader(tarfile.TarInfo):
    """tarfile takes a damaged or missing header for the end of the archive."""

    @classmethod
    def fromtarfile(cls, archive: tarfile.TarFile) -> Self:
        try:
            return super().fromtarfile(archive)
        except tarfile.EOFHeaderError:  # type: ignore[attr-defined]
            raise
        except tarfile.HeaderError as error:
            raise tarfile.ReadError(str(error)) from error


def _tar_contents(stream: Stream) -> Contents:
    with tarfile.open(  # type: ignore[call-overload]
        fileobj=stream, mode="r|", tarinfo=_StrictHeader, encoding="utf-8", errors="backslashreplace"
    ) as archive:
        while member := archive.next():
            archive.members.clear()
            if not member.isdir():
                content = archive.extractfile(member) if member.isfile() else "a link or a device"
                yield f"{stream.name}/{member.name.removeprefix('./')}", content
        # Reading to the very end also makes gzip check its sum.
        if _after_zeros(archive.fileobj):
            raise tarfile.ReadError("there is data after its end")


def _copied_zip_contents(stream: Stream) -> Contents:
    """A zip's directory is at its end, so one that cannot be read twice is first copied, still packed."""
    with tempfile.SpooledTemporaryFile(_LARGEST_ZIP_IN_MEMORY) as copy:
        try:
            shutil.copyfileobj(stream, copy)
        except OSError as error:
            raise StorageError(
                f"Cannot copy {stream.name} to the temporary folder: {error.strerror}. "
                "Free some space there, or give the zip as a file of its own."
            ) from error
        yield from zip_contents(copy, stream.name)


def zip_contents(file: IO[bytes], name: str) -> Contents:
    with zipfile.ZipFile(file) as archive:
        if not _OFFICE_PARTS.isdisjoint(archive.namelist()):
            yield name, "an Office document"
            return
        for member in archive.infolist():
            if member.file_size or not member.filename.endswith("/"):
                yield f"{name}/{_zip_name(member)}", _ZipMember(archive, member)


class _ZipMember:
    """Opened at the first read, so that a fault in it is its own and not the archive's."""

    def __init__(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
        self._archive, self._member = archive, member
        self._file: IO[bytes] | None = None

    def read(self, size: int) -> bytes:
        if self._member.flag_bits & _IS_ENCRYPTED:
            raise NotImplementedError("it is encrypted, and needs its password")
        self._file = self._file or self._archive.open(self._member)
        return self._file.read(size)


def _zip_name(member: zipfile.ZipInfo) -> str:
    """A name that is not marked as UTF-8 may be so all the same; Greek Windows writes it in DOS 737."""
    if member.flag_bits & _NAME_IS_UTF8:
        return member.filename
    try:
        return member.filename.encode("cp437").decode()
    except UnicodeEncodeError:  # Python has taken it from the zip's Unicode path field
        return member.filename
    except UnicodeDecodeError:
        return member.filename.encode("cp437").decode("cp737")


CONTENTS: dict[str, Callable[[Stream], Contents]] = {
    "gzip": lambda stream: _only(stream, gzip.GzipFile(fileobj=stream, mode="rb")),  # type: ignore[call-overload]
    "bz2": lambda stream: _only(stream, _Decompressed(stream, bz2.BZ2Decompressor)),
    "xz": lambda stream: _only(stream, _Decompressed(stream, lzma.LZMADecompressor)),
    "tar": _tar_contents,
    "zip": _copied_zip_contents,
}
