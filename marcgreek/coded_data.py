"""Which subfields hold codes, numbers and links rather than words."""

from marcgreek.record import UNIMARC

_LINKS = frozenset("0123456789uw")


def is_fixed(flavour: str, tag: str) -> bool:
    """Tell whether the field's meaning depends on character positions."""
    return tag.startswith("00") or (flavour == UNIMARC and tag.startswith("1"))


def is_coded(flavour: str, tag: str, code: str) -> bool:
    if code in _LINKS or tag.startswith("0") or tag == "856":
        return True
    return flavour == UNIMARC and (tag.startswith("1") or tag == "801")
