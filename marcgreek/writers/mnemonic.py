"""Mnemonic MARC text (.mrk), as MarcEdit and MARCMaker read it."""

import re

from marcgreek.finding_codes import RawFinding, finding
from marcgreek.records.arrays import where
from marcgreek.records.batch import Batch
from marcgreek.writers.markup import FIXED_BLANK, Syntax

_MNEMONICS = {"$": "{dollar}", "\\": "{bsol}", "{": "{lcub}", "}": "{rcub}"}
_IN_TEXT = str.maketrans(_MNEMONICS)
# Blanks become backslashes wherever their position matters. Catmandu has a slash for them.
_IN_INDICATORS = str.maketrans({**_MNEMONICS, " ": "\\", "/": "{sol}"})
_LEADER_TAGS = ("LDR", "000")
# It would pass for a field whose line end was lost.
_LIKE_A_FIELD = re.compile(rb"=(?<=[^\n]=)(?=\w{3}  )")
# These subfields would pass for a price with a bare dollar sign: $c$25, or US$912.50.
_LIKE_A_PRICE = re.compile(rb"\$(?:(?<=\$c\$)(?=\d)|(?= ?\d[\d,]*+\.\d\d\b))(.)")
_BEFORE_A_PRICE = re.compile(rb"(?<=\$[a-z])|(?<=[ (])|(?<=US)")
_PRICE_FIELDS = (b"=010", b"=020", b"=024", b"=037", b"=350")

_SYNTAX = Syntax(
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


def serialize(batch: Batch) -> list[bytes]:
    """Return each record's bytes. None may be unwritable."""
    records = _SYNTAX.serialize(batch)
    joined = b"".join(records)
    if not (_LIKE_A_FIELD.search(joined) or _LIKE_A_PRICE.search(joined)):
        return records
    return [b"".join(map(_unambiguous, record.splitlines(keepends=True))) for record in records]


def _unambiguous(line: bytes) -> bytes:
    def with_code_in_hexadecimal(match: re.Match[bytes]) -> bytes:
        is_ambiguous = line.startswith(_PRICE_FIELDS) or _BEFORE_A_PRICE.match(line, match.start())
        return b"${%02X}" % ord(match[1]) if is_ambiguous else match[0]

    if line.startswith(b"=LDR"):
        return line
    return _LIKE_A_FIELD.sub(b"{equals}", _LIKE_A_PRICE.sub(with_code_in_hexadecimal, line))


def unwritable(batch: Batch) -> dict[int, RawFinding]:
    """Return the records that would be read back as something else. A tag or a leader has no mnemonics."""

    def refusal(cause: str, tag: str | None = None) -> RawFinding:
        return finding("unwritable-record", f"in .mrk, though in no other format, {cause}", tag)

    reasons = dict.fromkeys(
        where((batch.leaders == ord("\\")).any(axis=1)).tolist(),
        refusal("a backslash in the leader means a blank"),
    )
    for tag in _LEADER_TAGS:
        records = batch.field_records.take(batch.fields.tagged(tag)).tolist()
        reasons |= dict.fromkeys(records, refusal(f"a field tagged {tag} means a new record", tag))
    return reasons
