// One plan in full: what is made and bought, from whom and when, and the purchase list.

// The order of the numbers in a line of `plan.buy`.
const [BOUGHT, PRICE, COST, LEFT_OVER] = [0, 1, 2, 3];
const FLOWS = ["Made", "Bought", "Sold", "Stock", ...(about.has_backlog ? ["Late"] : [])];
const items = [...about.products, ...about.materials];
let shownFlow = 0;

const costColumn = { title: withUnit("Cost", about.currency), format: money, look: "bar" };
const supplierName = (supplier) => (supplier === null ? "No supplier named" : about.suppliers[supplier].name);
const ordersOf = (plan) => plan.orders.map(([period, item, supplier, quantity, price, cost, offer]) =>
  ({ period: about.periods[period] ?? null, item: items[item], supplier, quantity, price, cost, offer }));

function planParts({ plan }) {
  const make = table({
    key: "make", title: "Make", zeros: "not made", sortBy: 1,
    columns: [{ title: "Product" }, { title: "Quantity", format: number, look: "bar" }, ...(plan.sold ? [{ title: "Sold", format: number }] : [])],
    rows: about.products.map(({ id, name }, j) =>
      ({ id, cells: [name, plan.make[j], ...(plan.sold ? [plan.sold[j]] : [])], isZero: plan.make[j] === 0 && !plan.sold?.[j] })),
  });
  const buy = table({
    key: "buy", title: "Buy", zeros: "not bought", sortBy: 2,
    columns: [
      { title: "Material" }, { title: "Quantity", format: number }, costColumn,
      { title: plan.orders ? "Mean cost" : "Tier price", format: number }, { title: "Left over", format: number },
    ],
    rows: about.materials.map((material, i) => ({
      id: material.id,
      cells: [itemName(material), ...[BOUGHT, COST, PRICE, LEFT_OVER].map((at) => plan.buy[i][at])],
      isZero: plan.buy[i][BOUGHT] === 0,
    })),
  });
  const parts = (plan.bill ?? []).filter(([, cost]) => cost !== 0).map(([name, cost]) => `${money(cost)} ${name}`);
  return [
    html("h2", {}, "The chosen plan"),
    parts.length > 1 ? hint(`The bill of ${amount(plan.spend)} is ${parts.join(", ")}.`) : [],
    about.materials.length > 0 ? html("div", { class: "columns uneven" }, make, buy) : make,
  ];
}

function supplierParts({ plan }) {
  if (!plan.orders || (about.suppliers.length === 0 && about.periods.length === 0)) return [];
  const [orders, hasSuppliers] = [ordersOf(plan), about.suppliers.length > 0];
  const totals = [...about.suppliers.keys(), null].map((supplier) => {
    const own = orders.filter((order) => order.supplier === supplier);
    const cost = supplier === null ? sum(own.map((order) => order.cost)) : plan.supplier_costs[supplier];
    return { id: about.suppliers[supplier]?.id, cells: [supplierName(supplier), own.length, cost], isZero: own.length === 0 };
  });
  const suppliers = table({
    key: "suppliers", title: "Suppliers, with their charges", zeros: "with no order", sortBy: 2,
    columns: [{ title: "Supplier" }, { title: "Orders", format: number }, costColumn],
    rows: totals.at(-1).isZero ? totals.slice(0, -1) : totals,
  });
  const isShown = [true, hasSuppliers, about.periods.length > 0, true, true, true];
  const shown = (cells) => cells.filter((_, at) => isShown[at]);
  const columns = shown([
    { title: "Item" }, { title: "Supplier" }, { title: "Period", format: (period) => about.periods[period] },
    { title: "Quantity", format: number }, { title: "Tier price", format: number, look: "detail" }, costColumn,
  ]);
  const rows = orders.map(({ item, supplier, period, quantity, price, cost }, at) =>
    ({ id: `${item.id} ${period ?? ""}`.trim(), cells: shown([itemName(item), about.suppliers[supplier]?.name ?? null, plan.orders[at][0], quantity, price, cost]) }));
  const orderTable = table({ key: "orders", title: "Orders", columns, rows, sortBy: columns.length - 1 });
  if (!hasSuppliers) return [html("h2", {}, "What to order when"), orderTable];
  return [html("h2", {}, "Who gets what"), html("div", { class: "columns uneven" }, suppliers, orderTable)];
}

function scheduleParts({ plan }) {
  if (about.periods.length === 0) return [];
  const tabs = FLOWS.map((name, flow) => button({ "aria-pressed": flow === shownFlow }, name, () => {
    shownFlow = flow;
    showPart("schedule", scheduleParts({ plan }));
    byId("schedule").querySelector("[aria-pressed=true]").focus();
  }));
  const flowTable = (flow) => {
    const [name, series] = [FLOWS[flow], plan.flows[flow]];
    const isLevel = ["Stock", "Late"].includes(name);
    // Only products are made and sold.
    const rows = (["Made", "Sold", "Late"].includes(name) ? about.products : items).map((item, at) => {
      const values = series[at] ?? about.periods.map(() => 0);
      return { id: item.id, cells: [itemName(item), ...values, isLevel ? largest(values) : sum(values)], isZero: !series[at] };
    });
    const periods = about.periods.map((title) => ({ title, format: (value) => (value === 0 ? "·" : number(value)), look: "shade" }));
    const title = { Bought: "Bought, in the period of ordering", Stock: "In stock at the end of each period", Late: "Owed at the end of each period" }[name] ?? name;
    return table({ key: name.toLowerCase(), title, rows, columns: [{ title: "Item" }, ...periods, { title: isLevel ? "Peak" : "Total", format: number }] });
  };
  return [
    html("div", { class: "heading" }, html("h2", {}, "Period by period"), html("div", { class: "controls" }, tabs)),
    (isPrinting ? [...FLOWS.keys()] : [shownFlow]).map(flowTable),
  ];
}

function downloadPurchases({ outcome, plan }) {
  // A spreadsheet would run a name that starts like a formula.
  const quoted = (text) => `"${(/^[=+\-@\t\r]/.test(text) ? `'${text}` : text).replaceAll('"', '""')}"`;
  const [header, lines] = plan.orders
    ? ["period,item,name,unit,supplier,offer,quantity,tier_price,cost", ordersOf(plan).map(({ period, item, supplier, offer, quantity, price, cost }) =>
      [period, item.id, item.name, item.unit, about.suppliers[supplier]?.id, offer, quantity, price, cost])]
    : ["material,name,unit,quantity,tier_price,cost,left_over", about.materials.flatMap(({ id, name, unit }, i) =>
      (plan.buy[i][BOUGHT] > 0 ? [[id, name, unit, ...plan.buy[i]]] : []))];
  const line = (cells) => [...cells.map((cell) => (typeof cell === "string" ? quoted(cell) : cell)), outcome.status].join(",");
  const csv = [`\ufeff${header},status`, ...lines.map(line), ""].join("\r\n");
  const href = URL.createObjectURL(new Blob([csv], { type: "text/csv" }));
  html("a", { href, download: `purchases-plan-${outcome.plan}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
