"""Writes records as other systems export them, without marcgreek. A record is (leader, [(tag, bytes)])."""

import io
import json
import tarfile
import zipfile

import kit

TITLES = ["Τα νησιά του Ιονίου πελάγους", "Άνθρωποι και τόποι της Θράκης", "Η μουσική στα χωριά της Κρήτης"]


def book(title, number=1, *more, leader=kit.MARC21_LEADER):
    return leader, [("001", b"%09d" % number), ("008", kit.FIXED_008), ("245", b"10\x1fa" + title), *more]


def books(encoding="utf-8", count=3):
    return [book(kit.ENCODERS[encoding](TITLES[number % 3]), number + 1) for number in range(count)]


def iso(records):
    return b"".join(kit.build(fields, leader) for leader, fields in records)


def mrk(records):
    lines = []
    for leader, fields in records:
        lines.append(b"=LDR  " + leader)
        for tag, data in fields:
            fixed = len(data) if tag < "010" else 2
            text = data[:fixed].replace(b" ", b"\\") + data[fixed:].replace(b"$", b"{dollar}")
            lines.append(b"=%b  %b" % (tag.encode(), text.replace(b"\x1f", b"$")))
        lines.append(b"")
    return b"".join(line + b"\n" for line in lines)


def aleph(records):
    lines = []
    for leader, fields in records:
        number = dict(fields)["001"]
        for tag, data in [("LDR", leader), *fields]:
            is_plain = tag < "010" or tag == "LDR"
            indicators, text = (b"  ", data.replace(b" ", b"^")) if is_plain else (data[:2], data[2:])
            lines.append(b"%b %b%b L %b\n" % (number, tag.encode(), indicators, text.replace(b"\x1f", b"$$")))
    return b"".join(lines)


def json_object(record):
    def content(tag, data):
        indicators, *subfields = data.split("\x1f")
        pairs = [{subfield[0]: subfield[1:]} for subfield in subfields]
        return data if tag < "010" else {"ind1": indicators[0], "ind2": indicators[1], "subfields": pairs}

    leader, fields = record
    texts = [{tag: content(tag, data.decode(errors="surrogateescape"))} for tag, data in fields]
    return {"leader": leader.decode(), "fields": texts}


def as_json(value, **style):
    return json.dumps(value, ensure_ascii=False, **style).encode(errors="surrogateescape")


def json_lines(records):
    return b"".join(as_json(json_object(record)) + b"\n" for record in records)


def json_array(records, indent=1):
    return as_json([json_object(record) for record in records], indent=indent)


def xml_record(record):
    def element(tag, data):
        if tag < "010":
            return b'<controlfield tag="%b">%b</controlfield>' % (tag.encode(), data)
        indicators, *subfields = data.split(b"\x1f")
        content = b"".join(b'<subfield code="%c">%b</subfield>' % (each[0], each[1:]) for each in subfields)
        return b'<datafield tag="%b" ind1="%c" ind2="%c">%b</datafield>' % (
            tag.encode(),
            *indicators,
            content,
        )

    leader, fields = record
    elements = (element(tag, data.replace(b"&", b"&amp;").replace(b"<", b"&lt;")) for tag, data in fields)
    return b"\n".join([b"<record><leader>%b</leader>" % leader, *elements, b"</record>\n"])


def folded(data, width=80, end=b"\r\n"):
    return b"".join(data[start : start + width] + end for start in range(0, len(data), width))


def wrapped(records):
    return b"".join(folded(iso([record])) for record in records)


def isis_record(fields, terminator=b"#"):
    data = kit.build(fields, b"000000000000000000004500")
    return folded(data.translate(bytes.maketrans(b"\x1d\x1e", b"##")) if terminator == b"#" else data)


def isis(records):
    return b"".join(
        isis_record([(tag, data.replace(b"\x1f", b"^")) for tag, data in fields]) for _, fields in records
    )


WRITERS = {
    "mrk": mrk,
    "aleph": aleph,
    "json lines": json_lines,
    "json array": json_array,
    "wrapped": wrapped,
    "isis": isis,
}


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return packed.getvalue()


def tarred(members):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w") as archive:
        for name, data in members.items():
            header = tarfile.TarInfo(name)
            header.size = len(data)
            archive.addfile(header, io.BytesIO(data))
    return packed.getvalue()
