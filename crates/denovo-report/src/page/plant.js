// How a plan changes its resources, and how full it keeps each.

const loadOf = ({ used, available }) => (available > 0 ? used / available : null);

function routeTable({ routes }) {
  const names = about.periods.length > 0 ? about.periods : ["Quantity"];
  return routes === undefined ? [] : table({
    key: "routes", title: "Alternatives and lots", zeros: "not used",
    rows: routes.map(([label, amounts]) => ({ cells: [label, ...amounts], isZero: sum(amounts) === 0 })),
    columns: [{ title: "Route" }, ...names.map((title) => ({ title, format: number }))],
  });
}

function plantParts(view) {
  const { plan } = view;
  if (!plan.capacity) return [routeTable(plan)].flat();
  const hasPeriods = about.periods.length > 0;
  // By resource, and then by period.
  const capacity = plan.capacity.map((lines) => unpacked("capacity", lines));
  const byResource = (cellsFrom) => about.resources.map((resource, r) => ({ id: resource.id, cells: [itemName(resource), ...cellsFrom(capacity[r])] }));
  const changes = about.resources.flatMap(({ id, name }, r) => capacity[r].flatMap((row, period) => {
    const counts = cellsOf(row, about.changes);
    return sum(counts) > 0 ? [{ id, cells: [name, ...(hasPeriods ? [period] : []), ...counts] }] : [];
  }));
  const when = hasPeriods ? [periodColumn] : [];
  const kinds = columnsOf("capacity", about.changes);
  const changeTable = table({
    key: "changes", title: kinds.map(({ title }, at) => (at === 0 ? title : title.toLowerCase())).join(" and "), rows: changes,
    columns: [{ title: "Resource" }, ...when, ...kinds],
  });
  const amounts = ["available", "used", "overtime"];
  const totals = table({
    key: "resources", title: hasPeriods ? "Over all periods" : "Use", sortBy: 1,
    columns: [{ title: "Resource" }, { title: "Load", format: percent }, ...columnsOf("capacity", amounts), costColumn],
    rows: byResource((rows) => {
      const total = Object.fromEntries([...amounts, "cost"].map((key) => [key, sum(rows.map((row) => row[key]))]));
      return [loadOf(total), ...Object.values(total)];
    }),
  });
  const byPeriod = (key, title, format, read) => table({
    key, title, rows: byResource((rows) => rows.map(read)),
    columns: [{ title: "Resource" }, ...about.periods.map((name) => ({ title: name, format, look: "shade" }))],
  });
  return [
    html("h2", {}, titled("The plant", view)),
    changes.length > 0 ? html("div", { class: "columns uneven" }, changeTable, totals) : totals,
    hasPeriods ? byPeriod("load", "Load, as a share of the capacity without overtime", percent, loadOf) : [],
    hasPeriods && changes.length > 0 ? byPeriod("owned", "Owned", number, (row) => row.owned) : [],
    routeTable(plan),
  ];
}
