// What the run found. None of it changes while the page is open.

const byId = id => document.getElementById(id);
const settings = JSON.parse(byId("settings").textContent);
const rows = JSON.parse(byId("rows").textContent).map((cells, index) => {
  const row = {index};
  settings.columns.forEach((name, column) => { row[name] = cells[column]; });
  return row;
});

const codesOf = row => row.code ? row.code.split(", ") : [];
const textOf = row => row.was || row.text;
const fieldOf = row => [row.tag, row.subfield && `$${row.subfield}`].filter(Boolean).join(" ");
const hasEarlierDecision = row => Boolean(row.correction || row.accept);
const isCorrectedByText = row => row.level === "repair" && !hasEarlierDecision(row);
const needsDecision = row => Boolean(row.level) && row.level !== "reject" && !isCorrectedByText(row);
const isKeepable = row => row.key ? row.level !== "reject" && !isCorrectedByText(row) : false;
// The letter after a key's version says whether it stands for one subfield or control field.
const isCorrectable = row => (!row.key || "sf".includes(row.key[2])) && !textOf(row).endsWith(settings.cells.cut);
