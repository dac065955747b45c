// Elements and numbers. Text enters the page only through `append`, so it is never read as markup.

const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("run").textContent);
const about = run.about;

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat()) node.append(child);
  return node;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS(byId("plot").namespaceURI, tag), attributes, children);

function replace(node, ...children) {
  node.replaceChildren();
  fill(node, {}, children);
}

function table(header, rows) {
  const line = ([name, ...cells]) => html("tr", {}, html("th", { scope: "row" }, name), cells.map((cell) => html("td", {}, cell)));
  const head = html("tr", {}, header.map((name) => html("th", { scope: "col" }, name)));
  return html("table", {}, html("thead", {}, head), html("tbody", {}, rows.map(line)));
}

const style = (options) => new Intl.NumberFormat("en-US", { signDisplay: "negative", ...options }).format;
const [plain, small] = [style({ maximumFractionDigits: 4 }), style({ maximumSignificantDigits: 4 })];
const number = (value) => (Math.abs(value) < 0.1 && Math.abs(value) > 1e-12 ? small(value) : plain(value));
const money = style({ minimumFractionDigits: 2, maximumFractionDigits: 2 });
const percent = style({ style: "percent", maximumSignificantDigits: 3 });
const amount = (value) => [money(value), about.currency].join(" ").trim();
const budgetName = (budget) => (budget === null ? "no limit" : amount(budget));
const withUnit = (name, unit) => (unit ? `${name} (${unit})` : name);
const objectiveName = (objective) => withUnit(objective.id, objective.unit);
const formatOf = (objective) => (objective.money ? money : number);
