"""MARCXML and MarcXchange, one record a line."""

from dataclasses import replace

from marcgreek.writers.markup import Syntax

_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
_IN_ATTRIBUTE = str.maketrans({**_ESCAPES, '"': "&quot;"})
FOOTER = b"</collection>\n"


def _quoted(text: str) -> str:
    return f'"{text.translate(_IN_ATTRIBUTE)}"'


def _header(namespace: str) -> bytes:
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="{namespace}">\n'.encode()


MARCXML_HEADER = _header("http://www.loc.gov/MARC21/slim")
MARCXML = Syntax(
    _ESCAPES,
    record_start=lambda _: "<record><leader>%b</leader>",
    control_start=lambda tag: f"<controlfield tag={_quoted(tag)}>",
    data_start=lambda tag, pair: (
        f"<datafield tag={_quoted(tag)} ind1={_quoted(pair[0])} ind2={_quoted(pair[1])}>"
    ),
    subfield_start=lambda code: f"<subfield code={_quoted(code)}>",
    record_end="</record>\n",
    control_end="</controlfield>",
    data_end="</datafield>",
    subfield_end="</subfield>",
)
MARCXCHANGE_HEADER = _header("info:lc/xmlns/marcxchange-v2")
MARCXCHANGE = replace(
    MARCXML,
    record_start=lambda is_marc21: (
        f'<record format="{"MARC21" if is_marc21 else "UNIMARC"}"><leader>%b</leader>'
    ),
)
