// Axes and a grid, drawn at the size that they have on the screen so that labels stay readable on a phone.

const LETTER_WIDTH = 7;
const compact = style({ notation: "compact", maximumSignificantDigits: 5 });

function ticksOf(values, most) {
  const [low, high] = [smallest(values), largest(values)];
  const room = difference(low, high) > 0 ? 0.07 * (high - low) : 0.05 * Math.abs(high) || 1;
  const [start, width] = [low - room, high - low + 2 * room];
  const power = 10 ** Math.floor(Math.log10(width / most));
  const nice = [1, 2, 5, 10].map((factor) => factor * power).find((size) => width / size <= most + 0.5);
  const step = values.every(Number.isInteger) ? Math.max(1, nice) : nice;
  const ticks = Array.from({ length: most + 2 }, (_, count) => (Math.ceil(start / step) + count) * step).filter((tick) => tick <= start + width);
  const short = ticks.map(compact);
  const isShort = step >= 1000 && new Set(short).size === short.length;
  return { ticks, labels: isShort ? short : ticks.map(number), share: (value) => (value - start) / width };
}

// Draws axes for the values `xs` and `ys` into `node`, and returns a function from values to a place, with the `frame` of the axes.
function drawAxes(node, height, xs, ys, xName, yName) {
  const width = node.clientWidth || 640;
  const up = ticksOf(ys, Math.max(4, Math.round(height / 60)));
  const left = (yName ? 30 : 10) + LETTER_WIDTH * largest([2, ...up.labels.map((label) => label.length)]);
  const [right, top, bottom] = [width - 16, 10, height - 42];
  const across = ticksOf(xs, Math.max(4, Math.min(8, Math.floor((right - left) / 70))));
  const place = (x, y) => ({ cx: left + across.share(x) * (right - left), cy: bottom - up.share(y) * (bottom - top) });
  const label = (attributes, text) => svg("text", { "text-anchor": "middle", ...attributes }, text);
  // A part of a number would be another number.
  const fitted = (text, room) => (text.length * LETTER_WIDTH > room ? `${text.slice(0, room / LETTER_WIDTH - 1).replace(/[\d.,]+$/, "")}…` : text);
  node.setAttribute("viewBox", `0 0 ${width} ${height}`);
  replace(node,
    across.ticks.map((tick, at) => {
      const x = place(tick, 0).cx;
      return [svg("line", { class: "grid", x1: x, x2: x, y1: top, y2: bottom }), label({ x, y: bottom + 16 }, across.labels[at])];
    }),
    up.ticks.map((tick, at) => {
      const y = place(0, tick).cy;
      return [svg("line", { class: "grid", x1: left, x2: right, y1: y, y2: y }), label({ x: left - 6, y: y + 4, "text-anchor": "end" }, up.labels[at])];
    }),
    label({ x: (left + right) / 2, y: bottom + 36 }, fitted(xName, width)),
    label({ transform: `translate(13 ${(top + bottom) / 2}) rotate(-90)` }, fitted(yName, height)));
  return Object.assign(place, { frame: { x: left, y: top, width: right - left, height: bottom - top } });
}
