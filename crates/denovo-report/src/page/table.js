// A table that sorts, searches, and folds away its zero rows and its tail.
//
// A column is { title, format, look }: no `format` means text, and `look` is "bar", "shade", or "detail" for
// one that a phone leaves out.
// A row is { cells, isZero, id }: a search also finds its `id`.

const FIRST_ROWS = 10;
const collator = new Intl.Collator("en", { numeric: true });
// What the reader did to each table, which outlasts a change of plan.
const tableStates = new Map();
let isPrinting = false;

const searchable = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function sorted(rows, columns, { column, isRising }) {
  if (!(column in columns)) return rows;
  const compare = columns[column].format ? (a, b) => a - b : collator.compare;
  return [...rows].sort(({ cells: { [column]: a } }, { cells: { [column]: b } }) =>
    a === null || b === null ? (a === null) - (b === null) : (isRising ? 1 : -1) * compare(a, b));
}

function tableRow({ cells, id }, columns, longestBars) {
  const darkest = largest(cells.filter((_, at) => columns[at].look === "shade"));
  return html("tr", {}, cells.map((value, at) => {
    const { format, look } = columns[at];
    const text = value === null ? "" : (format ?? String)(value);
    if (at === 0) return html("th", { scope: "row", ...(id ? { title: id } : {}) }, text);
    if (!look) return html("td", format ? {} : { class: "text" }, text);
    if (look === "detail") return html("td", { class: look }, text);
    const share = Math.abs(value) / ((look === "bar" ? longestBars[at] : darkest) || 1);
    return html("td", { class: look, style: `--share: ${100 * share}%` }, text);
  }));
}

// `zeros` says what the zero rows are, and `sortBy` is the column whose largest values come first.
function table({ key, title, columns, rows, zeros = "at zero", sortBy }) {
  if (!tableStates.has(key)) tableStates.set(key, { column: sortBy, isRising: false, query: "", isWhole: false, hasZeros: false });
  const state = tableStates.get(key);
  const [body, foot] = [html("tbody"), html("div", { class: "controls" })];
  const longestBars = columns.map(({ look }, at) => look === "bar" && largest(rows.map((row) => Math.abs(row.cells[at]))));
  const change = (changes) => {
    Object.assign(state, changes);
    refresh();
  };
  const heads = columns.map((column, at) => {
    const sort = () => change({ column: at, isRising: state.column === at ? !state.isRising : !column.format });
    const look = column.look === "detail" ? column.look : "";
    return html("th", { scope: "col", class: column.format ? look : "text" }, button({}, column.title, sort));
  });
  const more = button({ class: "link" }, "", () => change({ isWhole: !state.isWhole }));
  const unfold = button({ class: "link" }, "", () => change({ hasZeros: !state.hasZeros, isWhole: !state.hasZeros }));
  const search = html("input", { type: "search", placeholder: "Search", "aria-label": `Search ${title}`, value: state.query });
  search.addEventListener("input", () => change({ query: search.value }));
  search.hidden = rows.length <= FIRST_ROWS && state.query === "";
  const nothing = hint();
  foot.append(more, unfold);

  function refresh() {
    const words = searchable(state.query).split(/\s+/).filter(Boolean);
    const isFound = ({ cells, id }) => {
      const text = searchable([id ?? "", ...cells.filter((cell) => typeof cell === "string")].join(" "));
      return words.every((word) => text.includes(word));
    };
    const kept = rows.filter(words.length > 0 ? isFound : (row) => state.hasZeros || !row.isZero);
    // A fold that hides only a row or two saves no room.
    const isLong = kept.length > FIRST_ROWS + 3;
    const shown = sorted(kept, columns, state).slice(0, isLong && !state.isWhole && !isPrinting ? FIRST_ROWS : undefined);
    replace(body, shown.map((row) => tableRow(row, columns, longestBars)));
    const order = state.isRising ? "ascending" : "descending";
    heads.forEach((head, at) => head.setAttribute("aria-sort", at === state.column ? order : "none"));
    const zeroCount = rows.filter((row) => row.isZero).length;
    replace(more, state.isWhole ? `Show the first ${FIRST_ROWS}` : `Show all ${number(kept.length)}`);
    replace(unfold, `${state.hasZeros ? "Hide" : "Show"} ${number(zeroCount)} ${zeros}`);
    replace(nothing, words.length > 0 ? "Nothing matches." : "None.");
    [more.hidden, unfold.hidden, nothing.hidden] = [!isLong, zeroCount === 0 || words.length > 0, kept.length > 0];
  }

  refresh();
  return html("div", { class: "table", "data-table": key },
    html("div", { class: "heading" }, html("h3", {}, title), search),
    html("div", { class: "scroll" }, html("table", {}, html("thead", {}, html("tr", {}, heads)), body)), nothing, foot);
}
