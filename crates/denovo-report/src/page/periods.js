// A plan period by period: one flow of all items, and all flows of one item.

const FLOWS = [
  { key: "made", name: "Made", isOfProducts: true },
  { key: "bought", name: "Bought", title: "Bought, in the period of ordering" },
  { key: "sold", name: "Sold", isOfProducts: true },
  { key: "stock", name: "Stock", title: "In stock at the end of each period", isLevel: true },
  ...(about.has_backlog ? [{ key: "late", name: "Late", title: "Owed at the end of each period", isOfProducts: true, isLevel: true }] : []),
];
const periodNames = about.periods.length > 0 ? about.periods : ["Quantity"];
let shownFlow = FLOWS[0];
let chosenItem = null;

const seriesOf = (plan, key, item) => plan.flows[key][item] ?? periodNames.map(() => 0);
const periodColumns = (look) => periodNames.map((title) => ({ title, format: (value) => (value === 0 ? "·" : number(value)), look }));

// The products by falling revenue, and then the materials.
const itemsByRevenue = () => [...marginsOf(view.plan).map(({ product }) => product), ...about.materials.map((_, i) => about.products.length + i)];

function scheduleParts(shown) {
  const { plan } = shown;
  if (about.periods.length === 0) return [];
  const tabs = FLOWS.map((flow) => button({ "aria-pressed": flow === shownFlow }, flow.name, () => {
    shownFlow = flow;
    showPart("schedule", scheduleParts(shown));
    byId("schedule").querySelector("[aria-pressed=true]").focus();
  }));
  const flowTable = ({ key, name, title = name, isOfProducts, isLevel }) => {
    const rows = itemsByRevenue().filter((item) => !isOfProducts || item < about.products.length).map((item) => {
      const values = seriesOf(plan, key, item);
      return { id: items[item].id, item, cells: [itemName(items[item]), ...values, isLevel ? largest(values) : sum(values)], isZero: !plan.flows[key][item] };
    });
    return table({ key, title, rows, columns: [{ title: "Item" }, ...periodColumns("shade"), { title: isLevel ? "Peak" : "Total", format: number }] });
  };
  return [
    html("div", { class: "heading" }, html("h2", {}, titled("Period by period", shown)), html("div", { class: "controls" }, tabs)),
    (isPrinting ? FLOWS : [shownFlow]).map(flowTable),
  ];
}

// The lines from an item's opening stock to its closing stock, which add up, and then those that explain them.
function ledgerOf(plan, item) {
  const series = (key) => seriesOf(plan, key, item);
  const [[opening, owed], lead] = [plan.start[item], items[item].lead_time ?? 0];
  const before = (values, first) => [first, ...values.slice(0, -1)];
  const owedBefore = before(series("late"), owed);
  const delivered = series("sold").map((sold, t) => sold + owedBefore[t] - series("late")[t]);
  const isLate = delivered.some((amount, t) => amount !== series("sold")[t]);
  const lines = [
    ["Opening stock", before(series("stock"), opening), true],
    ["+ Arrives", series("arrived")],
    ["+ Finished", periodNames.map((_, t) => series("made")[t - lead] ?? 0)],
    ["− Used", series("used")],
    [isLate ? "− Delivered" : "− Sold", delivered],
    ["− Left over", series("left_over")],
    ["= Closing stock", series("stock"), true],
    ["Ordered", series("bought")],
    ...(lead > 0 ? [["Started", series("made")]] : []),
    ...(isLate ? [["Sold", series("sold")], ["Still owed", series("late"), true]] : []),
    ["Unserved demand", series("unserved")],
  ];
  return lines.filter(([name, values]) => name.endsWith("stock") || values.some((value) => value !== 0))
    .map(([name, values, isLevel]) => ({ cells: [name, ...values, ...(about.periods.length > 0 ? [isLevel ? null : sum(values)] : [])] }));
}

function itemParts(shown) {
  const { plan } = shown;
  if (!plan.flows) return [];
  const order = itemsByRevenue();
  const item = chosenItem ?? order[0];
  const picker = html("select", { id: "item-choice", autocomplete: "off" }, order.map((at) => html("option", {}, items[at].name)));
  picker.selectedIndex = order.indexOf(item);
  picker.addEventListener("change", () => {
    chooseItem(order[picker.selectedIndex]);
    writeAddress();
    byId("item-choice").focus();
  });
  const columns = [{ title: "" }, ...periodColumns(), ...(about.periods.length > 0 ? [{ title: "Total", format: number }] : [])];
  return [
    html("div", { class: "heading" }, html("h2", {}, titled("One item", shown)), html("div", { class: "controls" }, html("label", {}, "Item ", picker))),
    table({ key: "item", title: itemName(items[item]), columns, rows: ledgerOf(plan, item), isFixed: true }),
  ];
}

function chooseItem(item) {
  chosenItem = item;
  showPart("item", view.plan ? itemParts(inShownFuture(view)) : []);
}

const itemLink = (item, text) => button({ class: "link" }, text, () => {
  chooseItem(item);
  writeAddress();
  byId("item").scrollIntoView({ block: "center" });
});
