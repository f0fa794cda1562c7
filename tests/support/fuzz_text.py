"""Fuzzes the text formats and archives. Usage: python tests/support/fuzz_text.py TARGET -max_total_time=600

TARGET is xml, mrk, aleph, json, wrapped, isis or archive. Needs `pip install atheris`.

One execution only parses, which is what makes it cheap. A sample goes through the whole pipeline as well.
"""

import bz2
import gzip
import io
import lzma
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from random import Random
from unittest import mock

import atheris

with atheris.instrument_imports(include=["marcgreek.reader"]):
    import exported
    import kit
    import test_xml_input as cases

    import marcgreek
    from marcgreek.reader import inputs, packings  # noqa: F401
    from marcgreek.reader.text import aleph, isis, marc_in_json, mnemonic, wrapped  # noqa: F401
    from marcgreek.reader.xml import envelope

WHOLE_PIPELINE_SHARE = 0.01
WRITERS = {**exported.WRITERS, "json": exported.json_lines}
ODD = exported.book(
    b"{acute}e {C7}{esc}(S {szlig} ^b $$ \\ #", 7, ("100", b"1 \x1fa\xc2\xa0"), ("CAT", b"  \x1fa")
)
# Each of these can rightly hide, leave out or recode the XML record after it.
REACHING = (b"<?xml", b"<!ENTITY", b"deleted")
random = Random(0)


def parse(data):
    blocks = (block for _, blocks in inputs.inputs_in(io.BytesIO(data)) for block in blocks)
    return [record for block in blocks if block.parse for record in block.parse(block)]


def check_whole_pipeline(data):
    """The output is valid, converts to itself, and is the same by both ways of reading an XML record."""
    run = kit.Run(data)
    for item in marcgreek.read(io.BytesIO(data)):
        marcgreek.describe(item, raw=True)
    assert len(run.records) == run.summary.written
    # The ISO 2709 reader does not know a directory by a first tag that is not letters and digits.
    assert not run.output or "bad-tag" in run.codes or kit.Run(run.output).output == run.output
    with mock.patch.object(envelope, "match_regular", return_value=None):
        full = kit.Run(data)
    assert (run.output, run.rejects, run.codes) == (full.output, full.rejects, full.codes)


def between(before, after):
    """There is a clear error, or the record after the input is unharmed."""
    last = parse(before + after)[-1].fields if after else None

    def target(data):
        with suppress(marcgreek.InputError):
            records = parse(before + data + after)
            if last and records and not any(each in data for each in REACHING):
                assert records[-1].fields == last
        if random.random() < WHOLE_PIPELINE_SHARE:
            for file in {data, before + data + after}:
                with suppress(marcgreek.InputError):
                    check_whole_pipeline(file)

    return target


def target_and_seeds(name):
    if name == "archive":
        members = {"a": exported.iso([ODD]), "b": b"Read me"}
        archives = [exported.zipped(members), exported.zipped(members, 0), exported.tarred(members)[:3072]]
        packs = bytes, gzip.compress, bz2.compress, lzma.compress
        return between(b"", b""), [pack(each) for each in archives for pack in packs]
    if name == "xml":
        files = [*cases.VALID.values(), *(xml for xml, _ in cases.SAID_ONCE.values())]
        files += [cases.THREE[1].replace(*case[:2]) for case in (cases.REPORTED | cases.UNREADABLE).values()]
        target = between(*cases.collection("@", cases.record(3)).encode().split(b"@"))
        return target, [(each if isinstance(each, bytes) else each.encode())[:600] for each in files]
    write = WRITERS[name]
    before = write([exported.book(b"Before " * 50, 1)] * (5 if name == "wrapped" else 1))
    after = (b"\x1d\r\n" if name == "wrapped" else b"\n\n") + write([exported.book(b"After", 999)])
    return between(before, after), [write([ODD, *exported.books(each, 1)]) for each in kit.GREEK_ENCODINGS]


if __name__ == "__main__":
    target, seeds = target_and_seeds(sys.argv.pop(1))
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds):
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup([*sys.argv, f"-max_len={max(map(len, seeds))}", corpus], target)
        atheris.Fuzz()
