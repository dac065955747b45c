// The plans of one cell as dots.

const FRAME = { left: 92, right: 610, top: 16, bottom: 388 };

// An axis past the objectives is the bill.
const axisName = (k) => (k < objectiveCount ? objectiveName(about.objectives[k]) : withUnit("bill", about.currency));
const coordinate = (plan, k) => (k < objectiveCount ? plan.values[k] : plan.spend);

function scale(values, from, to) {
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  const room = high - low > 1e-9 * Math.abs(high) ? 0.07 * (high - low) : 0.05 * Math.abs(high) || 1;
  const [start, width] = [low - room, high - low + 2 * room];
  const power = 10 ** Math.floor(Math.log10(width / 6));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => width / size <= 6.5);
  const ticks = Array.from({ length: 8 }, (_, count) => (Math.ceil(start / step) + count) * step);
  return { at: (value) => from + ((value - start) / width) * (to - from), ticks: ticks.filter((tick) => tick <= start + width) };
}

function frame(across, up, x, y) {
  const name = (k) => {
    const text = axisName(k).length > 32 ? `${axisName(k).slice(0, 31)}…` : axisName(k);
    return k < objectiveCount ? `${text}, ${about.objectives[k].sign > 0 ? "more" : "less"} is better` : text;
  };
  const label = (attributes, text) => svg("text", { "text-anchor": "middle", ...attributes }, text);
  return [
    ...across.ticks.flatMap((tick) => [
      svg("line", { class: "grid", x1: across.at(tick), x2: across.at(tick), y1: FRAME.top, y2: FRAME.bottom }),
      label({ x: across.at(tick), y: FRAME.bottom + 18 }, number(tick)),
    ]),
    ...up.ticks.flatMap((tick) => [
      svg("line", { class: "grid", x1: FRAME.left, x2: FRAME.right, y1: up.at(tick), y2: up.at(tick) }),
      label({ x: FRAME.left - 6, y: up.at(tick) + 4, "text-anchor": "end" }, number(tick)),
    ]),
    label({ x: (FRAME.left + FRAME.right) / 2, y: FRAME.bottom + 44 }, name(x)),
    label({ transform: `translate(13 ${(FRAME.top + FRAME.bottom) / 2}) rotate(-90)` }, name(y)),
  ];
}

// Returns the outcomes from left to right, and a function that marks the chosen and the pinned plans.
function drawPlot(scenario, cell, x, y, onPick) {
  const planOf = (outcome) => scenario.plans[outcome.plan];
  const outcomes = cell.outcomes.filter((outcome) => outcome.plan !== null);
  if (outcomes.length === 0) {
    replace(byId("plot"), svg("text", { x: 320, y: 200, "text-anchor": "middle" }, "No plan at this budget"));
    return { outcomes, mark: () => {} };
  }
  outcomes.sort((a, b) => coordinate(planOf(a), x) - coordinate(planOf(b), x));
  const values = (k) => outcomes.map((outcome) => coordinate(planOf(outcome), k)).concat(cell.ideal[k] ?? []);
  const [across, up] = [scale(values(x), FRAME.left, FRAME.right), scale(values(y), FRAME.bottom, FRAME.top)];
  const place = (plan) => ({ cx: across.at(coordinate(plan, x)), cy: up.at(coordinate(plan, y)) });

  // Dots that would lie on each other are drawn once. The arrow keys still reach them all.
  const dots = new Map();
  for (const outcome of outcomes) {
    const { cx, cy } = place(planOf(outcome));
    const spot = `${Math.round(cx / 3)} ${Math.round(cy / 3)}`;
    if (dots.has(spot)) continue;
    const look = { class: outcome.status === "optimal" ? "dot" : "dot unproven", r: outcomes.length > 60 ? 4.5 : 7 };
    const dot = svg("circle", { cx, cy, ...look, "data-plan": outcome.plan }, svg("title", {}, `Plan ${outcome.plan}`));
    dot.addEventListener("click", () => onPick(outcome));
    dots.set(spot, dot);
  }
  const star = Math.max(x, y) < cell.ideal.length
    ? [svg("text", { class: "ideal", x: across.at(cell.ideal[x]), y: up.at(cell.ideal[y]) + 8, "text-anchor": "middle" }, "★")]
    : [];
  const marks = svg("g");
  replace(byId("plot"), frame(across, up, x, y), [...dots.values()], star, marks);

  const mark = (chosen, pins) => {
    const here = Object.entries(pins).filter(([, pin]) => outcomes.some((outcome) => planOf(outcome) === pin.plan));
    const letters = here.map(([letter, pin]) => {
      const { cx, cy } = place(pin.plan);
      return svg("text", { class: "pin", x: cx + (letter === "A" ? -22 : 12), y: cy - 8 }, letter);
    });
    replace(marks, letters, chosen ? svg("circle", { class: "ring", r: 11, ...place(chosen) }) : []);
  };
  return { outcomes, mark };
}
