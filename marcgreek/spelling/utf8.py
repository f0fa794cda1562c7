"""A rough model of UTF-8's bytes, for a field in which some of them are broken."""

from marcgreek.spelling.model import Model, Trait
from marcgreek.spelling.shapes import Shape

_BROKEN_UTF8_PAIR = 20
_UTF8_PAIRS = {
    ("ascii", "lead"): 5,
    ("lead", "tail"): 3,
    ("tail", "lead"): 3,
    ("tail", "tail"): 8,
    ("tail", "ascii"): 2,
}


def utf8_model() -> Model:
    kinds = ["ascii"] * 0x80 + ["tail"] * 0x40 + ["never"] * 2 + ["lead"] * 0x33 + ["never"] * 0x0B
    return Model(
        [Trait(Shape.SPACE, kind) for kind in kinds],
        {Shape.SPACE: (0, {})},
        lambda first, second: _UTF8_PAIRS.get((first, second), _BROKEN_UTF8_PAIR),
    )
