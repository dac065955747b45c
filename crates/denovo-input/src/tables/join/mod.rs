//! Reads a model's tables and joins them into one tree.

mod checks;
mod nesting;

use std::borrow::Cow;
use std::collections::HashSet;

use denovo_model::QUOTES;
use indexmap::IndexMap;

use self::nesting::{nest, set_nested};
use super::columns::{Context, Role};
use super::ids::Items;
use super::layout::{
    BATCHES, BREAKS, CALENDAR, CONSTRAINTS, DEMAND, Layout, MATERIALS, OBJECTIVES, OFFERS,
    PRODUCTS, RECIPES, SCENARIOS, STOCK, STORAGE, SUPPLIERS, YIELDS,
};
use super::prices::set_once;

use super::sources::{Found, Sources};
use super::table::Table;
use super::{calendar, catalog, prices, recipes, records, settings, subtotals};
use crate::Options;
use crate::log::{Log, Place};
use crate::node::{Node, Value};
use crate::text::period::Periods;

pub(crate) fn join(root: &mut Node, sources: Sources, options: &Options, log: &mut Log) {
    let periods = Periods::new(settings::periods(root));
    Joiner {
        root,
        sources,
        options,
        log,
        periods,
        attributes: Vec::new(),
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
}

impl Joiner<'_> {
    fn run(mut self) {
        self.read(&CONSTRAINTS, |records, _| records);
        self.read(&OBJECTIVES, |records, _| records);
        self.read(&SCENARIOS, |records, _| group_changes(records));
        self.attributes = self.totalled_attributes();
        self.check_written_keys();
        let from_tables = [&PRODUCTS, &MATERIALS]
            .map(|layout| self.read(layout, subtotals::without_plain_totals));
        let has_all_ids = !self.log.is_incomplete;
        let items = Items::of(self.root);
        self.read(&BREAKS, |records, _| records);
        if has_all_ids && !items.products.all.is_empty() {
            self.join_offers(&items);
            let has_recipes = self.join_amounts(&RECIPES, "recipe", &items);
            self.join_amounts(&YIELDS, "yields", &items);
            let breaks = self.take_rows(&BREAKS).unwrap_or_default();
            prices::join_breaks(breaks, &items, self.root, self.log);
            self.join_terms(&items);
            self.join_calendars(&items);
            self.drop_sums(from_tables, has_recipes);
            self.check_recipes(has_recipes);
        }
        for (table, is_from_table) in ["products", "materials"].into_iter().zip(from_tables) {
            if is_from_table {
                self.root
                    .items_mut(table)
                    .iter_mut()
                    .for_each(|entry| nest(entry, table == "products", self.log));
            }
        }
    }

    fn find(&mut self, layout: &Layout) -> Option<Found> {
        self.sources.read(
            layout,
            &|text| layout.key_of(text).is_some(),
            self.options,
            self.log,
        )
    }

    fn records(&mut self, found: Found, layout: &Layout) -> Option<(Place, Vec<Node>)> {
        let table = Table::with_layout(found.grid, layout, &found.mapping, self.log)?;
        let has_attributes = ["products", "materials", "offers"].contains(&layout.name);
        let context = Context {
            attributes: has_attributes.then_some(&self.attributes),
            periods: Some(&self.periods),
        };
        Some((
            table.place.clone(),
            records::read(&table, layout, context, self.log)?,
        ))
    }

    /// Puts a table into the tree, and tells whether there was one to read.
    fn read(
        &mut self,
        layout: &Layout,
        arrange: impl FnOnce(Vec<Node>, &mut Log) -> Vec<Node>,
    ) -> bool {
        let Some((place, records)) = self
            .find(layout)
            .and_then(|found| self.records(found, layout))
        else {
            return false;
        };
        self.root.set(
            layout.name,
            Value::List(arrange(records, self.log)).at(place),
        );
        true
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

    /// The rows of a table that belong inside other entries. A document may list them itself.
    fn take_rows(&mut self, layout: &Layout) -> Option<Vec<Node>> {
        let Node { place, value } = self.root.remove(layout.name)?;
        let (name, keys) = (layout.name, layout.keys.join(", "));
        let Value::List(mut rows) = value else {
            return self.log.give_up(
                &place,
                format!("`{name}` is the path of a CSV file, or a list of rows with {keys}"),
            );
        };
        for row in &mut rows {
            let Value::Map(fields) = &mut row.value else {
                continue;
            };
            for (key, node) in fields
                .iter_mut()
                .filter(|(key, _)| !(layout.has_tiers && key == "breaks"))
            {
                match key.as_str() {
                    "item" if layout.keys.contains(&"material") => *key = "material".into(),
                    own if layout.keys.contains(&own) => {}
                    _ => self.log.error(
                        &node.place,
                        format!("unknown key `{key}`; a row of `{name}` has {keys}"),
                    ),
                }
            }
        }
        Some(rows)
    }

    fn join_offers(&mut self, items: &Items) {
        let offers = self
            .find(&OFFERS)
            .and_then(|found| self.records(found, &OFFERS));
        let has_offers = offers.is_some() || !self.root.items_of("offers").is_empty();
        match self.find(&SUPPLIERS) {
            Some(found)
                if !has_offers
                    && catalog::fit(found.grid.clone(), &SUPPLIERS).is_some_and(
                        |(table, roles)| {
                            table.columns.iter().zip(roles).any(|(column, role)| {
                                role == Role::Key("order_cost") && column.numbers > 0
                            })
                        },
                    ) =>
            {
                self.log.error(&found.grid.place, "suppliers charge only for offers, and the model has none; add an `offers` table, or start this table's name with `note` to leave it out");
            }
            Some(found) if found.is_guess && !has_offers => self.log.warn(
                &found.grid.place,
                "this list of suppliers is ignored, as the model has no offers",
            ),
            Some(found) => {
                if let Some((place, records)) = self.records(found, &SUPPLIERS) {
                    self.root.set(
                        "suppliers",
                        Value::List(subtotals::without_plain_totals(records, self.log)).at(place),
                    );
                }
            }
            None => {}
        }
        if let Some((place, rows)) = offers {
            let offers = prices::offers(rows, items, self.root, self.log);
            self.root.set("offers", Value::List(offers).at(place));
        }
    }

    /// Joins recipes or yields, and tells whether the model has that table.
    fn join_amounts(&mut self, layout: &Layout, key: &str, items: &Items) -> bool {
        let is_heading =
            |text: &str| layout.key_of(text).is_some() || items.all.find_id(text).is_some();
        if let Some(Found {
            grid,
            mapping,
            is_guess,
        }) = self
            .sources
            .read(layout, &is_heading, self.options, self.log)
        {
            let place = grid.place.clone();
            if is_guess && key == "yields" && grid.most_headings(&is_heading) < 2 {
                self.log.warn(
                    &place,
                    catalog::ignored(place.sheet_name().unwrap_or(layout.name), Some(layout)),
                );
            } else if let Some(records) = recipes::read(grid, layout, &mapping, items, self.log) {
                self.root.set(layout.name, Value::List(records).at(place));
            }
        }
        self.take_rows(layout)
            .map(|rows| recipes::join(rows, key, items, self.root, self.log))
            .is_some()
    }

    /// Joins the tables that have one row for an item.
    fn join_terms(&mut self, items: &Items) {
        for (layout, ids, part) in [
            (&BATCHES, &items.products, "batch"),
            (&STORAGE, &items.all, "storage"),
            (&STOCK, &items.all, "stock"),
        ] {
            self.read(layout, |records, _| records);
            let (subject, mut seen) = (layout.keys[0], HashSet::new());
            for mut row in self.take_rows(layout).unwrap_or_default() {
                let Some(index) = ids.named_in(&row, subject, self.log) else {
                    continue;
                };
                if !seen.insert(index) {
                    self.log.error(
                        &row.place,
                        format!(
                            "`{}` is in the {} table twice; give it one row",
                            ids.all[index], layout.name
                        ),
                    );
                }
                let (table, index) = if part == "batch" {
                    ("products", index)
                } else {
                    items.locate(index)
                };
                let entry = &mut self.root.items_mut(table)[index];
                row.remove(subject);
                recipes::require_same_unit(&mut row, entry, self.log);
                match (part, row.take("stock")) {
                    ("stock", Some(stock)) if table == "materials" => {
                        set_once(entry, "stock", stock, self.log)
                    }
                    ("stock", Some(stock)) if !stock.value.is_nothing() => set_nested(
                        entry,
                        "storage",
                        Value::map([("opening", stock)]).at(row.place),
                        self.log,
                    ),
                    ("stock", _) => {}
                    _ => set_nested(entry, part, row, self.log),
                }
            }
        }
    }

    fn join_calendars(&mut self, items: &Items) {
        for layout in [&CALENDAR, &DEMAND] {
            let is_heading = |text: &str| {
                layout.key_of(text).is_some()
                    || self.periods.find(text).is_some()
                    || items.all.find_id(text).is_some()
            };
            let Some(found) = self
                .sources
                .read(layout, &is_heading, self.options, self.log)
            else {
                continue;
            };
            if layout.name != "demand" || !calendar::is_one_column(&found, layout) {
                calendar::join(found, layout, &self.periods, items, self.root, self.log);
                continue;
            }
            let (rows, mut seen) = (
                self.records(found, layout).map(|(_, rows)| rows),
                HashSet::new(),
            );
            for mut row in rows.unwrap_or_default() {
                let Some((index, demand)) = items
                    .products
                    .named_in(&row, "product", self.log)
                    .zip(row.take("value"))
                else {
                    continue;
                };
                if !seen.insert(index) {
                    self.log.error(
                        &row.place,
                        format!(
                            "`{}` is in the demand table twice; give its whole demand once",
                            items.products.all[index]
                        ),
                    );
                }
                set_once(
                    &mut self.root.items_mut("products")[index],
                    "max",
                    demand,
                    self.log,
                );
            }
        }
        if let Some(node) = self.root.remove("demand") {
            self.log.error(
                &node.place,
                "`demand` is the path of a table; in a model file, use `max` or the `calendar`",
            );
        }
    }
}

/// One scenario per name, with its rows as its changes.
fn group_changes(records: Vec<Node>) -> Vec<Node> {
    let mut scenarios: IndexMap<String, (Node, Vec<Node>)> = IndexMap::new();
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
        scenarios
            .entry(name)
            .or_insert((id, Vec::new()))
            .1
            .push(record);
    }
    let scenario = |(id, changes): (Node, Vec<Node>)| {
        let place = id.place.clone();
        Value::Map(vec![
            ("id".into(), id),
            ("changes".into(), Value::List(changes).at(place.clone())),
        ])
        .at(place)
    };
    scenarios.into_values().map(scenario).collect()
}
