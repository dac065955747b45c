// One plan in full, two plans compared, and the purchase list. A view is a row with its scenario, cell and plan.

// The order of the numbers in a line of `plan.buy`.
const [BOUGHT, PRICE, COST, LEFT_OVER] = [0, 1, 2, 3];

const situation = (view) => `Scenario ${view.scenario.id}, budget ${budgetName(view.cell.budget)}`;

function verdict({ status, gap, reason }) {
  if (status === "optimal") return about.front ? "Proven: no plan is better in one objective without being worse in another." : "Proven optimal.";
  if (status !== "feasible") return `No plan (${status}): ${reason}.`;
  return `Not proven optimal${gap === null ? "" : ` (gap ${percent(gap)})`}: ${reason}. It keeps every rule.`;
}

function section(heading, header, rows, ifEmpty = "Nothing.") {
  return [html("h3", {}, heading), rows.length > 0 ? table(header, rows) : html("p", {}, ifEmpty)];
}

function planSections({ scenario, cell, outcome, plan }) {
  const objectives = about.objectives.map((objective, k) => [
    objectiveName(objective),
    formatOf(objective)(plan.values[k]),
    k < cell.ideal.length ? formatOf(objective)(cell.ideal[k]) : "",
  ]);
  const unspent = cell.budget === null ? "" : `, which leaves ${amount(Math.max(0, cell.budget - plan.spend))} unspent`;
  const make = about.products.flatMap((name, j) => (plan.make[j] > 0 ? [[name, number(plan.make[j])]] : []));
  const buy = about.materials.flatMap(({ name, unit }, i) => {
    const line = plan.buy[i];
    const cells = [number(line[BOUGHT]), number(line[PRICE]), money(line[COST]), number(line[LEFT_OVER])];
    return line[BOUGHT] > 0 ? [[withUnit(name, unit), ...cells]] : [];
  });
  const binds = outcome.binds.map((limit) => html("li", {}, scenario.limits[limit]));
  return [
    ...section("Objectives", ["Objective", "This plan", cell.proven ? "Ideal" : "Ideal (not proven)"], objectives),
    html("p", {}, `The bill is ${amount(plan.spend)}${unspent}.`),
    ...section("Make", ["Product", "Quantity"], make),
    ...section("Buy", ["Material", "Quantity", "Tier price", "Cost", "Left over"], buy),
    html("h3", {}, "Limits that bind"),
    binds.length > 0 ? html("ul", {}, binds) : html("p", {}, "None."),
  ];
}

function differenceSections(pins) {
  const names = Object.keys(pins).sort().map((letter) => {
    const pin = pins[letter];
    const doubt = pin.outcome.status === "optimal" ? "" : " (not proven)";
    return html("p", {}, `${letter}: plan ${pin.outcome.plan}${doubt}. ${situation(pin)}.`);
  });
  const title = html("h3", {}, "Pinned plans");
  if (!pins.A || !pins.B) return [title, ...names, html("p", { class: "hint" }, "Pin another plan to see the difference.")];
  const line = (name, format, read) => {
    const [a, b] = [read(pins.A.plan), read(pins.B.plan)];
    const change = format(a) === format(b) ? 0 : Number((b - a).toPrecision(11));
    return [name, format(a), format(b), (change > 0 ? "+" : "") + format(change)];
  };
  const changed = (lines) => lines.filter(([, a, b]) => a !== b);
  const objectives = about.objectives.map((goal, k) => line(objectiveName(goal), formatOf(goal), (plan) => plan.values[k]));
  const bill = line(withUnit("bill", about.currency), money, (plan) => plan.spend);
  const make = about.products.map((name, j) => line(name, number, (plan) => plan.make[j]));
  const buy = about.materials.map(({ name, unit }, i) => line(withUnit(name, unit), number, (plan) => plan.buy[i][BOUGHT]));
  const header = (first) => [first, "A", "B", "B − A"];
  return [
    title,
    ...names,
    table(header("Objective"), [...objectives, bill]),
    ...section("Made differently", header("Product"), changed(make)),
    ...section("Bought differently", header("Material"), changed(buy)),
  ];
}

function downloadPurchases({ outcome, plan }) {
  // A spreadsheet would run a name that starts like a formula.
  const text = (value) => `"${(/^[=+\-@\t\r]/.test(value) ? `'${value}` : value).replaceAll('"', '""')}"`;
  const lines = about.materials.flatMap(({ id, name, unit }, i) =>
    plan.buy[i][BOUGHT] > 0 ? [[text(id), text(name), text(unit ?? ""), ...plan.buy[i], outcome.status].join(",")] : [],
  );
  const csv = ["\ufeffmaterial,name,unit,quantity,tier_price,cost,left_over,status", ...lines, ""].join("\r\n");
  const href = URL.createObjectURL(new Blob([csv], { type: "text/csv" }));
  html("a", { href, download: `purchases-plan-${outcome.plan}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
