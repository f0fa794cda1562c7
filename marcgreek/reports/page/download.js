// The decisions as a corrections file, which is a stored format.

// An earlier decision from a workbook may be one that convert refuses in CSV, such as 12-Jan.
function correctionCell(text, row) {
  const cell = toCell(text);
  const needsSpelling = /^[^<]/.test(cell) && (!cell.trim() || stopsConvert(cell, row));
  return needsSpelling ? spelt(cell) + cell.slice(1) : cell;
}

function decisionsFile() {
  const decided = rows.filter(row => decisionOf(row) !== null);
  const columns = [...settings.contextColumns, "correction", "accept", "key"];
  if (decided.some(row => row.was)) columns.push("was");
  const lines = decided.map(row => {
    const decision = decisionOf(row);
    const own = {correction: correctionCell(decision, row), accept: decision === KEEP ? "x" : ""};
    return columns.map(name => toCsv(own[name] ?? row[name]));
  });
  // Without the byte-order mark, Excel reads UTF-8 as the local code page.
  return {count: lines.length, text: "\ufeff" + [columns, ...lines].map(line => line.join(",") + "\r\n").join("")};
}

function saveAs(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], {type: "text/csv"}));
  link.download = name;
  link.click();
}
