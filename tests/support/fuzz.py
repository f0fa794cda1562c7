"""Coverage-guided fuzzing. Usage: python tests/support/fuzz.py reader|kernel -runs=1000000

Needs `pip install atheris`. Turn whatever it finds into a test.

One execution runs only the scalar code, whose branches guide the fuzzer. The vector code is then
checked against it on some hundreds of inputs at a time, which is what makes an execution cheap.
One such lot in twenty goes through the whole pipeline as well.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path
from random import Random

import atheris

with atheris.instrument_imports(include=["marcgreek.reader", "marcgreek.transcoder"]):
    from marcgreek.reader.iso2709.framing import split_records
    from marcgreek.transcoder.fields import decode_field

import kit
import made_up
from scalar_code import vector_code

from marcgreek.charsets.encodings import right_half
from marcgreek.charsets.iso5426 import ISO_5426
from marcgreek.charsets.iso5428 import ISO_5428
from marcgreek.charsets.marc8 import ASCII
from marcgreek.charsets.normalization import normalize_field
from marcgreek.detection.habits import Habits
from marcgreek.detection.verdicts import Verdict, Verdicts
from marcgreek.labels.reading import Labels
from marcgreek.reader import batches
from marcgreek.reader.common.blocks import Block
from marcgreek.reader.common.field_shape import mend_fields
from marcgreek.records.arrays import Column
from marcgreek.records.batch import Batch
from marcgreek.records.record import RawRecord
from marcgreek.transcoder.kernel import run_kernel

AT_A_TIME, WHOLE_PIPELINE_SHARE = 300, 0.05
NEIGHBOUR = kit.marc21(b"Neighbour", leader=kit.UTF8_LEADER)
ENCODINGS = ["marc8", "marc8", "iso5428", "iso5426", "advance", "utf-8", "cp1253"]
SETS = [
    *(Labels("marc21", name, ASCII, right_half(name)) for name in ENCODINGS),
    Labels("unimarc", "iso5426", ASCII, ISO_5426, ISO_5428),
]
waiting, random = [], Random(0)


def check_whole_pipeline(data, **options):
    """The vector code agrees with the scalar, and the output is valid and converts to itself."""
    try:
        with vector_code(False):
            scalar = kit.Run(data, **options)
        with vector_code(True):
            vector = kit.Run(data, **options)
        assert vector.findings == scalar.findings
        assert (vector.output, vector.rejects) == (scalar.output, scalar.rejects)
        assert vector.output.count(NEIGHBOUR) >= data.count(NEIGHBOUR)
        assert len(vector.records) == vector.summary.written
        again = kit.Run(vector.output, normalize="none")
        # With no telling tag left, cleaning a damaged 100 can make it UNIMARC's coded data.
        assert again.output == vector.output or again.summary.flavours != vector.summary.flavours
    except Exception:
        Path("failed.mrc").write_bytes(data)
        print(f"The dump is in failed.mrc, and the options were {options}.")
        raise


def contents(batch):
    fields = batch.fields
    arrays = fields.tags, fields.bounds, batch.bounds, batch.leaders, batch.numbers
    return (
        fields.data,
        [each.tolist() for each in arrays],
        {number: own for number, own in batch.findings.items() if own},
        [each.raw for each in batch.sources],
    )


def reader(data):
    records = split_records(NEIGHBOUR + data + NEIGHBOUR, 0)
    assert records[0].raw == records[-1].raw == NEIGHBOUR
    waiting.append(data)
    if len(waiting) == AT_A_TIME:
        dump = NEIGHBOUR.join([b"", *waiting, b""])
        batch = batches.read_batch(Block(dump), "auto")
        assert contents(batch) == contents(Batch.of(split_records(dump, 0)))
        assert sum(source.raw == NEIGHBOUR for source in batch.sources) > AT_A_TIME
        if random.random() < WHOLE_PIPELINE_SHARE:
            check_whole_pipeline(dump)
        waiting.clear()


def kernel(data):
    sets, subfield = SETS[sum(data[:1]) % len(SETS)], data[1:].translate(None, b"\x1d\x1e")
    fields, habits, noticed = mend_fields([("245", b"10\x1fa" + subfield)], []), Habits(), []
    text = decode_field(*fields[0], sets, habits, noticed)
    waiting.append(
        (RawRecord(subfield, None, kit.MARC21_LEADER.decode(), fields), sets, text, habits, noticed)
    )
    if len(waiting) == AT_A_TIME:
        check_kernel(random.choice(["nfc", "nfd", "none"]))
        if random.random() < WHOLE_PIPELINE_SHARE:
            dump = b"".join(kit.marc21(record.raw) for record, *_ in waiting)
            check_whole_pipeline(dump, encoding=random.choice(["auto", random.choice(ENCODINGS)]))
        waiting.clear()


def check_kernel(form):
    """A field that the kernel takes has the reference's text and votes, and no finding or question."""
    verdicts, votes, expected_votes = Verdicts([]), Counter(), Counter()
    verdicts.records = Column.of(Verdict(None, sets) for _, sets, *_ in waiting)
    fields, handed_over = run_kernel(Batch.of([record for record, *_ in waiting]), verdicts, form, votes)
    for index in set(range(len(waiting))).difference(handed_over.tolist()):
        record, sets, text, habits, noticed = waiting[index]
        expected = normalize_field("245", text, form).encode(), [], set()
        assert (fields[index], noticed, habits.asked) == expected, (record.raw, sets.encoding, form)
        expected_votes += habits.votes
    assert votes == expected_votes


if __name__ == "__main__":
    target = {"reader": reader, "kernel": kernel}[sys.argv.pop(1)]
    with tempfile.TemporaryDirectory() as corpus:
        for number in range(200):
            record = made_up.any_record(random, random.choice(list(kit.ENCODERS)), 0.3)
            seed = record if target is reader else b"\0" + record.split(b"\x1e")[3][4:]
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup([*sys.argv, f"-max_len={400 if target is reader else 60}", corpus], target)
        atheris.Fuzz()
