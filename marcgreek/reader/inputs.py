"""The inputs in one source: the file itself, or each member of an archive."""

import re
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain

from marcgreek.display import counted
from marcgreek.errors import InputError
from marcgreek.files import PathOrFile, StorageError, name_of, opened
from marcgreek.reader import sniff
from marcgreek.reader.archives.unpacker import Member, Unpacker
from marcgreek.reader.common.blocks import FIRST_BLOCK_SIZE, Block
from marcgreek.reader.common.formats import NotMarcError, not_marc
from marcgreek.reader.streams import read_blocks

# A folder of cover images must not bury the summary.
_MOST_NAMED = 100
_MORE_SKIPPED = "More files were skipped as not MARC: {count}."
_OTHER_XML = "XML with no MARC records"
_MARC_ELEMENT = re.compile(rb"<(?:[\w.-]+:)?(?:leader|controlfield|datafield)\b")


def inputs_in(source: PathOrFile) -> Generator[tuple[str, Iterator[Block]], None, None]:
    """Yield each input's name and blocks, which must be used up before the next is asked for."""
    name, members, skipped = name_of(source), 0, 0
    with opened(source) as file:
        unpacker = Unpacker(file, name)
        with closing(unpacker.members()) as contents:
            for member in contents:
                members += 1
                try:
                    blocks = _blocks(member, is_in_archive=member.name != name)
                except NotMarcError as error:
                    if member.name == name:
                        raise
                    skipped += 1
                    blocks = iter([_skipping(member.name, error.what, is_named=skipped <= _MOST_NAMED)])
                yield member.name, _with_progress(blocks, unpacker)
    if members == skipped:
        raise InputError(
            f"{name} is an archive of {counted(members, 'file')} with no MARC records. "
            "Check that it is the export."
        )


def _blocks(member: Member, *, is_in_archive: bool) -> Iterator[Block]:
    """Read as far as the first block, to learn whether there are records at all."""
    if member.stream is None:
        raise not_marc(member.name, member.what)
    head = member.stream.peek(FIRST_BLOCK_SIZE)
    blocks = read_blocks(member.stream)
    try:
        first = next(blocks, Block())
    except InputError as error:
        is_other_xml = sniff.is_xml(head) and not _MARC_ELEMENT.search(head.replace(b"\0", b""))
        if is_in_archive and is_other_xml and not isinstance(error, StorageError):
            raise not_marc(member.name, _OTHER_XML) from error
        raise
    return chain([first], _rest_of_member(blocks, member.name) if is_in_archive else blocks)


def _rest_of_member(blocks: Iterator[Block], name: str) -> Iterator[Block]:
    """Only its end shows that long XML has no records, and that must not cost the other members."""
    try:
        yield from blocks
    except NotMarcError:
        yield _skipping(name, _OTHER_XML, is_named=True)


def _skipping(name: str, what: str, *, is_named: bool) -> Block:
    remark = f"{name} was skipped: it seems to be {what}." if is_named else _MORE_SKIPPED
    return Block(remarks=Counter([remark]))


def _with_progress(blocks: Iterator[Block], unpacker: Unpacker) -> Iterator[Block]:
    for block in blocks:
        block.progress = unpacker.position
        yield block
