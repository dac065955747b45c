// Elements and numbers. Text enters the page only through `append`, so it is never read as markup.

const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("run").textContent);
const about = run.about;
let isPrinting = false;

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat(Infinity)) node.append(child);
  return node;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS(byId("plot").namespaceURI, tag), attributes, children);

function replace(node, ...children) {
  node.replaceChildren();
  fill(node, {}, children);
}

// Fills a part of the page, and hides it if there is nothing to show.
function showPart(id, children) {
  replace(byId(id), children);
  byId(id).hidden = children.length === 0;
}

function button(attributes, text, onClick) {
  const node = html("button", { type: "button", ...attributes }, text);
  node.addEventListener("click", onClick);
  return node;
}

const hint = (...text) => html("p", { class: "hint" }, ...text);
const list = (texts) => html("ul", {}, texts.map((text) => html("li", {}, text)));
const folded = (summary, texts) => html("details", isPrinting ? { open: "" } : {}, html("summary", {}, summary), list(texts));

// A smaller number is what rounding left of a zero.
const NOISE = 1e-12;
const style = (options) => new Intl.NumberFormat("en-US", { signDisplay: "negative", ...options }).format;
const [plain, small] = [style({ maximumFractionDigits: 4 }), style({ maximumSignificantDigits: 4 })];
const number = (value) => (Math.abs(value) < 0.1 && Math.abs(value) > NOISE ? small(value) : plain(value));
const money = style({ minimumFractionDigits: 2, maximumFractionDigits: 2 });
const rough = style({ maximumSignificantDigits: 2 });
const percent = style({ style: "percent", maximumSignificantDigits: 3 });
const amount = (value) => [money(value), about.currency].join(" ").trim();
const budgetName = (budget) => (budget === null ? "no limit" : amount(budget));
const withUnit = (name, unit) => (unit ? `${name} (${unit})` : name);
const tailName = ({ tail }) => (tail === 0 ? "worst future" : tail < 1 && `worst ${percent(tail)}`);
const objectiveName = (objective) => withUnit(objective.name ?? objective.id, [tailName(objective), objective.unit].filter(Boolean).join(", "));
const formatOf = (objective) => (objective.money ? money : number);
const brief = (value) => number(Math.abs(value) >= 1000 ? Math.round(value) : value);
const signed = (format) => (value) => (value > 0 ? "+" : "") + format(value);
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const itemName = ({ name, unit }) => withUnit(name, unit);

// Values that are equal on paper differ by less than this share of their size.
const SAME_VALUE = about.same_value;
const difference = (from, to) => (Math.abs(to - from) <= SAME_VALUE * Math.max(Math.abs(from), Math.abs(to)) ? 0 : to - from);
const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const smallest = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
