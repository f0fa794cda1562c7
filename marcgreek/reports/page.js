"use strict";
// Record text reaches the page only as textContent or as a text node, never as markup.
const PAGE_SIZE = 50;
const ACCEPT = "";  // a decision is this, a correction, or null for none
const byId = id => document.getElementById(id);
const settings = JSON.parse(byId("settings").textContent);
const groups = JSON.parse(byId("groups").textContent).map((cells, index) => {
  const group = {index};
  settings.columns.forEach((name, column) => { group[name] = cells[column]; });
  return group;
});
const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
const notify = text => { byId("notice").textContent = text; };

// Decisions

const STORAGE = `marcgreek-${settings.identity}`;
let changes = {};  // made on this page, by index
let shown = groups;
let position = 0;  // in shown

const earlier = group => group.correction || (group.accept ? ACCEPT : null);
const decisionOf = group => group.index in changes ? changes[group.index] : earlier(group);
const canAccept = group => group.level !== "reject";
const canCorrect = group => "sf".includes(group.key[2]) && !group.text.endsWith("<cut here>");
// A doubt or loss that came with a decision is one which that decision did not settle.
const isLeft = group => group.level === "doubt" || group.level === "loss"
  ? (changes[group.index] ?? null) === null
  : group.level === "repair" && decisionOf(group) === null;
const isDecided = group => decisionOf(group) !== null && !isLeft(group);
// A decision is undone before it is replaced, so that a stray key cannot wipe out a correction.
const APPLIES = {
  accept: group => canAccept(group) && !isDecided(group),
  correct: canCorrect,
  other: group => canCorrect(group) && !isDecided(group) && /^[^\ufffd]+$/.test(group["other reading"]),
  undo: group => decisionOf(group) !== null,
};

function load() {
  try {
    changes = JSON.parse(localStorage.getItem(STORAGE)) ?? {};
  } catch {
    warnOfNoStorage();
  }
}

function save() {
  try {
    localStorage.setItem(STORAGE, JSON.stringify(changes));
  } catch {
    warnOfNoStorage();
  }
  showProgress();
}

function warnOfNoStorage() {
  notify("This browser cannot keep your work. Download your decisions before you close or reload the page.");
}

function decide(group, decision) {
  changes[group.index] = decision;
  save();
}

function download() {
  const guarded = cell => `"${cell.replace(new RegExp(settings.patterns.formula, "g"), "'").replaceAll('"', '""')}"`;
  const spellDigit = (_, before, digit) => `${before}<U+003${digit}>`;
  const rows = groups.filter(group => decisionOf(group) !== null).map(group => {
    const correction = decisionOf(group).replace(new RegExp(settings.patterns.number), spellDigit);
    const cells = {...group, correction, accept: correction ? "" : "x"};
    return settings.downloadColumns.map(name => guarded(cells[name]));
  });
  const text = [settings.downloadColumns, ...rows].map(row => row.join(",") + "\r\n").join("");
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(["\ufeff", text], {type: "text/csv"}));
  link.download = "decisions.csv";
  link.click();
  notify(`Downloaded ${counted(rows.length, "decision")}. Convert again with --corrections decisions.csv.`);
}

// Drawing

// A lost character, an accent on its own or on a letter that cannot take it, and a code typed for a letter.
const DOUBTFUL = /\ufffd|[`´¨΄ͺ\u1fbd-\u1fc0\u1fef\u1ffe^~¯˘˙˚˝ˇ¸˛]|\p{Script=Greek}\p{M}+|&#?\w{1,12};|\{[^{}]{1,20}\}/gu;
const WORDS = /([^\s$]+)/;

// Those too that the finding itself names.
function doubtfulIn(group) {
  const named = group.code.includes("unencodable") ? [...group.message.matchAll(/U\+([0-9A-F]{4,5})\b/g)] : [];
  const patterns = [DOUBTFUL.source, ...named.map(match => `\\u{${match[1]}}`)];
  if (group.code.includes("bad-indicator")) patterns.push("^(?:#.|.#)$");
  return new RegExp(patterns.join("|"), "gu");
}

// Mark what is doubtful in itself, and where a word differs from the other reading.
function highlight(element, text, other, doubtful = DOUBTFUL) {
  const words = text.normalize("NFC").split(WORDS), others = other.normalize("NFC").split(WORDS);
  const otherWords = new Set(others);
  const mark = part => element.appendChild(document.createElement("mark")).append(part);
  words.forEach((word, index) => {
    let done = 0;
    if (other && index % 2 && !otherWords.has(word)) {
      const rival = words.length === others.length ? others[index] : "";
      let end = word.length;
      while (done < end - 1 && word[done] === rival[done]) done++;
      while (end > done + 1 && word[end - 1] === rival[end - 1 + rival.length - word.length]) end--;
      if (/[\p{M}\ud800-\udfff]/.test(word)) [done, end] = [0, word.length];
      element.append(word.slice(0, done));
      mark(word.slice(done, end));
      done = end;
    } else {
      for (const match of word.matchAll(doubtful)) {
        element.append(word.slice(done, match.index));
        mark(match[0]);
        done = match.index + match[0].length;
      }
    }
    element.append(word.slice(done));
  });
}

function card(group, place) {
  const article = byId("card").content.firstElementChild.cloneNode(true);
  const part = selector => article.querySelector(selector);
  const other = group["other reading"], count = Number(group.count);
  article.dataset.place = place;
  article.classList.add(group.level || "unused");
  part(".level").textContent = group.level ? `${group.level}: ${group.code}` : "earlier decision";
  part(".field").textContent = group.tag + (group.subfield && ` $${group.subfield}`);
  part("cite").textContent = group.title;
  part(".where").textContent = [
    count > 1 && counted(count, "time"),
    group.id && `001 ${group.id}`,
    group.record && `${count > 1 ? "first in " : ""}record ${group.record}`,
  ].filter(Boolean).join(" · ");
  part(".where").title = group.file;
  part(".message").textContent = group.message;
  highlight(part(".text"), group.text, other, doubtfulIn(group));
  highlight(part(".other"), other, group.text);
  part(".source").textContent = group.source;
  for (const line of [".text", ".other", ".source"]) part(line).parentNode.hidden = !part(line).textContent;
  showDecision(article, group);
  return article;
}

function showDecision(article, group) {
  const part = selector => article.querySelector(selector);
  const decision = decisionOf(group);
  article.classList.remove("editing");
  article.classList.toggle("decided", isDecided(group));
  part(".state").textContent = isDecided(group) ? (decision ? "✓ Corrected" : "✓ Accepted") : "";
  part(".correction").textContent = decision;
  part(".correction").parentNode.hidden = !decision;
  for (const [name, applies] of Object.entries(APPLIES)) part(`[name=${name}]`).hidden = !applies(group);
}

function showProgress() {
  const left = groups.filter(isLeft).length;
  const total = groups.filter(group => group.level && canAccept(group)).length;
  const acceptable = shown.filter(isLeft).length;
  byId("left").value = `${counted(left, "decision")} left`;
  Object.assign(byId("progress"), {max: total || 1, value: (total || 1) - left});
  byId("accept-all").textContent = `Accept the ${acceptable.toLocaleString("en")} undecided in this list`;
  byId("accept-all").hidden = !acceptable;
}

const pageStart = () => position - position % PAGE_SIZE;
const currentCard = () => byId("list").children[position % PAGE_SIZE];

function showPage() {
  const start = pageStart(), page = shown.slice(start, start + PAGE_SIZE), end = start + page.length;
  byId("list").replaceChildren(...page.map((group, index) => card(group, start + index)));
  byId("range").textContent = end ? `${start + 1} to ${end} of ${counted(shown.length, "group")}` : "Nothing matches.";
  byId("previous").disabled = start === 0;
  byId("next").disabled = end === shown.length;
  currentCard()?.classList.add("current");
  showProgress();
}

function moveTo(place, {focus = true} = {}) {
  const start = pageStart();
  currentCard()?.classList.remove("current");
  position = Math.max(0, Math.min(place, shown.length - 1));
  if (pageStart() !== start) showPage();
  currentCard()?.classList.add("current");
  if (focus) {
    currentCard()?.focus({preventScroll: true});
    currentCard()?.scrollIntoView({block: "nearest"});
  }
}

const fold = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replaceAll("ς", "σ");

function filter() {
  const words = fold(byId("filter").value).split(/\s+/).filter(Boolean);
  const searched = group => group.folded ??= fold(
    [group.level, group.code, group.id, `${group.tag}$${group.subfield}`, group.title, group.text, group.file].join(" "));
  const onlyLeft = byId("undecided").checked;
  shown = groups.filter(group => (!onlyLeft || isLeft(group)) && words.every(word => searched(group).includes(word)));
  position = 0;
  showPage();
}

// Acting

let beforeEditing;  // the change that Escape puts back

function settle(decision) {
  decide(shown[position], decision);
  showDecision(currentCard(), shown[position]);
  const next = shown.findIndex((group, place) => place > position && isLeft(group));
  const first = next < 0 ? shown.findIndex(isLeft) : next;
  moveTo(first < 0 ? position : first);
  if (!groups.some(isLeft)) notify("All is decided. Download the decisions, and convert again with --corrections.");
}

const actions = {
  accept: () => settle(ACCEPT),
  other: group => settle(group["other reading"]),
  correct(group) {
    const editor = currentCard().querySelector("textarea");
    beforeEditing = changes[group.index];
    currentCard().classList.add("editing");
    editor.value = decisionOf(group) || group.text;
    editor.focus();
    const lost = editor.value.indexOf("\ufffd");
    if (lost >= 0) editor.setSelectionRange(lost, lost + 1);
  },
  undo(group) {
    decide(group, null);
    showDecision(currentCard(), group);
    moveTo(position);
    notify("");
  },
  save(group) {
    const editor = currentCard().querySelector("textarea");
    // Leaving the text as it is accepts it.
    if (typed(editor).trim()) settle(correctionIn(editor, group) ?? (canAccept(group) ? ACCEPT : null));
  },
};

function act(name) {
  if (APPLIES[name]?.(shown[position]) ?? true) actions[name](shown[position]);
}

// A pasted line break or tab becomes a space, since a correction may hold no control.
const typed = editor => editor.value.replace(/[\t-\r]+/g, " ").replace(new RegExp(settings.patterns.control, "gu"), "");
const correctionIn = (editor, group) => typed(editor).trim() && typed(editor) !== group.text ? typed(editor) : null;

function onEditorKey(event) {
  const {index} = shown[position];
  if (event.key === "Enter" && !event.isComposing) {
    event.preventDefault();
    act("save");
  } else if (event.key === "Escape") {
    if (beforeEditing === undefined) delete changes[index];
    else changes[index] = beforeEditing;
    save();
    moveTo(position);
  }
}

// By the key's place, not its letter, so that they work with the keyboard in Greek.
const KEYS = {
  ArrowDown: () => moveTo(position + 1),
  ArrowUp: () => moveTo(position - 1),
  KeyA: () => act("accept"),
  KeyC: () => act("correct"),
  Enter: () => act("correct"),
  KeyO: () => act("other"),
  KeyU: () => act("undo"),
  KeyF: () => byId("filter").focus(),
  KeyD: download,
};

document.addEventListener("keydown", event => {
  const {target} = event;
  if (event.ctrlKey || event.metaKey || event.altKey || !shown.length) return;
  if (target.matches("textarea")) return onEditorKey(event);
  const code = /^[a-z]$/i.test(event.key) ? `Key${event.key.toUpperCase()}` : event.code;
  if (target === byId("filter")) {
    if (["Enter", "Escape", "ArrowDown"].includes(event.key)) moveTo(position);
  } else if (code in KEYS && !(code === "Enter" && target.matches("button, summary"))) {
    event.preventDefault();
    // A key held down must not accept what nobody has read.
    if (!event.repeat || code.startsWith("Arrow")) KEYS[code]();
  }
});

const placeOf = event => Number(event.target.closest("article")?.dataset.place ?? position);
const list = byId("list");
list.addEventListener("focusin", event => moveTo(placeOf(event), {focus: false}));
list.addEventListener("click", event => {
  moveTo(placeOf(event), {focus: false});
  if (event.target.name) act(event.target.name);
});
// The editor closes when it loses the focus, and would take its button with it.
list.addEventListener("mousedown", event => event.target.name === "save" && event.preventDefault());
// Each keystroke is kept, so a reload in mid-word loses nothing.
list.addEventListener("input", event => decide(shown[position], correctionIn(event.target, shown[position])));
list.addEventListener("focusout", event => {
  // Going to another window, to look something up, leaves the editor open.
  if (event.target.matches("textarea") && document.activeElement !== event.target) {
    showDecision(event.target.closest("article"), shown[placeOf(event)]);
  }
});
byId("filter").addEventListener("input", filter);
byId("undecided").addEventListener("change", filter);
byId("previous").addEventListener("click", () => moveTo(pageStart() - PAGE_SIZE));
byId("next").addEventListener("click", () => moveTo(pageStart() + PAGE_SIZE));
byId("download").addEventListener("click", download);
byId("accept-all").addEventListener("click", () => {
  const undecided = shown.filter(isLeft);
  if (!confirm(`Accept ${counted(undecided.length, "text")} as converted, on every page of this list?`)) return;
  for (const group of undecided) changes[group.index] = ACCEPT;
  save();
  showPage();
});
// The same page may be open twice.
addEventListener("storage", event => {
  if (event.key !== STORAGE) return;
  load();
  showPage();
});

load();
document.querySelector("main").hidden = !groups.length;
showPage();
moveTo(groups.findIndex(isLeft), {focus: Object.keys(changes).length > 0});
