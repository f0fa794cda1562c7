import re

import kit
import pytest


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("marc8_880", set()),
        ("unimarc_polytonic", set()),
        ("bare_8bit", set()),
        ("damaged", {"wrong-length", "stray-bytes", "misplaced-escape", "truncated-record", "undecodable"}),
    ],
)
def test_each_sample_gives_its_right_text(samples, name, codes):
    run = kit.Run((samples / f"{name}.mrc").read_bytes(), format="mrk")
    without_lengths = re.sub(r"(?m)^(=LDR  )\d{5}(.{7})\d{5}", r"\g<1>00000\g<2>00000", run.output.decode())
    assert without_lengths.strip() == (samples / f"{name}.mrk").read_text("utf-8").strip()
    assert run.codes >= codes if codes else not run.codes
