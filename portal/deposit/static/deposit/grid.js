// The table as a spreadsheet: Enter and the arrows move between rows, and a block can be pasted.

const isCell = (element) => element.matches?.(".sheet input:not([type=checkbox])");

function below(input, rows) {
  const cell = input.closest("td, th");
  return cell.closest("tbody").rows[cell.parentElement.sectionRowIndex + rows]?.cells[cell.cellIndex].querySelector("input");
}

document.addEventListener("keydown", (event) => {
  const rows = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!rows || !isCell(event.target)) return;
  event.preventDefault();
  const next = below(event.target, rows);
  next?.focus();
  next?.select();
});

document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text").replace(/\r?\n$/, "");
  if (!isCell(event.target) || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  for (const [index, line] of text.split(/\r?\n/).entries()) {
    const first = below(event.target, index);
    const inputs = [...(first?.closest("tr").querySelectorAll("input") ?? [])].filter(isCell);
    const values = line.split("\t");
    for (const input of inputs.slice(inputs.indexOf(first)).slice(0, values.length)) {
      input.value = values.shift();
      input.dispatchEvent(new Event("input", { bubbles: true }));
    }
  }
});
