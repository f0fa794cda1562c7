"""MARCXML and MarcXchange, one record a line.

Written as text because building a tree takes several times as long. The transcoder has already
removed every character that XML forbids.
"""

from dataclasses import dataclass
from functools import lru_cache

from marcgreek.record import DELIMITER, MARC21, TextRecord, is_control
from marcgreek.writers.iso2709 import sized_leader

TEXT_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
FOOTER = b"</collection>\n"
LEADER_END, RECORD_END = "</leader>", "</record>\n"
CONTROL_END, DATA_END, SUBFIELD_END = "</controlfield>", "</datafield>", "</subfield>"


def _escape(text: str) -> str:
    for char, entity in TEXT_ESCAPES.items():
        text = text.replace(char, entity)
    return text


def _attribute(text: str) -> str:
    return '"' + _escape(text).replace('"', "&quot;") + '"'


@lru_cache(maxsize=4096)
def field_start(tag: str, indicators: str | None) -> str:
    if indicators is None:
        return f"<controlfield tag={_attribute(tag)}>"
    return (
        f"<datafield tag={_attribute(tag)} ind1={_attribute(indicators[0])} ind2={_attribute(indicators[1])}>"
    )


@lru_cache(maxsize=128)
def subfield_start(code: str) -> str:
    return f"<subfield code={_attribute(code)}>"


@dataclass(frozen=True)
class Dialect:
    namespace: str
    names_flavour: bool

    @property
    def header(self) -> bytes:
        return f'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="{self.namespace}">\n'.encode()

    def record_start(self, flavour: str) -> str:
        name = "MARC21" if flavour == MARC21 else "UNIMARC"
        return f'<record format="{name}"><leader>' if self.names_flavour else "<record><leader>"

    def serialize(self, record: TextRecord) -> bytes:
        parts = [self.record_start(record.flavour), _escape(sized_leader(record)), LEADER_END]
        for tag, data in record.fields:
            if is_control(tag, data):
                parts += field_start(tag, None), _escape(data), CONTROL_END
                continue
            indicators, *subfields = data.split(DELIMITER)
            parts.append(field_start(tag, indicators))
            for subfield in subfields:
                parts += subfield_start(subfield[0]), _escape(subfield[1:]), SUBFIELD_END
            parts.append(DATA_END)
        return "".join([*parts, RECORD_END]).encode()


MARCXML = Dialect("http://www.loc.gov/MARC21/slim", names_flavour=False)
MARCXCHANGE = Dialect("info:lc/xmlns/marcxchange-v2", names_flavour=True)
