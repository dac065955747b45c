// Any point between two corners of a linear front. Such a mix is an outcome too, whose `mix` says where it lies.

const planOf = (scenario, outcome) => outcome.mix?.plan ?? scenario.plans[outcome.plan];
const endsOf = (cell, edge) => edge.ends.map((at) => cell.outcomes[at]);

// Numbers in lists and objects of the same shape. What one side lacks is 0 there.
function blended(from, to, share) {
  if (from === to) return from;
  const either = from ?? to;
  if (typeof either === "number") return (from ?? 0) + share * ((to ?? 0) - (from ?? 0));
  if (typeof either !== "object") return either;
  if (Array.isArray(either)) return either.map((_, at) => blended(from?.[at] ?? null, to?.[at] ?? null, share));
  return Object.fromEntries(Object.keys({ ...from, ...to }).map((key) => [key, blended(from?.[key] ?? null, to?.[key] ?? null, share)]));
}

// The rows of a table, matched by `keys`. All but the `amounts` come from the row with the larger quantity.
function blendedRows(name, sides, keys, amounts, share) {
  const matched = new Map();
  sides.forEach((lines, side) => unpacked(name, lines).forEach((row) => {
    const key = JSON.stringify(cellsOf(row, keys));
    matched.set(key, Object.assign(matched.get(key) ?? [], { [side]: row }));
  }));
  return [...matched.values()].map(([from, to]) => {
    const row = { ...((from?.quantity ?? 0) > (to?.quantity ?? 0) ? from : to ?? from) };
    for (const key of amounts) row[key] = blended(from?.[key] ?? 0, to?.[key] ?? 0, share);
    return cellsOf(row, run.tables[name].keys);
  });
}

function blendedPlan(from, to, share) {
  const numbers = ({ overview, orders, committed, parts, ...rest }) => rest;
  const plan = blended(numbers(from), numbers(to), share);
  plan.buy.forEach((line, at) => {
    if (!line || from.parts) return;
    const larger = from.buy[at][BOUGHT] > to.buy[at][BOUGHT] ? from : to;
    line[PRICE] = from.orders ? (line[BOUGHT] > 0 ? line[COST] / line[BOUGHT] : null) : larger.buy[at][PRICE];
  });
  if (from.orders) plan.orders = blendedRows("orders", [from.orders, to.orders], ["period", "source"], ["quantity", "cost"], share);
  if (from.parts) {
    plan.committed = blendedRows("committed", [from.committed, to.committed], ["period", "decision", "id", "supplier"], ["quantity"], share);
    plan.parts = Object.fromEntries(Object.keys(from.parts).map((at) => [at, blendedPlan(from.parts[at], to.parts[at], share)]));
    plan.needed = largest(plan.outcomes.map(([spend]) => spend));
  }
  return plan;
}

// The outcome at `share` of the way along an edge. Where a price changes, that is the nearest point that the page has.
function mixAt(scenario, cell, edge, share) {
  const ends = endsOf(cell, edge);
  const knots = [[0, scenario.plans[ends[0].plan]], ...edge.knots, [1, scenario.plans[ends[1].plan]]];
  const piece = Math.max(1, knots.findIndex(([at]) => at >= share));
  const [[start, from], [end, to]] = [knots[piece - 1], knots[piece]];
  const part = (edge.straight[piece - 1] ? Number : Math.round)((share - start) / (end - start));
  const reached = start + part * (end - start);
  if (reached < NOISE || reached > 1 - NOISE) return ends[Math.round(reached)];
  const isOnFront = objectiveCount === 2 && (about.front?.complete || cell.choices?.complete);
  return {
    plan: ends[0].plan, status: isOnFront ? "optimal" : "feasible", gap: null, pareto: true,
    reason: isOnFront ? null : "a plan that is not on this page may beat this mix",
    binds: ends[0].binds.filter((limit) => ends[1].binds.includes(limit)),
    mix: { edge, ends, share: reached, plan: { ...blendedPlan(from, to, part), overview: knots[0][1].overview } },
  };
}

const planName = ({ plan, mix }) => (mix ? `${percent(1 - mix.share)} of plan ${plan} and ${percent(mix.share)} of plan ${mix.ends[1].plan}` : `plan ${plan}`);

// The outcome of the cell with the least `cost` of its values. On an edge, that is looked for wherever one of the
// `lines` of the values meets another.
function bestOutcome(scenario, cell, cost, lines) {
  const valuesOf = ({ plan }) => scenario.plans[plan].values;
  const points = cell.outcomes.filter(({ plan }) => plan !== null).map((outcome) => ({ outcome, values: valuesOf(outcome) }));
  for (const edge of cell.edges) {
    const [from, to] = endsOf(cell, edge).map(valuesOf);
    const [starts, ends] = [lines(from), lines(to)];
    starts.forEach((_, a) => starts.slice(0, a).forEach((_, b) => {
      const share = (starts[a] - starts[b]) / (starts[a] - starts[b] - ends[a] + ends[b]);
      if (share > 0 && share < 1) points.push({ edge, share, values: blended(from, to, share) });
    }));
  }
  const best = points[indexOfLeast(points, ({ values }) => cost(values))];
  return best?.edge ? mixAt(scenario, cell, best.edge, best.share) : best?.outcome ?? cell.outcomes[0];
}

function mixParts({ scenario, cell, outcome: { mix } }) {
  if (!mix) return [];
  const field = html("input", { type: "number", id: "mix-share", min: 0, max: 100, step: "any", value: Number((100 * mix.share).toFixed(4)) });
  field.addEventListener("change", () => {
    pick({ cell, outcome: mixAt(scenario, cell, mix.edge, Math.min(Math.max(field.valueAsNumber / 100 || 0, 0), 1)) });
    byId("mix-share")?.focus();
  });
  return [html("label", {}, field, ` % of the way from plan ${mix.ends[0].plan} to plan ${mix.ends[1].plan}`)];
}
