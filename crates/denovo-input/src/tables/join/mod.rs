//! Reads a model's tables and joins them into one tree.

mod checks;
mod master;
mod measures;
mod reading;
mod receipts;
mod resources;
mod routings;
mod stock;
mod terms;
mod work_orders;

use std::borrow::Cow;
use std::collections::HashSet;

use denovo_model::QUOTES;
use indexmap::IndexMap;

use super::ids::Items;
use super::layout::{
    CALENDAR, CONSTRAINTS, DEMAND, ITEMS, MATERIALS, OBJECTIVES, PRODUCTS, SCENARIOS,
};
use super::meaning::durations::Durations;
use super::nesting::nest;
use super::periods::Periods;
use super::sources::Sources;
use super::{calendar, numbers, prices, recipes, subtotals, time_settings};
use crate::Options;
use crate::log::Log;
use crate::node::{Node, Value};

pub(crate) fn join(root: &mut Node, mut sources: Sources, options: &Options, log: &mut Log) {
    let periods = time_settings::read(root, log);
    numbers::read_document(root, &mut log.notation);
    sources.load(&root.place, &periods, options, log);
    Joiner {
        root,
        sources,
        options,
        log,
        periods,
        attributes: Vec::new(),
        durations: Durations::default(),
        steps: HashSet::new(),
    }
    .run();
}

struct Joiner<'a> {
    root: &'a mut Node,
    sources: Sources,
    options: &'a Options,
    log: &'a mut Log,
    periods: Periods,
    /// The names in every `total(...)`, in lower case.
    attributes: Vec<String>,
    durations: Durations,
    /// The ids of the parts that stand for operations.
    steps: HashSet<String>,
}

/// The rows that count, of the tables that name items.
#[derive(Default)]
struct ItemRows {
    breaks: Vec<Node>,
    offers: Vec<Node>,
    /// `None` if the model has no such table.
    recipes: Option<Vec<Node>>,
    yields: Option<Vec<Node>>,
    routings: Vec<Node>,
    /// Receipts, work orders and allocations.
    under_way: [Vec<Node>; 3],
    batches: Vec<Node>,
    storage: Vec<Node>,
    stock: Vec<Node>,
    /// Rows that do not count.
    left_out_suppliers: Vec<Node>,
    left_out_lines: Vec<Node>,
}

impl Joiner<'_> {
    fn run(mut self) {
        self.read(&CONSTRAINTS, |records, _| records);
        self.read(&OBJECTIVES, |records, _| records);
        self.read(&SCENARIOS, group_changes);
        self.attributes = self.totalled_attributes();
        self.check_written_keys();
        let [products, materials, master] = [&PRODUCTS, &MATERIALS, &ITEMS]
            .map(|layout| self.read(layout, subtotals::without_plain_totals));
        let from_tables = [products || master, materials || master];
        let left_out: Vec<_> = [&PRODUCTS, &MATERIALS, &ITEMS]
            .into_iter()
            .flat_map(|layout| self.keep_counting(layout))
            .collect();
        self.add_master();
        self.read_resources();
        if !self.log.is_incomplete && !self.root.items_of("products").is_empty() {
            self.join_to_items(&left_out, from_tables);
        } else {
            self.convert_resources([].iter());
        }
        if self.log.is_incomplete {
            // Half-sorted rows of an item master would only add faults that are none.
            self.root
                .list_mut("products")
                .into_iter()
                .for_each(|list| list.retain(|entry| !entry.aside().is_from_master));
        }
        self.drop_units_of_products();
        self.log.notes.extend(self.durations.note(&self.periods));
        self.sources.finish(self.log);
    }

    fn join_to_items(&mut self, left_out: &[Node], from_tables: [bool; 2]) {
        let mut items = Items::of(self.root, left_out);
        let mut rows = self.read_rows(&items, &items.with_resources(self.root));
        if self
            .root
            .items_of("products")
            .iter()
            .any(|entry| entry.aside().is_from_master)
        {
            if self.log.is_incomplete {
                return self.convert_resources(rows.routings.iter());
            }
            self.split_master(rows.recipes.iter().chain(&rows.yields).flatten());
            items = Items::of(self.root, left_out);
        }
        self.imply_units(&mut rows, &items);
        self.convert_items(&items);
        for (table, _) in ["products", "materials"]
            .into_iter()
            .zip(from_tables)
            .filter(|&(_, is_read)| is_read)
        {
            self.root
                .items_mut(table)
                .iter_mut()
                .for_each(|entry| nest(entry, self.log));
        }
        self.join_offers(rows.offers, &items, &rows.left_out_suppliers);
        let has_recipes = rows.recipes.is_some();
        self.convert_resources(rows.recipes.iter().flatten().chain(&rows.routings));
        let inputs = Items::of(self.root, left_out).with_resources(self.root);
        for (lines, key) in [(rows.recipes, "recipe"), (rows.yields, "yields")] {
            let (mut lines, periods) = (lines.unwrap_or_default(), &self.periods.names);
            recipes::alternatives::mark(&mut lines, self.log);
            let amounts = recipes::by_product(lines, key, &inputs, periods, self.root, self.log);
            recipes::join(amounts, key, self.root);
        }
        prices::join_breaks(rows.breaks, &items, self.root, self.log);
        self.join_nested(rows.batches, "batches", "batch", &items);
        self.join_nested(rows.storage, "storage", "storage", &items);
        self.join_routings(rows.routings, &inputs, left_out);
        self.convert_durations();
        let (has_demand, ordered) = self.join_calendars(&items).unzip();
        self.apply_efficiencies();
        self.join_under_way(rows.under_way, &inputs);
        self.join_stock(rows.stock, &items, ordered.unwrap_or_default());
        self.let_stock_keep();
        self.place_periods_in_scenarios();
        self.convert_lead_times_in_scenarios();
        self.check_changes_of_converted();
        self.stop_making(&rows.left_out_lines, &items);
        self.drop_sums(from_tables, has_recipes);
        self.drop_unneeded();
        prices::settle_own_prices(self.root, self.log);
        if let Some(table) = has_demand {
            calendar::fill_demand(self.root, &table, self.log);
        }
        calendar::close_periods(self.root);
        self.check_recipes(has_recipes);
    }

    /// Until the recipes are known, every row of an item master is a product.
    fn add_master(&mut self) {
        for mut entry in self.take_list(&ITEMS).unwrap_or_default() {
            entry.aside_mut().is_from_master = true;
            self.root.append("products", entry);
        }
    }

    fn expressions(&self) -> impl Iterator<Item = Cow<'_, str>> {
        let entries = self
            .root
            .items_of("constraints")
            .iter()
            .chain(self.root.items_of("objectives"));
        entries
            .flat_map(|entry| ["rule", "maximize", "minimize"].map(|key| entry.text_of(key)))
            .flatten()
    }

    fn totalled_attributes(&self) -> Vec<String> {
        let mut names = Vec::new();
        for text in self.expressions().map(|text| text.to_lowercase()) {
            let arguments = text
                .split("total")
                .skip(1)
                .filter_map(|rest| rest.trim_start().strip_prefix('('));
            names.extend(arguments.filter_map(|rest| {
                let rest = rest.trim_start();
                let name = match rest.strip_prefix(QUOTES) {
                    Some(quoted) => quoted.split(QUOTES).next(),
                    None => rest.split([')', ' ']).next(),
                };
                name.map(String::from)
            }));
        }
        names
    }

    /// The words and quoted ids in all expressions.
    fn mentioned_words(&self) -> HashSet<String> {
        let mut mentioned = HashSet::new();
        for text in self.expressions() {
            // Every other part lies between quotes.
            for (part, is_quoted) in text.split(QUOTES).zip([false, true].into_iter().cycle()) {
                let words = part.split(|c: char| !is_quoted && !c.is_alphanumeric() && c != '_');
                mentioned.extend(words.map(String::from));
            }
        }
        mentioned
    }

    fn join_offers(&mut self, mut offers: Vec<Node>, items: &Items, left_out_suppliers: &[Node]) {
        self.convert_offers(&mut offers, items, left_out_suppliers);
        if offers.iter().all(|offer| offer.place.is_in_table()) {
            offers = prices::merged(offers, self.periods.count(), self.log);
        }
        self.root
            .list_mut("offers")
            .into_iter()
            .for_each(|list| list.append(&mut offers));
    }

    fn join_calendars(&mut self, items: &Items) -> Option<calendar::Demand> {
        calendar::order_values(self.root, &self.periods, self.log);
        let mut demand = None;
        for layout in [&CALENDAR, &DEMAND] {
            let is_heading = |text: &str| {
                layout.key_of(text).is_some()
                    || self.periods.find(text).is_some()
                    || items.all.find_id(text).is_some()
            };
            if let Some(found) = self
                .sources
                .read(layout, &is_heading, self.options, self.log)
            {
                demand = calendar::join(found, layout, &self.periods, items, self.root, self.log);
            }
        }
        if let Some(node) = self.root.remove("demand") {
            self.log.error(
                &node.place,
                "`demand` is the path of a table; in a model file, use `max` or the `calendar`",
            );
        }
        demand
    }
}

/// One scenario per name, with its rows as its changes.
fn group_changes(records: Vec<Node>, log: &mut Log) -> Vec<Node> {
    let mut scenarios: IndexMap<String, (Node, Option<Node>, Vec<Node>)> = IndexMap::new();
    for mut record in records {
        if let Some(Node {
            value: Value::Text(key),
            ..
        }) = record.get_mut("key")
        {
            // Keys are spelled as headings are.
            *key = calendar::standard_key(key);
        }
        let Some(id) = record.remove("scenario") else {
            continue;
        };
        let name = id.value.as_text().unwrap_or_default().into_owned();
        let (first, chance, changes) =
            scenarios
                .entry(name.to_lowercase())
                .or_insert((id.clone(), None, Vec::new()));
        // Other sheets match ids in any case, so these rows may or may not be meant as one scenario.
        if let Some(above) = first.value.as_text().filter(|above| *above != name) {
            let fault = format!(
                "`{name}` differs only in case from `{above}` above; spell them alike, or rename one"
            );
            log.error(&id.place, fault);
            continue;
        }
        // The chance may stand on one of a scenario's rows or on each.
        if let Some(row) = record.take("chance") {
            let place = row.place.clone();
            if chance.get_or_insert(row.clone()).value.spelling() != row.value.spelling() {
                log.error(
                    &place,
                    format!("`{name}` has another `chance` above; give it once"),
                );
            }
            // A future may change nothing.
            if record
                .fields()
                .iter()
                .all(|(_, cell)| cell.value.is_empty())
            {
                continue;
            }
        }
        changes.push(record);
    }
    let scenario = |(id, chance, changes): (Node, Option<Node>, Vec<Node>)| {
        let place = id.place.clone();
        let fields = [
            ("id".into(), id),
            ("changes".into(), Value::List(changes).at(place.clone())),
        ];
        Value::Map(
            fields
                .into_iter()
                .chain(chance.map(|cell| ("chance".into(), cell)))
                .collect(),
        )
        .at(place)
    };
    scenarios.into_values().map(scenario).collect()
}
