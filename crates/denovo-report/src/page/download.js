// The purchase list as a CSV file.

// Each order, and after a supplier's orders of one period, its own charge.
function orderLines(view) {
  const { plan } = view;
  const orders = ordersOf(plan).sort((a, b) => a.period - b.period || (a.supplier ?? -1) - (b.supplier ?? -1));
  return orders.flatMap(({ period: t, item: position, supplier, offer, quantity, tier_price: price, cost }, at) => {
    const [period, item, { id, name }] = [about.periods[t] ?? null, items[position], about.suppliers[supplier] ?? {}];
    const isLast = orders[at + 1]?.period !== t || orders[at + 1].supplier !== supplier;
    const charge = isLast ? plan.charges[supplier]?.[t] : 0;
    return [
      { cells: [period, item.id, item.name, item.unit, id, offer, quantity, price, cost], name, committed: isCommitted(view, orders[at]) },
      ...(charge > 0 ? [{ cells: [period, null, "Order cost", null, id, null, null, null, charge], name }] : []),
    ];
  });
}

function downloadPurchases(view) {
  const { outcome, plan, future } = view;
  const [futureTitles, ofFuture] = future === undefined ? ["", () => []] : [",future,committed", (committed) => [future, committed]];
  // A spreadsheet would run a name that starts like a formula.
  const quoted = (text) => `"${(/^[=+\-@\t\r]/.test(text) ? `'${text}` : text).replaceAll('"', '""')}"`;
  const [header, lines] = plan.orders
    ? [`period,item,name,unit,supplier,offer,quantity,tier_price,cost,status,supplier_name${futureTitles}`,
      orderLines(view).map(({ cells, name, committed }) => [...cells, outcome.status, name, ...ofFuture(committed)])]
    : ["material,name,unit,quantity,tier_price,cost,left_over,status",
      items.flatMap(({ id, name, unit }, at) => (plan.buy[at]?.[BOUGHT] > 0 ? [[id, name, unit, ...plan.buy[at], outcome.status]] : []))];
  const rounded = (value) => Number(Math.abs(value) < 1 ? value.toPrecision(4) : value.toFixed(4));
  const line = (cells) => cells.map((cell) => (typeof cell === "string" ? quoted(cell) : typeof cell === "number" ? rounded(cell) : cell)).join(",");
  const href = URL.createObjectURL(new Blob([[`\ufeff${header}`, ...lines.map(line), ""].join("\r\n")], { type: "text/csv" }));
  html("a", { href, download: `purchases-plan-${outcome.plan}${outcome.mix ? `-and-${outcome.mix.ends[1].plan}` : ""}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
