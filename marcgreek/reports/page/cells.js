// Text as a person sees it and as a CSV cell holds it: the page's side of review/cells.py.

const SPELLING = /<U\+([0-9A-Fa-f]{4})>/g;
const INVISIBLE = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/gu;
const FORMULA_START = new RegExp(settings.cells.formulaStart, "g");
const NUMBER_START = new RegExp(settings.cells.numberStart);
// Where a spreadsheet, or convert, could take it for the guard of a formula and drop it.
const LEADING_APOSTROPHE = /^'|(?<=;)'/g;

const spelt = character => `<U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}>`;
const unspell = typed => typed.replace(SPELLING, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
const spellOut = text => text.replace(SPELLING, whole => spelt("<") + whole.slice(1)).replace(INVISIBLE, spelt);

const toCell = text =>
  spellOut(text).replace(LEADING_APOSTROPHE, spelt).replace(NUMBER_START, (_, before, digit) => before + spelt(digit));

// JavaScript alone takes U+FEFF for a space, so a guard before it would not be undone.
const toCsv = cell => `"${cell.replaceAll("\ufeff", spelt).replace(FORMULA_START, "'").replaceAll('"', '""')}"`;
