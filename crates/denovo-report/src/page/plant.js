// What a plan acquires and releases, and how full it keeps each resource.

// The order of the numbers in a line of `plan.capacity`, which is by resource and then by period.
const [OWNED, ACQUIRED, RELEASED, AVAILABLE, USED, OVERTIME, RESOURCE_COST] = [0, 1, 2, 3, 4, 5, 6];

const totalOf = (lines, at) => sum(lines.map((line) => line[at]));
const loadOf = (used, available) => (available > 0 ? used / available : null);

function plantParts({ plan }) {
  if (!plan.capacity) return [];
  const hasPeriods = about.periods.length > 0;
  const byResource = (cellsOf) => about.resources.map((resource, r) =>
    ({ id: resource.id, cells: [itemName(resource), ...cellsOf(plan.capacity[r])] }));
  const amounts = (...titles) => titles.map((title) => ({ title, format: number }));
  const changes = about.resources.flatMap(({ id, name }, r) => plan.capacity[r].flatMap((line, period) =>
    (line[ACQUIRED] + line[RELEASED] > 0 ? [{ id, cells: [name, ...(hasPeriods ? [period] : []), line[ACQUIRED], line[RELEASED]] }] : [])));
  const when = hasPeriods ? [{ title: "Period", format: (period) => about.periods[period] }] : [];
  const changeTable = table({
    key: "changes", title: "Acquire and release", rows: changes,
    columns: [{ title: "Resource" }, ...when, ...amounts("Acquire", "Release")],
  });
  const totals = table({
    key: "resources", title: hasPeriods ? "Over all periods" : "Use", sortBy: 1,
    columns: [{ title: "Resource" }, { title: "Load", format: percent }, ...amounts("Available", "Used", "Overtime"), costColumn],
    rows: byResource((lines) => [
      loadOf(totalOf(lines, USED), totalOf(lines, AVAILABLE)), ...[AVAILABLE, USED, OVERTIME, RESOURCE_COST].map((at) => totalOf(lines, at)),
    ]),
  });
  const byPeriod = (key, title, format, read) => table({
    key, title, rows: byResource((lines) => lines.map(read)),
    columns: [{ title: "Resource" }, ...about.periods.map((name) => ({ title: name, format, look: "shade" }))],
  });
  return [
    html("h2", {}, "The plant"),
    changes.length > 0 ? html("div", { class: "columns uneven" }, changeTable, totals) : totals,
    hasPeriods ? byPeriod("load", "Load, as a share of the capacity without overtime", percent, (line) => loadOf(line[USED], line[AVAILABLE])) : [],
    hasPeriods && changes.length > 0 ? byPeriod("owned", "Owned", number, (line) => line[OWNED]) : [],
  ];
}
