// The first screen: a plan's headline figures, its proof and what binds. A view is a choice with its scenario.

const FIRST_WARNINGS = 2;
// The binding limits get about this many lines. A kind with more than its share is counted, and listed on demand.
const LIMIT_LINES = 6;
const PRINTED_LIMITS = 12;

const situation = ({ scenario, cell }) => `${about.is_one_plan ? "With" : `Scenario ${scenario.id},`} ${cell.budget === null ? "no budget" : `budget ${amount(cell.budget)}`}`;

// How much of one objective it takes to move the score by its gap.
function stakeOf({ cell, outcome, plan }, weights) {
  const counted = [...about.objectives.keys()].filter((k) => (weights ?? [objectiveCount === 1])[k] > 0);
  if (about.front || !["weighted", "chebyshev"].includes(about.method) || !(outcome.gap > 0) || counted.length === 0 || cell.ideal.length === 0) return "";
  const range = (k) => Math.abs(difference(cell.ideal[k], cell.nadir[k])) || Math.max(1, Math.abs(cell.ideal[k]));
  const factor = (k) => (weights?.[k] ?? 1) / cell.scales[k];
  const weighed = (amount) => counted.map((k) => factor(k) * amount(k));
  const size = about.method === "weighted"
    ? Math.max(Math.abs(sum(weighed((k) => about.objectives[k].sign * plan.values[k]))), sum(weighed(range)))
    : Math.max(...weighed((k) => Math.abs(cell.ideal[k] - plan.values[k])), ...weighed(range));
  const k = counted.find((at) => about.objectives[at].money) ?? counted[0];
  const { name, unit } = about.objectives[k];
  return ` The gap is worth about ${[rough(outcome.gap * size / factor(k)), unit].filter(Boolean).join(" ")} of ${name}.`;
}

function verdict(view, weights) {
  const { status, gap, reason } = view.outcome;
  if (status === "optimal") return about.front || about.is_one_plan || (!weights && view.cell.choices) ? "Proven: no plan is better in one objective without being worse in another." : "Proven optimal.";
  const why = reason === null ? "" : `: ${reason}`;
  if (status !== "feasible") return `No plan (${status})${why}.`;
  return `Not proven optimal${gap > NOISE ? ` (gap ${percent(gap)})` : ""}${why}. It keeps every rule.${stakeOf(view, weights)}`;
}

function warningParts() {
  const warnings = about.warnings.map((warning) => `Warning: ${warning}`);
  const rest = warnings.splice(FIRST_WARNINGS);
  return [
    ...[about.caveats.join(" "), ...warnings, ...about.assumptions.map((assumption) => `Assumed: ${assumption}`)].filter(Boolean).map((text) => html("p", {}, text)),
    ...(rest.length > 0 ? [folded(counted(rest.length, "more warning"), rest)] : []),
  ];
}

function figure(name, value, share, note) {
  const meter = share === null ? [] : html("div", { class: "meter" }, html("div", { style: `width: ${100 * Math.max(0, share)}%` }));
  return html("div", { class: "figure" }, html("h3", {}, name), html("strong", {}, value), meter, hint(note));
}

function headlineFigures({ cell, plan }) {
  const objectives = about.objectives.map((goal, k) => {
    const [value, best, format] = [plan.values[k], cell.ideal[k], formatOf(goal)];
    if (best === undefined) return figure(objectiveName(goal), format(value), null, "");
    const loss = goal.sign * difference(value, best);
    const bestName = cell.proven ? "best possible" : "best found";
    const note = `The ${bestName}${loss > 0 ? ` is ${format(best)}` : ""}`;
    return figure(objectiveName(goal), format(value), loss > 0 ? 1 - loss / Math.max(Math.abs(value), Math.abs(best)) : 1, note);
  });
  const note = cell.budget === null ? "No budget" : `${money(Math.max(0, cell.budget - (plan.needed ?? plan.spend)))} unspent${plan.parts ? " in the dearest future" : ""}`;
  return [...objectives, figure(axisName(BILL), money(plan.spend), cell.budget ? plan.spend / cell.budget : null, note)];
}

// If the next larger budget does better in an objective that this plan is best in, the budget binds whatever is left of it.
function budgetEvidence({ scenario, cell, plan }) {
  const next = scenario.cells[scenario.cells.indexOf(cell) + 1];
  const gains = about.objectives.flatMap((goal, k) => {
    const gain = next?.ideal.length > 0 && difference(plan.values[k], cell.ideal[k]) === 0 ? difference(cell.ideal[k], next.ideal[k]) : 0;
    return goal.sign * gain > 0 && cell.proven ? [`${signed(brief)(gain)} ${goal.name}`] : [];
  });
  return gains.length > 0 ? `The budget: ${brief(next.budget - cell.budget)} more gives ${gains.join(", or ")}` : null;
}

// By kind.
function bindingLimits(view) {
  const { scenario, outcome, plan } = view;
  const [kinds, shown] = [new Map(), shownFuture({ scenario, plan })];
  // A budget that is spent in any future holds back what is committed for all.
  const isShown = ({ future, kind }) => (future ?? null) === shown || (kind === "budgets" && !kinds.has(kind));
  for (const limit of outcome.binds.map((at) => scenario.limits[at])) {
    if (!isShown(limit)) continue;
    if (!kinds.has(limit.kind)) kinds.set(limit.kind, []);
    kinds.get(limit.kind).push(limit);
  }
  return kinds;
}

// On paper, the kinds that the first page only counts.
function allLimitParts(view) {
  const long = [...bindingLimits(view)].filter(([, limits]) => limits.length > PRINTED_LIMITS);
  return long.flatMap(([kind, limits]) => [html("h2", {}, `All ${number(limits.length)} ${kind}`), list(limits.map(({ text }) => text))]);
}

function bindingParts(view) {
  const [{ scenario }, kinds, shown] = [view, bindingLimits(view), shownFuture(view)];
  if (budgetEvidence(view)) kinds.set("budgets", [{ text: budgetEvidence(view) }]);
  const lines = [...kinds].sort(([a], [b]) => (b === "budgets") - (a === "budgets")).flatMap(([kind, limits]) => {
    const texts = limits.map(({ text }) => text);
    if (limits.length <= Math.max(1, LIMIT_LINES / kinds.size)) return texts.map((text) => html("p", {}, text));
    if (isPrinting && limits.length > PRINTED_LIMITS) return html("p", {}, `${number(limits.length)} ${kind}, which are listed at the end.`);
    const names = html("span", { class: "hint" }, [...new Set(limits.map(({ name }) => name))].join(" · "));
    return folded([`${number(limits.length)} ${kind} `, names], texts);
  });
  return [html("h3", {}, `Limits that bind${shown === null ? "" : ` in the future ${scenario.futures[shown].id}`}`), lines.length > 0 ? lines : html("p", {}, "None.")];
}
