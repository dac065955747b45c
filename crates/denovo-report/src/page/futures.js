// What a plan commits to for all futures, what each then brings, and the what-ifs side by side.

let chosenFuture = null;

// The position of the future whose plan is shown: the chosen one if the page has it, or else the most likely.
function shownFuture({ scenario, plan }) {
  if (!plan?.parts) return null;
  const detailed = Object.keys(plan.parts).map(Number);
  return detailed.includes(chosenFuture) ? chosenFuture : detailed[indexOfLeast(detailed, (at) => -scenario.futures[at].chance)];
}

// The same view, with the plan of that one future, its id, and the orders that are committed.
function inShownFuture(view) {
  if (!view.plan?.parts) return view;
  const at = shownFuture(view);
  return { ...view, plan: view.plan.parts[at], future: view.scenario.futures[at].id, committed: view.plan.committed_orders };
}

const titled = (title, { future }) => (future === undefined ? title : `${title}, in the future ${future}`);
const isCommitted = ({ committed }, { period, source }) => period < (committed?.[source] ?? 0);

function futureParts(view) {
  const { scenario, plan } = view;
  if (!plan.parts) return [];
  const commitments = unpacked("committed", plan.committed);
  const isShown = [true, true, commitments.some(({ supplier }) => supplier !== null), about.periods.length > 0, true];
  const shown = (cells) => cells.filter((_, at) => isShown[at]);
  const committed = table({
    key: "committed", title: "Commit to this, whatever the future",
    columns: shown([...columnsOf("committed", ["name", "decision", "supplier"]), periodColumn, ...columnsOf("committed", ["quantity"])]),
    rows: commitments.map(({ period, decision, id, name, supplier, quantity }) =>
      ({ id, cells: shown([name, decision, about.suppliers.find((other) => other.id === supplier)?.name ?? null, about.periods.indexOf(period), quantity]) })),
  });
  // Objectives that differ only in their tails are the same in any one future.
  const goals = [...about.objectives.keys()].filter((k) => about.expressions.indexOf(about.expressions[k]) === k);
  const outcomes = table({
    key: "futures", title: "What each future then brings", sortBy: 2,
    columns: [
      { title: "Future" }, { title: "Chance", format: percent },
      ...goals.map((k) => ({ title: withUnit(about.objectives[k].id, about.objectives[k].unit), format: formatOf(about.objectives[k]), look: k === 0 ? "bar" : undefined })),
      { title: withUnit("Bill", about.currency), format: money },
    ],
    rows: scenario.futures.map(({ id, chance }, at) => ({ cells: [id, chance, ...goals.map((k) => plan.outcomes[at][1][k]), plan.outcomes[at][0]] })),
  });
  const [detailed, current] = [Object.keys(plan.parts).map(Number), shownFuture(view)];
  const picker = html("select", { id: "future", autocomplete: "off" }, detailed.map((at) => html("option", {}, scenario.futures[at].id)));
  picker.selectedIndex = detailed.indexOf(current);
  picker.addEventListener("change", () => {
    chosenFuture = detailed[picker.selectedIndex];
    showPlan();
    writeAddress();
    byId("future").focus();
  });
  const rest = detailed.length < scenario.futures.length ? ` The list has the ${number(detailed.length)} most likely futures; the run's tables have all.` : "";
  return [
    html("h2", {}, "One commitment, several futures"),
    html("div", { class: "columns" }, committed, outcomes),
    html("div", { class: "controls" }, html("label", {}, "Show the rest of the plan for ", picker)),
    hint(`The future ${scenario.futures[current].id} has ${scenario.futures[current].changes || "no changes"}.${rest}`),
  ];
}

function whatIfParts(current) {
  if (run.scenarios.length < 2) return [];
  const found = run.scenarios.flatMap((scenario) => scenario.cells.filter(({ budget }) => budget === current.budget).map((cell) => {
    const plans = cell.outcomes.filter(({ plan }) => plan !== null).map(({ plan }) => scenario.plans[plan]);
    const best = about.objectives.map(({ sign }, k) =>
      (plans.length === 0 ? null : sign * largest([...plans.map(({ values }) => values[k]), ...cell.ideal.slice(k, k + 1)].map((value) => sign * value))));
    const remark = plans.length === 0 ? `No plan (${cell.outcomes[0].status}). ` : cell.proven ? "" : "Not proven. ";
    return { id: scenario.id, best, words: remark + (scenario.changes || "Nothing") };
  }));
  const base = found.find(({ id }) => id === "base") ?? found[0];
  const change = (value, k) => (value === null || base.best[k] === null ? null : difference(base.best[k], value));
  const rows = found.map(({ id, best, words }) => ({ cells: [id, ...best.flatMap((value, k) => [value, id === base.id ? null : change(value, k)]), words] }));
  const ofGoal = (goal) => [{ title: objectiveName(goal), format: formatOf(goal) }, { title: `Against ${base.id}`, format: signed(formatOf(goal)) }];
  const columns = [{ title: "Scenario" }, ...about.objectives.flatMap(ofGoal), { title: "What it changes", look: "words" }];
  return [
    html("h2", {}, "The scenarios side by side"),
    table({ key: "scenarios", title: `The best found of each objective, with ${current.budget === null ? "no budget" : `a budget of ${amount(current.budget)}`}`, columns, rows }),
  ];
}
