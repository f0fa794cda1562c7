"""The review page in a real browser: its fixtures, and what a person does there."""

import importlib.util
import shutil

import kit
import pytest
from review_kit import LOST_ETA, book, convert, note
from tools import require

# Chromium would otherwise call home.
OFFLINE = [
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
UNICODE = b"00000nam a2200000 a 4500"


@pytest.fixture(name="browser", scope="module")
def browser_fixture():
    require(importlib.util.find_spec("playwright"), "playwright")
    chromium = require(shutil.which("chromium"), "chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture(name="page")
def page_fixture(browser, request):
    """A page that may raise no error, and load nothing but a report. A parameter sets up its window."""
    context, problems = browser.new_context(**{"locale": "en-GB", **getattr(request, "param", {})}), []
    context.set_default_timeout(10_000)
    context.on("weberror", lambda error: problems.append(error.error))
    context.on("request", lambda sent: sent.url.endswith("/review.html") or problems.append(sent.url))
    context.on("dialog", lambda dialog: dialog.accept())
    yield context.new_page()
    context.close()
    assert problems == []


@pytest.fixture(name="show")
def show_fixture(page, tmp_path):
    def show(data, **options):
        summary, _ = convert(data, tmp_path / "review.html", **options)
        page.goto((tmp_path / "review.html").as_uri())
        return summary

    return show


def losses(count, text=LOST_ETA):
    return b"".join(book(note(text + b" %d" % number)) for number in range(count))


def garbled(text):
    return kit.marc21(b"A title", note(text.encode().decode("cp1252").encode()), leader=UNICODE)


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def correct(page, text):
    press(page, "c")
    page.fill("textarea", text)
    press(page, "Enter")


def left(page):
    return int("".join(filter(str.isdigit, page.inner_text("#left"))))


def texts(page, selector=".text"):
    return page.locator(f"article {selector}").all_text_contents()


def download(page, folder):
    with page.expect_download() as started:
        page.click("#download")
    started.value.save_as(folder / "decisions.csv")
    return folder / "decisions.csv"
