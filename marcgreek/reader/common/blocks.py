"""A block of whole records, the unit of all later work."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from marcgreek.reader.common.formats import InputFormat
from marcgreek.records.batch import Batch
from marcgreek.records.record import RawRecord

# Large blocks suit NumPy. The first ones are smaller, so that the first records come at once.
FIRST_BLOCK_SIZE = 128 * 1024
BLOCK_SIZE = 1024 * 1024
RECORD_LIMIT = 16 * 1024 * 1024

Parse = Callable[["Block"], list[RawRecord] | Batch]


@dataclass
class Block:
    """Bytes still to be parsed, or else records that are parsed already."""

    data: bytes = b""
    offset: int = 0
    records: list[RawRecord] = field(default_factory=list)
    progress: int = 0  # stored bytes read so far
    more_of_reject: bytes = b""  # the rest of a record past RECORD_LIMIT
    parse: Parse | None = None  # None for ISO 2709; must pickle
    line: int = 1  # of the first byte, in a text format
    # What the summary says once for the run: a sentence, which may hold {count}, and that count.
    remarks: Counter[str] = field(default_factory=Counter)
    format: InputFormat = InputFormat.ISO2709
    declared: str | None = None  # the code page that the file names, which detection takes for a label
    is_last: bool = False  # the input ends with it
