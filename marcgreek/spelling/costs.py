"""The cost of some bytes under every candidate encoding at once."""

from functools import cache
from operator import add
from struct import Struct

from marcgreek.charsets.encodings import UTF8
from marcgreek.spelling.greek import greek_model
from marcgreek.spelling.latin import latin_model
from marcgreek.spelling.model import Model
from marcgreek.spelling.not_greek import russian_model, utf8_model

GREEK_ENCODINGS = ("iso5428", "cp1253", "iso8859-7", "advance", "cp737", "cp869", "mac-greek")
LATIN_ENCODINGS = ("marc8", "iso5426", "cp1252", "cp850")
# Ties go to the earlier.
CANDIDATES = (*LATIN_ENCODINGS, *GREEK_ENCODINGS, "cp1251", UTF8)


@cache
def models() -> list[Model]:
    """Return a model for each of CANDIDATES."""
    latin = map(latin_model, LATIN_ENCODINGS)
    greek = (greek_model(encoding, any_capitals=True) for encoding in GREEK_ENCODINGS)
    return [*latin, *greek, russian_model("cp1251"), utf8_model()]


# All the costs and a count of pairs lie side by side in one integer, so one sum adds them all.
_COUNTERS = Struct(f"<{len(CANDIDATES) + 1}I")


class _PairCosts(dict[int, int]):
    def __missing__(self, pair: int) -> int:
        first, second = divmod(pair, 0x100)
        packed = 0
        if max(first, second) >= 0x80:
            costs = (model.pair_cost(first, second) for model in models())
            packed = int.from_bytes(_COUNTERS.pack(*costs, 1), "little")
        self[pair] = packed
        return packed


_PAIR_COSTS = _PairCosts()
_AS_FIRST = [byte * 0x100 for byte in range(0x100)]


def packed_costs(data: bytes) -> int:
    """Cost each pair of neighbours that has a byte above 7F. Results can be added, then unpacked."""
    pairs = map(add, map(_AS_FIRST.__getitem__, b" " + data), data + b" ")
    return sum(map(_PAIR_COSTS.__getitem__, pairs))


def unpack(packed: int) -> tuple[dict[str, int], int]:
    """Return the cost of each candidate, and the number of pairs."""
    *costs, pairs = _COUNTERS.unpack(packed.to_bytes(_COUNTERS.size, "little"))
    return dict(zip(CANDIDATES, costs, strict=True)), pairs
