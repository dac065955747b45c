// For a reader without weights: each plan's share of them, the safest plan, and a rate or targets in the objectives' units.

const inUnit = (goal, value) => [formatOf(goal)(value), goal.unit].filter(Boolean).join(" ");
const shareText = ({ share, proven }) => `${proven ? "" : "up to "}${percent(share)}`;
const ratesText = ([low, high]) => (high === null ? `at least ${number(low)}` : `${number(low)} to ${number(high)}`);
const rateSubject = (goal) => `1 ${goal.unit ?? "unit"} of ${goal.name}`;
const rateUnit = () => [about.objectives[0].unit, `of ${about.objectives[0].name}`].filter(Boolean).join(" ");

// How the plan of a view fares over all weights.
function standingOf({ cell, outcome }) {
  const { choices } = cell;
  if (!choices || outcome.plan === null || outcome.mix) return "";
  const isIt = (rated) => cell.outcomes[rated.outcome].plan === outcome.plan;
  const winner = choices.winners.find(isIt);
  const rates = winner?.rates ? `, while ${rateSubject(about.objectives[1])} is worth ${ratesText(winner.rates)} ${rateUnit()}` : "";
  const share = winner ? `It has the best weighted sum at ${shareText(winner)} of all weights${rates}.` : "It has no share of the weights.";
  return isIt(choices.safest) ? `${share} It is the safest ${choices.safest.proven ? "plan" : "of the plans found"}.` : share;
}

const winnerOf = (cell, outcome) => cell.choices?.winners.find((rated) => cell.outcomes[rated.outcome] === outcome);

// In a weighted sweep: the plan that is best at exactly these weights, if it wins only between the rows.
function winnerBetweenRows(scenario, cell, weights) {
  if (about.method !== "weighted" || !cell.choices) return null;
  const outcomes = cell.choices.winners.map((rated) => cell.outcomes[rated.outcome]);
  const score = ({ plan }) => sum(gainsOf(scenario.plans[plan].values).map((gain, k) => (gain * weights[k]) / cell.scales[k]));
  const best = outcomes[indexOfLeast(outcomes, (outcome) => -score(outcome))];
  return rowOf(cell, best) === null ? best : null;
}

function shareParts(scenario, cell) {
  const { choices } = cell;
  if (!choices) return [];
  const { winners, safest, complete, scales } = choices;
  const open = (rated) => () => {
    pick({ cell, outcome: cell.outcomes[rated.outcome] });
    byId("chosen").scrollIntoView({ block: "nearest" });
  };
  const hasRates = objectiveCount === 2;
  const apart = winners.some(({ outcome }) => outcome === safest.outcome) ? [] : [{ ...safest, share: 0, proven: true }];
  const rows = [...winners, ...apart].map((rated) => {
    const { plan } = cell.outcomes[rated.outcome];
    const name = `Plan ${plan}${rated.outcome === safest.outcome ? ", the safest" : ""}`;
    const rates = hasRates ? [rated.rates ? ratesText(rated.rates) : null] : [];
    return { open: open(rated), cells: [name, rated.share, ...rates, rated.regret, ...scenario.plans[plan].values] };
  });
  const columns = [
    { title: "Plan" }, { title: complete ? "Share of the weights" : "Share of the weights, at most", format: percent, look: "bar" },
    ...(hasRates ? [{ title: `Best while ${rateSubject(about.objectives[1])} is worth (${rateUnit()})` }] : []),
    { title: safest.proven ? "Regret" : "Regret, at least", format: number },
    ...about.objectives.map((goal) => ({ title: objectiveName(goal), format: formatOf(goal) })),
  ];
  const [first] = about.objectives;
  const verdict = safest.proven
    ? ` is the safest. At no weights does it fall short of the best by more than a score of ${number(safest.regret)}, which is as much as ${inUnit(first, safest.regret * scales[0])} of ${first.name} at its full weight.`
    : " has the least regret of the plans found. Which plan is safest is not proven.";
  return [
    html("h2", {}, "If you have no weights"),
    html("p", {}, button({ class: "link", id: "safest" }, `Plan ${cell.outcomes[safest.outcome].plan}`, open(safest)), verdict),
    table({ key: "shares", title: complete ? "Every plan that is best at some weights" : "The plans found that are best at some weights; others may take a part", columns, rows }),
    hint("A plan's regret is the most by which its score falls short of the best, at any weights. The score divides ",
      about.objectives.map((goal, k) => `${goal.name} by ${brief(scales[k])}`).join(", "), "."),
  ];
}

const numberField = (label, attributes = {}) => html("input", { type: "number", step: "any", autocomplete: "off", "aria-label": label, ...attributes });
const rateFields = about.objectives.slice(1).map((goal) => numberField(`Worth of ${goal.name}`, { min: 0 }));
const targetFields = about.objectives.map((goal) => numberField(`Target of ${goal.name}`));
const typed = (fields) => fields.map((field) => (Number.isFinite(field.valueAsNumber) ? field.valueAsNumber : null));
const isTyped = (fields) => typed(fields).some((value) => value !== null);
const gainsOf = (values) => values.map((value, k) => about.objectives[k].sign * value);

function ownUnitParts() {
  return [
    about.objectives.slice(1).map((goal, at) => html("label", {}, `${rateSubject(goal)} is worth `, rateFields[at], ` ${rateUnit()}`)),
    hint("Or set targets:"),
    about.objectives.map((goal, k) => html("label", {}, `${goal.name} of at ${goal.sign > 0 ? "least" : "most"} `, targetFields[k], ` ${goal.unit ?? ""}`)),
  ];
}

// The best plan at the typed rates, and what is known of it.
function atRates(scenario, cell) {
  const rates = [1, ...typed(rateFields).map((rate) => rate ?? 0)];
  if (rates.some((rate) => rate < 0)) return { note: "A rate cannot be below 0." };
  const tie = (gains) => SAME_VALUE * sum(gains.map((gain, k) => gain / cell.scales[k])) * cell.scales[0];
  const outcome = bestOutcome(scenario, cell, (values) => -sum(gainsOf(values).map((gain, k) => gain * rates[k])) - tie(gainsOf(values)), () => []);
  const isProven = about.front?.complete || cell.choices?.complete;
  const weights = normalised(rates.map((rate, k) => rate * cell.scales[k]));
  return { outcome, weights, note: isProven ? "No plan is better at this worth." : "It is the best on this page at this worth. Others may be better." };
}

// Of the plans that meet the typed targets, the best in the other objectives. Otherwise, the least largest miss.
function atTargets(scenario, cell) {
  const targets = typed(targetFields);
  const aims = gainsOf(targets.map((target, k) => target ?? cell.ideal[k]));
  const misses = (values) => gainsOf(values).map((gain, k) => difference(gain, aims[k]) / cell.scales[k]);
  const cost = (values) => {
    const [set, free] = [true, false].map((isSet) => misses(values).filter((_, k) => (targets[k] !== null) === isSet));
    const tie = SAME_VALUE * sum(misses(values));
    return largest(set) > 0 || free.length === 0 ? largest(set) + tie : -1 / (2 + Math.max(-1, largest(free) + tie));
  };
  const outcome = bestOutcome(scenario, cell, cost, (values) => [0, ...misses(values)]);
  const { values } = planOf(scenario, outcome);
  const missed = about.objectives.flatMap((goal, k) =>
    (targets[k] !== null && misses(values)[k] > 0 ? [`${goal.name} by ${inUnit(goal, Math.abs(values[k] - targets[k]))}`] : []));
  const isWhole = about.front?.complete && (objectiveCount === 2 || !scenario.mixable);
  const verdict = missed.length === 0 ? "It meets every target." : `No plan ${isWhole ? "" : "on this page "}meets them all. This one misses ${missed.join(", and ")}.`;
  return { outcome, note: isWhole ? verdict : `${verdict} A plan that is not on this page may do better.` };
}
