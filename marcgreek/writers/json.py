"""MARC-in-JSON, one record a line."""

import json

from marcgreek.record import DELIMITER, TextRecord, is_control
from marcgreek.writers.iso2709 import sized_leader


def serialize(record: TextRecord) -> bytes:
    fields = [{tag: data if is_control(tag, data) else _data_field(data)} for tag, data in record.fields]
    content = {"leader": sized_leader(record), "fields": fields}
    return json.dumps(content, ensure_ascii=False, separators=(",", ":")).encode()


def serialize_line(record: TextRecord) -> bytes:
    return serialize(record) + b"\n"


def _data_field(data: str) -> dict[str, object]:
    indicators, *subfields = data.split(DELIMITER)
    return {
        "ind1": indicators[0],
        "ind2": indicators[1],
        "subfields": [{subfield[0]: subfield[1:]} for subfield in subfields],
    }
