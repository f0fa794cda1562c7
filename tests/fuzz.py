"""Coverage-guided fuzzing. Usage: python tests/fuzz.py reader|kernel -runs=1000000

Needs `pip install atheris`. Turn whatever it finds into a test.

One execution runs only the scalar code, whose branches guide the fuzzer. Its inputs are then
checked against the vector code some hundreds at a time, which is what makes an execution cheap.
"""

import sys
import tempfile
from pathlib import Path
from random import Random

import atheris

with atheris.instrument_imports(include=["marcgreek"], exclude=["marcgreek.arrays", "marcgreek.batch"]):
    from marcgreek.reader.framing import split_records
    from marcgreek.transcoder.fields import decode_field

import kit
import made_up

from marcgreek.charsets.encodings import right_half
from marcgreek.charsets.marc8 import ASCII
from marcgreek.detection import words
from marcgreek.detection.labels import Labels
from marcgreek.reader import batches
from marcgreek.reader.field_shape import mend_fields
from marcgreek.transcoder import stage
from marcgreek.transcoder.habits import Habits

AT_A_TIME = 300
NEIGHBOUR = kit.marc21(b"Neighbour", leader=kit.UTF8_LEADER)
ENCODINGS = ["auto", "auto", "auto", "marc8", "iso5428", "iso5426", "advance", "utf-8", "cp1253"]
waiting, random = [], Random(0)


def run_from(size, data, options):
    batches.VECTOR_FROM = stage.KERNEL_FROM = words.MANY_FIELDS = size
    return kit.Run(data, **options)


def check(data, **options):
    """The vector code agrees with the scalar, and the output is valid and converts to itself."""
    try:
        vector, scalar = run_from(1, data, options), run_from(sys.maxsize, data, options)
        assert vector.findings == scalar.findings
        assert (vector.output, vector.rejects) == (scalar.output, scalar.rejects)
        assert len(vector.records) == vector.summary.written
        assert run_from(1, vector.output, {"normalize": "none"}).output == vector.output
    except Exception:
        Path("failed.mrc").write_bytes(data)
        print(f"The dump is in failed.mrc, and the options were {options}.")
        raise
    return vector


def reader(data):
    split_records(data, 0)
    waiting.append(data)
    if len(waiting) == AT_A_TIME:
        run = check(NEIGHBOUR.join([b"", *waiting, b""]))
        assert run.output.count(NEIGHBOUR) > AT_A_TIME
        waiting.clear()


def kernel(data):
    choice, subfield = data[0] if data else 0, data[1:].translate(None, b"\x1d\x1e")
    ((tag, field),) = mend_fields([("245", b"10\x1fa" + subfield)], [])
    right = right_half(ENCODINGS[3 + choice % 6])
    decode_field(tag, field, Labels("marc21", "marc8", ASCII, right), Habits(), [])
    waiting.append(kit.unimarc(subfield, b"010305") if choice & 8 else kit.marc21(subfield))
    if len(waiting) == AT_A_TIME:
        options = {"encoding": random.choice(ENCODINGS), "normalize": random.choice(["nfc", "nfd", "none"])}
        assert check(b"".join(waiting), **options).summary.written == AT_A_TIME
        waiting.clear()


if __name__ == "__main__":
    target = {"reader": reader, "kernel": kernel}[sys.argv.pop(1)]
    with tempfile.TemporaryDirectory() as corpus:
        for number in range(200):
            record = made_up.any_record(random, random.choice(list(kit.ENCODERS)), 0.3)
            seed = record if target is reader else b"\0" + record.split(b"\x1e")[3][4:]
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup([*sys.argv, f"-max_len={400 if target is reader else 60}", corpus], target)
        atheris.Fuzz()
