// Keys and clicks turned into actions.

function dispatch(action, ...values) {
  const before = {...state};
  actions[action](...values);
  if (!storeChanges(before)) actions.loseStorage();
  render();
}

// Only here does a notice go: the page must not shift between the press of a button and its release.
function dispatchAndReveal(action, ...values) {
  actions.dismissNotice();
  dispatch(action, ...values);
  revealCurrent();
}

function actOnCard(action) {
  if (!OFFERS[action](currentRow())) return;
  dispatchAndReveal(action);
  if (action === "correct" || action === "save") selectInEditor();
}

function pressOnCard(action) {
  if (!currentRow()) return;
  if (!isCurrentOnScreen()) dispatchAndReveal("notify", "off-screen");
  else if (action === "correct" && isEdited(currentRow())) revealCurrent();
  else actOnCard(action);
}

function decideAll(kind) {
  if (confirm(phrase(`confirm-${kind}-all`, {n: bulkRows(kind).length}))) dispatchAndReveal("decideAll", kind);
}

function download() {
  const {count, text} = decisionsFile();
  saveAs("decisions.csv", text);
  dispatch("notify", hasUnsavedDraft() ? "downloaded-without-draft" : "downloaded", {n: count});
}

const undo = () => dispatchAndReveal("undo");
const moveTo = place => dispatchAndReveal("moveTo", place);
const placeOfCard = card => pageStart() + [...byId("list").children].indexOf(card);

// Keys

const EDITOR_KEYS = {Enter: () => pressOnCard("save"), Escape: () => pressOnCard("cancel")};
const FILTER_KEYS = {Enter: revealCurrent, ArrowDown: revealCurrent, Escape: () => dispatchAndReveal("setFilter", "")};
const PAGE_KEYS = {
  ArrowDown: () => moveTo(state.cursor + 1),
  ArrowUp: () => moveTo(state.cursor - 1),
  A: () => pressOnCard("keep"),
  O: () => pressOnCard("other"),
  C: () => pressOnCard("correct"),
  Enter: () => pressOnCard("correct"),
  Escape: () => pressOnCard("cancel"),
  U: undo,
  "Control+Z": undo,
  F: () => byId("filter").focus(),
  D: download,
};

// With the keyboard in Greek, a letter is known by its key's place.
function keyName({key, code, ctrlKey, metaKey, shiftKey}) {
  const name = /^[a-z]$/i.test(key) ? key.toUpperCase() : /^Key(.)$/.exec(code)?.[1] ?? key;
  return ctrlKey || metaKey ? `Control+${shiftKey ? "Shift+" : ""}${name}` : name;
}

function commandFor(event) {
  const {target} = event, name = keyName(event);
  if (event.altKey || event.isComposing || !rows.length) return undefined;
  if (target.matches("textarea")) return EDITOR_KEYS[name];
  if (target === byId("filter")) return FILTER_KEYS[name];
  return name === "Enter" && target.matches("button, summary") ? undefined : PAGE_KEYS[name];
}

// Held down, it must neither decide what nobody has read nor type itself into the box that it opened.
let commandKey = null;

document.addEventListener("keydown", event => {
  const command = commandFor(event);
  if (event.repeat && !event.key.startsWith("Arrow")) {
    if (command || event.code === commandKey || event.key === "Enter") event.preventDefault();
    return;
  }
  commandKey = command ? event.code : null;
  if (!command) return;
  event.preventDefault();
  command();
});

// Clicks

const BUTTONS = {
  undo,
  download,
  keepAll: () => decideAll("keep"),
  otherAll: () => decideAll("other"),
  previous: () => moveTo(pageStart() - PAGE_SIZE),
  next: () => moveTo(pageStart() + PAGE_SIZE),
  language: button => dispatch("setLanguage", button.lang),
};

// The second click of a double-click lands on whatever the first has moved under the pointer.
let wasButtonClicked = false;
const isSecondClick = event => event.detail > 1 && wasButtonClicked;

document.addEventListener("mousedown", event => {
  if (isSecondClick(event)) event.preventDefault();
});

document.addEventListener("click", event => {
  if (isSecondClick(event)) return event.preventDefault();
  const button = event.target.closest("button"), card = button?.closest("article");
  wasButtonClicked = Boolean(button);
  if (card) {
    dispatch("moveTo", placeOfCard(card));
    // The space bar presses a button too, wherever it has been scrolled to.
    (event.detail ? actOnCard : pressOnCard)(button.name);
  } else if (button) {
    BUTTONS[button.name](button);
  }
});

byId("list").addEventListener("focusin", event => {
  const card = event.target.closest("article");
  if (card !== currentCard()) dispatch("moveTo", placeOfCard(card));
});
byId("list").addEventListener("input", event => {
  dispatch("type", event.target.value);
  if (!isCurrentOnScreen()) revealCurrent();  // or Enter would only scroll
});

function setFilter() {
  dispatch("setFilter", byId("filter").value, byId("undecided").checked);
  scrollBy(0, Math.min(0, byId("list").getBoundingClientRect().top - freeRoom().top - SCROLL_MARGIN));
}
byId("filter").addEventListener("input", setFilter);
byId("undecided").addEventListener("change", setFilter);

// The same report may be open twice.
addEventListener("storage", event => {
  if (event.key !== STORAGE_KEYS.history) return;
  actions.adoptHistory(storedHistory());
  render();
});

history.scrollRestoration = "manual";
actions.restore(storedWork());
render();
if (state.history.length || state.editor) revealCurrent();
