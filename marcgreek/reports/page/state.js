// All that can change, and the named actions that alone change it. Nothing here touches the document.

const PAGE_SIZE = 50;
const KEEP = "";  // a decision is this, the text of a correction, or null for none

const state = {
  history: [],  // steps of {kind, indexes, text}: kind is keep, other, correct or withdraw
  decisions: new Map(),  // what the history comes to, by row index
  filter: "",
  undecidedOnly: false,
  listed: rows,  // what the filter last let through; a card stays when it is decided, so nothing jumps
  cursor: 0,  // a place in listed
  editor: null,  // {index, draft, problem}
  language: browserLanguage(),
  notice: null,  // {name, values}
  canStore: true,
};

// Questions

const currentRow = () => state.listed[state.cursor];
const pageStart = () => state.cursor - state.cursor % PAGE_SIZE;
const isEdited = row => state.editor?.index === row.index;

function decisionOf(row) {
  if (state.decisions.has(row.index)) return state.decisions.get(row.index);
  return hasEarlierDecision(row) ? unspell(row.correction) : null;
}

// A finding that came with a decision is one which that decision did not settle.
const isUnsettled = row =>
  hasEarlierDecision(row) && !["", "repair"].includes(row.level) && !state.decisions.has(row.index);
const isDecided = row => isCorrectedByText(row) || (decisionOf(row) !== null && !isUnsettled(row));
const isLeft = row => needsDecision(row) && !isDecided(row);
// A record that was set aside for a loss comes back when the loss is decided.
const staysRejected = row => row.level === "reject" && row.code !== "rejected-for-loss" && !isDecided(row);
const correctionOf = row => decisionOf(row) ?? unspell(row["corrected by text"]);
const startingDraft = row => spellOut(correctionOf(row)) || textOf(row);
const hasUnsavedDraft = () => state.editor !== null && state.editor.draft !== startingDraft(rows[state.editor.index]);

// The name of the words that say where a row stands.
function statusOf(row) {
  const decision = decisionOf(row);
  if (isUnsettled(row)) return "status-unsettled";
  if (decision !== null) return decision === KEEP ? "status-kept" : "status-corrected";
  if (isCorrectedByText(row)) return "status-corrected-by-text";
  return row.level ? "" : "status-withdrawn";
}

// A decision is withdrawn before it is replaced, so that a stray key cannot wipe out a correction.
const isOpen = row => !isEdited(row) && decisionOf(row) === null;
const OFFERS = {
  keep: row => isOpen(row) && isKeepable(row),
  other: row => isOpen(row) && !isCorrectedByText(row) && hasUsableReading(row),
  correct: row => !isEdited(row) && isCorrectable(row),
  withdraw: row => !isEdited(row) && decisionOf(row) !== null,
  save: isEdited,
  cancel: isEdited,
};
const bulkRows = kind => state.listed.filter(row => OFFERS[kind](row) && isLeft(row));

// Parts of actions

function applyStep({kind, indexes, text}) {
  const decide = {keep: () => KEEP, other: otherReadingOf, correct: () => text, withdraw: () => null}[kind];
  for (const index of indexes) state.decisions.set(index, decide(rows[index]));
}

function replay(history) {
  state.history = history;
  state.decisions = new Map();
  history.forEach(applyStep);
}

function addStep(kind, decided, text) {
  const step = {kind, indexes: decided.map(row => row.index), text};
  state.history = [...state.history, step];
  applyStep(step);
}

function decideCurrent(kind, text) {
  addStep(kind, [currentRow()], text);
  const next = state.listed.findIndex((row, place) => place > state.cursor && isLeft(row));
  const place = next < 0 ? state.listed.findIndex(isLeft) : next;
  if (place >= 0) state.cursor = place;
}

function relist() {
  const {language} = state, words = filterWords(state.filter);
  const matches = row => showsWords(language, row, words, say(language, statusOf(row)), spellOut(correctionOf(row)));
  state.listed = rows.filter(row => (!state.undecidedOnly || isLeft(row)) && (!words.length || matches(row)));
  state.cursor = 0;
}

// Lift the filter if it hides the row.
function goTo(row) {
  if (!state.listed.includes(row)) relist();
  if (!state.listed.includes(row)) Object.assign(state, {filter: "", undecidedOnly: false, listed: rows});
  state.cursor = state.listed.indexOf(row);
}

function notify(name, values = {}) {
  state.notice = {name, values};
}

// Actions. Those named in OFFERS are about the current card, and only called if it offers them.

const actions = {
  keep: () => decideCurrent("keep"),
  other: () => decideCurrent("other"),
  withdraw: () => addStep("withdraw", [currentRow()]),
  decideAll(kind) {
    const decided = bulkRows(kind);
    addStep(kind, decided);
    notify("decided-all", {n: decided.length});
  },
  undo() {
    const step = state.history.at(-1);
    if (!step) return notify("nothing-to-undo");
    replay(state.history.slice(0, -1));
    goTo(rows[step.indexes[0]]);
    notify("undone", {n: step.indexes.length});
  },

  correct() {
    if (hasUnsavedDraft()) {
      goTo(rows[state.editor.index]);
      return notify("finish-first");
    }
    state.editor = {index: currentRow().index, draft: startingDraft(currentRow()), problem: null};
  },
  type(draft) {
    state.editor = {...state.editor, draft, problem: null};
  },
  save() {
    const row = currentRow(), text = typedText(state.editor.draft);
    const isUnchanged = text === unspell(textOf(row));
    const problem = problemWith(text, row) ?? (isUnchanged && row.level === "reject" ? {name: "unchanged"} : null);
    state.editor = problem && {...state.editor, problem};
    if (problem) return;
    if (isUnchanged && isKeepable(row)) decideCurrent("keep");
    else decideCurrent("correct", text);
  },
  cancel() {
    state.editor = null;
  },

  moveTo(place) {
    state.cursor = Math.max(0, Math.min(place, state.listed.length - 1));
  },
  setFilter(filter, undecidedOnly = state.undecidedOnly) {
    Object.assign(state, {filter, undecidedOnly, notice: null});
    relist();
  },
  setLanguage(language) {
    const row = currentRow();
    state.language = language;
    if (!state.filter) return;
    relist();
    state.cursor = Math.max(0, state.listed.indexOf(row));
  },
  notify,
  dismissNotice() {
    state.notice = null;
  },

  restore({history, editor, language}) {
    replay(history);
    Object.assign(state, {editor, language: language ?? state.language});
    state.cursor = editor?.index ?? Math.max(0, rows.findIndex(isLeft));
  },
  adoptHistory: replay,
  loseStorage() {
    state.canStore = false;
  },
};
