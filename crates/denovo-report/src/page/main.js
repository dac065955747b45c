// The controls, and what the page shows for them.

const SLIDER_STEPS = Math.max(100, about.steps ?? 0);
const sliders = about.objectives.map(() => html("input", { type: "range", min: 0, max: SLIDER_STEPS, value: SLIDER_STEPS / 2 }));
const shownWeights = about.objectives.map(() => html("span", { class: "weight" }));
let pins = {};
let view;
let plot;

const scenario = () => run.scenarios[byId("scenario").selectedIndex];
const cell = () => scenario().cells[byId("budget").selectedIndex];
const setOptions = (id, names, selected) => {
  replace(byId(id), names.map((name) => html("option", {}, name)));
  byId(id).selectedIndex = selected;
};

function show(row, weights) {
  const outcome = outcomeAt(cell(), row);
  view = { scenario: scenario(), cell: cell(), outcome, plan: scenario().plans[outcome.plan] };
  shownWeights.forEach((shown, k) => replace(shown, weights ? percent(weights[k]) : ""));
  const weighed = weights && objectiveCount > 1 && about.objectives.map(({ id }, k) => `${id} ${percent(weights[k])}`);
  replace(byId("plan-title"), view.plan ? `Plan ${outcome.plan}` : "No plan");
  replace(byId("situation"), `${situation(view)}.`, weighed ? ` Weights: ${weighed.join(", ")}.` : "");
  replace(byId("status"), verdict(outcome));
  byId("status").className = outcome.status === "optimal" ? "" : "caveat";
  byId("actions").hidden = !view.plan;
  replace(byId("plan"), view.plan ? planSections(view) : []);
  plot.mark(view.plan, pins);
}

function followSliders() {
  const weights = normalised(sliders.map((slider) => slider.valueAsNumber));
  if (!hasWeights(cell())) return about.front ? show(balancedRow(scenario(), cell(), weights), weights) : show(0, null);
  const row = nearestRow(cell(), weights);
  return show(row, weightsOf(cell(), row));
}

function pick(outcome) {
  const row = rowOf(cell(), outcome);
  const weights = hasWeights(cell()) ? weightsOf(cell(), row) : null;
  weights?.forEach((weight, k) => (sliders[k].value = weight * SLIDER_STEPS));
  show(row, weights);
}

function redraw() {
  plot = drawPlot(scenario(), cell(), byId("x-axis").selectedIndex, byId("y-axis").selectedIndex, pick);
}

function openCell() {
  redraw();
  followSliders();
}

function openScenario() {
  const { cells, focus } = scenario();
  const same = cells.findIndex(({ budget }) => budget === view?.cell.budget);
  setOptions("budget", cells.map(({ budget }) => budgetName(budget)), same < 0 ? focus : same);
  openCell();
}

function setPins(changed) {
  pins = changed;
  const clear = html("button", { type: "button", id: "unpin" }, "Clear the pins");
  clear.addEventListener("click", () => {
    setPins({});
    byId("pin-a").focus();
  });
  byId("difference").hidden = Object.keys(pins).length === 0;
  replace(byId("difference"), differenceSections(pins), html("div", { class: "controls" }, clear));
  plot.mark(view.plan, pins);
}

function step(event) {
  const at = plot.outcomes.indexOf(view.outcome);
  const last = plot.outcomes.length - 1;
  const next = { ArrowLeft: at - 1, ArrowDown: at - 1, ArrowRight: at + 1, ArrowUp: at + 1, Home: 0, End: last }[event.key];
  if (next === undefined || last < 0) return;
  event.preventDefault();
  pick(plot.outcomes[Math.min(Math.max(next, 0), last)]);
}

function summary() {
  if (!about.front) return `A sweep of ${number(about.rows)} rows by the ${about.method} method.`;
  const kind = about.front.corners ? "The corners of a continuous Pareto front; plans between neighbours exist too" : "A Pareto front";
  return `${kind}.${about.front.complete ? " It is complete." : ""}`;
}

document.title = about.name ?? document.title;
replace(byId("title"), document.title);
replace(byId("summary"), summary());
replace(byId("caveats"), [...about.caveats, ...about.warnings].join(" "));
byId("caveats").hidden = about.caveats.length + about.warnings.length === 0;
replace(byId("source"), about.source);
replace(byId("sliders"), about.objectives.map(({ id }, k) => html("label", {}, html("span", {}, id), sliders[k], shownWeights[k])));
replace(byId("weights-note"), about.front
  ? "The weights pick the listed point with the smallest largest weighted distance from the ideal."
  : "The weights snap to the nearest that the sweep tried.");
byId("weights").hidden = objectiveCount < 2 || !(about.front || hasWeights(run.scenarios[0].cells[0]));
const axisNames = Array.from({ length: objectiveCount + 1 }, (_, k) => axisName(k));
setOptions("y-axis", axisNames, 0);
setOptions("x-axis", axisNames, 1);
setOptions("scenario", run.scenarios.map(({ id }) => id), 0);

byId("scenario").addEventListener("change", openScenario);
byId("budget").addEventListener("change", openCell);
byId("sliders").addEventListener("input", followSliders);
byId("axes").addEventListener("change", () => {
  redraw();
  plot.mark(view.plan, pins);
});
byId("plot").addEventListener("keydown", step);
byId("pin-a").addEventListener("click", () => setPins({ ...pins, A: view }));
byId("pin-b").addEventListener("click", () => setPins({ ...pins, B: view }));
byId("download").addEventListener("click", () => downloadPurchases(view));
openScenario();
