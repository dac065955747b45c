// What more money would buy, and what looser limits would.

// With more budgets than this, a dot for each would only thicken the line.
const DOTTED_BUDGETS = 40;

// Steps, unless plans can be mixed: a plan stays affordable as the budget grows, but a slope may be out of reach.
function drawCurve(node, cells, current, k, mixable) {
  const place = drawAxes(node, 200, cells.map(({ budget }) => budget), cells.map(({ ideal }) => ideal[k]), withUnit("budget", about.currency), "");
  const places = cells.map(({ budget, ideal }) => place(budget, ideal[k]));
  const path = places.map(({ cx, cy }, at) => (at === 0 ? `M${cx} ${cy}` : mixable ? `L${cx} ${cy}` : `H${cx}V${cy}`)).join("");
  const dots = cells.length > DOTTED_BUDGETS ? [] : cells.map((cell, at) =>
    svg("circle", { class: cell.proven ? "point" : "point unproven", r: 4, ...places[at] },
      svg("title", {}, `${amount(cell.budget)}: ${formatOf(about.objectives[k])(cell.ideal[k])}`)));
  const ring = cells.includes(current) ? svg("circle", { class: "ring", r: 8, ...places[cells.indexOf(current)] }) : [];
  fill(node, {}, [svg("path", { class: "curve", d: path }), dots, ring]);
}

// What the next step past `current` that gains anything would gain.
function nextGain(cells, current, k) {
  const goal = about.objectives[k];
  const later = cells.filter(({ budget }) => budget > current.budget);
  if (!cells.includes(current) || later.length === 0) return "";
  const next = later.find(({ ideal }) => goal.sign * difference(current.ideal[k], ideal[k]) > 0);
  const doubt = current.proven && (next ?? later.at(-1)).proven ? "" : " (not proven)";
  if (!next) return `No gain from more budget, up to ${brief(later.at(-1).budget)}${doubt}.`;
  return `${brief(next.budget - current.budget)} more budget gives ${signed(brief)(next.ideal[k] - current.ideal[k])}${doubt}.`;
}

function showBudgets(scenario, current) {
  const cells = scenario.cells.filter(({ budget, ideal }) => budget !== null && ideal.length > 0);
  if (cells.length < 2) return showPart("budgets", []);
  const gain = (at, k) => (at === 0 ? null : difference(cells[at - 1].ideal[k], cells[at].ideal[k]));
  const goals = about.objectives.map((goal, k) => ({ goal, k, isFlat: cells.every((_, at) => !gain(at, k)) }));
  const moving = goals.filter(({ isFlat }) => !isFlat);
  const isProven = cells.every((cell) => cell.proven);
  const flat = goals.filter(({ isFlat }) => isFlat).map(({ goal, k }) =>
    html("p", {}, `The best ${objectiveName(goal)}${isProven ? "" : " found"} is ${formatOf(goal)(cells[0].ideal[k])} at every budget.`));
  const charts = moving.map(({ goal }) => svg("svg", { role: "img", "aria-label": `The best ${goal.id} by budget` }));
  const steps = table({
    key: "steps", title: "The gain from each further step", zeros: "with no gain",
    columns: [
      { title: withUnit("Budget", about.currency), format: number },
      ...moving.flatMap(({ goal }) => [
        { title: objectiveName(goal), format: formatOf(goal) },
        { title: moving.length > 1 ? `Gain in ${goal.id}` : "Gain", format: signed(formatOf(goal)), look: "bar" },
      ]),
      ...(isProven ? [] : [{ title: "Proof" }]),
    ],
    rows: cells.map((cell, at) => ({
      id: String(cell.budget),
      cells: [cell.budget, ...moving.flatMap(({ k }) => [cell.ideal[k], gain(at, k)]), ...(isProven ? [] : [cell.proven ? "" : "not proven"])],
      isZero: moving.every(({ k }) => gain(at, k) === 0),
    })),
  });
  showPart("budgets", [
    html("h2", {}, "What more budget buys"),
    hint("The best of each objective on its own. One plan may not reach them all."),
    flat,
    html("div", { class: "curves" }, moving.map(({ goal, k }, at) =>
      html("div", {}, html("h3", {}, objectiveName(goal)), charts[at], hint(nextGain(cells, current, k))))),
    moving.length > 0 ? steps : [],
  ]);
  return moving.forEach(({ k }, at) => drawCurve(charts[at], cells, current, k, scenario.mixable));
}

function worthParts({ worth }) {
  if (!worth) return [];
  const goal = about.objectives.find(({ id }) => id === worth.objective) ?? { id: worth.objective };
  const isProven = worth.gains.every((gain) => gain.is_proven);
  const columns = [
    { title: "Limit" }, { title: `Change in ${objectiveName(goal)}`, format: signed(formatOf(goal)), look: "bar" },
    { title: "If moved by", format: signed(number) }, { title: "From", format: number },
    { title: "Per unit", format: signed(number) },
    ...(isProven ? [] : [{ title: "Proof" }]),
  ];
  const rows = worth.gains.map((gain) =>
    ({ cells: [gain.limit, gain.change, gain.step, gain.value, gain.worth, ...(isProven ? [] : [gain.is_proven ? "" : "not proven"])] }));
  const none = worth.unknown > 0
    ? "No limit is known to gain anything. More time, or a smaller gap, may tell."
    : "No limit gains anything when it alone is loosened by one step.";
  return [
    html("h2", {}, "What the limits are worth"),
    hint(`For the plan with the best ${goal.id} at this budget. Each limit is moved alone, so the gains do not add up.`),
    rows.length > 0 ? table({ key: "worth", title: "The largest gains first", columns, rows }) : html("p", {}, none),
    hint(worth.worthless > 0 ? `Worth nothing: ${counted(worth.worthless, "limit")}. ` : "", worth.unknown > 0 ? `Not known: ${counted(worth.unknown, "limit")}.` : ""),
  ];
}
