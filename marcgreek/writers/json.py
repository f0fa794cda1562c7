"""MARC-in-JSON, one record a line."""

from dataclasses import replace
from json import dumps

from marcgreek.writers.markup import Syntax

IN_ARRAY = Syntax(
    {"\\": "\\\\", '"': '\\"'},
    record_start=lambda _: '{"leader":"%b","fields":[',
    control_start=lambda tag: f'{{{dumps(tag)}:"',
    data_start=lambda tag, pair: (
        f'{{{dumps(tag)}:{{"ind1":{dumps(pair[0])},"ind2":{dumps(pair[1])},"subfields":['
    ),
    subfield_start=lambda code: f'{{{dumps(code)}:"',
    record_end="]}",
    control_end='"}',
    data_end="]}}",
    subfield_end='"}',
    separator=",",
)
LINES = replace(IN_ARRAY, record_end="]}\n")
