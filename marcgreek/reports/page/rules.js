// What a correction may not be, by the table in review/correction_rules.py.

const RULES = settings.rules.map(rule => ({...rule, pattern: new RegExp(rule.pattern, "u")}));

function brokenRule(correction, row, rules = RULES) {
  const old = unspell(textOf(row));
  for (const {name, pattern, shortens} of rules) {
    if (shortens && !(old.startsWith(shortens) && correction.length < old.length)) continue;
    const match = pattern.exec(correction);
    if (match) return {name, found: spellOut(match[0])};
  }
  return null;
}

const problemWith = (text, row) => brokenRule(text, row) ?? brokenRule(toCell(text), row);
const stopsConvert = (cell, row) => brokenRule(cell, row, RULES.filter(rule => rule.stopsConvert)) !== null;

// A pasted cell or paragraph brings line breaks and tabs that nobody meant.
const typedText = draft => unspell(draft.replace(/^[\t-\r]+|[\t-\r]+$/g, "").replace(/[\t-\r]+/g, " "));

const otherReadingOf = row => unspell(row["other reading"]);
// Remembered, since the bulk action counts these at every step.
const hasUsableReading = row => row.hasUsableReading ??=
  Boolean(row["other reading"]) && isCorrectable(row) && !problemWith(otherReadingOf(row), row);
