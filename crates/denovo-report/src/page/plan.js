// One plan in full: what is made and bought, and from whom.

// The order of the numbers in a line of `plan.buy`, which is by item. A product that cannot be bought has none.
const [BOUGHT, PRICE, COST, LEFT_OVER] = [0, 1, 2, 3];
const items = [...about.products, ...about.materials];

const costColumn = { title: withUnit("Cost", about.currency), format: money, look: "bar" };
const periodColumn = { title: "Period", format: (period) => about.periods[period] };
const supplierName = (supplier) => (supplier === null ? "No supplier named" : about.suppliers[supplier].name);
const ordersOf = (plan) => unpacked("orders", plan.orders);

function planParts(view) {
  const { plan } = view;
  const inStore = (item) => plan.flows?.stock[item]?.at(-1) ?? 0;
  const hasStore = items.some((_, at) => plan.buy[at] && inStore(at) > 0);
  const linked = (item) => (plan.flows ? item : undefined);
  // Where there are parts, what is sold comes before them.
  const products = about.products.map(({ id, name }, j) =>
    ({ id, item: linked(j), cells: [name, plan.make[j], ...(plan.sold ? [plan.sold[j]] : [])], isZero: plan.make[j] === 0 }));
  const isSold = (row) => (row.cells[2] > 0 ? 1 : 0);
  const make = table({
    key: "make", title: "Make", zeros: "not made", sortBy: plan.sold ? undefined : 1,
    columns: [{ title: "Product" }, { title: "Quantity", format: number, look: "bar" }, ...(plan.sold ? [{ title: "Sold", format: number }] : [])],
    rows: products.sort((a, b) => isSold(b) - isSold(a) || b.cells[1] - a.cells[1]),
  });
  const rows = items.flatMap((item, at) => (plan.buy[at] ? [{
    id: item.id, item: linked(at), isZero: plan.buy[at][BOUGHT] === 0,
    cells: [itemName(item), ...[BOUGHT, COST, PRICE, LEFT_OVER].map((column) => plan.buy[at][column]), ...(hasStore ? [inStore(at)] : [])],
  }] : []));
  const buy = table({
    key: "buy", title: "Buy", zeros: "not bought", sortBy: 2, rows,
    columns: [
      { title: "Item" }, { title: "Quantity", format: number }, costColumn,
      { title: plan.orders ? "Mean cost" : "Tier price", format: number }, { title: "Left over", format: number },
      ...(hasStore ? [{ title: "In store at the end", format: number }] : []),
    ],
  });
  return [html("h2", {}, titled("What to make and buy", view)), rows.length > 0 ? html("div", { class: "columns uneven" }, make, buy) : make];
}

function supplierParts(view) {
  const { plan } = view;
  if (!plan.orders || (about.suppliers.length === 0 && about.periods.length === 0)) return [];
  const [orders, hasSuppliers] = [ordersOf(plan), about.suppliers.length > 0];
  const totals = [...about.suppliers.keys(), null].map((supplier) => {
    const placed = orders.filter((order) => order.supplier === supplier);
    const cost = supplier === null ? sum(placed.map((order) => order.cost)) : plan.supplier_costs[supplier];
    return { id: about.suppliers[supplier]?.id, cells: [supplierName(supplier), placed.length, cost], isZero: placed.length === 0 };
  });
  const suppliers = table({
    key: "suppliers", title: "Suppliers, with their charges", zeros: "with no order", sortBy: 2,
    columns: [{ title: "Supplier" }, { title: "Orders", format: number }, costColumn],
    rows: totals.at(-1).isZero ? totals.slice(0, -1) : totals,
  });
  const isShown = [true, hasSuppliers, about.periods.length > 0, true, true, true, view.future !== undefined];
  const shown = (cells) => cells.filter((_, at) => isShown[at]);
  const columns = shown([
    ...columnsOf("orders", ["item", "supplier"]), periodColumn,
    ...columnsOf("orders", ["quantity", "tier_price"]), costColumn, { title: "Committed" },
  ]);
  const rows = [...orders].sort((a, b) => a.period - b.period || b.cost - a.cost).map((order) => {
    const { item, supplier, period, quantity, tier_price, cost } = order;
    const cells = [itemName(items[item]), about.suppliers[supplier]?.name ?? null, period, quantity, tier_price, cost, isCommitted(view, order) ? "committed" : ""];
    return { id: items[item].id, item: plan.flows && item, cells: shown(cells) };
  });
  const orderTable = table({ key: "orders", title: "Orders", columns, rows });
  if (!hasSuppliers) return [html("h2", {}, titled("What to order when", view)), orderTable];
  return [html("h2", {}, titled("Who gets what", view)), html("div", { class: "columns uneven" }, suppliers, orderTable)];
}
