"""Advice that is followed spoils nothing, and inspect offers real choices."""

import io
import re

import kit
import pytest

import marcgreek

GREEK = ["Ιστορία της νεοελληνικής λογοτεχνίας", "Τα ποιήματα της ξενιτιάς", "Η οικονομία των νησιών"]
FRENCH = ["Études sur la société française à Athènes", "Mémoires d'un général en Crète et à Égine"]
RUSSIAN = ["История русской литературы", "Война и мир в четырёх томах"]


def dump(*parts):
    """Return a dump of these pairs of titles and encoding, and all its titles."""
    pairs = [(title, name) for titles, name in parts for title in titles]
    data = (
        kit.ENCODERS[name](title) if name in kit.ENCODERS else title.encode(name) for title, name in pairs
    )
    return b"".join(map(kit.marc21, data)), [title for title, _ in pairs]


def advised(data):
    """Return every value of --from that convert or inspect names, anywhere."""
    run = kit.Run(data)
    said = [
        str(run.summary),
        str(marcgreek.inspect(io.BytesIO(data))),
        *(each["message"] for each in run.findings),
    ]
    return {names for text in said for names in re.findall(r"--from ([a-z][\w,-]*\w)", text)}


@pytest.mark.parametrize(
    "parts",
    [
        [(FRENCH * 10, "cp1252")],
        [(RUSSIAN * 10, "cp1251")],
        [(GREEK * 30, "cp1253"), (FRENCH[:1], "cp1252")],
        [(GREEK * 30, "iso5428"), (FRENCH[:1], "cp1252")],
        [(GREEK * 30, "cp1253"), (RUSSIAN[:1], "cp1251")],
        [(GREEK * 30, "escaped"), (FRENCH[:1], "cp1252")],
        [(FRENCH * 30, "marc8"), (FRENCH[:1], "cp1252")],
        [(GREEK * 30, "utf-8"), (FRENCH, "cp1252")],
        [(GREEK * 10, "cp737"), (GREEK * 10, "iso5428"), (FRENCH, "cp1252")],
        [(GREEK * 30, "cp1253"), (GREEK[:1], "cp737")],
    ],
    ids=lambda parts: "+".join(name for _, name in parts),
)
def test_advice_suits_the_whole_file(parts):
    data, titles = dump(*parts)
    assert kit.Run(data).titles == titles
    assert [names for names in advised(data) if kit.Run(data, encoding=names).titles != titles] == []


@pytest.mark.parametrize(("titles", "name"), [(FRENCH, "cp1252"), (RUSSIAN, "cp1251")])
def test_a_file_in_one_foreign_page_is_advised_once_and_that_settles_it(titles, name):
    data, _ = dump((titles * 10, name))
    run = kit.Run(data)
    assert (str(run.summary).count("--from"), advised(data)) == (1, {name})
    assert not kit.Run(data, encoding=name).summary.needs_review


def test_one_foreign_record_is_advised_with_the_files_own_encoding():
    data, _ = dump((GREEK * 30, "cp1253"), (FRENCH[:1], "cp1252"))
    assert advised(data) == {"cp1252,cp1253"}
    assert not kit.Run(data, encoding="cp1252,cp1253").summary.needs_review


def test_a_file_with_no_doubt_gets_no_advice():
    assert advised(dump((GREEK * 10, "iso5428"))[0]) == set()


@pytest.mark.parametrize("encoding", ["iso5428", "cp1253", "iso8859-7", "cp737"])
@pytest.mark.parametrize("title", ["96 σ.", "τ. 2", "3η"])
def test_inspect_offers_no_reading_twice(title, encoding):
    (sample,) = marcgreek.inspect(io.BytesIO(dump(([title], encoding))[0])).as_dict()["samples"]
    readings = list(sample["readings"].values())
    assert len(readings) == len(set(readings))
