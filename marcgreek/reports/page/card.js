// One card, drawn from the state. Record text reaches it only as text, never as markup.

const LONGEST_QUOTE = 28;
const INDICATORS = /^(..)/;

function fillWords(root) {
  for (const element of root.querySelectorAll("[data-word]")) {
    element.textContent = say(state.language, element.dataset.word, {n: Number(element.dataset.n)});
  }
}

const wordsIn = text => text.split(/\s+/).filter(Boolean);

// A word is not marked inside longer words, and a letter is not parted from its accents.
function markPattern(concerns, text) {
  if (!concerns.length) return null;
  const words = new Set(wordsIn(text));
  const patterns = concerns.sort((a, b) => b.length - a.length).map(concern => {
    const literal = concern.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
    if (words.has(concern) && /[\p{L}\p{N}]/u.test(concern)) return `(?<!\\S)${literal}(?!\\S)`;
    return `${/^\p{M}/u.test(concern) ? "\\P{M}?\\p{M}*" : ""}${literal}\\p{M}*`;
  });
  return new RegExp(`(${patterns.join("|")})`, "u");
}

function writeMarked(element, text, pattern) {
  const pieces = pattern ? text.split(pattern) : [text];
  pieces.forEach((piece, place) => {
    (place % 2 ? element.appendChild(document.createElement("mark")) : element).append(piece);
  });
}

function quote(text) {
  const characters = [...text];
  return characters.length > LONGEST_QUOTE ? `${characters.slice(0, LONGEST_QUOTE).join("").trimEnd()}…` : text;
}

// A card is drawn again only when this changes, so a selection or an open fold outlives other actions.
const cardVersion = row => JSON.stringify([row.index, state.language, statusOf(row), decisionOf(row), isEdited(row)]);

function drawCard(row) {
  const card = byId("card").content.firstElementChild.cloneNode(true);
  const part = selector => card.querySelector(selector);
  const {language} = state, text = textOf(row), other = row["other reading"];
  const correction = isEdited(row) ? "" : spellOut(correctionOf(row));
  const isLimited = needsDecision(row) && !isCorrectable(row);
  const contents = {
    ".level": levelOf(language, row),
    ".field": fieldOf(row),
    "cite": row.title,
    ".where": placeOf(language, row),
    ".sentence": sentenceOf(language, row),
    ".correction": correction,
    ".limit": isLimited ? say(language, "cannot-correct") : "",
    ".state": say(language, statusOf(row)),
    "[name=keep]": say(language, text.includes("\ufffd") ? "keep-lost" : "keep"),
    "[name=other]": say(language, "use", {text: quote(other)}),
    "[name=correct]": say(language, correction ? "correct-again" : "correct"),
    ".code": row.code,
    ".message": row.message,
    ".source": row.source,
  };
  fillWords(card);
  for (const [selector, content] of Object.entries(contents)) part(selector).textContent = content;
  const ownWords = new Set(wordsIn(text));
  const newWords = [...new Set(wordsIn(other))].filter(word => !ownWords.has(word));
  const concerns = row.concerns.split("\n").filter(Boolean);
  writeMarked(part(".text"), text, codesOf(row).includes("bad-indicator") ? INDICATORS : markPattern(concerns, text));
  writeMarked(part(".other"), other, markPattern(newWords, other));

  for (const line of card.querySelectorAll("dd")) line.parentNode.hidden = !line.textContent;
  for (const label of [".field", ".state"]) part(label).hidden = !contents[label];
  for (const [name, isOffered] of Object.entries(OFFERS)) part(`[name=${name}]`).hidden = !isOffered(row);
  if (!isEdited(row)) part(".editor").remove();
  part("details").hidden = !row.level;
  // The script's reason is only in the message.
  part("details").open = codesOf(row).includes("rejected-by-script");
  card.classList.add(row.level || "earlier");
  card.classList.toggle("decided", isDecided(row));
  card.classList.toggle("replaced", Boolean(correction));
  card.dataset.version = cardVersion(row);
  return card;
}
