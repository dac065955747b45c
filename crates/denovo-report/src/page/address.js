// The reader's choice in the page's address, so that a reload or a link shows the same.

const placeOf = ({ scenario, cell, outcome }) => ({ scenario: scenario.id, budget: cell.budget, plan: outcome.plan, mix: outcome.mix && `${outcome.mix.ends[1].plan}_${outcome.mix.share}` });

// The view of a scenario's id, a budget and a plan's id, as texts. What the page does not have is left undefined.
function viewAt(get) {
  const scenario = run.scenarios.find(({ id }) => id === get("scenario"));
  const cell = scenario?.cells.find(({ budget }) => String(budget) === String(get("budget")));
  const [other, share] = (get("mix") ?? "").split("_");
  const edge = cell?.edges.find((one) => String(endsOf(cell, one).map(({ plan }) => plan)) === `${get("plan")},${other}`);
  const outcome = edge && share > 0 && share < 1
    ? mixAt(scenario, cell, edge, Number(share))
    : cell?.outcomes.find(({ plan }) => String(plan) === get("plan"));
  return { scenario, cell, outcome, plan: outcome && planOf(scenario, outcome) };
}

function writeAddress() {
  const fields = Object.entries({
    ...placeOf(view),
    weights: byId("weights").hidden ? null : sliderWeights.map((weight) => Number(weight.toFixed(6))).join("_"),
    future: view.scenario.futures[chosenFuture]?.id,
    item: items[chosenItem]?.id,
    axes: hasChosenAxes ? ["y-axis", "x-axis"].map((id) => byId(id).selectedIndex).join("_") : null,
  });
  for (const [letter, pin] of Object.entries(pins)) fields.push(...Object.entries(placeOf(pin)).map(([name, value]) => [`${letter}.${name}`, value]));
  history.replaceState(null, "", `#${new URLSearchParams(fields.filter(([, value]) => (value ?? null) !== null))}`);
}

function readAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const chosen = viewAt((name) => fields.get(name));
  const scenario = chosen.scenario ?? run.scenarios[0];
  const weights = (fields.get("weights") ?? "").split("_").map(Number);
  const axes = (fields.get("axes") ?? "").split("_").map(Number);
  const positionIn = (list, name) => {
    const at = list.findIndex(({ id }) => id === fields.get(name));
    return at < 0 ? null : at;
  };
  const pinned = ["A", "B"].map((letter) => [letter, viewAt((name) => fields.get(`${letter}.${name}`))]);
  return {
    scenario,
    cell: chosen.cell ?? scenario.cells[scenario.focus],
    outcome: chosen.outcome,
    weights: weights.length === objectiveCount && weights.every((weight) => weight >= 0 && weight <= 1) ? normalised(weights) : null,
    future: positionIn(scenario.futures, "future"),
    item: positionIn(items, "item"),
    axes: axes.length === 2 && axes.every((axis) => Number.isInteger(axis) && axis >= 0 && axis <= BILL) ? axes : null,
    pins: Object.fromEntries(pinned.filter(([, pin]) => pin.plan)),
  };
}
