"""The HTML report in a real browser."""

import kit
import pytest
from page_kit import (  # noqa: F401
    browser_fixture,
    correct,
    download,
    garbled,
    left,
    losses,
    page_fixture,
    press,
    show_fixture,
    texts,
)
from reports.test_page_sequences import reload
from review.text_lists import by_text
from review_kit import LOST_ETA, LOST_PI, STRAY_ACCENT, book, convert, decide, note, read_rows

import marcgreek
from marcgreek.reports.html import HtmlReport

GREEK = {"locale": "el-GR"}
# What a laptop's window holds at 200%.
MAGNIFIED = {"locale": "el-GR", "viewport": {"width": 640, "height": 310}, "device_scale_factor": 2}
LETTERS = "Επιστολές από το νησί."


def is_uncovered(page, selector):
    return page.locator(selector).evaluate("""element => {
        const {top, bottom, left} = element.getBoundingClientRect();
        return [top + 2, bottom - 2].every(y => element.contains(document.elementFromPoint(left + 9, y)));
    }""")


def test_the_whole_loop_from_the_keyboard(page, cli, tmp_path):
    fields = [note(LOST_ETA)] * 3 + [note(LOST_PI), note(STRAY_ACCENT), ("500", b"\xe10\x1fax")]
    dump = b"".join(map(book, fields)) + kit.marc21(b"A title", note(b"96 \xf6."))
    assert cli("convert", "-", "-o", "new.mrc", "--report", "review.html", input=dump).returncode == 3
    page.goto((tmp_path / "review.html").as_uri())
    assert all(text in page.inner_text(".current") for text in ("Τα λιμάνια", "3 times"))
    assert left(page) == 5

    press(page, "c")
    page.keyboard.type("ή")  # over the lost letter, which is selected
    press(page, "Enter", "c", "Control+a")
    page.keyboard.type('=1;"<U+0098>Η <U+009C>Κύπρος"')
    reload(page)
    assert left(page) == 4
    press(page, "Enter", "a", "a")
    other = page.inner_text(".current .other")
    press(page, "o")
    assert "All is decided" in page.inner_text("#outcome")
    with page.expect_download() as started:
        press(page, "d")

    result = cli("convert", "-", "-o", "new.mrc", "--corrections", started.value.path(), input=dump)
    assert result.returncode == 0
    assert [fields[-1][1][4:] for _, fields in kit.parse((tmp_path / "new.mrc").read_bytes())] == [
        *["Αθήνα"] * 3,
        *('=1;"\x98Η \x9cΚύπρος"', "Αθήνα \u0384", "x", other),
    ]


@pytest.mark.parametrize("undo", ["u", "Control+z"])
def test_undo_takes_back_the_last_decision_and_shows_its_card(page, show, tmp_path, undo):
    show(losses(60))
    correct(page, "Αθήνα")
    page.click("#next")
    press(page, undo)
    assert (left(page), page.inner_text(".current .text")) == (60, "Αθ\ufffdνα 0")
    assert is_uncovered(page, ".current .text")
    assert read_rows(download(page, tmp_path)) == []


def test_undo_outlives_a_reload_and_lifts_a_filter(page, show):
    show(losses(3))
    press(page, "a")
    reload(page)
    page.fill("#filter", "nowhere")
    page.click("#undo")
    assert (left(page), page.input_value("#filter"), len(texts(page))) == (3, "", 3)


def test_in_the_editor_ctrl_z_undoes_only_typing(page, show):
    show(losses(2))
    press(page, "a", "c", "x", "Control+z")
    assert (left(page), page.input_value("textarea")) == (1, "Αθ\ufffdνα 1")


def test_a_double_click_at_the_foot_of_the_window_is_one_decision(page, show):
    show(losses(20))
    press(page, *["ArrowDown"] * 8)
    page.dblclick(".current [name=keep]")
    assert left(page) == 19
    page.dblclick(".current [name=correct]")
    page.keyboard.type("ή")
    assert page.input_value("textarea") == "Αθήνα 9"


@pytest.mark.parametrize(("key", "expected"), [("a", 3), ("u", 5), ("c", 4), ("Enter", 4)])
def test_a_held_key_acts_once(page, show, key, expected):
    show(losses(6))
    press(page, "a", "a")
    for _ in range(3):
        page.keyboard.down(key)
    drafts = page.locator("textarea").evaluate_all("boxes => boxes.map(box => box.value)")
    assert (left(page), drafts) == (expected, ["Αθ\ufffdνα 2"] if expected == 4 else [])


@pytest.mark.parametrize("key", ["a", "o", "c"])
def test_no_key_acts_on_a_card_off_screen(page, show, key):
    show(b"".join(garbled(f"{LETTERS} {number}") for number in range(20)))
    page.evaluate("scrollTo(0, 1500)")
    press(page, key)
    assert (left(page), page.locator("textarea").count()) == (20, 0)
    assert is_uncovered(page, ".current .text")


def test_typing_brings_the_editor_out_from_under_the_bar(page, show):
    show(losses(20))
    press(page, "c")
    page.evaluate("scrollBy(0, document.querySelector('textarea').getBoundingClientRect().top - 20)")
    press(page, "x", "Enter")
    assert left(page) == 19


def test_the_keys_work_with_the_keyboard_in_greek(page, show):
    show(losses(1))
    page.dispatch_event("body", "keydown", {"key": "α", "code": "KeyA"})
    assert left(page) == 0
    page.dispatch_event("body", "keydown", {"key": "ζ", "code": "KeyZ", "ctrlKey": True})
    assert left(page) == 1


def test_a_stray_key_does_not_replace_a_correction(page, show):
    show(losses(1))
    press(page, "c", "x", "Enter", "a")
    assert texts(page, ".correction") == ["Αθxνα 0"]


def test_a_bulk_action_covers_the_filtered_list_and_is_one_step(page, show):
    show(losses(60) + losses(60, LOST_PI))
    press(page, *["a"] * 51)
    assert (left(page), page.inner_text(".current .text"), len(texts(page))) == (69, "Αθ\ufffdνα 51", 50)
    press(page, "f")
    page.keyboard.type("ΡΟΣ")
    page.click("#keep-all")
    assert left(page) == 9
    press(page, "u")
    assert left(page) == 69


def test_a_bulk_action_takes_the_other_readings(page, show, tmp_path):
    dump = garbled(LETTERS) + garbled(f"{LETTERS} 2") + losses(1)
    show(dump)
    page.click("#other-all")
    last_fields = convert(dump, corrections=download(page, tmp_path))[1]
    assert [field[4:] for field in last_fields] == [LETTERS, f"{LETTERS} 2", "Αθ\ufffdνα 0"]


def test_half_a_correction_is_neither_decided_nor_lost(page, show, tmp_path):
    show(losses(2))
    press(page, "c", "x")
    page.click("h1")
    assert (left(page), read_rows(download(page, tmp_path))) == (2, [])
    assert "not saved" in page.inner_text("#notice")
    page.locator("[name=correct]").nth(1).click()
    assert page.input_value("textarea") == "Αθxνα 0"
    page.get_by_role("button", name="Cancel").click()
    assert (left(page), page.locator("textarea").count()) == (2, 0)


def test_each_report_keeps_its_own_work(page, show):
    def dump(other_title):
        return losses(2) + kit.marc21(other_title)

    show(dump(b"One"))
    press(page, "a")
    for data, options in [(dump(b"Two"), {}), (dump(b"One"), {"encoding": "marc8"})]:
        show(data, **options)
        assert left(page) == 2
        press(page, "a", "u")
    show(dump(b"One"))
    assert left(page) == 1


def test_two_tabs_share_one_history(page, show):
    show(losses(3))
    second = page.context.new_page()
    second.goto(page.url)
    press(second, "a")
    page.wait_for_selector(".decided")
    press(page, "ArrowDown", "a")
    second.wait_for_selector(".decided + .decided")
    assert left(second) == 1


def test_a_browser_that_stores_nothing_says_so(page, show, tmp_path):
    page.add_init_script("Storage.prototype.setItem = () => { throw new Error('full'); }")
    show(losses(2))
    press(page, "a")
    assert "cannot keep your work" in page.inner_text("#notice")
    assert len(read_rows(download(page, tmp_path))) == 1


def test_the_card_says_what_is_wrong_with_a_correction(page, show):
    show(book(note(b"007" + LOST_ETA)))
    for typed, reason in [
        ("Αθ<U+0083>να", "<U+0083>"),
        ("Αθ\x1fνα", "<U+001F>"),
        ("<U+D800>", "<U+D800>"),
        ("Αθή\ufffdα", "still has a \ufffd"),
        ("10$aΑθήνα", "10$a"),
        ("#NAME?", "error message"),
        ("12-Jan", "date"),
        ("9,79E+12", "number"),
        ("712", "leading zeros"),
        ("Αθήνα<cut here>", "not the whole"),
        (" <U+0020>", "empty"),
        ("α" * 33_000, "too long"),
        *((LETTERS.encode().decode(name, "ignore")[:4], "garbled") for name in ("cp1252", "cp1253")),
    ]:
        press(page, "Escape")
        correct(page, typed)
        assert (left(page), reason in page.inner_text(".problem")) == (1, True), typed


def test_awkward_corrections_reach_the_output_as_typed(page, show, tmp_path):
    typed = [
        "007",
        "3/4",
        "1.50",
        "'=1",
        "'t Hooft",
        "α;'-β",
        "=1+1",
        ' "α", ',
        "@α",
        "\ufeff=1",
        "𐅵",
        "1984",
    ]
    show(losses(len(typed)))
    for text in typed:
        correct(page, text)
    path = download(page, tmp_path)
    assert path.read_text("utf-8-sig").startswith("title,id,tag,subfield,text,correction,accept,key\n")
    assert [field[4:] for field in convert(losses(len(typed)), corrections=path)[1]] == typed


def test_earlier_decisions_are_downloaded_with_the_new(page, show, tmp_path):
    earlier, later = losses(3) + book(note(STRAY_ACCENT)), book(note(LOST_PI)) + book(note(STRAY_ACCENT))
    typed = ["007", "12-Jan", "still \ufffd"]
    show(later, corrections=decide(tmp_path / "first.xlsx", earlier, *typed, True))
    assert left(page) == 1
    page.get_by_role("button", name="Type a correction").first.click()
    page.keyboard.type("π")
    page.get_by_role("button", name="Save").click()
    summary, last_fields = convert(earlier + later, corrections=download(page, tmp_path))
    assert not summary.needs_review
    assert [field[4:] for field in last_fields[:5]] == [*typed, "Αθήνα \u0384", "Κύπρος"]


def test_an_earlier_correction_that_settled_nothing_is_left(page, show, tmp_path):
    show(losses(1), corrections=decide(tmp_path / "first.csv", losses(1), "5 €"), to="iso5428")
    assert (left(page), texts(page, ".correction"), page.is_disabled("#keep-all")) == (1, ["5 €"], True)


def test_corrections_by_text_are_carried_forward(page, show, tmp_path):
    dump = book(note(b"=1.50"), id=b"007") + book(note(b"=1.50")) + book(note(b"007")) + losses(2)
    rows = [
        ("=1.50", "'21", {"id": "007", "tag": "500", "subfield": "a"}),
        ("007", "=7"),
        ("Αθ\ufffdνα 0", "", {"accept": "x"}),
        ("Ίκαρος", "3/4"),
    ]
    show(dump, corrections=by_text(tmp_path / "list.xlsx", *rows))
    assert left(page) == 1
    correct(page, "Αθήνα")
    summary, last_fields = convert(
        dump + book(note(kit.shifted("Ίκαρος"))), corrections=download(page, tmp_path)
    )
    assert [field[4:] for field in last_fields] == ["'21", "=1.50", "=7", "Αθ\ufffdνα 0", "Αθήνα", "3/4"]
    assert (summary.needs_review, summary.decisions_unmatched) == (False, 0)


@pytest.mark.parametrize(
    ("card", "action", "expected"),
    [(0, "correct", ["Άρτα", "β"]), (2, "correct", ["Άρτα", "Άρτα"]), (2, "withdraw", ["a", "a"])],
    ids=["one use is overruled", "the row is changed", "the row is withdrawn"],
)
def test_a_correction_by_text_can_be_changed(page, show, tmp_path, card, action, expected):
    dump = book(note(b"a")) + book(note(b"a", "520"))
    show(dump, corrections=by_text(tmp_path / "list.csv", ("a", "β")))
    assert (left(page), texts(page, ".correction")) == (0, ["β"] * 3)
    page.locator(f"[name={action}]").nth(card).click()
    if action == "correct":
        page.fill("textarea", "Άρτα")
        press(page, "Enter")
    assert [field[4:] for field in convert(dump, corrections=download(page, tmp_path))[1]] == expected


def test_the_filter_matches_what_a_card_shows(page, samples, tmp_path):
    marcgreek.convert(samples / "doubtful.mrc", tmp_path / "new.mrc", report=tmp_path / "review.html")
    page.goto((tmp_path / "review.html").as_uri())
    for words, fields in [
        ("doubt", ["500 $a", "650"]),
        ("260 $b", ["260 $b"]),
        ("επιστολες", ["500 $a"]),
        ("indicator R005", ["650"]),
        ("double-encoded", ["500 $a"]),
        ("doubtful.mrc", []),
    ]:
        page.fill("#filter", words)
        assert texts(page, ".field") == fields, words
    press(page, "Escape")
    assert (page.input_value("#filter"), len(texts(page))) == ("", 3)


def test_a_card_names_its_file_if_there_are_several(page, samples, tmp_path):
    files = [samples / "doubtful.mrc", samples / "damaged.mrc"]
    marcgreek.convert(files, tmp_path / "new.mrc", report=tmp_path / "review.html")
    page.goto((tmp_path / "review.html").as_uri())
    page.fill("#filter", "damaged.mrc")
    assert [place.endswith("damaged.mrc") for place in texts(page, ".where")] == [True, True]


def test_a_reject_that_remains_is_named(page, show, samples):
    show((samples / "damaged.mrc").read_bytes())
    page.click("#keep-all")
    assert "d003" in page.inner_text("#outcome")
    assert "All is decided" not in page.inner_text("body")


def test_a_reject_for_a_loss_goes_with_its_loss(page, show, tmp_path):
    show(losses(1), errors="reject")
    press(page, "a")
    assert "All is decided" in page.inner_text("#outcome")
    assert not convert(losses(1), errors="reject", corrections=download(page, tmp_path))[0].needs_review


def test_a_card_says_what_its_buttons_do_and_folds_the_rest(page, show):
    show(garbled(LETTERS))
    buttons = page.locator("article button:visible").all_inner_texts()
    assert buttons == ["Keep as shown", f"Use “{LETTERS}”", "Type a correction"]
    technical = ("double-encoded", "--fix", "<C3>")
    assert not any(word in page.inner_text("body") for word in technical)
    page.click("article summary")
    assert all(word in page.inner_text("article") for word in technical)


@pytest.mark.parametrize("page", [GREEK], indirect=True)
def test_the_language_is_the_browsers_until_it_is_switched(page, show):
    show(losses(2) + b"\n")
    press(page, "c", "x")
    assert page.inner_text("#left") == "Απομένουν 2 αποφάσεις"
    assert not any(map(str.isascii, [*texts(page, ".sentence"), page.inner_text("#repairs summary span")]))
    page.get_by_role("button", name="English").click()
    assert (page.get_attribute("html", "lang"), page.input_value("textarea")) == ("en", "Αθxνα 0")
    show(losses(1))
    assert page.inner_text("#left") == "1 decision left"


def test_a_code_without_words_shows_its_english_message(page, show, monkeypatch):
    row = {"level": "doubt", "code": "new", "count": "1", "message": "Something new.", "key": "k1a-"}
    monkeypatch.setattr(HtmlReport, "_rows_within", lambda *_: iter([row]))
    show(losses(1))
    assert texts(page, ".sentence") == ["Something new."]


@pytest.mark.parametrize("page", [MAGNIFIED], indirect=True)
def test_magnified(page, show):
    show(losses(2) + garbled(f"{LETTERS} " * 40) + garbled(LETTERS))
    press(page, "ArrowDown", "ArrowUp", "c", "Enter")
    assert all(is_uncovered(page, part) for part in ("textarea", ".problem", ".current [name=save]"))
    press(page, "x", "Enter", "a", "o")
    assert all(is_uncovered(page, f".current {part}") for part in (".texts", "[name=other]"))
    press(page, "o")
    assert (left(page), is_uncovered(page, "#outcome")) == (0, True)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize(
    ("text", "concerns", "marked"),
    [
        ("Αθ\ufffdνα \ufffd ^", "\ufffd", ["\ufffd"] * 2),
        ("η πόλη (η*)", "η\n(η*)", ["η", "(η*)"]),
        ("λ\u0301α", "\u0301", ["λ\u0301"]),
        ("Αθ\ufffdνα", "", []),
    ],
)
def test_what_a_finding_concerns_is_marked(page, show, monkeypatch, text, concerns, marked):
    row = {"level": "doubt", "code": "damaged-text", "text": text, "concerns": concerns, "key": "k1s-"}
    monkeypatch.setattr(HtmlReport, "_rows_within", lambda *_: iter([row]))
    show(losses(1))
    assert (texts(page), texts(page, "mark")) == ([text], marked)


def test_a_bad_indicator_is_marked_in_its_field(page, show):
    show(book(("500", b"\xe10\x1faOpus #0"), ("520", b"\0 \x1fa## x")))
    assert (texts(page), texts(page, "mark")) == (["#0 $a Opus #0", "## $a ## x"], ["#0", "##"])


def test_text_stays_text(page, show):
    hostile = b"</script><!--<script><img src=x onerror=fail()>$script{n}"
    show(kit.marc21(hostile, note(hostile + LOST_ETA), note(hostile + b"\0"), id=hostile))
    assert page.inner_text("cite") == hostile.decode()
    assert (texts(page), texts(page, "mark")) == ([hostile.decode() + "Αθ\ufffdνα"], ["\ufffd"])
    assert page.locator("img").count() == 0


def test_a_full_page_says_that_more_is_to_come(page, show, monkeypatch):
    monkeypatch.setattr("marcgreek.reports.html.MOST_TEXT", 1)
    show(losses(2))
    press(page, "a")
    assert page.is_visible("#full")
    assert "did not fit" in page.inner_text("#outcome")
    assert "leaves out the last 1 group" in page.text_content(".notes")


def test_a_clean_run(page, show):
    show(kit.marc21(b"A title"))
    press(page, "a", "u", "d")
    assert "There is nothing to review." in page.inner_text("body")
