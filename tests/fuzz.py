"""Coverage-guided fuzzing. Usage: python tests/fuzz.py reader|decoder -max_total_time=600

Needs `pip install atheris`. Turn whatever it finds into a test.
"""

import io
import sys
import tempfile
from pathlib import Path
from random import Random

import atheris

with atheris.instrument_imports(include=["marcgreek"]):
    import kit
    import made_up
    from lxml import etree

    import marcgreek
    import marcgreek.fast.lane
    import marcgreek.reader.marcxml
    from marcgreek.api import converting, describing, inspecting, python_codecs, text  # noqa: F401
    from marcgreek.pipeline import block

NEIGHBOUR = kit.marc21(b"Neighbour", leader=kit.UTF8_LEADER)
ENCODINGS = ["auto", "auto", "marc8", "iso5428", "iso5426", "advance", "utf-8", "cp1253"]


def check(data, **options):
    """Both paths agree, the output is valid, and converting it again changes nothing."""
    block.FAST_PATH_FROM = 0
    fast = kit.Run(data, **options)
    block.FAST_PATH_FROM = sys.maxsize
    run = kit.Run(data, **options)
    assert (fast.output, fast.findings, fast.rejects) == (run.output, run.findings, run.rejects)
    assert len(run.records) == run.summary.written
    if run.output:
        assert kit.Run(run.output).output == run.output
        tree = etree.fromstring(kit.Run(data, format="marcxml", **options).output)
        assert len(tree) != len(run.records) or list(map(kit.from_xml, tree)) == run.records
    return run


def reader(data):
    assert check(NEIGHBOUR + data + NEIGHBOUR).output.endswith(NEIGHBOUR)
    try:
        marcgreek.inspect(io.BytesIO(data)).as_dict()
        for item in marcgreek.read(io.BytesIO(data)):
            marcgreek.describe(item, raw=True)
    except marcgreek.InputError:
        pass


def decoder(data):
    choice, subfield = data[0] if data else 0, data[1:].translate(None, b"\x1d\x1e")
    record = kit.unimarc(subfield, b"010305") if choice & 8 else kit.marc21(subfield)
    assert check(record, encoding=ENCODINGS[choice & 7]).summary.written == 1
    subfield.decode("iso5428", "replace").encode()


if __name__ == "__main__":
    target = {"reader": reader, "decoder": decoder}[sys.argv.pop(1)]
    marcgreek.register_codecs()
    random = Random(0)
    with tempfile.TemporaryDirectory() as corpus:
        for number in range(200):
            record = made_up.any_record(random, random.choice(list(kit.ENCODERS)), 0.3)
            seed = record if target is reader else b"\0" + record.split(b"\x1e")[3][4:]
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup([*sys.argv, "-max_len=700", corpus], target)
        atheris.Fuzz()
