"""A run in which a script edits the records: once each, in order, and in the caller's process."""

from collections.abc import Callable, Generator
from contextlib import closing
from functools import partial

from marcgreek.detection.evidence import Evidence
from marcgreek.files import PathOrFile, Progress
from marcgreek.options import Options
from marcgreek.pipeline.file_run import BlockResult, T, run_files
from marcgreek.pipeline.stages import convert_block
from marcgreek.reader.common.blocks import Block
from marcgreek.records.batch import Batch
from marcgreek.reports.converted import Converted

# An Editor, once it is given the file's name and the number of records before the block.
FileEditor = Callable[[str, int, Converted], tuple[Batch, list[int | None]]]


def run_edited(
    editor: FileEditor,
    sources: list[PathOrFile],
    options: Options,
    then: Callable[[Converted], T],
    jobs: int,
    progress: Progress | None,
) -> Generator[BlockResult[T], None, None]:
    """A block may be converted ahead of its turn, or twice. So it is settled first, and edited after."""
    with closing(run_files(sources, options, _settled, jobs, progress)) as blocks:
        for (block, evidence), file, before in blocks:
            converted = convert_block(block, options, evidence, partial(editor, file, before))
            yield BlockResult(then(converted), file, before)


def _settled(converted: Converted) -> tuple[Block, Evidence]:
    return converted.block, converted.votes.wider
