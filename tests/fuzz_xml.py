"""Fuzzes the XML reader. Usage: python tests/fuzz_xml.py -max_total_time=600

Needs `pip install atheris`.
"""

import io
import sys
import tempfile
from pathlib import Path
from unittest import mock

import atheris

with atheris.instrument_imports(include=["marcgreek.reader"]):
    import kit
    import test_xml_input as cases

    import marcgreek
    from marcgreek.reader.xml import envelope

BEFORE, AFTER = cases.collection(cases.record(1), "@", cases.record(3)).encode().split(b"@")
# Each of these can rightly hide, leave out or recode the record after it.
REACHING = (b"<?xml", b"<!ENTITY", b"deleted")


def check(data):
    """There is a clear error, or valid output that is the same by both ways of reading a record."""
    try:
        run = kit.Run(data)
        for item in marcgreek.read(io.BytesIO(data)):
            marcgreek.describe(item, raw=True)
    except marcgreek.InputError:
        return None
    assert len(run.records) == run.summary.written
    assert not run.output or kit.Run(run.output).output == run.output
    with mock.patch.object(envelope, "match_regular", return_value=None):
        full = kit.Run(data)
    assert (run.output, run.rejects, run.codes) == (full.output, full.rejects, full.codes)
    return run


def target(data):
    check(data)
    run = check(BEFORE + data + AFTER)
    if not any(each in data for each in REACHING):
        assert run.output.startswith(cases.iso(1))
        assert run.output.endswith(cases.iso(3))


if __name__ == "__main__":
    seeds = [*cases.VALID.values(), *(xml for xml, _ in cases.SAID_ONCE.values())]
    seeds += [cases.THREE[1].replace(*case[:2]) for case in (cases.REPORTED | cases.UNREADABLE).values()]
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds):
            Path(corpus, str(number)).write_bytes(seed if isinstance(seed, bytes) else seed.encode())
        atheris.Setup([*sys.argv, "-max_len=2500", corpus], target)
        atheris.Fuzz()
