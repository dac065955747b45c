// The first screen: a plan's headline figures, its proof and what binds. A view is a choice with its scenario.

const FIRST_WARNINGS = 2;
// The binding limits get about this many lines. A kind with more than its share is counted, and listed on demand.
const LIMIT_LINES = 6;

const situation = ({ scenario, cell }) => `Scenario ${scenario.id}, ${cell.budget === null ? "no budget" : `budget ${amount(cell.budget)}`}`;

function verdict({ status, gap, reason }) {
  if (status === "optimal") return about.front ? "Proven: no plan is better in one objective without being worse in another." : "Proven optimal.";
  const why = reason === null ? "" : `: ${reason}`;
  if (status !== "feasible") return `No plan (${status})${why}.`;
  return `Not proven optimal${gap === null ? "" : ` (gap ${percent(gap)})`}${why}. It keeps every rule.`;
}

function warningParts() {
  const warnings = about.warnings.map((warning) => `Warning: ${warning}`);
  const rest = warnings.splice(FIRST_WARNINGS);
  return [
    ...[about.caveats.join(" "), ...warnings].filter(Boolean).map((text) => html("p", {}, text)),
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

function bindingParts({ scenario, outcome, plan }) {
  const [kinds, shown] = [new Map(), shownFuture({ scenario, plan })];
  for (const limit of outcome.binds.map((at) => scenario.limits[at]).filter(({ future }) => (future ?? null) === shown)) {
    if (!kinds.has(limit.kind)) kinds.set(limit.kind, []);
    kinds.get(limit.kind).push(limit);
  }
  const lines = [...kinds].flatMap(([kind, limits]) => {
    const texts = limits.map(({ text }) => text);
    if (limits.length <= Math.max(1, LIMIT_LINES / kinds.size)) return texts.map((text) => html("p", {}, text));
    const names = html("span", { class: "hint" }, [...new Set(limits.map(({ name }) => name))].join(" · "));
    return folded([`${number(limits.length)} ${kind} `, names], texts);
  });
  return [html("h3", {}, `Limits that bind${shown === null ? "" : ` in the future ${scenario.futures[shown].id}`}`), lines.length > 0 ? lines : html("p", {}, "None.")];
}
