"""A converted block as output bytes, rejects and findings."""

from bisect import bisect
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from marcgreek.errors import RecordError
from marcgreek.findings import Finding
from marcgreek.pipeline.careful import Outcome
from marcgreek.pipeline.converted import Converted
from marcgreek.reader.sniff import InputFormat
from marcgreek.record import Provenance
from marcgreek.writers.formats import FORMATS, Format


class Reject(NamedTuple):
    data: bytes
    format: InputFormat
    is_continuation: bool = False  # more of the reject before it


@dataclass
class Rendered:
    """Each record in `data` has its separator before it. Findings count from the block's first record."""

    count: int
    input_format: InputFormat
    data: bytes = b""
    ends: list[int] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    rejects: list[Reject] = field(default_factory=list)
    provenances: Counter[Provenance] = field(default_factory=Counter)
    remarks: Counter[str] = field(default_factory=Counter)


def render(format_name: str, converted: Converted) -> Rendered:
    output_format = FORMATS[format_name]
    rendered = Rendered(converted.count, converted.block.format, remarks=converted.block.remarks)
    clean, clean_ends = converted.clean_data, converted.clean_ends
    if clean and output_format.dialect:
        from marcgreek.fast.xml import to_xml

        flavours = [provenance.flavour for provenance in converted.clean_provenances]
        clean, clean_ends = to_xml(clean, flavours, output_format.dialect)
    if output_format.dialect or format_name == "marc":
        outcomes = converted.outcomes
        rendered.provenances.update(converted.clean_provenances)
        others = sorted(outcomes)
        for index in converted.repairs:
            outcome = converted.clean_outcome(index, index - bisect(others, index))
            rendered.findings += outcome.located_findings(None, index + 1)
    else:
        clean, clean_ends, outcomes = b"", [], dict(enumerate(converted.each_outcome()))

    # The clean records go out in runs, between the others.
    pieces, bounds, taken, size = [], [0, *clean_ends], 0, 0
    for passed, index in enumerate([*sorted(outcomes), converted.count]):
        upto = index - passed
        pieces.append(clean[bounds[taken] : bounds[upto]])
        shift = size - bounds[taken]
        rendered.ends += [end + shift for end in clean_ends[taken:upto]] if shift else clean_ends[taken:upto]
        size, taken = size + len(pieces[-1]), upto
        if index in outcomes and (data := _render_one(outcomes[index], index + 1, output_format, rendered)):
            pieces.append(data)
            size += len(data)
            rendered.ends.append(size)
    rendered.data = b"".join(pieces)
    rendered.findings.sort(key=lambda found: found.record or 0)
    if converted.block.more_of_reject:
        rendered.rejects.append(Reject(converted.block.more_of_reject, rendered.input_format, True))
    return rendered


def _render_one(outcome: Outcome, number: int, output_format: Format, rendered: Rendered) -> bytes:
    data = b""
    if outcome.record:
        try:
            data = output_format.separator + output_format.serialize(outcome.record)
        except RecordError as error:
            outcome.findings.append(error.finding)
    if not data:
        rendered.rejects.append(Reject(outcome.source.raw, rendered.input_format))
    if outcome.provenance:
        rendered.provenances[outcome.provenance] += 1
    rendered.findings += outcome.located_findings(None, number)
    return data
