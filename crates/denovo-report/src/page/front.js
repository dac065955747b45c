// What the run knows of a budget's front: the line that its plans reach, and the region in which others may lie.

// With values in the order [x, y], or null if an axis is no objective.
function frontOf({ cells, mixable }, cell, x, y) {
  const pair = `${Math.min(x, y)} ${Math.max(x, y)}`;
  if (!cell.fronts[pair]) return null;
  // Each budget lists only the points that it does not share with the one before.
  const points = cells.slice(0, cells.indexOf(cell) + 1).map(({ fronts }) => fronts[pair])
    .reduce((before, { shared: [first, last], points: listed }) => before.slice(0, first).concat(listed, before.slice(before.length - last)), []);
  if (points.length === 0) return null;
  const line = points.flatMap((spot, at) => (at === 0 || mixable ? [spot] : [[spot[0], points[at - 1][1]], spot]));
  const { bound } = cell.fronts[pair];
  const open = bound?.length > 0 ? [...bound, [bound.at(-1)[0], line.at(-1)[1]], ...line.toReversed(), [line[0][0], bound[0][1]]] : bound;
  const turned = (spots) => spots && spots.map((spot) => (x < y ? spot : spot.toReversed()));
  return { points: turned(points), line: turned(line), open: turned(open), mixable };
}

// `hasDot` tells the points that are among this budget's own plans.
function frontParts({ points, line, open }, at, hasDot) {
  const path = (spots) => spots.map((spot) => Object.values(at(...spot)).join(",")).join(" ");
  const others = points.filter((spot) => !hasDot(at(...spot)));
  return [
    svg("clipPath", { id: "within-axes" }, svg("rect", at.frame)),
    open?.length > 0 ? svg("polygon", { class: "open", points: path(open), "clip-path": "url(#within-axes)" }) : [],
    svg("polyline", { class: "curve", points: path(line) }),
    others.map((spot) => svg("circle", { class: "other", r: 3, ...at(...spot) }, svg("title", {}, "A plan of another budget that this budget can pay for"))),
  ];
}

function frontNote({ points, open, mixable }) {
  const reach = about.front?.complete ? "the best that the budget allows" : mixable ? "what mixes of the plans on this page reach within the budget" : "what the plans on this page reach within the budget";
  const line = points.length > 1 ? ` The line is ${reach}.` : "";
  if (open === null) return `${line} No bound is drawn, and better plans may exist.`;
  return open.length > 0 ? `${line} Other plans may lie in the shaded region, which ends at the proven bound.` : line;
}
