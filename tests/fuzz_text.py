"""Fuzzes the text formats and archives. Usage: python tests/fuzz_text.py TARGET -max_total_time=600

TARGET is mrk, aleph, json, wrapped, isis or archive. Needs `pip install atheris`.
"""

import bz2
import gzip
import io
import lzma
import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["marcgreek.reader"]):
    import exported
    import kit

    import marcgreek
    from marcgreek.reader import packings  # noqa: F401
    from marcgreek.reader.text import aleph, isis, marc_in_json, mnemonic, wrapped  # noqa: F401

WRITERS = {**exported.WRITERS, "json": exported.json_lines}
ODD = exported.book(
    b"{acute}e {C7}{esc}(S {szlig} ^b $$ \\ #", 7, ("100", b"1 \x1fa\xc2\xa0"), ("CAT", b"  \x1fa")
)


def check(data):
    """There is a clear error, or valid output that a second run leaves alone."""
    try:
        run = kit.Run(data)
        for item in marcgreek.read(io.BytesIO(data)):
            marcgreek.describe(item, raw=True)
    except marcgreek.InputError:
        return None
    assert len(run.records) == run.summary.written
    assert not run.output or kit.Run(run.output).output == run.output
    return run


def between_records(write):
    before, after = write([exported.book(b"Before " * 50, 1)] * 5), write([exported.book(b"After", 999)])
    last = kit.Run(after).records[-1]

    def target(data):
        check(data)
        run = check(before + data + (b"\x1d\r\n" if write is exported.wrapped else b"\n") + after)
        assert run is None or run.records[-1] == last

    return target


if __name__ == "__main__":
    name = sys.argv.pop(1)
    if name == "archive":
        target, members = check, {"a": exported.iso([ODD]), "b": b"Read me"}
        archives = [exported.zipped(members), exported.zipped(members, 0), exported.tarred(members)[:3072]]
        seeds = [
            pack(each) for each in archives for pack in (bytes, gzip.compress, bz2.compress, lzma.compress)
        ]
    else:
        target = between_records(WRITERS[name])
        seeds = [WRITERS[name]([ODD, *exported.books(encoding, 1)]) for encoding in kit.GREEK_ENCODINGS]
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds):
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup([*sys.argv, f"-max_len={max(map(len, seeds))}", corpus], target)
        atheris.Fuzz()
