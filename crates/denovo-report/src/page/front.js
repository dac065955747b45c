// What the run knows of a budget's front: the line that its plans reach, and the region in which others may lie.

// With values in the order [x, y], or null if an axis is no objective.
function frontOf({ mixable }, cell, x, y) {
  const stored = cell.fronts[`${Math.min(x, y)} ${Math.max(x, y)}`];
  if (!stored || stored.points.length === 0) return null;
  const turned = (spots) => spots && spots.map((spot) => (x < y ? spot : spot.toReversed()));
  const steps = stored.points.flatMap((spot, at) => (at === 0 || mixable ? [spot] : [[spot[0], stored.points[at - 1][1]], spot]));
  return { points: turned(stored.points), line: turned(steps), open: turned(stored.open), mixable };
}

// `hasDot` tells the points that are among this budget's own plans.
function frontParts({ points, line, open }, at, hasDot) {
  const path = (spots) => spots.map((spot) => Object.values(at(...spot)).join(",")).join(" ");
  const others = points.filter((spot) => !hasDot(at(...spot)));
  return [
    svg("clipPath", { id: "within-axes" }, svg("rect", at.frame)),
    open?.length > 0 ? svg("polygon", { class: "open", points: path(open), "clip-path": "url(#within-axes)" }) : [],
    svg("polyline", { class: "curve", points: path(line) }),
    others.map((spot) => svg("circle", { class: "other", r: 3, ...at(...spot) }, svg("title", {}, "Another plan of this run that this budget can pay for"))),
  ];
}

function frontNote({ points, open, mixable }) {
  const reach = about.front?.complete ? "the best that the budget allows" : mixable ? "what mixtures of the run's plans reach within the budget" : "what the run's plans reach within the budget";
  const line = points.length > 1 ? ` The line is ${reach}.` : "";
  if (open === null) return `${line} No bound is drawn, and better plans may exist.`;
  return open.length > 0 ? `${line} Other plans may lie in the shaded region, which ends at the proven bound.` : line;
}
