"""The HTML report in a real browser."""

import importlib.util
import shutil

import kit
import pytest
from review_kit import LOST_ETA, LOST_PI, STRAY_ACCENT, book, convert, decide, note
from tools import require

# Chromium would otherwise call home.
OFFLINE = [
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    require(importlib.util.find_spec("playwright"), "playwright")
    chromium = require(shutil.which("chromium"), "chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture
def page(browser, tmp_path):
    """A page that may raise no error, and load nothing but the report."""
    page, problems = browser.new_page(), []
    page.on("pageerror", lambda error: problems.append(error))
    page.on("request", lambda request: request.url.endswith("/review.html") or problems.append(request.url))
    yield page
    page.close()
    assert problems == []


@pytest.fixture
def show(page, tmp_path):
    def show(data, **options):
        summary, _ = convert(data, tmp_path / "review.html", **options)
        page.goto((tmp_path / "review.html").as_uri())
        return summary

    return show


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def left(page):
    return int(page.inner_text("#left").split()[0].replace(",", ""))


def download(page, folder):
    with page.expect_download() as started:
        press(page, "d")
    started.value.save_as(folder / "decisions.csv")
    return folder / "decisions.csv"


def test_the_whole_loop_from_the_keyboard(page, cli, tmp_path):
    fields = [note(LOST_ETA)] * 3 + [note(LOST_PI), note(STRAY_ACCENT), ("500", b"\xe10\x1fax")]
    dump = b"".join(map(book, fields)) + kit.marc21(b"A title", note(b"96 \xf6."))
    assert cli("convert", "-", "-o", "new.mrc", "--report", "review.html", input=dump).returncode == 3
    page.goto((tmp_path / "review.html").as_uri())
    first = page.locator("article").first
    assert all(text in first.inner_text() for text in ("Τα λιμάνια", "3 times", "<ESC ( S>AkCpa<ESC ( B>"))
    assert (left(page), first.locator("mark").all_inner_texts()) == (5, ["\ufffd"])

    press(page, "c")
    page.keyboard.type("ή")  # over the lost letter, which is selected
    press(page, "Enter", "c", "Control+a")
    page.keyboard.type('=1;"<U+0098>Η <U+009C>Κύπρος"')
    page.reload()
    assert left(page) == 3
    press(page, "a", "a")
    other = page.inner_text(".current .other")
    assert len(page.locator(".current mark").all_inner_texts()) == 2
    press(page, "o")
    assert left(page) == 0

    result = cli("convert", "-", "-o", "new.mrc", "--corrections", download(page, tmp_path), input=dump)
    assert result.returncode == 0
    assert [fields[-1][1][4:] for _, fields in kit.parse((tmp_path / "new.mrc").read_bytes())] == [
        *["Αθήνα"] * 3,
        *('=1;"\x98Η \x9cΚύπρος"', "Αθήνα \u0384", "x", other),
    ]


def test_escape_undo_and_a_greek_keyboard(page, show):
    show(book(note(LOST_ETA)))
    press(page, "c", "x", "Escape")
    assert left(page) == 1
    page.dispatch_event("body", "keydown", {"key": "α", "code": "KeyA"})
    assert left(page) == 0
    press(page, "u")
    page.reload()
    assert left(page) == 1
    press(page, "c", "x", "Enter", "a")
    assert page.inner_text(".correction") == "Αθxνα"


def test_with_the_mouse_and_earlier_decisions(page, show, tmp_path):
    earlier = book(note(LOST_ETA)) + book(note(STRAY_ACCENT))
    later = book(note(LOST_PI)) + book(note(STRAY_ACCENT))
    show(later, corrections=decide(tmp_path / "first.xlsx", earlier, "007", True))
    assert left(page) == 1
    page.get_by_role("button", name="Correct").first.click()
    page.keyboard.type("π")
    page.get_by_role("button", name="Save").click()
    summary, last_fields = convert(earlier + later, corrections=download(page, tmp_path))
    assert (summary.needs_review, last_fields[::2]) == (False, ["  \x1fa007", "  \x1faΚύπρος"])


def test_paging_filtering_and_accepting_a_list(page, show):
    show(b"".join(book(note(text + b" %d" % n)) for text in (LOST_ETA, LOST_PI) for n in range(60)))
    press(page, *["a"] * 51)
    assert (left(page), page.inner_text(".current .text")) == (69, "Αθ\ufffdνα 51")
    assert page.locator("article").count() == 50
    press(page, "f")
    page.keyboard.type("ΡΟΣ")
    page.on("dialog", lambda dialog: dialog.accept())
    page.click("#accept-all")
    assert left(page) == 9


@pytest.mark.parametrize(
    ("field", "options", "marked"),
    [
        (("500", b"\xe10\x1fax"), {}, ["#0"]),
        (note(STRAY_ACCENT), {}, ["\u0384"]),
        (note("Αθήνα 5 € ή 6".encode()), {"to": "iso5428"}, ["€"]),
    ],
)
def test_what_is_doubtful_is_highlighted(page, show, field, options, marked):
    show(kit.marc21(b"A title", field), **options)
    assert page.locator(".text mark").all_inner_texts() == marked


def test_text_stays_text(page, show):
    hostile = b"</script><!--<script><img src=x onerror=fail()>$script"
    show(kit.marc21(hostile, note(hostile + LOST_ETA), note(hostile + b"\0"), id=hostile))
    assert page.inner_text("cite") == hostile.decode()
    assert page.inner_text(".text") == hostile.decode() + "Αθ\ufffdνα"
    assert page.locator("img").count() == 0


def test_a_full_page_says_what_it_left_out(page, show, monkeypatch):
    monkeypatch.setattr("marcgreek.reports.html.MOST_TEXT", 1)
    show(book(note(LOST_ETA)) + book(note(LOST_PI)))
    assert "leaves out the last 1 group" in page.inner_text(".notes")
