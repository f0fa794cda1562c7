import kit
import pytest

ALL = "lookalikes,sigma,beta,nonfiling,nonsorting"


def utf8(title, *more):
    return kit.marc21(title.encode(), *((tag, data.encode()) for tag, data in more), leader=kit.UTF8_LEADER)


def mixed(text):
    """Letters in brackets are Latin, so that the cases can be read."""
    return text.replace("[", "").replace("]", "")


EDITS = [
    ("lookalikes", "[A]θήνα", "Αθήνα"),
    ("lookalikes", "λόγ[o]ς και [ó]ρη", "λόγος και όρη"),
    ("lookalikes", "[T]ο [KA]Π[A] ΚΑ[I]", "Το ΚΑΠΑ ΚΑΙ"),
    ("lookalikes", "Ἑλλὰς [H]\u0313πειρος", "Ἑλλὰς Ἠπειρος"),
    ("lookalikes", "Η[omer] [L]ο[ndon]", "Homer London"),
    ("lookalikes", "[X]Ι[X] αιώνας", "XIX αιώνας"),
    ("sigma", "τησ Ελλάδοσ, ὁ λόγοσ.", "της Ελλάδος, ὁ λόγος."),
    ("sigma", "Οδηγόσ τησ Κρήτησ : ο πολιτισμόσ.", "Οδηγός της Κρήτης : ο πολιτισμός."),
    ("beta", "βιϐλίο", "βιβλίο"),
    ("nonsorting", "\x98Η \x9cπόλη", "Η πόλη"),
    ("nonsorting", "\x88Η \x89πόλη", "Η πόλη"),
]
UNTOUCHED = [
    *(
        "TNFα",
        "β-blockers",
        "XIX αιώνας",
        "NFκB",
        "Aβ",
        "Hα",
        "5 μm",
        "10 kΩ",
        "hν",
        "ATPάση",
        "XIXος",
        "βιταμίνη A",
    ),
    *(
        "532 σ.",
        "σσ. 12",
        "εκδόσ.",
        "2η έκδοσ.",
        "Θεσ/νίκη",
        "σ' αγαπώ",
        "μέσ’ στο",
        "πάσ᾿ ἡ",
        "σ\u02b9",
        "ΛΟΓΟΣ",
        "Θεσ.",
    ),
    *("http://example.org/Aθήνα/λόγοσ", "Aθήνα@example.org"),
]


@pytest.mark.parametrize(("name", "before", "after"), EDITS)
def test_each_edit_is_opt_in_and_a_finding(name, before, after):
    before = kit.nfc(mixed(before))
    assert kit.Run(utf8(before)).title == before
    run = kit.Run(utf8(before), fix=name)
    (found,) = run.findings
    assert (run.title, found["text"], found["code"], found["level"]) == (
        after,
        after,
        f"fix-{name}",
        "repair",
    )
    assert bytes.fromhex(found["source"]).decode() == before
    assert kit.Run(run.output, fix=name).findings == []


@pytest.mark.parametrize("text", UNTOUCHED)
def test_what_must_stay(text):
    run = kit.Run(utf8(text), fix=ALL)
    assert (run.title, run.findings) == (text, [])


def test_coded_data_links_and_identifiers_stay():
    text = "Aθήνασ"
    fields = [
        ("003", text),
        *(
            (tag, f"  \x1f{code}{text}")
            for tag, code in (
                ("035", "a"),
                ("856", "u"),
                ("852", "h"),
                ("650", "0"),
                ("773", "w"),
                ("952", "p"),
            )
        ),
    ]
    assert kit.Run(utf8("x", *fields), fix=ALL).findings == []


def test_an_embedded_field_follows_the_rules_of_its_own_tag():
    link = " 1\x1f12001 \x1fa{}\x1f1686  \x1faΛόγοσ\x1f1995  \x1fkΛόγοσ\x1f1700 1\x1fa{}"
    record = kit.unimarc(b"x", b"50", ("461", link.format("Λόγοσ", "Λόγοσ").encode()))
    assert kit.Run(record, fix="sigma").records[0][1][-1] == ("461", link.format("Λόγος", "Λόγος"))


@pytest.mark.parametrize(
    ("tag", "before", "title", "after"),
    [
        ("245", "13", "Ἡ πόλις", "12"),
        ("245", "13", "Ἡ Ἑλλάς", "12"),
        ("245", "14", "Ἡ Ἑλλάς", "12"),
        ("245", "14", "Τὸ φῶς", "13"),
        ("245", "12", "Η πόλη", "12"),
        ("245", "12", "Ἡ πόλις", "12"),
        ("245", "10", "Ἡ πόλις", "10"),
        ("740", "42", "Οἱ νόμοι", "32"),
        ("830", " 3", "Ἡ πόλις", " 2"),
        ("246", "13", "Ἡ πόλις", "13"),
        ("880", "13\x1f6245-01", "Ἡ πόλις", "12\x1f6245-01"),
        ("880", "13\x1f6246-01", "Ἡ πόλις", "13\x1f6246-01"),
    ],
)
def test_nonfiling(tag, before, title, after):
    record = kit.marc21(b"x", (tag, before.encode() + b"\x1fa" + kit.shifted(title)))
    run = kit.Run(record, fix="nonfiling")
    assert run.records[0][1][-1] == (tag, f"{after}\x1fa{title}")
    assert run.codes == ({"fix-nonfiling"} if before != after else set())
    assert kit.Run(run.output, fix="nonfiling").output == run.output
    assert kit.Run(record).records[0][1][-1][1].startswith(before)


def test_nonfiling_in_an_authority_record():
    fields = [(tag, b" 3\x1fa" + kit.shifted("Ἡ πόλις")) for tag in ("130", "430", "730")]
    run = kit.Run(kit.build(fields, b"00000nz   2200000n  4500"), fix="nonfiling")
    assert [data[:2] for _, data in run.records[0][1]] == [" 2", " 2", " 3"]


def test_nonfiling_grows_under_nfd_but_not_past_nine():
    record = utf8("x", ("740", "2 \x1faἩ πόλις"), ("740", "9 \x1fa... «Αἱ «πόλεις"))
    run = kit.Run(record, fix="nonfiling", normalize="nfd")
    assert [data[0] for _, data in run.records[0][1][-2:]] == ["3", "9"]
    assert run.codes == {"fix-nonfiling", "nonfiling-overflow"}


def test_unimarc_indicators_are_not_counts():
    record = kit.unimarc(b"x", b"0105", ("740", b"3 \x1fa" + kit.bare("Ἡ πόλις")))
    assert kit.Run(record, fix="nonfiling").findings == []
