"""Write the sample dumps from their right text, the .mrk files. It does not use marcgreek's encoder."""

import sys
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
sys.path.insert(0, str(FOLDER.parent / "tests" / "support"))
import kit  # noqa: E402


def records_of(name):
    for text in (FOLDER / f"{name}.mrk").read_text("utf-8").strip().split("\n\n"):
        leader, *lines = text.splitlines()
        fields = [(line[1:4], line[6:].replace("\\", " ").replace("$", "\x1f")) for line in lines]
        yield leader[6:].encode(), fields


def as_marc8(leader):
    return leader[:9] + b" " + leader[10:]


def marc8_880():
    for leader, fields in records_of("marc8_880"):
        raw = [
            (tag, kit.shifted(text[:10] + "/(S" + text[10:]) if tag == "880" else kit.ENCODERS["marc8"](text))
            for tag, text in fields
        ]
        yield kit.build([*raw[:2], ("066", b"  \x1fc(S"), *raw[2:]], as_marc8(leader))


def unimarc_polytonic():
    for leader, fields in records_of("unimarc_polytonic"):
        raw = [(tag, kit.bare(text.replace("grey50  ", "grey0105"), iota_after=True)) for tag, text in fields]
        yield kit.build(raw, leader)


def bare_8bit():
    for leader, fields in records_of("bare_8bit"):
        yield kit.build([(tag, kit.bare(text)) for tag, text in fields], as_marc8(leader))


def damaged():
    first, second, third, fourth = (
        kit.build([(tag, kit.shifted(text.replace("\ufffd", "π"))) for tag, text in fields], as_marc8(leader))
        for leader, fields in records_of("damaged")
    )
    yield b"00000" + first[5:] + b"\r\n"
    # Never escapes back to ASCII.
    fields = [(tag, text.encode()) for tag, text in kit.parse(second)[0][1]]
    title = fields.pop()[1].replace(kit.ASCII, b"")
    yield kit.build([*fields, ("245", title)])
    yield first.replace(b"d001", b"d003")[:150]
    yield third.replace(b'"ysur', b'"yCur')
    yield fourth[:-1]


def doubtful():
    for leader, fields in records_of("doubtful"):
        if fields[-1][0] == "500":
            # An earlier program took its UTF-8 for Windows-1252.
            yield kit.build([(tag, text.encode().decode("cp1252").encode()) for tag, text in fields], leader)
            continue
        record = kit.build([(tag, kit.shifted(text)) for tag, text in fields], as_marc8(leader))
        # A byte that is no letter, in a publisher's name; and an indicator typed in Greek.
        yield record.replace(b"Mym", b"MyC").replace(b" 4\x1fa", b"\xe14\x1fa")


if __name__ == "__main__":
    for make in (marc8_880, unimarc_polytonic, bare_8bit, damaged, doubtful):
        (FOLDER / f"{make.__name__}.mrc").write_bytes(b"".join(make()))
