"""Mnemonic MARC text (.mrk), as MarcEdit and MARCMaker read it."""

from marcgreek.writers.markup import FIXED_BLANK, Syntax

_MNEMONICS = {"$": "{dollar}", "\\": "{bsol}", "{": "{lcub}", "}": "{rcub}"}
_IN_TEXT = str.maketrans(_MNEMONICS)
# Blanks become backslashes wherever their position matters.
_IN_INDICATORS = str.maketrans({**_MNEMONICS, " ": "\\"})

MNEMONIC = Syntax(
    # One brace waits as a control, since the other's mnemonic holds it.
    {"}": "\x02", "{": "{lcub}", "\x02": "{rcub}", "$": "{dollar}", "\\": "{bsol}", FIXED_BLANK: "\\"},
    record_start=lambda _: "=LDR  %b\n",
    control_start=lambda tag: f"={tag}  ",
    data_start=lambda tag, pair: f"={tag}  {pair.translate(_IN_INDICATORS)}",
    subfield_start=lambda code: f"${code.translate(_IN_TEXT)}",
    record_end="\n",
    control_end="\n",
    data_end="\n",
    subfield_end="",
    escapes_leader=False,
)
