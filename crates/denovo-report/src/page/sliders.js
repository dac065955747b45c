// The weights. They always sum to all, so a slider at its end gives its objective everything.

const SLIDER_STEPS = Math.max(100, about.steps ?? 0);
const sliders = about.objectives.map(() => html("input", { type: "range", min: 0, max: SLIDER_STEPS, autocomplete: "off" }));
const shownWeights = about.objectives.map(() => html("span", { class: "weight" }));
let sliderWeights = [];
// The last two sliders that the reader moved, the latest first.
let movedSliders = [];

function setSliders(weights) {
  sliderWeights = weights;
  weights.forEach((weight, k) => {
    sliders[k].value = weight * SLIDER_STEPS;
    replace(shownWeights[k], percent(Number(weight.toFixed(3))));
  });
}

// The others give way in proportion. The one moved before keeps its weight if it can, so any weights can be set in turn.
function moveSlider(k) {
  if (movedSliders[0] !== k) movedSliders = [k, movedSliders[0]];
  const weights = [...sliderWeights];
  const isSame = Math.round(weights[k] * SLIDER_STEPS) === sliders[k].valueAsNumber;
  if (!isSame || [0, SLIDER_STEPS].includes(sliders[k].valueAsNumber)) weights[k] = sliders[k].valueAsNumber / SLIDER_STEPS;
  const held = objectiveCount > 2 ? movedSliders[1] : undefined;
  if (held !== undefined) weights[held] = Math.min(weights[held], 1 - weights[k]);
  const others = [...weights.keys()].filter((at) => at !== k && at !== held);
  const [rest, shares] = [Math.max(0, 1 - weights[k] - (weights[held] ?? 0)), normalised(others.map((at) => weights[at]))];
  others.forEach((at, rank) => (weights[at] = rest * shares[rank]));
  setSliders(weights);
}
