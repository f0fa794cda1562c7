"""Signs that stand for blanks in leaders and fixed fields."""

from collections import Counter

from marcgreek.labels.reading import labels_of
from marcgreek.records.record import UNIMARC, RawField, RawRecord, is_control

FIXED_TAGS = ("006", "007", "008")
_CODED_TAGS = frozenset(["010", *map(str, range(100, 200))])
_SIGNS_READ = (
    "Records with # or ^ for the blanks of their leader and fixed fields were given blanks: {count}."
)


def blanks_in_coded_subfields(leader: bytes | None, fields: list[RawField], sign: bytes) -> list[RawField]:
    """Read a format's sign for a blank in the subfields that have fixed positions: 010, and UNIMARC's 1XX."""
    blanked = [
        (field[0], field[1].replace(sign, b" ")) if field[0] in _CODED_TAGS else field for field in fields
    ]
    if (
        blanked == fields
        or labels_of((leader or b"").decode("latin-1").ljust(24), blanked).flavour == UNIMARC
    ):
        return blanked
    return [new if new[0] == "010" else old for old, new in zip(fields, blanked, strict=True)]


def read_shown_sign(leader: bytes | None, record: RawRecord, remarks: Counter[str]) -> bytes | None:
    """Put blanks for the sign that a leader has in their place, in the record's fields. Return the leader."""
    if not leader or not (0x23 in leader or 0x5E in leader) or b" " in leader.strip():
        return leader
    sign = b"#" if b"#" in leader else b"^"
    leader, fields = leader.replace(sign, b" "), []
    remarks[_SIGNS_READ] += 1
    for tag, data in record.fields:
        size = len(data) if tag in FIXED_TAGS else 0 if is_control(tag, data) else 2
        fields.append((tag, data[:size].replace(sign, b" ") + data[size:]))
    record.fields = blanks_in_coded_subfields(leader, fields, sign)
    return leader
