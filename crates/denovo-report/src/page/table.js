// A table that sorts, follows the page's one search, and folds away its zero rows and its tail.
//
// A column is { title, format, look }: no `format` means text, and `look` is "bar", "shade", or "words" for a sentence.
// A row is { cells, isZero, id, item, open }: a search also finds its `id`, and a click on its name opens that `item`, or calls `open`.

const FIRST_ROWS = 10;
const collator = new Intl.Collator("en", { numeric: true });
// What the reader did to each table, which outlasts a change of plan.
const tableStates = new Map();
// How to draw each table again.
const refreshers = new WeakMap();

const searchable = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const searchWords = () => searchable(byId("search").value).split(/\s+/).filter(Boolean);
const cellText = (value, { format }) => (value === null ? "" : (format ?? String)(value));

// A number is found as it is shown, with or without its commas.
function isFound(texts, words) {
  const shown = searchable(texts.join(" "));
  const plain = shown.replace(/(?<=\d),(?=\d)/g, "");
  return words.every((word) => shown.includes(word) || plain.includes(word));
}

const refreshTables = () => document.querySelectorAll(".table").forEach((node) => refreshers.get(node)?.());

function sorted(rows, columns, { column, isRising }) {
  if (!(column in columns)) return rows;
  const compare = columns[column].format ? (a, b) => a - b : collator.compare;
  return [...rows].sort(({ cells: { [column]: a } }, { cells: { [column]: b } }) =>
    a === null || b === null ? (a === null) - (b === null) : (isRising ? 1 : -1) * compare(a, b));
}

function tableRow({ cells, id, item, open }, columns, longestBars) {
  const darkest = largest(cells.filter((_, at) => columns[at].look === "shade"));
  return html("tr", {}, cells.map((value, at) => {
    const { title, format, look } = columns[at];
    const text = cellText(value, columns[at]);
    if (at === 0 && open) return html("th", { scope: "row" }, button({ class: "link" }, text, open));
    if (at === 0) return html("th", { scope: "row", ...(id ? { title: id } : {}) }, item === undefined ? text : itemLink(item, text));
    const share = Math.abs(value) / ((look === "bar" ? longestBars[at] : darkest) || 1);
    const style = ["bar", "shade"].includes(look) ? { style: `--share: ${100 * share}%` } : {};
    return html("td", { class: `${look ?? ""} ${format ? "" : "text"}`.trim(), "data-title": title, ...style }, text);
  }));
}

// `zeros` says what the zero rows are, and `sortBy` is the column whose largest values come first. The rows of a table
// that `isFixed` are all shown, in their order.
function table({ key, title, columns, rows, zeros = "at zero", sortBy, isFixed = false }) {
  if (!tableStates.has(key)) tableStates.set(key, { column: sortBy, isRising: false, isWhole: isFixed, hasZeros: false });
  const state = tableStates.get(key);
  const [body, foot] = [html("tbody"), html("div", { class: "controls" })];
  const longestBars = columns.map(({ look }, at) => look === "bar" && largest(rows.map((row) => Math.abs(row.cells[at]))));
  const change = (changes) => {
    Object.assign(state, changes);
    refresh();
  };
  const heads = columns.map((column, at) => {
    const sort = () => change({ column: at, isRising: state.column === at ? !state.isRising : !column.format });
    return html("th", { scope: "col", class: column.format ? "" : "text" }, isFixed || isPrinting ? column.title : button({}, column.title, sort));
  });
  const more = button({ class: "link" }, "", () => change({ isWhole: !state.isWhole }));
  const unfold = button({ class: "link" }, "", () => change({ hasZeros: !state.hasZeros, isWhole: !state.hasZeros }));
  const grid = html("table", { class: columns.length > 3 ? "wide" : "" }, html("thead", {}, html("tr", {}, heads)), body);
  const nothing = hint();
  // A table with a column for each period has every period in every row.
  const periodTitles = columns.map((column) => column.title).filter((name) => about.periods.includes(name));
  foot.append(more, unfold);

  function refresh() {
    const words = isPrinting || isFixed ? [] : searchWords();
    const matches = ({ cells, id }) => isFound([id ?? "", ...periodTitles, ...cells.map((value, at) => cellText(value, columns[at]))], words);
    const kept = rows.filter(words.length > 0 ? matches : (row) => state.hasZeros || !row.isZero);
    // A fold that hides only a row or two saves no room.
    const isLong = kept.length > FIRST_ROWS + 3 && !isFixed;
    const shown = sorted(kept, columns, state).slice(0, isLong && !state.isWhole && !isPrinting ? FIRST_ROWS : undefined);
    replace(body, shown.map((row) => tableRow(row, columns, longestBars)));
    const order = state.isRising ? "ascending" : "descending";
    heads.forEach((head, at) => head.setAttribute("aria-sort", at === state.column ? order : "none"));
    const zeroCount = rows.filter((row) => row.isZero).length;
    replace(more, state.isWhole ? `Show the first ${FIRST_ROWS}` : `Show all ${number(kept.length)}`);
    replace(unfold, `${state.hasZeros ? "Hide" : "Show"} ${number(zeroCount)} ${zeros}`);
    replace(nothing, words.length > 0 ? "Nothing matches." : "None.");
    [more.hidden, unfold.hidden, nothing.hidden] = [!isLong, zeroCount === 0 || words.length > 0, kept.length > 0];
    grid.hidden = kept.length === 0;
  }

  refresh();
  const node = html("div", { class: "table", "data-table": key }, html("h3", {}, title), html("div", { class: "scroll" }, grid), nothing, foot);
  refreshers.set(node, refresh);
  return node;
}
