// The arc table. The browser owns the text while it is typed; the server only says what is wrong with it.

const PAUSE_MILLISECONDS = 350;
const COLUMNS = 4;

/**
 * @typedef {HTMLElement & {send?: (rows: string[][]) => void}} Root
 * @typedef {{row: number, column: number, message: string}} Problem
 * @typedef {{rows: string[][], heads: string[], problems: Problem[], mostRows: number, longestCell: number}} Data
 */

/** @param {{parentElement: HTMLElement, data: Data, setStateValue: (name: string, value: unknown) => void}} component */
export default function ({ parentElement, data, setStateValue }) {
  /** @type {Root} */
  const root = parentElement.querySelector(".arc-table") ?? build(parentElement, data);
  root.send = (rows) => setStateValue("rows", rows);
  // Messages about older text would point at the wrong cells.
  if (JSON.stringify(data.rows) === JSON.stringify(rowsOf(root))) showProblems(root, data.problems);
}

/** @type {<Tag extends keyof HTMLElementTagNameMap>(parent: Node, tag: Tag, properties?: Partial<HTMLElementTagNameMap[Tag]>) => HTMLElementTagNameMap[Tag]} */
const element = (parent, tag, properties = {}) =>
  parent.appendChild(Object.assign(document.createElement(tag), properties));
const inputsOf = (/** @type {Element} */ row) => [...row.querySelectorAll("input")];
const isBlank = (/** @type {string[]} */ cells) => cells.every((cell) => !cell.trim());
const linesOf = (/** @type {Root} */ root) => [...root.querySelectorAll("tbody tr")];

/** @param {Root} root */
function rowsOf(root) {
  const rows = linesOf(root).map((row) => inputsOf(row).map((input) => input.value));
  while (rows.length && isBlank(rows[rows.length - 1])) rows.pop();
  return rows;
}

/** @param {Root} root @param {Problem[]} problems */
function showProblems(root, problems) {
  linesOf(root).forEach((row, index) => {
    inputsOf(row).forEach((input, column) => {
      const problem = problems.find((each) => each.row === index && each.column === column);
      input.setAttribute("aria-invalid", String(Boolean(problem)));
      input.nextElementSibling?.replaceChildren(problem?.message ?? "");
    });
  });
  if (root.contains(document.activeElement)) {
    document.activeElement?.closest("tr")?.scrollIntoView({ block: "nearest" });
  }
}

/** @param {HTMLElement} parent @param {Data} data */
function build(parent, { rows, heads, mostRows, longestCell }) {
  /** @type {Root} */
  const root = element(parent, "div", { className: "arc-table" });
  const table = element(element(root, "div", { className: "scroller" }), "table");
  const headRow = element(element(table, "thead"), "tr");
  for (const head of ["", ...heads, ""]) element(headRow, "th", { textContent: head });
  const body = element(table, "tbody");

  const addRow = (cells = Array(COLUMNS).fill("")) => {
    const row = element(body, "tr");
    element(row, "th");
    for (const value of cells) {
      const cell = element(row, "td");
      element(cell, "input", { value, maxLength: longestCell, spellcheck: false, autocapitalize: "none" });
      element(cell, "small", { role: "status" });
    }
    element(element(row, "td"), "button", { textContent: "✕", type: "button", tabIndex: -1 }).onclick = () => {
      row.remove();
      changed(0);
    };
  };
  const tidy = () => {
    if (rowsOf(root).length === body.rows.length && body.rows.length < mostRows) addRow();
    [...body.rows].forEach((row, index) => {
      row.cells[0].textContent = `${index + 1}`;
      row.querySelector("button")?.setAttribute("aria-label", `Delete row ${index + 1}`);
      inputsOf(row).forEach((input, column) => {
        input.ariaLabel = `${heads[column]}, row ${index + 1}`;
        input.placeholder = !column && row === body.lastChild ? "new arc" : "";
      });
    });
  };
  let timer = 0;
  const send = () => {
    clearTimeout(timer);
    timer = 0;
    root.send?.(rowsOf(root));
  };
  const changed = (/** @type {number} */ delay) => {
    tidy();
    clearTimeout(timer);
    timer = setTimeout(send, delay);
  };
  const placeOf = (/** @type {HTMLInputElement} */ input) => {
    const row = [...body.rows].findIndex((each) => each.contains(input));
    return [row, inputsOf(body.rows[row]).indexOf(input)];
  };

  body.oninput = () => changed(PAUSE_MILLISECONDS);
  // Leaving for another step must not lose the last keystrokes.
  body.addEventListener("focusout", ({ relatedTarget }) => {
    if (timer && !(relatedTarget instanceof Node && root.contains(relatedTarget))) send();
  });
  body.onkeydown = (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
    if (!step || !(event.target instanceof HTMLInputElement)) return;
    event.preventDefault();
    const [row, column] = placeOf(event.target);
    const next = body.rows[row + step] && inputsOf(body.rows[row + step])[column];
    next?.focus();
    next?.select();
  };
  body.onpaste = (event) => {
    const pasted = event.clipboardData?.getData("text").trim() ?? "";
    if (!/[\t\n]/.test(pasted) || !(event.target instanceof HTMLInputElement)) return;
    event.preventDefault();
    const [top, left] = placeOf(event.target);
    const separator = ["\t", ";", ","].find((each) => pasted.includes(each)) ?? "\t";
    const lines = pasted.split(/\r?\n/).slice(0, mostRows - top);
    lines.forEach((line, down) => {
      if (!body.rows[top + down]) addRow();
      const inputs = inputsOf(body.rows[top + down]).slice(left);
      const cells = inputs.length > 1 ? line.split(separator).slice(0, inputs.length) : [line];
      for (const [across, cell] of cells.entries()) inputs[across].value = cell.slice(0, longestCell);
    });
    changed(0);
  };
  element(root, "button", { textContent: "+ Add an arc", type: "button", className: "add" }).onclick = () =>
    inputsOf(body.rows[body.rows.length - 1])[0].focus();
  for (const row of rows) addRow(row);
  tidy();
  return root;
}
