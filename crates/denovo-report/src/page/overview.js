// What a plan earns, what it leaves unserved and why, and what to order now: in brief, and then in full.

const FIRST_SHORTFALLS = 3;

const marginsOf = (plan) => unpacked("margins", plan.overview.margins);
const card = (id, title, ...parts) => html("div", { id, class: "card" }, html("h3", {}, title), parts);
const pairs = (rows) => html("div", { class: "pairs" }, rows.map(([name, value]) => [html("span", {}, name), html("span", {}, value)]));

const ordersLink = () => button({ class: "link" }, "See all orders", () => byId(byId("suppliers").hidden ? "plan" : "suppliers").scrollIntoView());

function briefParts({ outcome, plan }) {
  if (outcome.mix) return [card("earnings", "A mix of two plans", html("p", {}, "The tables below are those of the mix. Only its two ends have an account, and reasons for what they leave unserved."))];
  const [earnings, ...service] = outcome.overview.summary.map((at) => run.texts[at]);
  const now = service.pop();
  const short = unpacked("shortfalls", outcome.overview.shortfalls).slice(0, FIRST_SHORTFALLS).map(({ product, quantity, reason }) =>
    html("li", {}, html("b", {}, `${items[product].name}, ${brief(quantity)} short`), `: ${run.texts[reason]}`));
  const orders = unpacked("now", plan.overview.orders).map(({ name, supplier_name: supplier, quantity, cost }) =>
    [[html("b", {}, name), ` × ${brief(quantity)}${supplier === null ? "" : ` from ${supplier}`}`], money(cost)]);
  return [
    card("earnings", plan.overview.priced ? "What it earns" : "What it costs", html("p", {}, earnings), pairs(plan.overview.account.map(([name, value]) => [name, money(value)]))),
    ...(service.length > 0 ? [card("unserved", "What it leaves unserved", html("p", {}, service.join(" ")), html("ul", {}, short))] : []),
    card("now", "What to do now", html("p", {}, now), orders.length > 0 ? [hint("The largest orders"), pairs(orders), ordersLink()] : []),
  ];
}

function salesParts({ outcome, plan }) {
  if (outcome.mix) return [];
  const named = (j, cells) => ({ id: items[j].id, item: plan.flows || plan.parts ? j : undefined, cells: [items[j].name, ...cells] });
  const [hasPeriods, priced] = [about.periods.length > 0, plan.overview.priced];
  const lost = priced ? ["quantity", "lost_revenue"] : ["quantity"];
  const when = ({ from, to }) => (hasPeriods ? [from === to ? from : `${from} to ${to}`] : []);
  const shortfalls = unpacked("shortfalls", outcome.overview.shortfalls).map((row) =>
    named(row.product, [...cellsOf(row, lost), ...when(row), run.texts[row.reason]]));
  const sales = ["demand", "sold", ...(priced ? ["revenue", "price", "unit_cost", "margin"] : ["unit_cost"])];
  const margins = marginsOf(plan).map((row) => ({ ...named(row.product, cellsOf(row, sales)), isZero: row.sold === 0 }));
  const wrong = ["kind", ...(hasPeriods ? ["period"] : []), "quantity"];
  const exceptions = unpacked("exceptions", plan.overview.exceptions).map((row) => named(row.item, cellsOf({ ...row, kind: row.kind.replace("_", " ") }, wrong)));
  const loads = ["name", "share", "used", "available", ...(hasPeriods ? ["full_periods"] : [])];
  const fullest = unpacked("fullest", plan.overview.fullest).map((row) => ({ cells: cellsOf({ ...row, share: row.used / row.available }, loads) }));
  return [
    html("h2", {}, `Sales, shortfalls and capacities${plan.parts ? ", as means over the futures" : ""}`),
    table({
      key: "margins", title: priced ? "Products, by revenue" : "Products", zeros: "not sold", rows: margins,
      columns: columnsOf("margins", ["product", ...sales], { revenue: "bar" }),
    }),
    shortfalls.length === 0 ? [] : table({
      key: "shortfalls", title: "Unserved demand", rows: shortfalls,
      columns: [
        ...columnsOf("shortfalls", ["product", ...lost], { lost_revenue: "bar" }), ...(hasPeriods ? [{ title: "When" }] : []),
        ...columnsOf("shortfalls", ["reason"], { reason: "words" }),
      ],
    }),
    exceptions.length === 0 ? [] : table({ key: "exceptions", title: "Exceptions", rows: exceptions, columns: columnsOf("exceptions", ["item", ...wrong]) }),
    fullest.length === 0 ? [] : table({ key: "fullest", title: "The fullest capacities", rows: fullest, columns: columnsOf("fullest", loads, { share: "bar" }) }),
  ];
}
