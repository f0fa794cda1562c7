"""Builds and takes apart records without marcgreek, so that tests have an independent view."""

import io
import json
import unicodedata

import marcgreek

ESC = b"\x1b"
GREEK, ASCII = ESC + b"(S", ESC + b"(B"
ATHENS = b'Ak"jpa'

# ISO 5428 by columns of its code table; _ is an unassigned position.
ISO_5428 = {
    position: char
    for position, char in enumerate(
        "_\u0300\u0301\u0308\u0342\u0313\u0314\u0345________"
        "«»“”\u0374\u0375_____\u0387___\u037e"
        "_ΑΒ_ΓΔΕϚϜΖΗΘΙΚΛΜ"
        "ΝΞΟΠϞΡΣ_ΤΥΦΧΨΩϠ_"
        "_αβϐγδεϛϝζηθικλμ"
        "νξοπϟρσςτυφχψωϡ",
        start=0x20,
    )
    if char != "_"
}
_POSITIONS = {char: position for position, char in ISO_5428.items()} | {"\u02b9": 0x34, "\u00b7": 0x3B}
_ANSEL_MARKS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0308\u0327", b"\xe1\xe2\xe3\xe4\xe5\xe8\xf0", strict=True)
)
_ISO_5426_MARKS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0308\u0327", b"\xc1\xc2\xc3\xc4\xc5\xc8\xd0", strict=True)
)
_ADVANCE = {char: byte for byte, char in enumerate("αβγδεζηθικλμνξοπρςστυφχψω", 0x81)} | {
    "\u0301": 0x9D,
    "\u0308": 0x9E,
}


def nfc(text):
    return unicodedata.normalize("NFC", text)


def clusters(text):
    found = []
    for char in unicodedata.normalize("NFD", text):
        if unicodedata.combining(char):
            found[-1][1].append(char)
        else:
            found.append((char, []))
    return found


def high(data):
    return bytes(byte if byte == 0x20 else byte | 0x80 for byte in data)


def bare(text, iota_after=False):
    result = bytearray()
    for base, marks in clusters(text):
        if base.isascii():
            result += base.encode()
            continue
        chars = [*marks[:-1], base, marks[-1]] if iota_after and "\u0345" in marks else [*marks, base]
        result += bytes(_POSITIONS[char] | 0x80 for char in chars)
    return bytes(result)


def shifted(text, enter=GREEK, leave=ASCII, iota_after=False, left=True):
    """Write Greek between two escapes, in the left half or the right."""
    result, in_greek = bytearray(), False
    for byte in bare(text, iota_after):
        if byte != 0x20 and (byte > 0x7F) != in_greek:
            in_greek = not in_greek
            result += enter if in_greek else leave
        result.append(byte & 0x7F if left else byte)
    return bytes(result + (leave if in_greek else b""))


def advance(text):
    result = bytearray()
    for base, marks in clusters(text):
        if base.isascii():
            result += base.encode()
        else:
            result += b"\x9f" * base.isupper() + bytes(_ADVANCE[char] for char in (*marks, base.lower()))
    return bytes(result)


def _latin(text, table, oe):
    pieces = (
        bytes(table[mark] for mark in marks) + (oe.get(base) or base.encode("ascii"))
        for base, marks in clusters(text)
    )
    return b"".join(pieces)


ENCODERS = {
    "escaped": shifted,
    "iso5428": bare,
    "advance": advance,
    "marc8": lambda text: _latin(text, _ANSEL_MARKS, {"œ": b"\xb6", "Œ": b"\xa6"}),
    "iso5426": lambda text: _latin(text, _ISO_5426_MARKS, {"œ": b"\xfa", "Œ": b"\xea"}),
    **{name: lambda text, name=name: text.encode(name) for name in ("cp1253", "iso8859-7", "cp737", "utf-8")},
    **{name: lambda text, name=name: text.encode(name) for name in ("cp869", "mac-greek")},
}
GREEK_ENCODINGS = ["iso5428", "advance", "cp1253", "iso8859-7", "cp737", "cp869", "mac-greek", "utf-8"]

MARC21_LEADER = b"00000nam  2200000 a 4500"
UTF8_LEADER = b"00000nam a2200000 a 4500"
UNIMARC_LEADER = b"00000nam0 2200000   450 "
FIXED_008 = b"990314s1984    gr            000 0 gre d"


def build(fields, leader=MARC21_LEADER):
    directory, data = [], bytearray()
    for tag, body in fields:
        directory.append(b"%s%04d%05d" % (tag.encode(), len(body) + 1, len(data)))
        data += body + b"\x1e"
    base = 25 + sum(map(len, directory))
    return b"%05d%s%05d%s%s\x1e%s\x1d" % (
        base + len(data) + 1,
        leader[5:12],
        base,
        leader[17:],
        b"".join(directory),
        data,
    )


def marc21(title, *more, leader=MARC21_LEADER, id=b"id"):
    return build([("001", id), ("008", FIXED_008), ("245", b"10\x1fa" + title), *more], leader)


def coded_100(sets):
    return "100", b"  \x1fa19990314d1984    k  y0grey" + sets.ljust(8) + b"ga"


def unimarc(title, sets, *more, leader=UNIMARC_LEADER):
    return build([("001", b"id"), coded_100(sets), ("200", b"1 \x1fa" + title), *more], leader)


def parse(data):
    """Read UTF-8 ISO 2709 strictly by its numbers, into (leader, [(tag, text)]) pairs."""
    records, position = [], 0
    while position < len(data):
        record = data[position : position + int(data[position : position + 5])]
        base = int(record[12:17])
        assert record[-1:] == b"\x1d"
        assert record[base - 1 : base] == b"\x1e"
        fields = []
        for entry in (record[start : start + 12] for start in range(24, base - 1, 12)):
            body = record[base + int(entry[7:]) :][: int(entry[3:7])]
            assert body.index(b"\x1e") == len(body) - 1
            fields.append((entry[:3].decode("ascii"), body[:-1].decode()))
        records.append((record[:24].decode("ascii"), fields))
        position += len(record)
    return records


class Run:
    """One conversion in memory."""

    def __init__(self, data, **options):
        output, rejects, report = io.BytesIO(), io.BytesIO(), io.BytesIO()
        self.summary = marcgreek.convert(io.BytesIO(data), output, rejects=rejects, report=report, **options)
        self.output, self.rejects = output.getvalue(), rejects.getvalue()
        self.findings = [json.loads(line) for line in report.getvalue().splitlines()]
        self.codes = {finding["code"] for finding in self.findings}

    @property
    def records(self):
        return parse(self.output)

    @property
    def titles(self):
        return [next(data[4:] for tag, data in fields if tag in ("245", "200")) for _, fields in self.records]

    @property
    def title(self):
        (title,) = self.titles
        return title


def from_xml(element):
    """Read a MARCXML <record> into what parse() gives."""
    leader, *fields = element

    def data(field):
        if field.tag.endswith("controlfield"):
            return field.text or ""
        subfields = (f"\x1f{subfield.get('code')}{subfield.text or ''}" for subfield in field)
        return field.get("ind1") + field.get("ind2") + "".join(subfields)

    return leader.text, [(field.get("tag"), data(field)) for field in fields]
