"""Seeded made-up dumps: real words in every encoding, and random damage."""

import kit
from kit import ESC

_GREEK = """ιστορία της νεότερης ελληνικής λογοτεχνίας και του θεάτρου από την αρχαιότητα έως σήμερα Αθήνα
Θεσσαλονίκη Άρτα Ήπειρος εκδόσεις βιβλιοθήκη ποιήματα διηγήματα μυθιστόρημα μετάφραση επιμέλεια εισαγωγή
σχόλια πρακτικά συνεδρίου οικονομία κοινωνία πολιτική φιλοσοφία ψυχολογία εκπαίδευση γλώσσα λεξικό τέχνη
βυζαντινή ευρωπαϊκή ζωγραφική μουσική θάλασσα ταξίδι χρόνια πόλεμος ειρήνη άνθρωπος κόσμος φως όρη ύλη"""
_POLYTONIC = """ἡ ὁ οἱ τῆς τοῦ τῶν καὶ ἐν τῷ τῇ ἀρχῇ ἦν λόγος Ἑλλάς Ἀθῆναι ἱστορία ἔθνους ῥήτωρ ᾠδή ᾅδης θεῷ
ἄνθρωπος ὕμνοι εὐχαὶ οὐρανοῦ Ὅμηρος Ἰλιὰς ψυχῆς Θρᾴκη σοφίᾳ γλῶσσα Μαΐου ζῴων ζῷα"""
_LATIN = """études histoire de la société française à Athènes théâtre et poésie München über Bücher für
España año façade œuvres the city of Hē agora stēn Ēpeiro complètes être"""
GREEK_WORDS, POLYTONIC_WORDS, LATIN_WORDS = _GREEK.split(), _POLYTONIC.split(), _LATIN.split()

# Every way to show ISO 5428 in a half: what starts the field, enters Greek and leaves it, and the half.
DESIGNATIONS = {
    "G0": (b"", ESC + b"(S", ESC + b"(B", True),
    "G0 by comma": (b"", ESC + b",S", ESC + b"(@", True),
    "G1 right": (b"", ESC + b")S", ESC + b")!E", False),
    "G1 by hyphen": (b"", ESC + b"-S", ESC + b"-E", False),
    "G1 left": (ESC + b")S", b"\x0e", b"\x0f", True),
    "G2 left": (ESC + b"*S", ESC + b"n", b"\x0f", True),
    "G2 right": (ESC + b"*S", ESC + b"}", ESC + b"~", False),
    "G3 left": (ESC + b"+S", ESC + b"o", b"\x0f", True),
    "G3 right": (ESC + b"+S", ESC + b"|", ESC + b"~", False),
}


def designated(text, way, iota_after=False):
    start, enter, leave, left = DESIGNATIONS[way]
    return start + kit.shifted(text, enter, leave, iota_after, left)


def phrase(random, words, least=2, most=7):
    return " ".join(random.choice(words) for _ in range(random.randint(least, most)))


def book(random, encoding, number=0):
    """Return a MARC 21 record in an encoding of kit.ENCODERS, and its title."""
    words = LATIN_WORDS if encoding in ("marc8", "iso5426") else GREEK_WORDS
    title, encode = phrase(random, words, 3), kit.ENCODERS[encoding]
    note = "500", b"  \x1fa" + encode(phrase(random, words) + ".")
    return kit.marc21(encode(title), note, id=b"%d" % number), title


def dump(random, encoding, count):
    records, titles = zip(*(book(random, encoding, number) for number in range(count)), strict=True)
    return list(records), list(titles)


_ODD_TEXT = [
    "«{}»",
    "“{}”",
    "{} 1984",
    "{}, 2011.",
    "β\u0374 {}",
    "\u0375αωκα\u0374 {}",
    "{} & <x> 5%",
    "{} ;",
    "«1821» {}",
]
_ODD_BYTES = [
    *(
        b"\x88H \x89",
        b"\xebt\xecs",
        b"\xebt",
        b"\xecs",
        b"n\xca ",
        b"\xe2\xe3a",
        b"\xe2\xe3\xe4\xe5a",
        b"\xfe ",
        b"\xe4",
    ),
    *(
        b"&#x0391;",
        b"\x8e",
        b"\t",
        b"\x7f",
        b"the city",
        b"2011",
        b"5r",
        b"0",
        b"1",
        b"'",
        b'"',
        b"% ",
        b"w",
        b"\xc2\xb4",
    ),
    *(
        ESC + code
        for code in (
            b"(S",
            b"(B",
            b"(N",
            b")Q",
            b"b2",
            b"s",
            b"ga",
            b"Na",
            b"H",
            b"$1!0!",
            b")!E",
            b"n",
            b"}",
        )
    ),
    *(
        b"\x0e",
        b"\x0f",
        b"\x1fb",
        b"\x1f6245-01/(S",
        b"\x1f6245-01/(2/r",
        b"\x1f6245-01/Grek",
        "é".encode(),
        "α".encode(),
    ),
]


def any_record(random, encoding, oddness, iota_after=False):
    """Return a record of either flavour, with something unusual in a share of its subfields."""
    sets = random.choice([None, None, None, b"0105", b"0103", b"010305", b"50"])
    is_own = encoding in ("escaped", "iso5428", "utf-8")
    words = LATIN_WORDS if encoding in ("marc8", "iso5426") else GREEK_WORDS
    words = POLYTONIC_WORDS if is_own and random.random() < 0.4 else words
    way = random.choice(["G0"] * 9 + list(DESIGNATIONS))

    def subfield():
        text = phrase(random, words, 1, 4)
        if is_own and random.random() < 0.2:
            text = kit.nfc(random.choice(_ODD_TEXT).format(text))
        if encoding == "escaped":
            data = designated(text, way, iota_after)
            data = data.removesuffix(kit.ASCII) if random.random() < 0.05 else data
        else:
            data = kit.bare(text, iota_after) if encoding == "iso5428" else kit.ENCODERS[encoding](text)
        while random.random() < oddness:
            place = random.choice([0, len(data), random.randint(0, len(data))])
            data = data[:place] + random.choice(_ODD_BYTES) + data[place:]
        return data

    fields = [("500", b"  \x1fa" + subfield() + random.choice([b"", b"\x1fc1984.", b"\x1fb" + subfield()]))]
    extras = [
        ("066", b"  \x1fc(S"),
        ("066", b"  \x1fb)S"),
        ("FMT", b"BK"),
        ("880", b"10\x1f6245-01/(S\x1fa" + subfield()),
        ("300", b"  \x1fa\x1fb"),
    ]
    fields += [field for field in extras if random.random() < 0.1]
    if sets:
        return kit.unimarc(subfield(), sets, *fields)
    is_labelled = random.random() < (0.9 if encoding == "utf-8" else 0.1)
    return kit.marc21(subfield(), *fields, leader=kit.UTF8_LEADER if is_labelled else kit.MARC21_LEADER)


def damage(random, record):
    place = random.randrange(len(record))
    byte = bytes([random.choice([random.randrange(256), *b"\x1d\x1e\x1f\x1b\x00\n 09"])])
    return random.choice(
        [
            record[:place] + byte + record[place + 1 :],
            record[:place] + byte + record[place:],
            record[:place] + record[place + 1 :],
            record[:place] + record[place + random.randint(1, 60) :],
            record[: place + 1],
            record[place:],
            record[:-1],
            record + random.choice([b"\r\n", b"\0\0\0", b"\x1a", b"junk"]),
        ]
    )
