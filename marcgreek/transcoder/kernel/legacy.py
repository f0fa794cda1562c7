"""Legacy fields to UTF-8: the state at each byte, its character, then the marks."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from marcgreek.charsets.charset import FIRST_PREFIX
from marcgreek.detection.verdicts import SecondWords
from marcgreek.labels.reading import Labels
from marcgreek.records.arrays import Array, Column, where
from marcgreek.records.batch import TERMINATOR, Fields, tag_number
from marcgreek.records.record import UNIMARC
from marcgreek.transcoder.kernel import marks
from marcgreek.transcoder.kernel.letters import read_points
from marcgreek.transcoder.kernel.references import expand_references
from marcgreek.transcoder.kernel.states import States
from marcgreek.transcoder.kernel.symbols import DROP
from marcgreek.transcoder.standard.iota import IOTA, IOTA_SIDE


def transcode_legacy(
    fields: Fields,
    sets: Column[Labels],
    form: str,
    refused: Array,
    votes: Counter[tuple[str, str]],
    second_words: Mapping[int, SecondWords] = {},
) -> Fields:
    """Convert, and mark in `refused` the fields whose result is not to be used."""
    states = States(fields, sets)
    points, prefixes, odd_letters = read_points(fields, states, form, second_words)
    refused[[index for index in second_words if states.has_functions[index]]] = True
    # Coded data has its own rules for a mark or a control.
    is_coded = fields.is_control | (fields.tags & 0xFFFF == tag_number("00"))
    is_coded |= (fields.tags == tag_number("100")) & sets.each(lambda each: each.flavour == UNIMARC)
    refused |= is_coded & (fields.is_wide | states.has_functions)
    can_have = sets.each(lambda each: each.has_references) & ~is_coded
    unexpanded = expand_references(fields, points, can_have, form)
    refused[fields.at(np.concatenate((states.unknown, odd_letters, unexpanded)))] = True
    ends, sides = fields.bounds[1:] - 1, dict[str, Array]()
    has_iota = (points.take(prefixes) == ord(IOTA)).any()
    if has_iota or (points[1:].take(prefixes) == DROP).any():
        # A mark's letter may lie beyond an escape.
        points = points.compress(points != DROP)
        ends = where(points == TERMINATOR)
        if has_iota:
            sides, undecided = marks.place_iotas(points)
            refused[ends.searchsorted(undecided)] = True
        prefixes = where(points >= FIRST_PREFIX)
    refused[ends.searchsorted(marks.place_marks(points, prefixes, form))] = True
    for side, places in sides.items():
        if count := int((~refused[ends.searchsorted(places)]).sum()):
            votes[IOTA_SIDE, side] += count
    kept = points.compress(points != DROP).astype("<u2", copy=False)
    return fields.with_data(str(kept.data, "utf-16-le", "replace").encode())
