"""Mnemonic MARC text (.mrk), as MarcEdit and MARCMaker read it."""

from marcgreek.record import DELIMITER, TextRecord, is_control
from marcgreek.writers.iso2709 import sized_leader

_MNEMONICS = str.maketrans({"$": "{dollar}", "\\": "{bsol}", "{": "{lcub}", "}": "{rcub}", DELIMITER: "$"})


def serialize(record: TextRecord) -> bytes:
    lines = [f"=LDR  {sized_leader(record)}"]
    for tag, data in record.fields:
        # Blanks become backslashes wherever their position matters.
        fixed = len(data) if is_control(tag, data) else 2
        positional = data[:fixed].translate(_MNEMONICS).replace(" ", "\\")
        lines.append(f"={tag}  {positional}{data[fixed:].translate(_MNEMONICS)}")
    return "\n".join([*lines, "\n"]).encode()
