// Whether a card shows the words of a filter, whatever their accents and case.

// "260 $b" becomes one word, so that it cannot match record 260 with some other $b.
const fold = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replaceAll("ς", "σ")
  .replace(/(?<=\b\d{3}) +\$/g, "$");

// Many rows have the same sentence or state, so each is folded once.
const foldedPhrases = new Map();
function foldPhrase(phrase) {
  if (!foldedPhrases.has(phrase)) foldedPhrases.set(phrase, fold(phrase));
  return foldedPhrases.get(phrase);
}

function foldedParts(language, row) {
  if (row.folded?.language !== language) {
    const own = [fieldOf(row), row.title, placeOf(language, row), textOf(row), row["other reading"]];
    const phrases = [levelOf(language, row), sentenceOf(language, row)];
    row.folded = {language, parts: [fold(own.join("\n")), ...phrases.map(foldPhrase)]};
  }
  return row.folded.parts;
}

const filterWords = filter => fold(filter).split(/\s+/).filter(Boolean);

// A code is behind the card's fold, so only the whole of one matches.
function showsWords(language, row, words, status, correction) {
  const parts = [...foldedParts(language, row), foldPhrase(status), correction && fold(correction)];
  return words.every(word => parts.some(part => part.includes(word)) || codesOf(row).includes(word));
}
