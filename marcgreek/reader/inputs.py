"""The inputs in one source: the file itself, or each member of an archive."""

from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain

from marcgreek.display import counted
from marcgreek.errors import InputError
from marcgreek.files import PathOrFile, StorageError, Stream, name_of, opened
from marcgreek.finding_codes import finding
from marcgreek.reader.archives.members import extension_of, may_have_been_records
from marcgreek.reader.archives.unpacker import Unpacker
from marcgreek.reader.common.blocks import Block
from marcgreek.reader.common.formats import Content, NotMarcError, not_marc
from marcgreek.reader.streams import read_blocks
from marcgreek.records.record import RawRecord

Input = tuple[str, Iterator[Block]]

# A folder of cover images must not bury the summary.
_MOST_NAMED = 100
_MORE_SKIPPED = "More files were skipped as not MARC: {count}."


def inputs_in(source: PathOrFile) -> Generator[Input, None, None]:
    """Yield each input's name and blocks, which must be used up before the next is asked for."""
    name = name_of(source)
    with opened(source) as file:
        unpacker = Unpacker(file, name)
        archive = _Archive(name, unpacker.damage)
        with closing(unpacker.members()) as members:
            for member, content in members:
                if member != name:
                    blocks = archive.blocks_of(member, content)
                elif isinstance(content, str):
                    raise not_marc(name, content, Content.OTHER)
                else:
                    blocks = read_blocks(content)
                if first := next(blocks, None):
                    archive.note_records(member)
                    yield member, _with_progress(chain([first], blocks), unpacker)
        for member, block in archive.unread():
            yield member, _with_progress(iter([block]), unpacker)


class _Archive:
    """The members that could not be read. They are judged last, beside the names of the others."""

    def __init__(self, name: str, damage: dict[str, StorageError]) -> None:
        self._name, self._damage = name, damage
        self._errors: list[tuple[str, InputError]] = []
        self._record_extensions: set[str] = set()

    def note_records(self, member: str) -> None:
        self._record_extensions.add(extension_of(member))

    def blocks_of(self, member: str, content: Stream | str) -> Iterator[Block]:
        """A member's fault, even one that only its end shows, must not cost the others."""
        try:
            if isinstance(content, str):
                raise not_marc(member, content, Content.OTHER)
            yield from read_blocks(content, is_member=True)
        except StorageError:
            raise
        except InputError as error:
            if member not in self._damage:
                self._errors.append((member, error.with_traceback(None)))

    def unread(self) -> Iterator[tuple[str, Block]]:
        """Yield a reject for each that may have been records, and a remark for each of the others."""
        lost, skipped = list[tuple[str, InputError]](), list[tuple[str, str]]()
        for member, error in [*self._errors, *self._damage.items()]:
            refusal = (
                error if isinstance(error, NotMarcError) else NotMarcError("", "damaged", Content.SEALED)
            )
            if may_have_been_records(member, refusal.content, self._record_extensions):
                lost.append((member, error))
            else:
                skipped.append((member, f"{member} was skipped: it seems to be {refusal.what}."))
        if not self._record_extensions:
            empty = f"{self._name} is an archive of {counted(len(skipped), 'file')} with no MARC records."
            raise lost[0][1] if lost else InputError(f"{empty} Check that it is the export.")
        for member, error in lost:
            reason = finding("unreadable-member", str(error))
            yield member, Block(records=[RawRecord(b"", None, findings=[reason])])
        for number, (member, remark) in enumerate(skipped):
            yield member, Block(remarks=Counter([remark if number < _MOST_NAMED else _MORE_SKIPPED]))


def _with_progress(blocks: Iterator[Block], unpacker: Unpacker) -> Iterator[Block]:
    for block in blocks:
        block.progress = unpacker.position
        yield block
