"""Random keys and clicks on the review page, against a plain model of what they should do."""

import random

import pytest
from page_kit import browser_fixture, download, garbled, losses, page_fixture, show_fixture  # noqa: F401
from review_kit import convert

READINGS = [f"Επιστολές από το νησί {number}" for number in range(4)]
DUMP = losses(4) + b"".join(map(garbled, READINGS))
TEXTS = [f"Αθ\ufffdνα {number}" for number in range(4)] + [
    each.encode().decode("cp1252") for each in READINGS
]
OTHERS = [None] * 4 + READINGS
FILTERS = {"": range(8), "loss": range(4), "επιστολες": range(4, 8)}
GOOD, BAD = ["Άρτα", "007", "'=1", '"α";-β'], ["10$aΆρτα", "α<U+0083>", "\ufffd", "12-Jan", ""]
KEEP = object()
KEYS = {"keep": "a", "other": "o", "correct": "c", "cancel": "Escape"}
STEPS = 70

SHOWN = """() => [...document.querySelectorAll("article")].map(card => [
    card.querySelector(".text").textContent, card.querySelector(".correction").textContent,
    card.matches(".decided"), card.matches(".current"), card.querySelector("textarea")?.value ?? null,
])"""


def reload(page):
    """A busy Chromium now and then gives a local file an empty storage. The next load has the real one."""
    page.evaluate("localStorage.isReal = true")
    for _ in range(5):
        page.reload()
        if page.evaluate("localStorage.isReal"):
            break


class Model:
    def __init__(self):
        self.history, self.filter, self.cursor, self.edited, self.draft = [{}], "", 0, None, None

    @property
    def decisions(self):
        return self.history[-1]

    @property
    def listed(self):
        return FILTERS[self.filter]

    def correction(self, row):
        return "" if self.decisions.get(row, KEEP) is KEEP else self.decisions[row]

    def offers(self, row):
        if row == self.edited:
            return ["save", "cancel"]
        return ["correct", *(["withdraw"] if row in self.decisions else ["keep", *["other"] * (row >= 4)])]

    def go_to(self, row):
        self.filter, self.cursor = self.filter if row in self.listed else "", row

    def decide(self, decision):
        self.history.append(self.decisions | {self.cursor: decision})
        undecided = [row for row in self.listed if row not in self.decisions]
        self.cursor = min(undecided, key=lambda row: (row < self.cursor, row), default=self.cursor)

    def act(self, action):
        row = self.cursor
        if action not in self.offers(row):
            return
        if action in ("keep", "other"):
            self.decide(KEEP if action == "keep" else OTHERS[row])
        elif action == "withdraw":
            self.history.append({each: value for each, value in self.decisions.items() if each != row})
        elif action == "correct":
            if self.edited is not None and self.draft != (self.correction(self.edited) or TEXTS[self.edited]):
                self.go_to(self.edited)
            else:
                self.edited, self.draft = row, self.correction(row) or TEXTS[row]
        elif action == "cancel":
            self.edited = None
        elif self.draft in GOOD + READINGS:
            self.edited = None
            self.decide(self.draft)

    def shown(self):
        return [
            [
                TEXTS[row],
                "" if row == self.edited else self.correction(row),
                row in self.decisions,
                row == self.cursor,
                self.draft if row == self.edited else None,
            ]
            for row in self.listed
        ]


class Person:
    """Does each thing both to the page and to the model."""

    def __init__(self, page, seed):
        self.page, self.model, self.random = page, Model(), random.Random(seed)
        self.undone_rows = []  # for each step, the card that undoing it shows

    def step(self):
        moves = [self.press] * 4 + [self.click] * 3 + [self.type] * 3 + [self.undo] * 2
        self.random.choice([*moves, self.arrow, self.filter, self.bulk, self.reload])()

    def leave_boxes(self):
        self.page.evaluate("document.activeElement.blur()")

    def hold(self, key):
        for _ in range(self.random.choice([1, 3])):
            self.page.keyboard.down(key)
        self.page.keyboard.up(key)

    def act(self, action):
        row, steps = self.model.cursor, len(self.model.history)
        self.model.act(action)
        self.undone_rows += [row] * (len(self.model.history) - steps)

    def press(self):
        action = self.random.choice(["keep", "other", "correct", "correct", "cancel"])
        self.leave_boxes()
        is_off_screen = self.model.cursor < self.model.listed[-1] - 4 and self.random.random() < 0.5
        if is_off_screen:
            self.page.evaluate("scrollTo(0, document.body.scrollHeight)")
        else:
            self.page.evaluate("document.querySelector('.current').scrollIntoView({block: 'center'})")
        self.hold(KEYS[action])
        if not is_off_screen:
            self.act(action)

    def click(self):
        row = self.model.cursor = self.random.choice(self.model.listed)
        action = self.random.choice(self.model.offers(row))
        button = self.page.locator(f"article [name={action}]").nth(self.model.listed.index(row))
        button.click(click_count=self.random.choice([1, 2]))
        self.act(action)

    def type(self):
        if self.model.edited not in self.model.listed:
            return
        self.model.cursor, self.model.draft = self.model.edited, self.random.choice(GOOD * 2 + BAD)
        self.page.click("textarea")
        self.page.fill("textarea", self.model.draft)
        if self.random.random() < 0.7:
            self.hold("Enter")
            self.act("save")

    def undo(self):
        self.leave_boxes()
        self.page.keyboard.press(self.random.choice(["u", "Control+z"]))
        if self.undone_rows:
            self.model.history.pop()
            self.model.go_to(self.undone_rows.pop())

    def arrow(self):
        self.leave_boxes()
        key, row = self.random.choice(
            [("ArrowUp", self.model.cursor - 1), ("ArrowDown", self.model.cursor + 1)]
        )
        self.page.keyboard.press(key)
        self.model.cursor = row if row in self.model.listed else self.model.cursor

    def filter(self):
        self.model.filter = self.random.choice([each for each in FILTERS if each != self.model.filter])
        self.page.fill("#filter", self.model.filter)
        self.model.cursor = self.model.listed[0]

    def bulk(self):
        action, model = self.random.choice(["keep", "other"]), self.model
        if rows := [row for row in model.listed if action in model.offers(row)]:
            self.page.click(f"#{action}-all")
            model.history.append(
                model.decisions | {row: KEEP if action == "keep" else OTHERS[row] for row in rows}
            )
            self.undone_rows.append(rows[0])

    def reload(self):
        reload(self.page)
        model = self.model
        first = next((row for row in range(len(TEXTS)) if row not in model.decisions), 0)
        model.filter, model.cursor = "", first if model.edited is None else model.edited


@pytest.mark.parametrize("seed", range(4))
def test_what_is_shown_is_what_is_converted(page, show, tmp_path, seed):
    show(DUMP)
    person = Person(page, seed)
    model = person.model
    for step in range(1, STEPS + 1):
        person.step()
        assert page.evaluate(SHOWN) == model.shown(), f"step {step}"
        if step % (STEPS // 2) == 0:
            summary, last_fields = convert(DUMP, corrections=download(page, tmp_path))
            expected = [model.correction(row) or text for row, text in enumerate(TEXTS)]
            assert [field[4:] for field in last_fields] == expected
            assert summary.decisions_left == len(TEXTS) - len(model.decisions)
