// From weights to a row of a cell, and back. A full grid is not stored: its rows are in falling dictionary order.

const objectiveCount = about.objectives.length;
const sum = (numbers) => numbers.reduce((total, value) => total + value, 0);
const normalised = (weights) => weights.map((weight) => (sum(weights) > 0 ? weight / sum(weights) : 1 / weights.length));
const hasWeights = (cell) => cell.weight_list !== null || about.steps !== null;

function indexOfLeast(items, cost) {
  let [best, least] = [0, Infinity];
  items.forEach((item, index) => {
    const value = cost(item);
    if (value < least) [best, least] = [index, value];
  });
  return best;
}

// How many splits into `parts` shares leave less than `rest` to the shares after the first.
function splitsBefore(rest, parts) {
  let ways = 1;
  for (let part = 1; part < parts; part++) ways = (ways * (rest - 1 + part)) / part;
  return ways;
}

function nearestRow(cell, weights) {
  if (cell.weight_list !== null) {
    const distance = (vector) => sum(normalised(vector).map((weight, k) => (weight - weights[k]) ** 2));
    return indexOfLeast(run.weight_lists[cell.weight_list], distance);
  }
  const shares = weights.map((weight) => Math.floor(weight * about.steps));
  while (sum(shares) < about.steps) {
    shares[indexOfLeast([...shares.keys()], (k) => shares[k] - weights[k] * about.steps)] += 1;
  }
  return sum(shares.slice(0, -1).map((_, k) => splitsBefore(sum(shares.slice(k + 1)), objectiveCount - k)));
}

function weightsOf(cell, row) {
  if (cell.weight_list !== null) return normalised(run.weight_lists[cell.weight_list][row]);
  let left = about.steps;
  return about.objectives.map((_, k) => {
    let rest = 0;
    while (k < objectiveCount - 1 && splitsBefore(rest + 1, objectiveCount - k) <= row) rest += 1;
    row -= splitsBefore(rest, objectiveCount - k);
    const share = left - rest;
    left = rest;
    return share / about.steps;
  });
}

function* stretches(cell) {
  for (let at = 0, first = 0; at < cell.runs.length; first += cell.runs[at], at += 2) {
    yield { first, length: cell.runs[at], outcome: cell.outcomes[cell.runs[at + 1]] };
  }
}

function outcomeAt(cell, row) {
  for (const { first, length, outcome } of stretches(cell)) if (row < first + length) return outcome;
  return cell.outcomes[0];
}

// A row well inside the weights that lead to `outcome`, or null if no row has it.
function rowOf(cell, outcome) {
  const leading = [...stretches(cell)].filter((stretch) => stretch.outcome === outcome);
  const middle = leading[Math.floor(leading.length / 2)];
  return middle ? middle.first + Math.floor(middle.length / 2) : null;
}

const missesOf = (cell, values) => values.map((value, k) => Math.abs(value - cell.ideal[k]) / (Math.abs(cell.ideal[k] - cell.nadir[k]) || 1));

// The weights at which `balancedOutcome` gives this point of a front: those that make its misses count alike.
const balancingWeights = (cell, plan) => normalised(missesOf(cell, plan.values).map((miss) => 1 / Math.max(miss, 1e-6)));

// The point of a front with the smallest largest weighted distance from the ideal.
function balancedOutcome(scenario, cell, weights, mayMix) {
  const weighed = (values) => missesOf(cell, values).map((miss, k) => weights[k] * miss);
  const distance = (values) => largest(weighed(values)) + SAME_VALUE * sum(missesOf(cell, values));
  return bestOutcome(scenario, cell, distance, mayMix ? weighed : () => []);
}
