// What a plan earns, what it leaves unserved and why, and what to order now: in brief, and then in full.

const FIRST_SHORTFALLS = 3;

const card = (id, title, ...parts) => html("div", { id, class: "card" }, html("h3", {}, title), parts);
const pairs = (rows) => html("div", { class: "pairs" }, rows.map(([name, value]) => [html("span", {}, name), html("span", {}, value)]));

function briefParts({ outcome, plan }) {
  const [earnings, ...service] = outcome.overview.summary.map((at) => run.texts[at]);
  const now = service.pop();
  const short = outcome.overview.shortfalls.slice(0, FIRST_SHORTFALLS).map(([j, units, , , , reason]) =>
    html("li", {}, html("b", {}, `${items[j].name}, ${brief(units)} short`), `: ${run.texts[reason]}`));
  const orders = plan.overview.orders.map(([name, supplier, quantity, cost]) =>
    [[html("b", {}, name), ` × ${brief(quantity)}${supplier === null ? "" : ` from ${supplier}`}`], money(cost)]);
  return [
    card("earnings", plan.overview.priced ? "What it earns" : "What it costs", html("p", {}, earnings), pairs(plan.overview.account.map(([name, value]) => [name, money(value)]))),
    ...(service.length > 0 ? [card("unserved", "What it leaves unserved", html("p", {}, service.join(" ")), html("ul", {}, short))] : []),
    card("now", "What to do now", html("p", {}, now), orders.length > 0 ? [hint("The largest orders"), pairs(orders)] : []),
  ];
}

function salesParts({ outcome, plan }) {
  const named = (j, cells) => ({ id: items[j].id, item: plan.flows || plan.parts ? j : undefined, cells: [items[j].name, ...cells] });
  const [hasPeriods, priced] = [about.periods.length > 0, plan.overview.priced];
  const shortfalls = outcome.overview.shortfalls.map(([j, units, lost, from, to, reason]) =>
    named(j, [units, ...(priced ? [lost] : []), ...(hasPeriods ? [from === to ? from : `${from} to ${to}`] : []), run.texts[reason]]));
  const amounts = (...titles) => titles.map((title) => ({ title, format: number }));
  const sums = (...titles) => titles.map((title) => ({ title, format: money }));
  const margins = plan.overview.margins.map(([j, demand, sold, revenue, price, cost]) =>
    ({ ...named(j, [demand, sold, ...(priced ? [revenue, price, cost, price === null ? null : price - cost] : [cost])]), isZero: sold === 0 }));
  const fullest = plan.overview.fullest.map(([name, used, available, full]) =>
    ({ cells: [name, used / available, used, available, ...(hasPeriods ? [full] : [])] }));
  return [
    html("h2", {}, `Sales, shortfalls and capacities${plan.parts ? ", as means over the futures" : ""}`),
    table({
      key: "margins", title: priced ? "Products, by revenue" : "Products", zeros: "not sold", rows: margins,
      columns: [{ title: "Product" }, ...amounts("Demand", "Sold"), ...(priced ? [{ title: "Revenue", format: money, look: "bar" }, ...sums("Price", "Unit cost", "Margin")] : sums("Unit cost"))],
    }),
    shortfalls.length === 0 ? [] : table({
      key: "shortfalls", title: "Unserved demand", rows: shortfalls,
      columns: [{ title: "Product" }, ...amounts("Units"), ...(priced ? [{ title: "Lost revenue", format: money, look: "bar" }] : []), ...(hasPeriods ? [{ title: "When" }] : []), { title: "Why", look: "words" }],
    }),
    fullest.length === 0 ? [] : table({
      key: "fullest", title: "The fullest capacities", rows: fullest,
      columns: [{ title: "Capacity" }, { title: "Load", format: percent, look: "bar" }, ...amounts("Used", "Available", ...(hasPeriods ? ["Periods full"] : []))],
    }),
  ];
}
