"""Input files converted block by block, in order, with the evidence of each whole file."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing
from functools import partial
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from marcgreek.detection.evidence import ENOUGH_VOTES, Evidence
from marcgreek.detection.votes import BlockVotes, Question
from marcgreek.files import PathOrFile, Progress, size_of, total_of
from marcgreek.options import Options
from marcgreek.pipeline.spool import Spool
from marcgreek.pipeline.stages import convert_block
from marcgreek.reader.common.blocks import BLOCK_SIZE, Block
from marcgreek.reader.inputs import inputs_in
from marcgreek.reports.converted import Converted

if TYPE_CHECKING:
    from marcgreek.pipeline.workers import Workers

T = TypeVar("T")

# Starting workers takes about as long as converting this much without them.
WORKERS_FROM = 8 * 1024 * 1024
# One process reads and writes for all. More workers would only wait, and hold blocks in memory.
MOST_WORKERS = 8
_MOST_BLOCKS_HELD = 9
LOOKAHEAD_LIMIT = 512 * 1024 * 1024


class BlockResult(NamedTuple, Generic[T]):
    """What one block came to, and where it stands."""

    value: T
    file: str
    records_before: int


class _Result(NamedTuple, Generic[T]):
    value: T
    records: int
    votes: BlockVotes


def _work(block: Block, options: Options, wider: Evidence, then: Callable[[Converted], T]) -> _Result[T]:
    converted = convert_block(block, options, wider)
    return _Result(then(converted), converted.count, converted.votes)


class _Scheduler:
    """Runs tasks here, until there proves to be enough input to pay for workers."""

    def __init__(self, jobs: int, total: int | None, cleanup: ExitStack) -> None:
        self._jobs, self._cleanup = min(jobs, MOST_WORKERS), cleanup
        self._expected, self._seen = total or 0, 0
        self._workers: Workers | None = None

    @property
    def depth(self) -> int:
        return min(self._workers.capacity + 4, _MOST_BLOCKS_HELD) if self._workers else 1

    def submit(self, task: Callable[[], T]) -> Callable[[], T]:
        # The first block builds the tables here, for workers to inherit.
        is_worth_it = self._seen and max(self._expected, self._seen + BLOCK_SIZE) >= WORKERS_FROM
        self._seen += BLOCK_SIZE
        if not self._workers and self._jobs > 1 and is_worth_it:
            from marcgreek.pipeline.workers import Workers

            self._workers = Workers(self._jobs - 1)
            self._cleanup.callback(self._workers.close)
        return self._workers.submit(task) if self._workers else task


def run_files(
    sources: list[PathOrFile],
    options: Options,
    then: Callable[[Converted], T],
    jobs: int = 1,
    progress: Progress | None = None,
) -> Generator[BlockResult[T], None, None]:
    """Convert every block and pass it through `then`, in a worker if there are any."""
    sizes = [size_of(source) for source in sources]
    total = total_of(sizes)
    done = 0
    with ExitStack() as cleanup:
        scheduler = _Scheduler(jobs, total, cleanup)
        for source, size in zip(sources, sizes, strict=True):
            reached = 0
            with closing(inputs_in(source)) as inputs:
                for name, blocks in inputs:
                    records = 0
                    for block, result in _results(blocks, options, then, scheduler):
                        yield BlockResult(result.value, name, records)
                        records += result.records
                        reached = block.progress
                        if progress:
                            progress(done + reached, total)
            done += size or reached


def _results(
    blocks: Iterator[Block], options: Options, then: Callable[[Converted], T], scheduler: _Scheduler
) -> Iterator[tuple[Block, _Result[T]]]:
    with ExitStack() as cleanup:
        yield from _FileRun(blocks, options, then, scheduler, cleanup).results()


class _FileRun(Generic[T]):
    """Settles each block in file order, so that the result is the same for any number of workers."""

    def __init__(
        self,
        blocks: Iterator[Block],
        options: Options,
        then: Callable[[Converted], T],
        scheduler: _Scheduler,
        cleanup: ExitStack,
    ) -> None:
        self._options, self._then = options, then
        self._spool = Spool(self._first_tries(blocks, scheduler), cleanup)
        self._evidence = Evidence()
        self._counted_ahead = 0  # blocks after the current one whose votes are in already
        self._lookahead_left = LOOKAHEAD_LIMIT // BLOCK_SIZE

    def results(self) -> Iterator[tuple[Block, _Result[T]]]:
        for block, result in iter(self._spool.take, None):
            was_counted = self._counted_ahead > 0
            self._counted_ahead -= was_counted
            while not self._holds(result.votes):
                result = self._task(block)()
            if not was_counted:
                self._evidence += result.votes.own
            yield block, result

    def _first_tries(
        self, blocks: Iterator[Block], scheduler: _Scheduler
    ) -> Iterator[tuple[Block, _Result[T]]]:
        """Convert each block with what is known when it is handed out."""
        pending = deque[tuple[Block, Callable[[], _Result[T]]]]()
        while True:
            while len(pending) < scheduler.depth and (block := next(blocks, None)):
                pending.append((block, scheduler.submit(self._task(block))))
            if not pending:
                return
            block, wait = pending.popleft()
            yield block, wait()

    def _task(self, block: Block) -> Callable[[], _Result[T]]:
        return partial(_work, block, self._options, self._evidence, self._then)

    def _holds(self, votes: BlockVotes) -> bool:
        """Gather enough votes for the block's open questions, and check the answers it was given."""
        for question in votes.wider_answers:
            if self._lacks_votes(question, votes):
                # What a block asks depends on its earlier answers, so a stale one must not make us read on.
                if not votes.answers_hold(self._evidence, before=question):
                    return False
                self._look_ahead(question, votes)
        return votes.answers_hold(self._evidence)

    def _lacks_votes(self, question: Question[object], votes: BlockVotes) -> bool:
        return self._lookahead_left > 0 and question.votes(votes.own + self._evidence) < ENOUGH_VOTES

    def _look_ahead(self, question: Question[object], votes: BlockVotes) -> None:
        """The blocks looked at keep their results, so a question that the file never settles costs little."""
        while self._lacks_votes(question, votes):
            if not (ahead := self._spool.look_further()):
                self._lookahead_left = 0
                return
            block, theirs = ahead[0], ahead[1].votes
            del ahead  # it waits on disk, and would fill memory while the next block converts
            if not theirs.votes_hold(self._evidence):
                theirs = convert_block(block, self._options, self._evidence).votes
            self._evidence += theirs.own
            self._counted_ahead += 1
            self._lookahead_left -= 1
