// The controls, and what the page shows for them.

let pins = {};
let view;
let plot;
let hasChosenAxes = false;

const scenario = () => run.scenarios[byId("scenario").selectedIndex];
const cell = () => scenario().cells[byId("budget").selectedIndex];
const setOptions = (id, names, selected) => {
  replace(byId(id), names.map((name) => html("option", {}, name)));
  byId(id).selectedIndex = selected;
};

function showPlan() {
  const ofWhole = { figures: headlineFigures, brief: briefParts, sales: salesParts, mix: mixParts, binds: bindingParts, futures: futureParts };
  const ofOneFuture = { plan: planParts, plant: plantParts, suppliers: supplierParts, schedule: scheduleParts, item: itemParts };
  for (const [parts, shown] of [[ofWhole, view], [ofOneFuture, inShownFuture(view)]]) {
    for (const [id, partsOf] of Object.entries(parts)) showPart(id, view.plan ? partsOf(shown) : []);
  }
  showPart("all-limits", view.plan && isPrinting ? allLimitParts(view) : []);
}

function show(outcome, weights) {
  const isSame = view?.outcome === outcome;
  view = { scenario: scenario(), cell: cell(), outcome, plan: planOf(scenario(), outcome) };
  const weighed = weights && objectiveCount > 1 && about.objectives.map(({ name }, k) => `${name} ${percent(weights[k])}`);
  replace(byId("plan-title"), !view.plan ? "No plan" : about.is_one_plan ? "The plan" : planName(outcome).replace(/^p/, "P"));
  const isUnstored = outcome.plan >= about.stored_plans && !outcome.mix;
  replace(byId("situation"), `${situation(view)}.`, weighed ? ` Weights: ${weighed.join(", ")}.` : "", isUnstored ? " It was found for this report, and is not in the run's tables." : "");
  replace(byId("standing"), standingOf(view));
  replace(byId("status"), verdict(view, weights));
  byId("status").className = outcome.status === "optimal" ? "proven" : "caveat";
  byId("actions").hidden = !view.plan;
  // The controls lie below the brief, and must not jump about while one is used.
  byId("brief").style.minHeight = ["range", "number"].includes(document.activeElement?.type) ? `${byId("brief").offsetHeight}px` : "";
  if (!isSame) showPlan();
  plot.mark(view.plan, pins);
}

// A page opens with a corner, which has more to tell than a mix.
function followSliders(mayMix) {
  const weights = sliderWeights;
  if (!hasWeights(cell())) return about.front ? show(balancedOutcome(scenario(), cell(), weights, mayMix), weights) : show(cell().outcomes[0], null);
  const [between, row] = [winnerBetweenRows(scenario(), cell(), weights), nearestRow(cell(), weights)];
  return between ? show(between, weights) : show(outcomeAt(cell(), row), weightsOf(cell(), row));
}

// Returns whether a rate or a target is typed in.
function followOwnUnits() {
  const choose = isTyped(rateFields) ? atRates : isTyped(targetFields) && atTargets;
  const { outcome, weights, note } = choose && cell().ideal.length > 0 ? choose(scenario(), cell()) : { note: "" };
  replace(byId("own-note"), note);
  if (outcome) showChoice(outcome, weights);
  return Boolean(outcome);
}

function clearOwnUnits(fields = [...rateFields, ...targetFields]) {
  fields.forEach((field) => (field.value = ""));
  replace(byId("own-note"));
}

// Moves the sliders to the weights of a row that has this outcome, or else to `stated` ones.
function showChoice(outcome, stated) {
  const row = hasWeights(cell()) && !(stated && about.method === "weighted") ? rowOf(cell(), outcome) : null;
  const weights = row === null ? null : weightsOf(cell(), row);
  const ofSum = about.method === "weighted" ? stated ?? winnerOf(cell(), outcome)?.weights : null;
  if (about.front || hasWeights(cell())) setSliders(weights ?? ofSum ?? balancingWeights(cell(), planOf(scenario(), outcome)));
  show(outcome, weights);
}

function pick({ cell: home, outcome }) {
  if (home !== cell()) {
    byId("budget").selectedIndex = scenario().cells.indexOf(home);
    showCell();
  }
  clearOwnUnits();
  showChoice(outcome);
  writeAddress();
}

function showPlot() {
  const [choices, byBudget] = [choicesOf(scenario(), cell()), isByBudget(scenario())];
  const pair = byBudget ? null : conflictingPair(choices);
  if (!hasChosenAxes) [byId("y-axis").selectedIndex, byId("x-axis").selectedIndex] = pair ?? [0, BILL];
  const isOnePlan = new Set(choices.map(({ plan }) => plan)).size === 1;
  replace(byId("plot-title"), byBudget ? "The plan at each budget" : isOnePlan ? "The only plan of this run and budget" : "The trade-off");
  replace(byId("plot-note"));
  const [x, y] = [byId("x-axis").selectedIndex, byId("y-axis").selectedIndex];
  const edges = cell().edges.filter(({ pairs }) => pairs.includes(`${Math.min(x, y)} ${Math.max(x, y)}`)).map((edge) => ({
    ends: endsOf(cell(), edge).map(({ plan }) => scenario().plans[plan]),
    pick: (share) => pick({ cell: cell(), outcome: mixAt(scenario(), cell(), edge, share) }),
  }));
  plot = drawPlot(choices, byBudget ? [] : cell().ideal, byBudget ? null : frontOf(scenario(), cell(), x, y), edges, [x, y], pick);
  plot.mark(view?.cell === cell() ? view.plan : null, pins);
}

function showCell() {
  showPlot();
  showBudgets(scenario(), cell());
  showPart("shares", shareParts(scenario(), cell()));
  showPart("what-ifs", whatIfParts(cell()));
  showPart("worth", worthParts(cell()));
}

function openCell() {
  showCell();
  if (!followOwnUnits()) followSliders(Boolean(view?.outcome.mix));
}

function openScenario(wanted) {
  const { cells, focus } = scenario();
  const same = cells.findIndex(({ budget }) => budget === wanted.budget);
  setOptions("budget", cells.map(({ budget }) => budgetName(budget)), same < 0 ? focus : same);
  openCell();
}

const isIdle = (plan) => plan.make.every((made) => made === 0) && marginsOf(plan).every(({ sold }) => sold === 0);

// Shows what the address says. With no plan in it, that is the balanced plan, or the best if that one does nothing.
function openAddress() {
  const wanted = readAddress();
  [chosenFuture, chosenItem, view] = [wanted.future, wanted.item, undefined];
  clearOwnUnits();
  hasChosenAxes = wanted.axes !== null;
  if (hasChosenAxes) [byId("y-axis").selectedIndex, byId("x-axis").selectedIndex] = wanted.axes;
  setSliders(wanted.weights ?? normalised(sliders.map(() => 1)));
  byId("scenario").selectedIndex = run.scenarios.indexOf(wanted.scenario);
  openScenario(wanted.cell);
  setPins(wanted.pins);
  const useful = choicesOf(scenario(), cell()).filter(({ plan }) => !isIdle(plan));
  if (wanted.outcome) {
    if (wanted.outcome.mix || wanted.outcome.plan !== view.outcome.plan) pick(wanted);
  } else if (view.plan && isIdle(view.plan) && useful.length > 0) {
    pick(useful[indexOfLeast(useful, ({ plan }) => -about.objectives[0].sign * plan.values[0])]);
  }
}

function setPins(changed) {
  // Other plans differ in other things, so their tables start again with the largest differences.
  if (changed !== pins) [...tableStates.keys()].filter((key) => key.endsWith("-differently")).forEach((key) => tableStates.delete(key));
  pins = changed;
  showPart("difference", comparisonParts(pins, () => {
    setPins({});
    writeAddress();
    byId("pin-a").focus();
  }));
  plot.mark(view.plan, pins);
}

function pin(letter) {
  setPins({ ...pins, [letter]: view });
  writeAddress();
  if (pins.A && pins.B) byId("difference").scrollIntoView({ block: "nearest" });
}

function step(event) {
  const at = plot.choices.findIndex(({ outcome }) => outcome === (view.outcome.mix?.ends[0] ?? view.outcome));
  const last = plot.choices.length - 1;
  const next = { ArrowLeft: at - 1, ArrowDown: at - 1, ArrowRight: at + 1, ArrowUp: at + 1, Home: 0, End: last }[event.key];
  if (next === undefined || last < 0) return;
  event.preventDefault();
  pick(plot.choices[Math.min(Math.max(next, 0), last)]);
}

function search() {
  refreshTables();
  const words = searchWords().filter((word) => !about.periods.some((period) => searchable(period) === word));
  const order = words.length > 0 && view.plan ? itemsByRevenue() : [];
  const isExact = (at) => [items[at].id, items[at].name].some((text) => [words, searchWords()].some((all) => searchable(text) === all.join(" ")));
  const found = order.find(isExact) ?? order.find((at) => isFound([items[at].id, items[at].name], words));
  if (found === undefined) return;
  chooseItem(found);
  writeAddress();
}

// Paper has no buttons and no search, so it gets every row.
function setPrinting(changed) {
  isPrinting = changed;
  showPart("caveats", warningParts());
  showCell();
  showPlan();
  setPins(pins);
}

function summary() {
  if (about.is_one_plan) return "One plan.";
  if (!about.front) return `A sweep of ${counted(about.rows, "row")} by the ${about.method} method.`;
  const kind = about.front.corners ? "The corners of a continuous Pareto front; plans between neighbours exist too" : "A Pareto front";
  return `${kind}.${about.front.complete ? " It is complete." : ""}`;
}

document.title = about.name ?? document.title;
replace(byId("title"), document.title);
replace(byId("summary"), summary());
showPart("caveats", warningParts());
replace(byId("source"), about.source);
replace(byId("sliders"), about.objectives.map(({ name }, k) => html("label", {}, html("span", {}, name), sliders[k], shownWeights[k])));
replace(byId("weights-note"), about.front
  ? "The weights pick the point with the smallest largest weighted distance from the ideal."
  : "The plan is that of the nearest weights that the sweep tried, or a better one that it missed.");
byId("weights").hidden = objectiveCount < 2 || !(about.front || hasWeights(run.scenarios[0].cells[0]));
replace(byId("own-fields"), ownUnitParts());
byId("own-units").hidden = byId("weights").hidden;
byId("choose").hidden = about.is_one_plan;
const axisNames = Array.from({ length: BILL + 1 }, (_, k) => axisName(k));
setOptions("y-axis", axisNames, 0);
setOptions("x-axis", axisNames, 1);
setOptions("scenario", run.scenarios.map(({ id }) => id), 0);
byId("scenario").parentNode.hidden = run.scenarios.length === 1;

byId("scenario").addEventListener("change", () => openScenario(view.cell));
byId("budget").addEventListener("change", openCell);
sliders.forEach((slider, k) => slider.addEventListener("input", () => {
  moveSlider(k);
  clearOwnUnits();
  followSliders(true);
}));
for (const [fields, others] of [[rateFields, targetFields], [targetFields, rateFields]]) {
  fields.forEach((field) => field.addEventListener("input", () => {
    clearOwnUnits(others);
    if (followOwnUnits()) writeAddress();
  }));
}
["scenario", "budget", "sliders"].forEach((id) => byId(id).addEventListener("change", writeAddress));
byId("search").addEventListener("input", search);
byId("axes").addEventListener("change", () => {
  hasChosenAxes = true;
  showPlot();
  writeAddress();
});
byId("plot").addEventListener("keydown", step);
byId("pin-a").addEventListener("click", () => pin("A"));
byId("pin-b").addEventListener("click", () => pin("B"));
byId("download").addEventListener("click", () => downloadPurchases(inShownFuture(view)));
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
addEventListener("hashchange", openAddress);
openAddress();

// A phone's keyboard changes only the height, and redrawing then would take the search box from under the typing.
let drawnWidth = innerWidth;
addEventListener("resize", () => {
  if (drawnWidth !== innerWidth) showCell();
  drawnWidth = innerWidth;
});
