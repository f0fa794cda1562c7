"""Where things end up: the output, in parts if asked, the rejects file and the report."""

import os
from pathlib import Path

from marcgreek.files import PathOrFile, is_stream
from marcgreek.reader.common.formats import InputFormat
from marcgreek.writers.formats import Format, extension_of
from marcgreek.writers.outputs import OutputFile, Outputs


def part_path(target: str | os.PathLike[str], number: int) -> Path:
    """Number a file name before its extensions: new-0001.xml.gz."""
    path = Path(target)
    ending = len(extension_of(path.name)) + (3 if path.name.lower().endswith(".gz") else 0)
    stem = path.name[: len(path.name) - ending]
    return path.with_name(f"{stem}-{number:04}{path.name[len(stem) :]}")


class RecordSink:
    def __init__(
        self, outputs: Outputs, target: PathOrFile, output_format: Format, split: int | None = None
    ) -> None:
        self.names: list[str] = []
        self._outputs, self._target, self._format, self._split = outputs, target, output_format, split
        self._file = self._begin()

    def _begin(self) -> OutputFile:
        target = self._target
        if self._split and isinstance(target, str | os.PathLike):
            target = part_path(target, len(self.names) + 1)
        self._outputs.reserve(target, "the output")
        file = self._outputs.open(target)
        self.names.append(file.name)
        file.write(self._format.header)
        self._in_file = 0
        return file

    def write(self, data: bytes, ends: list[int]) -> None:
        """Write records, each with the separator before it, given where each ends."""
        start = done = 0
        while done < len(ends):
            if self._in_file == self._split:
                self.finish()
                self._file = self._begin()
            count = min(len(ends) - done, self._split - self._in_file) if self._split else len(ends)
            skip = 0 if self._in_file else len(self._format.separator)
            done += count
            self._file.write(data[start + skip : ends[done - 1]])
            start = ends[done - 1]
            self._in_file += count

    def finish(self) -> None:
        self._file.write(self._format.footer)
        self._file.close()


class RejectSink:
    """Makes a file only when there is something to put in it, and one for each input format.

    That way every rejects file can be corrected and converted. A file that is not a path takes all.
    """

    def __init__(self, outputs: Outputs, target: PathOrFile | None) -> None:
        self.name: str | None = None
        self.notes: list[str] = []  # they name the files after the first
        self._outputs, self._target = outputs, target
        self._files: dict[InputFormat, OutputFile] = {}
        self._unended: OutputFile | None = None  # the file of a text reject that lacks its line end
        if target is not None:
            outputs.reserve(target, "the rejects file")

    def write(self, data: bytes, input_format: InputFormat, is_continuation: bool) -> None:
        if self._target is None:
            return
        if not is_continuation:
            self._end_line()
        file = self._files.get(input_format) or self._begin(self._target, input_format)
        file.write(data)
        self._unended = None if input_format is InputFormat.ISO2709 or data.endswith(b"\n") else file

    def _begin(self, target: PathOrFile, input_format: InputFormat) -> OutputFile:
        if not self._files:
            file = self._outputs.open(target)
            self.name = file.name
        elif isinstance(target, str | os.PathLike) and not is_stream(target):
            beside = f"{os.fspath(target)}.{input_format}"
            self._outputs.reserve(beside, "a rejects file")
            file = self._outputs.open(beside)
            self.notes.append(f"Rejected records of another format are in {file.name}.")
        else:
            file = next(iter(self._files.values()))
        self._files[input_format] = file
        if input_format is InputFormat.XML:
            file.write(b"<collection>\n")
        return file

    def _end_line(self) -> None:
        if self._unended:
            self._unended.write(b"\n")

    def finish(self) -> None:
        self._end_line()
        if InputFormat.XML in self._files:
            self._files[InputFormat.XML].write(b"</collection>\n")
