// The plans to choose from, as dots. A choice is { cell, outcome, plan }.

// An axis past the objectives is the bill.
const BILL = objectiveCount;
const axisName = (k) => (k < BILL ? objectiveName(about.objectives[k]) : withUnit("bill", about.currency));
const coordinate = (plan, k) => (k < BILL ? plan.values[k] : plan.spend);
// Dots closer than this many pixels are drawn once. The arrow keys still reach them all.
const DOT_SPACING = 3;
// An earlier pair of objectives is preferred if it conflicts at least this share as much as any pair.
const ENOUGH_CONFLICT = 0.7;
// A conflict with the first objective counts this many times, since that is the one that the model puts first.
const FIRST_OBJECTIVE_WEIGHT = 4;

// With one plan at each budget, the choice is among budgets.
const isByBudget = ({ cells }) => cells.length > 1 && cells.every((cell) => cell.outcomes.length === 1 && !cell.choices) && (objectiveCount === 1 || !hasWeights(cells[0]));

function choicesOf(scenario, current) {
  return (isByBudget(scenario) ? scenario.cells : [current]).flatMap((cell) =>
    cell.outcomes.filter(({ plan }) => plan !== null).map((outcome) => ({ cell, outcome, plan: scenario.plans[outcome.plan] })));
}

// The two objectives [up, across] that no plan serves together, or null if there are none.
function conflictingPair(choices) {
  const losses = about.objectives.map(({ sign }, k) => {
    const gains = choices.map(({ plan }) => sign * plan.values[k]);
    const [best, size] = [largest(gains), largest(gains.map(Math.abs))];
    return gains.map((gain) => difference(gain, best) / (size || 1));
  });
  const conflict = ([a, b]) =>
    (a === 0 ? FIRST_OBJECTIVE_WEIGHT : 1) * smallest(losses[a].map((loss, at) => Math.max(loss, losses[b][at])));
  const pairs = losses.flatMap((_, a) => losses.slice(a + 1).map((_, after) => [a, a + 1 + after]));
  const strongest = largest(pairs.map(conflict));
  return choices.length > 1 && strongest > 0 ? pairs.find((pair) => conflict(pair) >= ENOUGH_CONFLICT * strongest) : null;
}

// Returns the choices from left to right, and a function that marks the chosen and the pinned plans.
// `edges` are { ends, pick }: two plans, and what to call with a share of the way between them.
function drawPlot(choices, ideal, front, edges, [x, y], onPick) {
  const node = byId("plot");
  if (choices.length === 0) {
    node.setAttribute("viewBox", `0 0 ${node.clientWidth} 120`);
    replace(node, svg("text", { x: "50%", y: 60, "text-anchor": "middle" }, "No plan at this budget"));
    return { choices, mark: () => {} };
  }
  choices.sort((a, b) => coordinate(a.plan, x) - coordinate(b.plan, x));
  const values = (k, axis) => choices.map(({ plan }) => coordinate(plan, k)).concat(ideal[k] ?? [], front?.points.map((spot) => spot[axis]) ?? []);
  const name = (k) => axisName(k) + (k < BILL ? `, ${about.objectives[k].sign > 0 ? "more" : "less"} is better` : "");
  const at = drawAxes(node, node.clientWidth < 480 ? 280 : 360, values(x, 0), values(y, 1), name(x), name(y));
  const place = (plan) => at(coordinate(plan, x), coordinate(plan, y));
  const spotAt = (pixels) => Object.values(pixels).map((pixel) => Math.round(pixel / DOT_SPACING)).join(" ");
  const spotOf = (plan) => spotAt(place(plan));

  // A dot may stand for several budgets and weights, so a click on the chosen one must not choose again.
  let chosenSpot = null;
  const dots = new Map();
  for (const choice of choices) {
    const { plan, outcome } = choice;
    const [{ cx, cy }, spot] = [place(plan), spotOf(plan)];
    if (dots.has(spot)) continue;
    const look = `dot${outcome.status === "optimal" ? "" : " unproven"}${outcome.pareto ? "" : " beaten"}`;
    const facts = about.objectives.map((goal, k) => `${objectiveName(goal)}: ${formatOf(goal)(plan.values[k])}`);
    const dot = svg("circle", { cx, cy, class: look, r: choices.length > 60 ? 4.5 : 7, "data-plan": outcome.plan },
      svg("title", {}, [`Plan ${outcome.plan}`, ...facts].join("\n")));
    dot.addEventListener("click", () => spot === chosenSpot || onPick(choice));
    dots.set(spot, dot);
  }
  const lines = edges.map(({ ends, pick: pickAt }) => {
    const [from, to] = ends.map(place);
    const line = svg("line", { class: "edge", x1: from.cx, y1: from.cy, x2: to.cx, y2: to.cy });
    line.addEventListener("click", ({ clientX, clientY }) => {
      const { x: across, y: down } = new DOMPoint(clientX, clientY).matrixTransform(node.getScreenCTM().inverse());
      const [wide, high] = [to.cx - from.cx, to.cy - from.cy];
      const share = ((across - from.cx) * wide + (down - from.cy) * high) / (wide ** 2 + high ** 2);
      pickAt(Number(Math.min(Math.max(share, 0), 1).toFixed(3)));
    });
    return line;
  });
  const star = Math.max(x, y) < ideal.length ? at(ideal[x], ideal[y]) : null;
  const marks = svg("g");
  const behind = front ? frontParts(front, at, (pixels) => dots.has(spotAt(pixels))) : [];
  fill(node, {}, [behind, lines, [...dots.values()], star ? svg("text", { class: "ideal", x: star.cx, y: star.cy + 8, "text-anchor": "middle" }, "★") : [], marks]);
  replace(byId("plot-note"), "Each dot is a plan",
    choices.some(({ outcome }) => outcome.status !== "optimal") ? ", hollow if it is not proven" : "",
    choices.some(({ outcome }) => !outcome.pareto) ? ", grey if another beats it" : "",
    ". The chosen one is ringed.", star ? " The star is the best of both." : "", front ? frontNote(front) : "",
    lines.length > 0 ? " A click on the line between two dots picks their mix." : "");

  const mark = (chosen, pins) => {
    chosenSpot = chosen ? spotOf(chosen) : null;
    if (dots.has(chosenSpot)) marks.before(dots.get(chosenSpot));
    const here = Object.entries(pins).filter(([, pin]) => choices.some(({ plan }) => plan === pin.scenario.plans[pin.outcome.plan]));
    const letters = here.map(([letter, pin]) => {
      const { cx, cy } = place(pin.plan);
      return svg("text", { class: "pin", x: cx + (letter === "A" ? -24 : 13), y: cy - 8 }, letter);
    });
    replace(marks, letters, chosen ? svg("circle", { class: "ring", r: 12, ...place(chosen) }) : []);
  };
  return { choices, mark };
}
