// Two pinned plans side by side, the largest differences first.

// A line is { id, name, read }, and `read` takes its number from a plan.
function differenceTable(pins, key, title, subject, format, lines, extra = []) {
  const rows = lines.map(({ id, name, read, readCost }) => {
    const [a, b] = [read(pins.A.plan), read(pins.B.plan)];
    const costs = readCost ? [difference(readCost(pins.A.plan), readCost(pins.B.plan))] : [];
    const changes = [difference(a, b), ...costs];
    return { id, cells: [name, a, b, ...changes], isZero: changes.every((change) => change === 0) };
  });
  rows.sort((a, b) => Math.abs(b.cells.at(-1)) - Math.abs(a.cells.at(-1)));
  const columns = [{ title: subject }, { title: "A", format }, { title: "B", format }, { title: "B − A", format: signed(format) }, ...extra];
  columns.at(-1).look = "bar";
  return table({ key, title, columns, rows, zeros: "that are the same" });
}

function objectiveDifferences({ A, B }) {
  const titles = ["A", "B", "B − A", "Change", "Better"];
  const rows = [...about.objectives, { money: true }].map((goal, k) => {
    const [a, b, format] = [coordinate(A.plan, k), coordinate(B.plan, k), formatOf(goal)];
    const change = difference(a, b);
    const better = change === 0 || k === BILL ? "" : (goal.sign * change > 0 ? "B" : "A");
    const cells = [format(a), format(b), signed(format)(change), a === 0 ? "" : signed(percent)(change / Math.abs(a)), better];
    return html("tr", {}, html("th", { scope: "row" }, axisName(k)), cells.map((cell, at) => html("td", { "data-title": titles[at] }, cell)));
  });
  const head = html("tr", {}, ["Objective", ...titles].map((name) => html("th", { scope: "col", class: "hint" }, name)));
  return html("div", { class: "table scroll" }, html("table", { class: "wide" }, html("thead", {}, head), html("tbody", {}, rows)));
}

function comparisonParts(pins, onClear) {
  const letters = Object.keys(pins).sort();
  if (letters.length === 0) return [];
  const clear = html("div", { class: "controls" }, button({ id: "unpin" }, "Clear the pins", onClear));
  const heading = [
    html("div", { class: "heading" }, html("h2", {}, "Two plans compared"), clear),
    letters.map((letter) => {
      const pin = pins[letter];
      return html("p", {}, `${letter}: ${planName(pin.outcome)}${pin.outcome.status === "optimal" ? "" : " (not proven)"}. ${situation(pin)}.`);
    }),
  ];
  if (letters.length === 1) return [heading, hint("Pin another plan to see the difference.")];
  const make = about.products.map(({ id, name }, j) => ({ id, name, read: (plan) => plan.make[j] }));
  const buy = items.flatMap((item, at) => (pins.A.plan.buy[at] && pins.B.plan.buy[at]
    ? [{ id: item.id, name: itemName(item), read: (plan) => plan.buy[at][BOUGHT], readCost: (plan) => plan.buy[at][COST] }] : []));
  const pay = about.suppliers.map(({ id, name }, s) => ({ id, name, read: (plan) => plan.supplier_costs[s] }));
  const acquire = about.resources.flatMap(({ id, name }, r) => periodNames.map((period, t) =>
    ({ id, name: about.periods.length > 1 ? `${name} in ${period}` : name, read: (plan) => plan.added[r][t] })));
  return [heading, objectiveDifferences(pins), html("div", { class: "columns" },
    differenceTable(pins, "made-differently", "Made differently", "Product", number, make),
    buy.length > 0 ? differenceTable(pins, "bought-differently", "Bought differently", "Item", number, buy, [{ title: "In cost", format: signed(money) }]) : [],
    acquire.length > 0 ? differenceTable(pins, "acquired-differently", "Acquired differently", "Resource", number, acquire) : [],
    pay.length > 0 ? differenceTable(pins, "paid-differently", "Paid differently", "Supplier", money, pay) : [])];
}
