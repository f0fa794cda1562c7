// The whole page drawn from the state, and the current card brought into view.

const MOST_REJECTS_NAMED = 5;
const SCROLL_MARGIN = 8;
const phrase = (name, values) => say(state.language, name, values);
const currentCard = () => byId("list").children[state.cursor - pageStart()];
const editorBox = () => byId("list").querySelector("textarea");
let drawnLanguage = null;

function render() {
  if (drawnLanguage !== state.language) drawFrame();
  drawnLanguage = state.language;
  const left = rows.filter(isLeft).length;
  drawBar(left);
  drawList();
  drawEditor();
  drawMessages(left);
}

// A screen reader repeats a message each time that it is written.
function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function drawFrame() {
  document.documentElement.lang = state.language;
  document.querySelector("main").hidden = !rows.length;
  fillWords(document);
  for (const element of document.querySelectorAll("[data-finding]")) {
    write(element, lookUp(state.language, "findings", element.dataset.finding) ?? element.textContent);
  }
  byId("totals").textContent = phrase("totals", settings.totals);
  byId("full").hidden = !settings.isFull;
  byId("filter").placeholder = byId("filter").ariaLabel = phrase("filter");
  const buttons = byId("languages").children;
  LANGUAGES.forEach((language, place) => {
    const button = buttons[place] ?? byId("languages").appendChild(document.createElement("button"));
    Object.assign(button, {name: "language", lang: language, textContent: settings.words.languages[language]});
    button.ariaPressed = language === state.language;
  });
}

function drawBar(left) {
  const total = rows.filter(needsDecision).length || 1;
  write(byId("left"), phrase("left", {n: left}));
  Object.assign(byId("progress"), {max: total, value: total - left});
  byId("undo").disabled = !state.history.length;
  if (byId("filter").value !== state.filter) byId("filter").value = state.filter;
  byId("undecided").checked = state.undecidedOnly;
  for (const kind of ["keep", "other"]) {
    const n = bulkRows(kind).length;
    Object.assign(byId(`${kind}-all`), {textContent: phrase(`${kind}-all`, {n}), disabled: !n});
  }
}

function drawList() {
  const list = byId("list"), start = pageStart(), page = state.listed.slice(start, start + PAGE_SIZE);
  while (list.children.length > page.length) list.lastChild.remove();
  page.forEach((row, place) => {
    const drawn = list.children[place];
    if (!drawn) list.append(drawCard(row));
    else if (drawn.dataset.version !== cardVersion(row)) drawn.replaceWith(drawCard(row));
    list.children[place].classList.toggle("current", row === currentRow());
  });
  const last = start + page.length, n = state.listed.length;
  byId("range").textContent = n ? phrase("range", {first: start + 1, last, n}) : phrase("no-match");
  byId("previous").disabled = start === 0;
  byId("next").disabled = last === n;
  byId("previous").hidden = byId("next").hidden = n <= PAGE_SIZE;
}

function drawEditor() {
  const box = editorBox();
  if (!box) return;
  const {draft, problem} = state.editor;
  if (box.value !== draft) box.value = draft;
  box.ariaInvalid = Boolean(problem);
  write(byId("list").querySelector(".problem"), problem ? say(state.language, problem.name, problem, "problems") : "");
}

function drawMessages(left) {
  const {notice, canStore} = state;
  const notices = [notice && phrase(notice.name, notice.values), !canStore && phrase("no-storage")];
  write(byId("notice"), notices.filter(Boolean).join(" "));
  const rejects = left ? [] : rows.filter(staysRejected);
  write(byId("outcome"), left ? "" : outcome(rejects));
  byId("outcome").classList.toggle("warning", rejects.length > 0 || settings.isFull);
}

function outcome(rejects) {
  if (!rejects.length) return phrase(settings.isFull ? "all-decided-here" : "all-decided");
  const names = rejects.slice(0, MOST_REJECTS_NAMED).map(row => {
    const place = placeOf(state.language, row);
    return row.title ? `${quote(row.title)} (${place})` : place;
  });
  if (rejects.length > MOST_REJECTS_NAMED) names.push("…");
  const n = rejects.reduce((sum, row) => sum + Number(row.count), 0);
  return phrase("rejects-remain", {n, records: names.join(" | ")});
}

// The part of the window that neither the bar nor a message covers.
function freeRoom() {
  const top = Math.max(0, byId("bar").getBoundingClientRect().bottom);
  const bottom = Math.min(innerHeight, byId("messages").getBoundingClientRect().top);
  return {top, bottom, height: bottom - top};
}

// What a person must see of the current card to decide it.
function essentialPart() {
  const card = currentCard(), texts = card.querySelector(".texts");
  return card.querySelector(".editor") ?? (texts.offsetHeight ? texts : card);
}

function isCurrentOnScreen() {
  const room = freeRoom(), {top, bottom, height} = essentialPart().getBoundingClientRect();
  return Math.min(bottom, room.bottom) - Math.max(top, room.top) >= Math.min(height, room.height / 2) - 1;
}

// Of what is too tall, the top is shown. Twice, since the bar and the messages move until they stick.
function scrollIntoRoom(element) {
  for (let turn = 0; turn < 2; turn++) {
    const room = freeRoom(), {top, bottom} = element.getBoundingClientRect();
    scrollBy(0, Math.min(top - room.top - SCROLL_MARGIN, Math.max(0, bottom - room.bottom + SCROLL_MARGIN)));
  }
}

function revealCurrent() {
  const card = currentCard();
  if (!card) return;
  (card.querySelector("textarea") ?? card).focus({preventScroll: true});
  scrollIntoRoom(card);
  scrollIntoRoom(essentialPart());
}

// So that typing replaces what is wrong.
function selectInEditor() {
  const box = currentCard().querySelector("textarea");
  if (!box) return;
  const wrong = state.editor.problem?.found || "\ufffd", start = box.value.indexOf(wrong);
  if (start >= 0) box.setSelectionRange(start, start + wrong.length);
}
