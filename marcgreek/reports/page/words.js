// The table of words, put into a language.

const LANGUAGES = Object.keys(settings.words.languages);
const numberFormats = Object.fromEntries(LANGUAGES.map(language => [language, new Intl.NumberFormat(language)]));

const browserLanguage = () =>
  navigator.languages.map(tag => tag.split("-")[0].toLowerCase()).find(tag => LANGUAGES.includes(tag)) ?? "en";

function lookUp(language, section, name) {
  const entry = settings.words[section]?.[name];
  return entry?.[language] ?? entry?.en;
}

// An entry may be a pair: the words for one, and for any other number n.
function say(language, name, values = {}, section = "page") {
  const entry = lookUp(language, section, name) ?? name;
  const pattern = Array.isArray(entry) ? entry.at(values.n === 1 ? 0 : -1) : entry;
  return pattern.replace(/\{(\w+)\}/g, (whole, key) =>
    typeof values[key] === "number" ? numberFormats[language].format(values[key]) : values[key] ?? whole);
}

const levelOf = (language, row) => say(language, row.level || "earlier", {}, "levels");

function sentenceOf(language, row) {
  if (!row.level) return say(language, row.key ? "earlier-unseen" : "earlier-by-text");
  const sentences = codesOf(row).map(code => lookUp(language, "findings", code) ?? row.message);
  return [...new Set(sentences)].join(" ");
}

function placeOf(language, row) {
  const count = Number(row.count);
  return [
    count > 1 && say(language, "times", {n: count}),
    row.id && `001: ${row.id}`,
    row.record && say(language, count > 1 ? "first-in-record" : "in-record", {record: row.record}),
    settings.namesFiles && row.file,
  ].filter(Boolean).join(" · ");
}
